package published

import (
	"math"
	"slices"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/internal/mip"
	"github.com/millplan/millplan/models/internal/paper"
	"github.com/millplan/millplan/models/paperboard"
)

const (
	// usualCycles is the limit on Q of section 5.3.1.
	usualCycles = 10
	// maxArcs is the most x, and rows of (4.10), with which HiGHS stays within about 1 GB.
	maxArcs = 150_000
)

// node is a member of V. A grade of the cycle family has two: the part for its
// stock, in T, which heads cycles, and the part for other customers, in L.
type node struct {
	grade  int
	tonnes float64 // d
	head   bool    // it is in T
}

// cycle holds the variables of one q, by node.
type cycle struct {
	y, t []mip.Var
	x    [][]mip.Var
	// busy is the hours of its lots and the changes between them, and handover those of the change to the next cycle.
	busy, handover mip.Expr
}

type cycleModel struct {
	mip.Model
	*month
	nodes       []node
	heads, rest []int // T and V∖T
	cycles      []cycle
}

// cycles is the MIP of section 4.2: the month is a chain of prize-collecting
// tours, each headed by a grade of the cycle family, with stock checked between them.
func cycles(p paperboard.Problem) (*formulation, error) {
	m, err := newCycleModel(p)
	if err != nil {
		return nil, err
	}
	return &formulation{Model: m.Model, Decode: m.decode}, nil
}

func newCycleModel(p paperboard.Problem) (*cycleModel, error) {
	m := &cycleModel{month: newMonth(p)}
	m.splitGrades()
	if err := m.check(); err != nil {
		return nil, err
	}
	for q := range m.mostCycles() {
		m.cycles = append(m.cycles, m.newCycle(q+1))
	}
	for q := range m.cycles {
		m.arrange(q)
		m.route(q)
		m.link(q)
		m.limitLots(q)
		m.limitFamilies(q)
	}
	m.meetDemand()
	m.keepStock()
	m.meetDueTimes()
	return m, nil
}

func (m *cycleModel) splitGrades() {
	for i, g := range m.grades {
		if g.leads {
			m.heads, m.nodes = append(m.heads, len(m.nodes)), append(m.nodes, node{i, g.reserved, true})
		}
		if g.demand > g.reserved {
			m.rest, m.nodes = append(m.rest, len(m.nodes)), append(m.nodes, node{i, g.demand - g.reserved, false})
		}
	}
}

func (m *cycleModel) check() error {
	var faults models.Faults
	if len(m.heads) == 0 {
		faults.Addf(models.At("Orders", -1, ""), "The method cycles needs a rule Cycle family that names an ordered family. Add one, or use the default method.")
		return faults.Invalid()
	}
	for i, rule := range m.Rules {
		switch item := models.At("Rules", i, "Kind"); {
		case rule.Kind == paperboard.RunningNow:
			return paper.Refuse("cycles", item, "a product that is running now")
		case rule.Kind == paperboard.Repeats:
			return paper.Refuse("cycles", item, "a sequence that repeats")
		case (rule.Kind == paperboard.MaxLotsInARow || rule.Kind == paperboard.MaxLotsPerCycle) && rule.For == m.of(m.heads[0]).Family:
			return paper.Refuse("cycles", item, "a limit on the number of lots of the cycle family")
		}
	}
	for i, stock := range m.Stock {
		if slices.ContainsFunc(m.grades, func(g grade) bool { return g.Name == stock.Product && !g.leads }) {
			return paper.Refuse("cycles", models.At("Stock", i, "Product"), "a stock outside the cycle family")
		}
	}
	// Each stock and each due time has a row a cycle, over all the arcs before it.
	n, q := len(m.nodes), m.mostCycles()
	if q*n*(n+len(m.heads)*len(m.heads))+(len(m.Stock)+len(m.dueTimes()))*q*q*n*n/40 > maxArcs {
		faults.Addf(models.At("Orders", -1, ""), "The model of the method cycles is too large for this month. Plan fewer products, or use the default method.")
	}
	return faults.Invalid()
}

// mostCycles is Q.
func (m *cycleModel) mostCycles() int {
	needed, possible := 0.0, 0.0
	for _, j := range m.heads {
		fewest, most := m.of(j).lots()
		needed, possible = needed+fewest, possible+most
	}
	return int(max(needed, min(possible, usualCycles)))
}

func (m *cycleModel) of(j int) *grade { return &m.grades[m.nodes[j].grade] }

func (m *cycleModel) name(j int) string {
	switch g := m.of(j); {
	case m.nodes[j].head:
		return g.Name + "_T"
	case g.leads:
		return g.Name + "_L"
	default:
		return g.Name
	}
}

// twin is the node in L of one in T, if its grade has other customers.
func (m *cycleModel) twin(j int) (int, bool) {
	return j + 1, m.nodes[j].head && j+1 < len(m.nodes) && m.nodes[j+1].grade == m.nodes[j].grade
}

// change is the minutes from one node to another, and an upper bound of 0 if table 9 forbids it.
func (m *cycleModel) change(i, j int) (minutes, upper float64) {
	from, to := m.nodes[i].grade, m.nodes[j].grade
	if from != to && !m.allowed[from][to] {
		return 0, 0
	}
	return m.minutes(from, to), 1
}

// newCycle adds the variables (4.17), (4.19) and (4.20), with the first sum of the objective (4.1).
func (m *cycleModel) newCycle(q int) cycle {
	c := cycle{x: square(len(m.nodes))}
	for i := range m.nodes {
		c.y = append(c.y, m.Name(m.Binary(0), "y", m.name(i), q))
		c.t = append(c.t, m.Name(m.Real(0, mip.Inf, 0), "t", m.name(i), q))
		c.busy = c.busy.Plus(1, c.t[i])
		for _, j := range m.others(i) {
			minutes, upper := m.change(i, j)
			if m.nodes[j].head {
				minutes, upper = 0, 1 // this arc only closes the tour; z makes the real change
			}
			c.x[i][j] = m.Name(m.Whole(0, upper, minutes), "x", m.name(i), m.name(j), q)
			c.busy = c.busy.Plus(minutes/60, c.x[i][j])
		}
	}
	return c
}

func square(n int) [][]mip.Var {
	vars := make([][]mip.Var, n)
	for i := range vars {
		vars[i] = make([]mip.Var, n)
	}
	return vars
}

// others is V∖{i}.
func (m *cycleModel) others(i int) (others []int) {
	for j := range m.nodes {
		if j != i {
			others = append(others, j)
		}
	}
	return others
}

// headed appends a multiple of Σ y over T, which is 1 when a cycle is in use.
func (m *cycleModel) headed(e mip.Expr, factor float64, q int) mip.Expr {
	for _, j := range m.heads {
		e = e.Plus(factor, m.cycles[q].y[j])
	}
	return e
}

// arrange gives each cycle in use one head and some grade of another family.
func (m *cycleModel) arrange(q int) {
	if q == 0 {
		m.Label("eq4.2").Equal(m.headed(nil, 1, 0), 1)
	} else {
		m.Label("eq4.3", q+1).AtMost(m.headed(m.headed(nil, 1, q), -1, q-1), 0)
	}
	var outsiders mip.Expr
	for _, i := range m.rest {
		y := m.cycles[q].y[i]
		m.Label("eq4.4", m.name(i), q+1).AtMost(m.headed(mip.Sum(y), -1, q), 0)
		if !m.of(i).leads {
			outsiders = outsiders.Plus(1, y)
		}
	}
	m.Label("eq4.5", q+1).AtLeast(m.headed(outsiders, -1, q), 0)
}

// route makes one tour of a cycle's nodes: each adds a unit to a flow that only the head takes away.
func (m *cycleModel) route(q int) {
	c := m.cycles[q]
	for i := range m.nodes {
		var out, in mip.Expr
		for _, j := range m.others(i) {
			out, in = out.Plus(1, c.x[i][j]), in.Plus(1, c.x[j][i])
		}
		m.Label("eq4.6", m.name(i), q+1).Equal(out.Plus(-1, c.y[i]), 0)
		m.Label("eq4.7", m.name(i), q+1).Equal(in.Plus(-1, c.y[i]), 0)
	}
	balance := make([]mip.Expr, len(m.nodes))
	for _, i := range m.rest {
		for _, j := range m.others(i) {
			f := m.Name(m.Real(0, mip.Inf, 0), "f", m.name(i), m.name(j), q+1) // (4.16)
			m.Label("eq4.9", m.name(i), m.name(j), q+1).AtMost(mip.Sum(f).Plus(-float64(len(m.nodes)), c.x[i][j]), 0)
			balance[i], balance[j] = balance[i].Plus(1, f).Plus(-1, c.x[i][j]), balance[j].Plus(-1, f)
		}
	}
	for _, i := range m.rest {
		m.Label("eq4.8", m.name(i), q+1).Equal(balance[i], 0)
	}
}

// link adds the change from a cycle's last lot to the next head (4.18), which is the second sum of (4.1).
func (m *cycleModel) link(q int) {
	if q+1 == len(m.cycles) {
		return
	}
	c, next := &m.cycles[q], m.cycles[q+1]
	for _, i := range m.rest {
		for _, j := range m.heads {
			minutes, upper := m.change(i, j)
			z := m.Name(m.Real(0, upper, minutes), "z", m.name(i), m.name(j), q+1)
			c.handover = c.handover.Plus(minutes/60, z)
			for _, u := range m.heads {
				m.Label("eq4.10", m.name(i), m.name(u), m.name(j), q+1).AtMost(mip.Sum(c.x[i][u], next.y[j]).Plus(-1, z), 1)
			}
		}
	}
}

// output is the tonnes of a node in the cycles from ≤ q < to.
func (m *cycleModel) output(j, from, to int) (tonnes mip.Expr) {
	for _, c := range m.cycles[from:min(to, len(m.cycles))] {
		tonnes = tonnes.Plus(m.of(j).Rate, c.t[j])
	}
	return tonnes
}

// gradeOutput is the output of a node and its twin.
func (m *cycleModel) gradeOutput(j, from, to int) mip.Expr {
	if twin, ok := m.twin(j); ok {
		return slices.Concat(m.output(j, from, to), m.output(twin, from, to))
	}
	return m.output(j, from, to)
}

func (m *cycleModel) limitLots(q int) {
	c := m.cycles[q]
	for j, n := range m.nodes {
		m.Label("eq4.11", m.name(j), q+1).AtMost(m.output(j, q, q+1).Plus(-m.of(j).MaxLot, c.y[j]), 0)
		if !n.head {
			m.Label("eq4.12", m.name(j), q+1).AtLeast(m.output(j, q, q+1).Plus(-min(m.of(j).MinLot, n.tonnes), c.y[j]), 0)
		}
	}
	for _, j := range m.heads {
		if q == 0 || q+1 < len(m.cycles) {
			m.Label("eq4.13", m.name(j), q+1).AtMost(m.gradeOutput(j, q, q+2), m.of(j).MaxLot)
		}
		if q == 0 && !math.IsInf(m.firstLot, 1) {
			m.Label("table9_first_lot", m.name(j)).AtMost(m.gradeOutput(j, 0, 1), m.firstLot)
		}
		m.fillHead(j, q)
	}
}

// fillHead is missing from the thesis, whose heads may be empty. A head, with
// its twin if that comes right behind it, is a real lot and so must reach Min lot.
func (m *cycleModel) fillHead(j, q int) {
	c, least := m.cycles[q], m.of(j).MinLot
	alone := m.output(j, q, q+1).Plus(-least, c.y[j])
	if twin, ok := m.twin(j); ok {
		joined := c.x[j][twin]
		alone = alone.Plus(least, joined)
		if m.nodes[twin].tonnes < least { // or else (4.12) sees to both
			m.Label("min_lot_joined", m.name(j), q+1).AtLeast(m.gradeOutput(j, q, q+1).Plus(-least, joined), 0)
			m.Label("min_lot", m.name(twin), q+1).AtMost(mip.Sum(c.y[twin]).Plus(-1, joined), 0)
		}
	}
	m.Label("min_lot", m.name(j), q+1).AtLeast(alone, 0)
}

// limitFamilies is the rules of table 9 on how many lots of a family a cycle has.
func (m *cycleModel) limitFamilies(q int) {
	for _, rule := range m.Rules {
		if rule.Kind != paperboard.MaxLotsPerCycle && rule.Kind != paperboard.MaxLotsInARow {
			continue
		}
		lots, changes := m.within(rule.For, m.cycles[q])
		if rule.Kind == paperboard.MaxLotsPerCycle {
			m.Label("table9_per_cycle", rule.For, q+1).AtMost(lots, math.Floor(rule.Limit))
		} else { // k lots in a row have k−1 changes between them, where the thesis allows k
			m.Label("table9_in_a_row", rule.For, q+1).AtMost(changes, math.Floor(rule.Limit)-1)
		}
	}
}

// within counts a cycle's lots of a family, and the changes from one of them to another.
func (m *cycleModel) within(family string, c cycle) (lots, changes mip.Expr) {
	members := slices.DeleteFunc(slices.Clone(m.rest), func(j int) bool { return m.of(j).Family != family })
	for _, i := range members {
		lots = lots.Plus(1, c.y[i])
		for _, j := range members {
			if i != j {
				changes = changes.Plus(1, c.x[i][j])
			}
		}
	}
	return lots, changes
}

func (m *cycleModel) meetDemand() {
	for j, n := range m.nodes {
		m.Label("eq4.14", m.name(j)).Equal(m.output(j, 0, len(m.cycles)), n.tonnes)
		if g := m.of(j); g.MinLot == 0 && n.head == g.leads { // beyond the thesis, and once for each grade
			fewest, _ := g.lots()
			m.Label("fewest_lots", g.Name).AtMost(m.lotCount(j), fewest)
		}
	}
}

// lotCount is the lots of a node and its twin.
func (m *cycleModel) lotCount(j int) (count mip.Expr) {
	for _, c := range m.cycles {
		count = count.Plus(1, c.y[j])
		if twin, ok := m.twin(j); ok {
			count = count.Plus(1, c.y[twin]).Plus(-1, c.x[j][twin])
		}
	}
	return count
}

// elapsed is a multiple of the hours that pass before cycle q starts.
func (m *cycleModel) elapsed(q int, factor float64) (e mip.Expr) {
	for _, c := range m.cycles[:q] {
		for _, entry := range slices.Concat(c.busy, c.handover) {
			e = e.Plus(factor*entry.Value, mip.Var(entry.Index))
		}
	}
	return e
}

// keepStock is (4.15), also at the start and the end of the month, which the thesis leaves out.
func (m *cycleModel) keepStock() {
	for _, stock := range m.Stock {
		j := m.first(stock.Product)
		for q := range len(m.cycles) + 1 {
			level := m.elapsed(q, -stock.Draw)
			if j >= 0 {
				level = append(level, m.output(j, 0, q)...)
			}
			m.Label("eq4.15", stock.Product, q+1).AtLeast(level, stock.Safety-stock.Tonnes)
		}
	}
}

// first is a product's first node, or -1 if it is not ordered.
func (m *cycleModel) first(product string) int {
	return slices.IndexFunc(m.nodes, func(n node) bool { return m.grades[n.grade].Name == product })
}

// dueTimes is the dated orders, each with all that its product owes by then.
func (m *cycleModel) dueTimes() []paperboard.Order {
	dated := slices.DeleteFunc(slices.Clone(m.Orders), func(o paperboard.Order) bool { return o.Due == nil || o.Tonnes == 0 })
	owed := slices.Clone(dated)
	for i, order := range dated {
		for k, other := range dated {
			if k != i && other.Product == order.Product && *other.Due <= *order.Due {
				owed[i].Tonnes += other.Tonnes
			}
		}
	}
	return owed
}

// meetDueTimes widens table 9's product in the first cycle: a dated order is
// complete in some cycle that ends by its due time.
func (m *cycleModel) meetDueTimes() {
	longest := m.longestMonth()
	for i, order := range m.dueTimes() {
		var chosen mip.Expr
		for q, c := range m.cycles {
			done := m.Name(m.Binary(0), "done", order.Product, i+1, q+1)
			made := m.gradeOutput(m.first(order.Product), 0, q+1)
			m.Label("due_made", order.Product, i+1, q+1).AtLeast(made.Plus(-order.Tonnes, done), 0)
			m.Label("due_time", order.Product, i+1, q+1).AtMost(slices.Concat(m.elapsed(q, 1), c.busy).Plus(longest, done), *order.Due+longest)
			chosen = chosen.Plus(1, done)
		}
		m.Label("due", order.Product, i+1).Equal(chosen, 1)
	}
}

// longestMonth is more hours than any solution takes.
func (m *cycleModel) longestMonth() (hours float64) {
	for i, n := range m.nodes {
		slowest := 0.0
		for j := range m.nodes {
			minutes, _ := m.change(i, j)
			slowest = max(slowest, minutes)
		}
		hours += n.tonnes/m.of(i).Rate + float64(len(m.cycles))*slowest/60
	}
	return hours
}

// decode walks each cycle from its head, and joins neighbouring parts of one grade into a lot.
func (m *cycleModel) decode(values []float64) (plan paperboard.Plan) {
	for _, c := range m.cycles {
		for _, j := range m.walk(c, values) {
			g := m.of(j)
			if n := len(plan.Lots); n == 0 || plan.Lots[n-1].Product != g.Name {
				plan.Lots = append(plan.Lots, paperboard.Lot{Product: g.Name})
			}
			lot := &plan.Lots[len(plan.Lots)-1]
			lot.Tonnes = tidy(lot.Tonnes + g.Rate*values[c.t[j]])
		}
	}
	return plan
}

func (m *cycleModel) walk(c cycle, values []float64) (nodes []int) {
	chosen := func(among []int, vars []mip.Var) int {
		if at := slices.IndexFunc(among, func(j int) bool { return values[vars[j]] > 0.5 }); at >= 0 {
			return among[at]
		}
		return -1
	}
	for j := chosen(m.heads, c.y); j >= 0 && !slices.Contains(nodes, j); j = chosen(m.others(j), c.x[j]) {
		nodes = append(nodes, j)
	}
	return nodes
}

// tidy drops the noise of arithmetic from a lot's tonnes.
func tidy(tonnes float64) float64 { return math.Round(tonnes*1e8) / 1e8 }

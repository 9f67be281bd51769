package published

import (
	"math"
	"slices"

	"github.com/millplan/millplan/models/internal/mip"
	"github.com/millplan/millplan/models/paperboard"
)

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

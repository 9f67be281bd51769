package published

import (
	"math"

	"github.com/millplan/millplan/models/internal/mip"
)

// count is a variable n: the strips of order j that a route gives.
type count struct {
	*route
	j int
	n mip.Var
}

func (c count) in(values []float64) int { return int(math.Round(values[c.n])) }

// widthOf is Σ ℓ_j n.
func (b *book) widthOf(counts []count) (mm mip.Expr) {
	for _, c := range counts {
		mm = mm.Plus(b.Orders[c.j].Width, c.n)
	}
	return mm
}

// weightOf is Σ (t_i ÷ ℓ_i) ℓ_j n.
func (b *book) weightOf(counts []count) (kg mip.Expr) {
	for _, c := range counts {
		kg = kg.Plus(b.stripWeight(c.i, c.j), c.n)
	}
	return kg
}

// surplus adds what 3.2.2 proposes against making too much of an order.
func (b *book) surplus(m *mip.Model, j int, counts []count) {
	o := b.Orders[j]
	if o.Over != nil {
		m.Label("eq3.3", o.Name).AtMost(b.weightOf(counts), b.limit(j))
	}
	if o.OverrunCost > 0 {
		// As printed, (3.4) would pay for staying below q_j, which Under allows.
		overrun := m.Name(m.Real(0, mip.Inf, o.OverrunCost/1000), "overrun", o.Name)
		m.Label("eq3.4", o.Name).AtMost(b.weightOf(counts).Plus(-1, overrun), o.Weight)
	}
}

// choose adds y_i, and keeps what is cut from the coil within a width: (2.2), (2.12) and (2.22).
func (b *book) choose(m *mip.Model, equation string, i int, cut mip.Expr, width float64) {
	if len(cut) > 0 {
		y := m.Name(m.Binary(b.price(i)), "y", b.Coils[i].Name)
		m.Label(equation, b.Coils[i].Name).AtMost(cut.Plus(-width, y), 0)
	}
}

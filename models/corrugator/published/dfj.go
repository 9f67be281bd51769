package published

import (
	"context"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/corrugator"
	"github.com/millplan/millplan/models/internal/mip"
)

// maxListed is the most orders for which all of (3.14) is written out. Each further order doubles it.
const maxListed = 12

// dfj is model 2 (section 3.2), with a constraint for every set of orders.
func dfj(p corrugator.Problem) (*formulation, error) {
	m, err := toolTour("dfj", p)
	if err != nil {
		return nil, err
	}
	if m.n > maxListed {
		var faults models.Faults
		faults.Addf(models.At("Orders", -1, ""), "Above %d orders the model of the method dfj is too large to export. Export that of mtz.", maxListed)
		return nil, faults.Invalid()
	}
	m.forbidAllSubtours()
	return &m.formulation, nil
}

// solveDFJ solves model 2. Where (3.14) is too long to write out, it adds those
// that a solution breaks and solves again; each round's bound holds for the full model.
func solveDFJ(ctx context.Context, p corrugator.Problem, r *run) error {
	m, err := toolTour("dfj", p)
	if err != nil {
		return err
	}
	if m.n <= maxListed {
		m.forbidAllSubtours()
	}
	r.Fallback(listed(p))
	for ctx.Err() == nil {
		result, err := r.Solve(ctx, &m.formulation)
		if err != nil || !result.Complete || result.Values == nil {
			return err
		}
		rounds := m.rounds(result.Values)
		if _, cost := r.Plan(); len(rounds) == 1 || models.Proven(cost, result.Bound) {
			return nil
		}
		for _, round := range rounds {
			m.forbidSubtour(round)
		}
	}
	return nil
}

func (m *tour) forbidAllSubtours() {
	for members := 1; members < 1<<(m.n+1)-1; members++ {
		var set []int
		for k := range m.x {
			if members>>k&1 == 1 {
				set = append(set, k)
			}
		}
		if len(set) > 1 {
			m.forbidSubtour(set)
		}
	}
}

// forbidSubtour is (3.14) for one set.
func (m *tour) forbidSubtour(set []int) {
	var inside mip.Expr
	for _, k := range set {
		for _, r := range set {
			if k != r {
				inside = inside.Plus(1, m.x[k][r])
			}
		}
	}
	m.Label("eq3.14", set).AtMost(inside, float64(len(set)-1))
}

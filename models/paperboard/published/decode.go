package published

import (
	"math"
	"slices"

	"github.com/millplan/millplan/models/internal/mip"
	"github.com/millplan/millplan/models/paperboard"
)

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

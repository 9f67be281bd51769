package published

import (
	"github.com/millplan/millplan/models/corrugator"
	"github.com/millplan/millplan/models/internal/mip"
)

// mtz is model 3 (section 3.3): model 2 with the ranks of Miller, Tucker and Zemlin in place of (3.14).
func mtz(p corrugator.Problem) (*formulation, error) {
	m, err := toolTour("mtz", p)
	if err != nil {
		return nil, err
	}
	n, u := float64(m.n), m.ranks(1, m.n+1) // (3.18)
	for k := 1; k <= m.n; k++ {
		for r := 1; r <= m.n; r++ {
			if k != r {
				m.Label("eq3.17", k, r).AtMost(mip.Sum(u[k]).Plus(-1, u[r]).Plus(n+1, m.x[k][r]), n)
			}
		}
	}
	return &m.formulation, nil
}

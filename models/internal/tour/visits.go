package tour

import (
	"context"
	"math"

	"github.com/millplan/millplan/models/internal/mip"
)

// Prices say what any closed walk must pay: a step from a to b costs at least
// Visit[b] + Level[b] − Level[a], plus the price of each region that it enters.
type Prices struct {
	// Bound holds for every walk; it is +Inf when there is none.
	Bound        float64
	Visit, Level []float64
	Regions      []Region
}

// Region is a set of stops, by whether each is inside.
type Region struct {
	Price  float64
	Inside []bool
}

// PriceVisits bounds the closed walks that visit each stop between visits[0]
// and visits[1] times, in a network with one node a stop.
func (n *Network) PriceVisits(ctx context.Context, visits [][2]int) (Prices, error) {
	walk := *n
	walk.visits = visits
	r, err := newRelaxation(&walk, n.startingCore(), make([]bool, len(n.Arcs)), nil)
	if err != nil {
		return Prices{}, err
	}
	defer r.lp.Close()
	bound, err := r.tighten(ctx, func(float64) bool { return false })
	if err != nil {
		return Prices{}, err
	}
	if bound > walk.ceiling()-0.5 {
		bound = math.Inf(1)
	}
	dual := r.lp.RowPrices
	prices := Prices{Bound: bound, Visit: dual[:n.Stops], Level: dual[n.Stops:r.firstCut()]}
	for k, c := range r.cuts {
		if price := dual[r.firstCut()+k]; price > 0 {
			prices.Regions = append(prices.Regions, Region{price, c.region})
		}
	}
	return prices, nil
}

// visitsOf is the row that counts the visits to a stop.
func (n *Network) visitsOf(stop int) mip.Row {
	if n.visits == nil {
		return mip.Row{Lower: 1, Upper: 1}
	}
	return mip.Row{Lower: float64(n.visits[stop][0]), Upper: float64(n.visits[stop][1])}
}

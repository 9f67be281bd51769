package molding

import (
	"context"
	"slices"

	"github.com/millplan/millplan/models"
)

// branch is an opening, with the ways in which it may go on and good rates to bound them by.
type branch struct {
	opening
	net   network
	rates []float64
}

// searcher goes depth first through every sequence of stops that could cost at most a limit.
type searcher struct {
	*pricer
	timer *timer
	ctx   context.Context
	limit float64
	findings
}

// findings is what a search of some branches has brought.
type findings struct {
	best schedule
	// unsure is the least cost of the sequences whose runs could not be settled.
	unsure float64
	effort int
	err    error
}

// under is the limit for plans that are cheaper than one by enough to count.
func under(cost float64) float64 { return cost*(1-models.Tolerance/2) - 1e-9 }

// raise climbs towards rates that put a branch above the limit, for so many steps, and
// narrows it on the way. It leaves the branch with its best rates, and returns their bound and the paths met.
func (s *searcher) raise(b *branch, steps int) (float64, []plane) {
	rates, climb := slices.Clone(b.rates), bundle{lowest: s.lowest, highest: s.highest}
	for k := 0; k < steps && s.err == nil; k++ {
		d := s.price(b.opening, b.net, rates)
		if d.bound > s.limit {
			return d.bound, nil
		}
		climb.add(rates, s.slope, s.ends, d.bound, s.limit*1.1)
		climb.propose(rates)
		done := k == steps-1 || k > 3 && climb.promise-climb.value < (s.limit-climb.value)/20
		if b.period < len(b.net) && (k%5 == 0 || done) {
			// A copy that is hardly smaller is not worth its memory.
			if narrowed := s.narrow(b.period, b.net, d, s.limit+hair); 10*narrowed.size() < 9*b.net[b.period:].size() {
				b.net = narrowed
			}
		}
		if s.err = s.ctx.Err(); done {
			break
		}
	}
	b.rates = climb.center
	return climb.value, climb.planes
}

// split bounds a branch and, if that does not end it, divides it.
func (s *searcher) split(b branch) []branch {
	bound, paths := s.raise(&b, 16)
	if bound > s.limit || s.err != nil {
		return nil
	}
	if b.period == len(s.Periods) {
		s.settle(b.moves)
		return nil
	}
	if halves := s.divide(b, paths); halves != nil {
		return halves
	}
	return s.extend(b)
}

// extend lists what can happen next in a branch: each stop, or the period's end.
func (s *searcher) extend(b branch) (children []branch) {
	free, stops := s.Periods[b.period].Hours, 0
	for _, m := range b.moves {
		if m.period == b.period {
			free, stops = free-m.hours, stops+1
		}
	}
	// With nothing mounted, the first state is free and may as well be there from the start.
	y := b.net[b.period]
	at := int32(slices.Index(y.nodes, b.at))
	if s.classes[b.at.class].members != nil && at >= 0 && y.next[at] >= 0 {
		children = append(children, branch{opening{b.moves, b.period + 1, b.at}, b.net, b.rates})
	}
	for to := 0; to < len(y.nodes) && stops < s.mostRuns[b.period]; to++ {
		if k := slices.IndexFunc(y.into[to], func(a arc) bool { return a.from == at }); k >= 0 && y.into[to][k].hours <= free+hair {
			moves := append(slices.Clip(b.moves), move{y.nodes[to], b.period, y.into[to][k].hours})
			children = append(children, branch{opening{moves, b.period, y.nodes[to]}, b.net, b.rates})
		}
	}
	return children
}

func (s *searcher) explore(b branch) {
	for _, child := range s.split(b) {
		s.explore(child)
	}
}

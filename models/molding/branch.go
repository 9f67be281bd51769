package molding

import (
	"context"
	"slices"
)

// cut bounds stock and backlog by the prices of one LP: the bill, less what the hours can earn.
type cut struct {
	bill   float64
	prices []float64
	blend  []float64 // by period: the most that an hour of any state earns
	worths []float32 // by state and period; negative until it is known
}

// searcher goes depth first through every sequence of stops that could cost at
// most a limit. Most are turned down by the prices of earlier LPs.
type searcher struct {
	*timer
	*catalogue
	absence
	ctx   context.Context
	found func(schedule)
	// beyond is the least that was turned down for being above the limit.
	limit, beyond float64
	nodes         int
	// unsure is the least cost of the sequences whose runs could not be settled.
	unsure float64
	err    error

	stops   []stop
	ids     []int // of the start, or -1, and then of the stops
	free    []float64
	cuts    [][]*cut // by the period from which their LP could run any blend; the last used first
	sets    []uint64
	rooms   []float64
	initial int
}

func newSearcher(ctx context.Context, t *timer, c *catalogue) *searcher {
	s := &searcher{timer: t, catalogue: c, absence: t.newAbsence(t.start), ctx: ctx, unsure: inf, cuts: make([][]*cut, len(t.Periods)+1), initial: -1}
	for id, state := range c.states {
		if s.sets, s.rooms = append(s.sets, s.setOf(state)), append(s.rooms, s.room(t.line, state)); t.start != nil && state.key == t.start.key {
			s.initial = id
		}
	}
	for _, period := range t.Periods {
		s.free = append(s.free, period.Hours)
	}
	return s
}

func (s *searcher) explore(limit float64) {
	s.limit, s.beyond, s.ids = limit, inf, []int{s.initial}
	s.visit(0, 1<<len(s.molds)-1, 0)
}

func (s *searcher) above(cost float64) bool {
	if cost > s.limit {
		s.beyond = min(s.beyond, cost)
	}
	return cost > s.limit || s.err != nil
}

// earned is what the hours can earn at a cut's prices, with any state from the horizon on.
func (s *searcher) earned(c *cut, horizon int) (total float64) {
	periods := len(s.Periods)
	for period := horizon; period < periods; period++ {
		total += c.blend[period] * s.free[period]
	}
	for period, n := 0, 0; period < horizon; period++ {
		best := float32(0)
		for ; ; n++ {
			if id := s.ids[n]; id >= 0 {
				if c.worths[id*periods+period] < 0 {
					c.worths[id*periods+period] = float32(s.worth(s.states[id], period, c.prices) * (1 + 2e-7))
				}
				best = max(best, c.worths[id*periods+period])
			}
			if n == len(s.stops) || s.stops[n].period > period {
				break
			}
		}
		total += float64(best) * s.free[period]
	}
	return total
}

// stock bounds stock and backlog when no further stop comes before a period. If told
// to, it solves an LP unless an earlier one's prices already give more than enough.
func (s *searcher) stock(horizon int, enough float64, solve bool) (best float64) {
	cuts := s.cuts[horizon]
	for k, c := range cuts {
		if bound := c.bill - s.earned(c, horizon); bound > enough {
			cuts[k], cuts[k/2] = cuts[k/2], c
			return bound
		} else if bound > best {
			best = bound
		}
	}
	if !solve {
		return best
	}
	var bound float64
	if bound, s.err = s.relaxed(s.ctx, s.stops, s.possible(s.stops), s.free, horizon); s.err != nil || bound <= enough {
		return bound
	}
	c := &cut{bill: s.bill(s.prices), prices: slices.Clone(s.prices), blend: make([]float64, len(s.Periods))}
	for row, price := range c.prices {
		c.blend[row%len(s.Periods)] = max(c.blend[row%len(s.Periods)], price*s.alone(row/len(s.Periods)))
	}
	if most := min(400, 30_000_000/len(s.cuts)/len(s.states)/len(s.Periods)+2); len(cuts) >= most {
		c.worths, cuts = cuts[len(cuts)-1].worths[:0], cuts[:len(cuts)-1]
	}
	for range len(s.states) * len(s.Periods) {
		c.worths = append(c.worths, -1)
	}
	s.cuts[horizon] = slices.Insert(cuts, len(cuts)/2, c)
	return bound
}

// visit takes the stops so far as all, and then tries each further one. They cost
// spent, and stock bounds the stock and backlog of any plan that begins with them.
func (s *searcher) visit(spent float64, absent uint64, stock float64) {
	if s.nodes++; s.nodes%256 == 0 && s.ctx.Err() != nil {
		s.err = s.ctx.Err()
	}
	s.end(spent, absent)
	at, first := s.ids[len(s.stops)], 0
	if len(s.stops) > 0 {
		first = s.stops[len(s.stops)-1].period
	}
	if at < 0 { // with nothing mounted, the first state is free and may as well be there from the start
		for id := range s.states {
			s.push(id, 0, 0, spent, absent, stock)
		}
		return
	}
	for period := first; period < len(s.Periods); period++ {
		stopped := spent + s.StopHours*s.SetupCost
		if period > first && !s.above(stopped+s.bound(absent, s.rooms[at], stock)) {
			// An LP costs as much as many nodes, so one with few below it seldom gets its own.
			stock = max(stock, s.stock(period, s.limit-stopped, s.limit-stopped-stock > 5*s.StopHours*s.SetupCost || s.nodes%64 == 0))
		}
		if s.above(stopped + s.bound(absent, s.rooms[at], stock)) {
			return
		}
		if n := len(s.stops) - s.MaxRuns; n < 0 || s.stops[n].period != period {
			var ids [MaxConveyors]int
			s.change(&ids, 0, period, s.StopHours, spent, absent, stock)
		}
	}
}

func (s *searcher) end(spent float64, absent uint64) {
	backlog := 0.0
	for k, cost := range s.without {
		backlog += cost * float64(absent>>k&1)
	}
	if s.above(spent+backlog) || s.above(spent+s.stock(len(s.Periods), s.limit-spent, true)) {
		return
	}
	relaxed := spent + s.lp.Objective
	best, complete, err := s.time(s.ctx, slices.Clone(s.stops), inf, 300)
	if s.err = err; !complete {
		s.unsure = min(s.unsure, relaxed)
	}
	if best.cost < inf {
		s.found(best)
	}
}

// change picks the next rig of each conveyor, the nearest first.
func (s *searcher) change(ids *[MaxConveyors]int, k, period int, hours, spent float64, absent uint64, stock float64) {
	at := s.ids[len(s.stops)]
	if k == len(s.Conveyors) {
		if id, exists := s.index[*ids]; exists && id != at {
			s.push(id, period, hours, spent, absent, stock)
		}
		return
	}
	from, c := s.rigOf[at][k], s.Conveyors
	// Twin conveyors that carry the same can swap what they get.
	twins := k > 0 && c[k].Faces == c[k-1].Faces && c[k].Width == c[k-1].Width && from == s.rigOf[at][k-1]
	for _, to := range s.byHours[k][from] {
		total := hours + s.between[k][from][to]
		if total > s.free[period]+hair || s.above(spent+total*s.SetupCost+stock) {
			return
		}
		if ids[k] = to; !twins || to >= ids[k-1] {
			s.change(ids, k+1, period, total, spent, absent, stock)
		}
	}
}

func (s *searcher) push(id, period int, hours, spent float64, absent uint64, stock float64) {
	spent, absent = spent+hours*s.SetupCost, absent&^s.sets[id]
	if s.above(spent + s.bound(absent, s.rooms[id], stock)) {
		return
	}
	was := s.free[period]
	s.stops, s.ids, s.free[period] = append(s.stops, stop{s.states[id], period}), append(s.ids, id), max(was-hours, 0)
	s.visit(spent, absent, stock)
	s.stops, s.ids, s.free[period] = s.stops[:len(s.stops)-1], s.ids[:len(s.ids)-1], was
}

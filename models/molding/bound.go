package molding

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
)

// absence bounds the future by the molds that have not been on the line yet:
// each is either fitted, or its products are never made.
type absence struct {
	molds        []int     // that some product needs; a set of them is a bit for each
	fit, without []float64 // the cost of the one and of the other
	// removal is the least cost of taking off a unit of width, to make room.
	removal, capacity float64
}

func (l *line) newAbsence(start *state) absence {
	a := absence{removal: inf}
	for j, mold := range l.Molds {
		if l.fewest[j] > 0 {
			a.removal = min(a.removal, l.SetupCost*mold.ChangeHours/mold.Width)
		}
	}
	for _, c := range l.Conveyors {
		a.capacity += float64(c.Faces) * l.FaceWidth
	}
	for j, mold := range l.Molds {
		backlog := 0.0
		for _, i := range l.products[j] {
			owed := 0.0
			for _, due := range l.due[i] {
				owed += due * l.Speed
				backlog += max(owed, 0) * l.Products[i].BacklogCost
			}
		}
		if backlog > 0 && (start == nil || start.molds[j] == 0) {
			a.molds, a.without = append(a.molds, j), append(a.without, backlog)
			a.fit = append(a.fit, float64(l.fewest[j])*(l.SetupCost*mold.ChangeHours+a.removal*mold.Width))
		}
	}
	return a
}

func (a *absence) setOf(s *state) (set uint64) {
	for k, j := range a.molds {
		if s.molds[j] > 0 {
			set |= 1 << k
		}
	}
	return set
}

// room is what the width that is free on the faces saves in removals.
func (a *absence) room(l *line, s *state) float64 {
	free := a.capacity
	for j, n := range s.molds {
		free -= float64(n) * l.Molds[j].Width
	}
	return free * a.removal
}

// bound covers mold changes, stock and backlog, given a bound on the last two
// alone. That and the backlog of the molds left out both hold, so any blend does.
func (a *absence) bound(absent uint64, room, stock float64) float64 {
	best := stock
	for _, blend := range [...]float64{0, 0.4, 0.7} {
		total := blend*stock - room
		for set := absent; set != 0; set &= set - 1 {
			k := bits.TrailingZeros64(set)
			total += min(a.fit[k], (1-blend)*a.without[k])
		}
		best = max(best, total)
	}
	return best
}

// catalogue is every state, for a line that has few enough.
type catalogue struct {
	states  []*state
	rigOf   [][]int       // by state and conveyor
	between [][][]float64 // the hours on each conveyor from a rig to a rig
	byHours [][][]int     // by conveyor and rig: the rigs, the nearest first
	index   map[[MaxConveyors]int]int
}

func (l *line) catalogue(ctx context.Context) *catalogue {
	const mostRigs, mostStates = 1500, 150_000
	c, size := &catalogue{index: map[[MaxConveyors]int]int{}}, 1
	var rigs [][]*rig
	for k := range l.Conveyors {
		var own []*rig
		if !l.eachRig(k, func(int) bool { return true }, func(r *rig) bool { own = append(own, r); return len(own) <= mostRigs }) {
			return nil
		}
		own = slices.DeleteFunc(own, func(r *rig) bool { return l.newState([]*rig{r}) == nil })
		if rigs, size = append(rigs, own), size*len(own); size > mostStates {
			return nil
		}
		c.addConveyor(l, own)
	}
	chosen := make([]*rig, len(rigs))
	for n := 0; n < size && ctx.Err() == nil; n++ {
		var ids [MaxConveyors]int
		for k, rest := 0, n; k < len(rigs); k, rest = k+1, rest/len(rigs[k]) {
			ids[k] = rest % len(rigs[k])
			chosen[k] = rigs[k][ids[k]]
		}
		if s := l.newState(chosen); s != nil && len(s.variants) == mostVariants {
			return nil
		} else if s != nil {
			c.index[ids], c.states, c.rigOf = len(c.states), append(c.states, s), append(c.rigOf, ids[:])
		}
	}
	return c
}

func (c *catalogue) addConveyor(l *line, rigs []*rig) {
	var hours [][]float64
	var nearest [][]int
	for _, from := range rigs {
		var row []float64
		var order []int
		for to, r := range rigs {
			row, order = append(row, l.rigHours(from, r)), append(order, to)
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(row[a], row[b]) })
		hours, nearest = append(hours, row), append(nearest, order)
	}
	c.between, c.byHours = append(c.between, hours), append(c.byHours, nearest)
}

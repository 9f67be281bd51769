package corrugator

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Repair keeps the orders of an earlier plan in their sequence as far as fixed
// orders, positions and priorities allow, and puts each new one where it costs least.
func Repair(ctx context.Context, p Problem, earlier Plan) (Plan, bool) {
	placed := make([]bool, len(p.Orders))
	var free []int // neither fixed nor pinned
	for _, i := range earlier.Sequence {
		if i >= 0 && i < len(p.Orders) && !placed[i] && p.isFree(i) {
			free, placed[i] = append(free, i), true
		}
	}
	byUrgency := func(a, b int) int { return cmp.Compare(p.Orders[a].urgency(), p.Orders[b].urgency()) }
	slices.SortStableFunc(free, byUrgency)
	budget := 5_000_000 // steps of Evaluate; a shift that is mostly new has little to keep
	for i := range p.Orders {
		if placed[i] || !p.isFree(i) {
			continue
		}
		best, _ := slices.BinarySearchFunc(free, i, byUrgency)
		for at, least := best, math.Inf(1); budget > 0 && ctx.Err() == nil && at <= len(free) && (at == 0 || byUrgency(free[at-1], i) <= 0); at++ {
			if cost := Evaluate(p, p.around(slices.Insert(slices.Clone(free), at, i))).Cost(); cost <= least {
				best, least = at, cost
			}
			budget -= len(p.Orders)
		}
		free = slices.Insert(free, best, i)
	}
	plan := p.around(free)
	return plan, len(Evaluate(p, plan).Broken) == 0
}

func (p Problem) isFree(order int) bool {
	return p.Orders[order].Position == 0 && !slices.Contains(p.Fixed, order)
}

// around puts the fixed and the pinned orders in their places among some free ones.
func (p Problem) around(free []int) Plan {
	taken := slices.Repeat([]int{-1}, len(p.Orders))
	for i, order := range p.Orders {
		if order.Position > 0 {
			taken[order.Position-1] = i
		}
	}
	copy(taken, p.Fixed)
	for at := 0; at < len(taken) && len(free) > 0; at++ {
		if taken[at] < 0 {
			taken[at], free = free[0], free[1:]
		}
	}
	return Plan{slices.DeleteFunc(taken, func(i int) bool { return i < 0 })}
}

// towards makes a plan more like another by the changes that cost nothing:
// turning a stretch round, or moving it. It goes by the pairs of orders that the two run the other way round.
func (p Problem) towards(plan, other Plan) Plan {
	rank, cost := make([]int, len(p.Orders)), Evaluate(p, plan).Cost()
	for at, i := range other.Sequence {
		rank[i] = at
	}
	budget := 3_000_000 // steps of Evaluate
	try := func(sequence []int) bool {
		budget -= len(sequence)
		e := Evaluate(p, Plan{sequence})
		if e.Cost() > cost+1e-9 || len(e.Broken) > 0 {
			return false
		}
		plan = Plan{sequence}
		return true
	}
	for moved := true; moved; {
		moved = false
		for from := 0; from < len(rank); from++ {
			for to, turning := from+1, 0; to < len(rank) && budget > 0; to++ {
				s, first, last := plan.Sequence, 0, 0 // the pairs that moving the first, or the last, would set right
				for at := from; at < to; at++ {
					first, last = first+cmp.Compare(rank[s[from]], rank[s[at+1]]), last+cmp.Compare(rank[s[at]], rank[s[to]])
				}
				budget, turning = budget-1-(to-from)/16, turning+last
				if turning > 0 && try(reversed(s, from, to)) ||
					first > 0 && try(slices.Concat(s[:from], s[from+1:to+1], s[from:from+1], s[to+1:])) ||
					last > 0 && try(slices.Concat(s[:from], s[to:to+1], s[from:to], s[to+1:])) {
					moved = true
					break
				}
			}
		}
	}
	return plan
}

func reversed(sequence []int, from, to int) []int {
	sequence = slices.Clone(sequence)
	slices.Reverse(sequence[from : to+1])
	return sequence
}

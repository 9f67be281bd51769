package trim

import (
	"cmp"
	"slices"
)

// Slot is a grade on a machine in a period.
type Slot struct {
	Period         int
	Machine, Grade string
}

// Batch is master rolls that are made.
type Batch struct {
	Slot
	Masters int
}

// Pattern is a way to cut a master roll, and how many are cut so.
type Pattern struct {
	Slot
	Sets int
	// Widths are in the order of the knives.
	Widths []float64
}

// Plan is what is made and how it is cut.
type Plan struct {
	Production []Batch
	Patterns   []Pattern
}

// JustInTime is the plan that cuts these patterns, and makes each master roll
// that is not in stock in the period that it is cut.
func (p *Problem) JustInTime(patterns []Pattern) Plan {
	plan, stock := Plan{Patterns: patterns}, map[Slot]int{}
	for _, s := range p.Stock {
		stock[Slot{0, s.Machine, s.Grade}] += s.Rolls
	}
	inOrder := slices.SortedStableFunc(slices.Values(patterns), func(a, b Pattern) int { return cmp.Compare(a.Period, b.Period) })
	for _, pattern := range inOrder {
		kind := Slot{0, pattern.Machine, pattern.Grade}
		taken := min(stock[kind], pattern.Sets)
		if stock[kind] -= taken; taken < pattern.Sets {
			plan.Production = append(plan.Production, Batch{pattern.Slot, pattern.Sets - taken})
		}
	}
	return plan
}

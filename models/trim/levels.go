package trim

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// countPatterns raises the bound of a single cutting list whose patterns cost,
// which the LP knows nothing of. A plan's cost is then its sets and its patterns.
// For each such pair, cheapest first, it tries every way to share the sets among
// the patterns, until one works or the steps are spent.
func (s *solver) countPatterns(ctx context.Context, fewestSets, steps int) {
	slot := &s.slots[0]
	if len(s.slots) > 1 || len(s.Fixed) > 0 || s.PatternCost == 0 || s.grain == 0 || slot.stock > 0 || slot.price == 0 || s.incumbent.cost == inf {
		return
	}
	f := &refitter{mill: s.mill, slot: slot, patience: 1 << 50}
	for k, it := range s.items {
		f.wanted = append(f.wanted, wanted{k, slot.sizes[k], it.need, it.most})
	}
	type level struct {
		sets, patterns int
		cost           float64
	}
	var levels []level
	for sets := fewestSets; sets < fewestSets+20; sets++ {
		for patterns := s.fewestPatterns(); patterns <= mostRefitted+1; patterns++ {
			levels = append(levels, level{sets, patterns, s.constant + slot.setup + float64(sets)*slot.price + float64(patterns)*s.PatternCost})
		}
	}
	slices.SortStableFunc(levels, func(a, b level) int { return cmp.Compare(a.cost, b.cost) })
	for _, l := range levels {
		if l.cost < s.bound-1e-9 {
			continue
		}
		if s.raise(l.cost); s.decided() || l.patterns > mostRefitted || l.sets == fewestSets+19 {
			return
		}
		over := func() bool { return f.steps > steps || ctx.Err() != nil }
		if f.sets = f.sets[:0]; l.sets <= slot.most && f.share(l.sets, l.patterns, math.MaxInt, over) {
			if !over() {
				s.keep(f.with(solution{made: []int{0}}, 0, nil, f.found()))
			}
			return
		}
	}
}

// share tries every split of some sets into parts of at most largest, until one works or it is over.
func (f *refitter) share(sets, parts, largest int, over func() bool) bool {
	if parts == 0 {
		return f.search() || f.steps%64 == 0 && over()
	}
	for n := min(largest, sets-parts+1); n*parts >= sets && n > 0; n-- {
		if f.sets = append(f.sets, n); f.share(sets-n, parts-1, n, over) {
			return true
		}
		f.sets = f.sets[:len(f.sets)-1]
	}
	return false
}

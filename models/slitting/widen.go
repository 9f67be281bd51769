package slitting

import (
	"context"
	"maps"
	"slices"

	"github.com/millplan/millplan/models/internal/race"
)

// Widen gives repairs that change more of an earlier plan than one from Repair does, each better
// than the one before: the coils that the repair has touched are planned again with one more at a time.
// It takes at most a fifth of the time that is left.
func Widen(ctx context.Context, p *Problem, earlier, repaired Plan) (plans []Plan) {
	const mostFreed = 3
	if p.Validate() != nil || !p.admits(repaired) {
		return nil
	}
	ctx, cancel := race.Briefly(ctx)
	defer cancel()
	kept, steels := p.untouched(earlier, repaired)
	best, ways := repaired, [][]Pattern{kept}
	for freed := 0; freed <= mostFreed && len(steels) > 0; freed++ {
		better := false
		for k := 0; k < len(ways) && ctx.Err() == nil; k++ {
			if plan := p.completed(ctx, ways[k]); p.standing(plan).beats(p.standing(best)) {
				best, kept, better = plan, ways[k], true
			}
		}
		if ways = p.lessOne(kept, steels); better {
			plans = append(plans, p.towards(best, repaired))
		} else if freed > 0 {
			break
		}
	}
	return plans
}

// untouched is the unfixed patterns that give the strips that they gave earlier, and the steels that the others' orders take.
func (p *Problem) untouched(earlier, repaired Plan) (kept []Pattern, steels map[string]bool) {
	places, fixed, steels := earlier.places(), Plan{p.Fixed}.places(), map[string]bool{}
	for _, pattern := range repaired.Patterns {
		if _, is := fixed[pattern.Coil]; is {
			continue
		}
		if at, was := places[pattern.Coil]; was && maps.Equal(pattern.counts(), earlier.Patterns[at].counts()) {
			kept = append(kept, pattern)
			continue
		}
		for order := range pattern.counts() {
			for _, steel := range p.Orders[order].Steels {
				steels[steel] = true
			}
		}
	}
	return kept, steels
}

// lessOne lists the ways to leave out a pattern of some steels.
func (p *Problem) lessOne(patterns []Pattern, steels map[string]bool) (ways [][]Pattern) {
	for k, pattern := range patterns {
		if steels[p.Coils[pattern.Coil].Steel] {
			ways = append(ways, slices.Delete(slices.Clone(patterns), k, k+1))
		}
	}
	return ways
}

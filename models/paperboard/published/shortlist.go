package published

import (
	"slices"

	"github.com/millplan/millplan/models/paperboard"
)

// shortlist keeps the best sequence and its alternatives (section 5.4.5), cheapest first. No two are alike.
type shortlist struct {
	room    int
	entries []entry
}

type entry struct {
	lots    []paperboard.Lot
	cost    float64
	changes map[[2]string]bool
}

// wants reports whether a sequence is cheap enough, and unlike every one that is as cheap.
func (s *shortlist) wants(lots []paperboard.Lot, cost float64) bool {
	if len(s.entries) == s.room && cost >= s.entries[s.room-1].cost {
		return false
	}
	return !slices.ContainsFunc(s.entries, func(e entry) bool { return e.cost <= cost && e.resembles(lots) })
}

func (s *shortlist) add(lots []paperboard.Lot, cost float64) {
	fresh := entry{slices.Clone(lots), cost, map[[2]string]bool{}}
	for i := 1; i < len(lots); i++ {
		fresh.changes[[2]string{lots[i-1].Product, lots[i].Product}] = true
	}
	s.entries = slices.DeleteFunc(s.entries, func(e entry) bool { return e.cost > cost && e.resembles(lots) })
	at := len(s.entries)
	for at > 0 && s.entries[at-1].cost > cost {
		at--
	}
	s.entries = slices.Insert(s.entries, at, fresh)
	s.entries = s.entries[:min(len(s.entries), s.room)]
}

// resembles is true unless a fifth of a sequence's changes, at least 2 and at most 10, are new.
func (e entry) resembles(lots []paperboard.Lot) bool {
	missing := min(max((len(lots)-1)/5, 2), 10)
	for i := 1; i < len(lots) && missing > 0; i++ {
		if !e.changes[[2]string{lots[i-1].Product, lots[i].Product}] {
			missing--
		}
	}
	return missing > 0
}

func (s *shortlist) plan() paperboard.Plan {
	plan := paperboard.Plan{Lots: s.entries[0].lots}
	for _, e := range s.entries[1:] {
		plan.Alternatives = append(plan.Alternatives, paperboard.Plan{Lots: e.lots})
	}
	return plan
}

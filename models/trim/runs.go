package trim

import (
	"maps"
	"slices"

	"github.com/millplan/millplan/models/internal/knapsack"
)

func (m *mill) itemOf(r roll) (int, bool) {
	return slices.BinarySearchFunc(m.items, r, func(it item, r roll) int {
		return compareRolls(roll{m.grades[it.grade].name, exact(it.width)}, r)
	})
}

// slotAt is the number of a slot, or -1 if the mill has no such machine, period or grade to cut.
func (m *mill) slotAt(s Slot) int {
	g, k := slices.IndexFunc(m.grades, func(g grade) bool { return g.name == s.Grade }), m.machine(s.Machine)
	if g < 0 || k < 0 || s.Period < 1 || s.Period > m.periods() {
		return -1
	}
	return (g*len(m.Machines)+k)*m.periods() + s.Period - 1
}

// runsOf is patterns as the solver sees them, without the rolls that no order needs.
func (m *mill) runsOf(patterns []Pattern) (runs []run) {
	for _, pattern := range patterns {
		r, counts := run{slot: m.slotAt(pattern.Slot), sets: pattern.Sets}, map[int]int{}
		for _, width := range pattern.Widths {
			if i, found := m.itemOf(roll{pattern.Grade, exact(width)}); found {
				counts[i-m.grades[m.items[i].grade].first]++
			}
		}
		for _, k := range slices.Sorted(maps.Keys(counts)) {
			r.pattern = append(r.pattern, knapsack.Take{Item: k, Count: counts[k]})
		}
		if r.slot >= 0 && r.sets > 0 && len(r.pattern) > 0 {
			runs = append(runs, r)
		}
	}
	return runs
}

// madeOf is production by slot.
func (m *mill) madeOf(production []Batch) []int {
	made := make([]int, len(m.slots))
	for _, batch := range production {
		if i := m.slotAt(batch.Slot); i >= 0 {
			made[i] += max(batch.Masters, 0)
		}
	}
	return made
}

// spare is the width that a run's pattern leaves, and the knives. Either is negative if it does not fit.
func (m *mill) spare(r run) (width, knives int) {
	s := &m.slots[r.slot]
	width, knives = s.capacity, s.knives
	for _, c := range r.pattern {
		width, knives = width-c.Count*s.sizes[c.Item], knives-c.Count
	}
	return width, knives
}

// canRun reports whether a run cuts something, within its winder's limits.
func (m *mill) canRun(r run) bool {
	s := &m.slots[r.slot]
	width, knives := m.spare(r)
	return r.sets > 0 && len(r.pattern) > 0 && width >= 0 && knives >= 0 && (s.slack == nil || width <= s.slack(s.knives-knives))
}

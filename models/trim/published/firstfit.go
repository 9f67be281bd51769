package published

// firstFit fills each set with the widest rolls that fit. It goes from the last
// period back, so that what a period has no room for is cut earlier. It ignores
// costs, and may leave orders short.
func (d *mill) firstFit() (masters, []cut) {
	f := fitter{left: map[*item]int{}, made: masters{}, fromStock: masters{}, used: make([]int, len(d.Machines))}
	for t := d.periods - 1; t >= 0; t-- {
		f.load = make([]float64, len(d.Machines))
		for _, g := range d.grades {
			for _, it := range g.items {
				f.left[it] += it.need(t)
			}
			for _, s := range g.in[t] {
				f.fill(s)
			}
		}
	}
	return f.made, f.cuts
}

type fitter struct {
	left      map[*item]int
	made      masters
	fromStock masters // by the first period's slot
	cuts      []cut
	// By machine: tonnes in this period, and master rolls in all.
	load []float64
	used []int
}

func (f *fitter) fill(s *slot) {
	first, limit := s.grade.in[0][s.m], s.canMake(s.Capacity-f.load[s.m], s.mostMade)
	if s.machine.Available != nil {
		limit = min(limit, *s.machine.Available-f.used[s.m])
	}
	stock, sets := s.stock-f.fromStock[first], 0
	for sets < stock+limit {
		a, times := f.next(s, stock+limit-sets)
		if !s.accepts(a) {
			break
		}
		for _, i := range a {
			f.left[s.grade.items[i]] -= times
		}
		sets, f.cuts = sets+times, append(f.cuts, cut{s, a, times})
	}
	f.fromStock[first] += min(sets, stock)
	if made := sets - stock; made > 0 {
		f.made[s] = made
		f.used[s.m] += made
		f.load[s.m] += float64(made)*s.tonnes() + s.SetupWaste
	}
}

// next returns a pattern, and how many of the sets at hand it can take.
func (f *fitter) next(s *slot, sets int) (a pattern, _ int) {
	room := s.room()
	for i, it := range s.grade.items {
		if rolls := min(f.left[it], room/s.size(it), s.knives()-len(a)); rolls > 0 {
			a, room, sets = append(a, repeat(i, rolls)...), room-rolls*s.size(it), min(sets, f.left[it]/rolls)
		}
	}
	return a, sets
}

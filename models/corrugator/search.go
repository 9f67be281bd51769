package corrugator

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
)

// candidate is a sequence of jobs and its cost.
type candidate struct {
	sequence []int
	cost     float64
}

// annealer improves sequences by simulated annealing. Its moves reverse, carry
// or swap stretches so that two similar jobs become neighbours.
type annealer struct {
	*shift
	similar [][]int
	random  *rand.Rand
}

func newAnnealer(s *shift, similar [][]int, seed, stream uint64) *annealer {
	return &annealer{s, similar, rand.New(rand.NewPCG(seed, stream))}
}

// sorted is a fair first sequence: by flutes, then by papers.
func (s *shift) sorted() []int {
	sequence := s.listed()
	slices.SortStableFunc(sequence, func(a, b int) int {
		x, y := &s.jobs[a].needs, &s.jobs[b].needs
		return cmp.Or(slices.Compare(x[Layers:], y[Layers:]), slices.Compare(x[:Layers], y[:Layers]))
	})
	return sequence
}

func (s *shift) listed() []int {
	sequence := make([]int, len(s.jobs))
	for j := range sequence {
		sequence[j] = j
	}
	return sequence
}

// legal is the nearest sequence that keeps ranks and pins.
func (s *shift) legal(sequence []int) candidate {
	l := newLine(s, sequence)
	return candidate{l.sequence(), l.value}
}

// similarJobs lists for each job those that are cheapest to run beside it. In
// a huge shift it looks only at those that sort near it.
func (s *shift) similarJobs(ctx context.Context) [][]int {
	const keep, reach = 10, 150
	sorted, similar := s.sorted(), make([][]int, len(s.jobs))
	distance := make([]float64, len(s.jobs))
	for at, j := range sorted {
		if ctx.Err() != nil {
			break
		}
		near := slices.DeleteFunc(slices.Clone(sorted[max(at-reach, 0):min(at+reach, len(sorted))]), func(k int) bool {
			return k == j || s.jobs[k].pin > 0 || s.jobs[k].rank != s.jobs[j].rank
		})
		for _, k := range near {
			distance[k] = s.change(&s.jobs[j].needs, &s.jobs[k].needs)
		}
		slices.SortStableFunc(near, func(a, b int) int { return cmp.Compare(distance[a], distance[b]) })
		similar[j] = slices.Clone(near[:min(keep, len(near))])
	}
	return similar
}

// improve anneals from a sequence for so many moves a job. From scratch, it
// first cools at the scale of the dearer kind of change, which settles the
// order of the flutes; then at the scale of the cheaper kind.
func (a *annealer) improve(ctx context.Context, sequence []int, effort int, fromScratch bool) candidate {
	l := newLine(a.shift, sequence)
	best := candidate{slices.Clone(l.sequence()), l.value}
	cheap, dear := min(a.price[0], a.price[Layers]), max(a.price[0], a.price[Layers])
	if cheap == 0 {
		cheap = dear
	}
	if moves := effort * len(l.free); len(l.free) > 1 {
		if fromScratch {
			a.cool(ctx, l, &best, moves/4, 0.25*dear, 0.05*dear)
			l = newLine(a.shift, best.sequence)
		}
		a.cool(ctx, l, &best, moves, 0.45*cheap, 0.1*cheap)
	}
	best.cost = a.cost(best.sequence)
	return best
}

func (a *annealer) cool(ctx context.Context, l *line, best *candidate, moves int, hot, cold float64) {
	var m move
	unsaved := false // the line is the best yet, and is copied only when it is left
	save := func() {
		if unsaved {
			best.sequence, unsaved = append(best.sequence[:0], l.sequence()...), false
		}
	}
	defer save()
	for k := range moves {
		if k%256 == 0 && ctx.Err() != nil {
			return
		}
		if !a.propose(l, &m) {
			continue
		}
		delta := l.delta(&m)
		if delta > 1e-9 {
			heat := hot + (cold-hot)*float64(k)/float64(moves)
			if delta > 20*heat || delta > heat*a.random.ExpFloat64() {
				continue
			}
			save()
		}
		l.apply(&m, delta)
		if l.value < best.cost-1e-9 {
			best.cost, unsaved = l.value, true
		}
	}
}

// propose draws a move, and reports false for one that is void or mixes ranks.
func (a *annealer) propose(l *line, m *move) bool {
	n, draw := len(l.free), a.random.Uint64()
	take := func(choices int) int { // cheaper than a fresh random number each time
		picked := int(draw % uint64(choices))
		draw /= uint64(choices)
		return picked
	}
	i, j := take(n), take(n)
	if similar := a.similar[l.free[i]]; len(similar) > 0 && take(4) > 0 {
		j = l.place[similar[j%len(similar)]]
	}
	i, j = min(i, j), max(i, j)
	switch kind := take(8); {
	case i == j:
		return false
	case kind == 0:
		*m = move{i + 1, j + 1, [3]stretch{{i + 1, j + 1, true}}}
	case kind == 1:
		*m = move{i, j, [3]stretch{{i, j, true}}}
	case kind == 2:
		*m = move{i, j + 1, [3]stretch{{j, j + 1, false}, {i + 1, j, false}, {i, i + 1, false}}}
	case kind == 3: // whole runs of one flute change places
		from, middle, to := l.runEdge(i, -1), l.runEdge(j, -1), l.runEdge(j+take(n-j), 1)+1
		*m = move{from, to, [3]stretch{{middle, to, take(2) == 0}, {from, middle, take(2) == 0}}}
	case kind < 6: // a stretch from j on comes behind i
		to := min(j+a.length(take, n), n)
		*m = move{i + 1, to, [3]stretch{{j, to, false}, {i + 1, j, take(4) == 0}}}
		if take(4) == 0 {
			*m = move{i, to, [3]stretch{{j, to, true}, {i, j, false}}}
		}
	default: // a stretch up to i goes before j
		from := max(i+1-a.length(take, n), 0)
		*m = move{from, j, [3]stretch{{i + 1, j, take(4) == 0}, {from, i + 1, false}}}
		if take(4) == 0 {
			*m = move{from, j + 1, [3]stretch{{i + 1, j + 1, false}, {from, i + 1, true}}}
		}
	}
	return a.jobs[l.free[m.from]].rank == a.jobs[l.free[m.to-1]].rank
}

func (a *annealer) length(take func(int) int, n int) int {
	return 1 + take([4]int{1, 3, 8, n}[take(4)])
}

// runEdge walks from an index to the last job that needs no other flute.
func (l *line) runEdge(i, direction int) int {
	held := l.jobs[l.free[i]].needs
	for next := i + direction; next >= 0 && next < len(l.free); i, next = next, next+direction {
		for stand := Layers; stand < stands; stand++ {
			switch need := l.jobs[l.free[next]].needs[stand]; {
			case held[stand] == 0:
				held[stand] = need
			case need != 0 && need != held[stand]:
				return i
			}
		}
	}
	return i
}

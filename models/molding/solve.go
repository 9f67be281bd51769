package molding

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/internal/race"
)

// Solve finds the cheapest plan, and a bound on all plans. It needs HiGHS.
func Solve(ctx context.Context, p *Problem, options models.Options) (Plan, models.Outcome, error) {
	if err := p.Validate(); err != nil {
		return Plan{}, models.Outcome{}, err
	}
	if _, err := models.HiGHS(); err != nil {
		return Plan{}, models.Outcome{}, err
	}
	s := newSolver(p, options)
	found, outcome, err := s.best.Run(ctx, options.Cores(), s.lead, s.keepSearching)
	if err != nil {
		return Plan{}, outcome, err
	}
	plan := (&timer{line: s.line, start: s.mounted()}).plan(found)
	e := Evaluate(p, plan)
	if len(e.Broken) > 0 {
		return Plan{}, outcome, fmt.Errorf("the solver's plan breaks a rule: %s", e.Broken)
	}
	return plan, race.Restate(outcome, e.Cost()), nil
}

type solver struct {
	*line
	seed   uint64
	best   *race.Best[schedule]
	starts []*state
	// incumbent is the best that the lead itself has found.
	incumbent schedule
}

func newSolver(p *Problem, options models.Options) *solver {
	s := &solver{line: newLine(p), seed: options.Seed, best: race.NewBest[schedule](options), incumbent: none()}
	for i := range p.Products {
		if start, _ := s.stateWith(i); start != nil {
			s.starts = append(s.starts, start)
		}
	}
	s.keep(schedule{cost: Evaluate(p, Plan{}).Cost()}) // the line may stand idle
	s.best.Raise(0)
	if start := s.mounted(); start != nil {
		a := s.newAbsence(start)
		s.best.Raise(a.bound(1<<len(a.molds)-1, a.room(s.line, start), 0))
	}
	return s
}

func (s *solver) keep(found schedule) {
	if found.cost < s.incumbent.cost {
		s.incumbent = found
		s.best.Offer(found, found.cost)
	}
}

func (s *solver) newAnnealer(stream int) (*annealer, error) {
	t, err := s.newTimer()
	return &annealer{timer: t, random: rand.New(rand.NewPCG(s.seed, uint64(stream))), starts: s.starts}, err
}

// lead anneals briefly, and then searches under a limit that rises, so that each round raises the bound.
func (s *solver) lead(ctx context.Context) error {
	a, err := s.newAnnealer(0)
	if err != nil {
		return err
	}
	defer func() { a.lp.Close() }()
	if len(s.starts) > 0 {
		if err := a.improve(ctx, nil, 60*len(s.Products)*len(s.Periods), 0.5, s.keep); err != nil {
			return err
		}
	}
	c := s.catalogue(ctx)
	if c == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	search := newSearcher(ctx, a.timer, c)
	under := func() float64 { return s.incumbent.cost*(1-models.Tolerance/2) - 1e-9 }
	search.found = func(found schedule) {
		s.keep(found)
		search.limit = min(search.limit, under())
	}
	for bound, step := 0.0, s.incumbent.cost/50; search.unsure >= bound; {
		if race.Proven(s.incumbent.cost, bound) {
			s.best.Settle(s.incumbent, s.incumbent.cost, bound)
			break
		}
		before := search.nodes
		if search.explore(min(bound+step, under())); search.err != nil {
			return search.err
		}
		bound = min(search.beyond, s.incumbent.cost)
		s.best.Raise(min(bound, search.unsure))
		// Rounds should grow enough not to repeat their work too often, and no more.
		if work := search.nodes - before; work < before/2+100 {
			step *= 1.3
		} else if work > 3*before/2 {
			step *= 0.8
		}
	}
	return nil
}

// keepSearching anneals for ever longer, in turn hot and gently from the best schedule.
func (s *solver) keepSearching(ctx context.Context, number int) {
	a, err := s.newAnnealer(number + 1)
	if err != nil || len(s.starts) == 0 {
		<-ctx.Done()
		return
	}
	defer func() { a.lp.Close() }()
	for round, effort := 0, 100; ctx.Err() == nil; round, effort = round+1, min(effort*5/4, 2000) {
		best, _ := s.best.Plan()
		// An LP that goes wrong costs one round.
		_ = a.improve(ctx, best.stops, effort*len(s.Products)*len(s.Periods), []float64{0.3, 1, 0.6}[round%3], func(found schedule) { s.best.Offer(found, found.cost) })
	}
}

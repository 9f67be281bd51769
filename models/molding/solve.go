package molding

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/internal/race"
)

// Solve finds the cheapest plan, and a bound on all plans. It needs HiGHS.
func Solve(ctx context.Context, p *Problem, options models.Options) (Plan, models.Outcome, error) {
	return SolveFrom(ctx, p, Plan{}, options)
}

// SolveFrom starts from a plan, if that meets the rules, and returns it unless it finds a cheaper one. Of equal plans it prefers one like it.
func SolveFrom(ctx context.Context, p *Problem, start Plan, options models.Options) (Plan, models.Outcome, error) {
	if err := p.Validate(); err != nil {
		return Plan{}, models.Outcome{}, err
	}
	if _, err := models.HiGHS(); err != nil {
		return Plan{}, models.Outcome{}, err
	}
	s, spent := newSolver(p, options)
	earlier := Evaluate(p, start)
	if len(earlier.Broken) == 0 {
		s.earlier = s.stopsOf(start.Runs[len(p.Fixed):])
	}
	found, outcome, err := s.best.Run(ctx, options.Cores(), s.lead, s.keepSearching)
	if err != nil {
		return Plan{}, outcome, err
	}
	plan := p.withoutEmptyRuns(Plan{slices.Concat(p.Fixed, (&timer{line: s.line, start: s.mounted()}).plan(found).Runs)})
	if outcome = outcome.Plus(spent); len(start.Runs) > 0 && len(earlier.Broken) == 0 && earlier.Cost() <= Evaluate(p, plan).Cost() {
		plan = start
	} else if len(earlier.Broken) == 0 {
		plan = p.towards(plan, start)
	}
	e := Evaluate(p, plan)
	if len(e.Broken) > 0 {
		return Plan{}, outcome, fmt.Errorf("the solver's plan breaks a rule: %s", e.Broken)
	}
	return plan, outcome.For(e.Cost()), nil
}

type solver struct {
	*line
	seed    uint64
	best    *race.Best[schedule]
	starts  []*state
	earlier []stop
	// incumbent is the best that the lead itself has found.
	incumbent schedule
	cores     int
	proving   atomic.Bool
}

func newSolver(p *Problem, options models.Options) (s *solver, spent float64) {
	l, spent := p.afterFixed()
	s = &solver{line: l, seed: options.Seed, cores: options.Cores(), best: race.NewBest[schedule](options.Plus(spent)), incumbent: none()}
	for i := range p.Products {
		if start, _ := s.stateWith(i); start != nil {
			s.starts = append(s.starts, start)
		}
	}
	s.keep(schedule{cost: Evaluate(p, Plan{p.Fixed}).Cost() - spent}) // the line may stand idle
	s.best.Raise(0)
	return s, spent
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

// lead anneals briefly, and then searches all sequences.
func (s *solver) lead(ctx context.Context) error {
	a, err := s.newAnnealer(0)
	if err != nil {
		return err
	}
	defer func() { a.lp.Close() }()
	bound, err := a.roughBound(ctx)
	if err != nil {
		return err
	}
	s.best.Raise(bound)
	if len(s.earlier) > 0 {
		// Without an LP for it, the earlier plan is still compared at the end.
		timed, _, _ := a.time(ctx, s.earlier, inf, 3*len(s.Periods))
		s.keep(timed)
	}
	if err := a.tryDrafts(ctx, outlooks, s.keep); err != nil {
		return err
	}
	if len(s.starts) > 0 {
		if err := a.improve(ctx, s.incumbent.stops, s.moves(60), 0.5, s.keep); err != nil {
			return err
		}
	}
	return s.prove(ctx)
}

// moves grows with the LP while that is small. Then it shrinks, so that the cores still compare plans often.
func (s *solver) moves(effort int) int {
	rows := len(s.Products) * len(s.Periods)
	return effort * max(min(rows, 6400/rows), 1)
}

// keepSearching anneals for ever longer, in turn hot and gently from the best schedule.
func (s *solver) keepSearching(ctx context.Context, number int) {
	a, err := s.newAnnealer(number + 1)
	if err != nil || len(s.starts) == 0 {
		<-ctx.Done()
		return
	}
	defer func() { a.lp.Close() }()
	offer := func(found schedule) { s.best.Offer(found, found.cost) }
	_ = a.tryDrafts(ctx, outlooks[(1+number*3)%len(outlooks):][:1], offer)
	for round, effort := 0, 100; ctx.Err() == nil; round, effort = round+1, min(effort*5/4, 2000) {
		best, before := s.best.Plan()
		began := time.Now()
		// An LP that goes wrong costs one round.
		_ = a.improve(ctx, best.stops, s.moves(effort), []float64{0.3, 1, 0.6}[round%3], offer)
		// The proof uses every core, and has more need of this one than a search that has stalled.
		if _, after := s.best.Plan(); after == before && s.proving.Load() {
			select {
			case <-ctx.Done():
			case <-time.After(3 * time.Since(began)):
			}
		}
	}
}

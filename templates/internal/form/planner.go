package form

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/sheets"
)

// Options are a solve's, and how it relates to the plan that is there.
type Options struct {
	models.Options
	// Method is a published one, or not. Export is a file to write its model to, or "".
	Method, Export string
	// Earlier is the main table of the plan that is there, read as the Fixed table is; or nil.
	Earlier *sheets.Table
	// Keep is the share of its cost that a new plan must save to replace it.
	Keep float64
}

// Method is what a command needs to know of a published one.
type Method struct {
	Name    string
	Exports bool
}

// MethodsOf lists a planner's published methods.
func MethodsOf[Problem, Plan any](methods []models.Method[Problem, Plan]) (list []Method) {
	for _, m := range methods {
		list = append(list, Method{m.Name, m.Export != nil})
	}
	return list
}

// Planner is a package of models.
type Planner[Problem, Plan any] struct {
	Published []models.Method[Problem, Plan]
	// Repair changes an earlier plan as little as makes it meet the rules, if it can.
	Repair func(ctx context.Context, p Problem, earlier Plan) (Plan, bool)
	// Widen, if not nil, gives repairs that change ever more, and are ever better.
	Widen func(ctx context.Context, p Problem, earlier, repaired Plan) []Plan
	// SolveFrom starts from a plan that meets the rules, or from nothing for the zero Plan.
	SolveFrom func(ctx context.Context, p Problem, start Plan, options models.Options) (Plan, models.Outcome, error)
	// Score is a plan's cost, and how much it leaves short.
	Score func(Problem, Plan) (cost, short float64)
}

// Solved is a plan, and what is known of it.
type Solved[Plan any] struct {
	Plan Plan
	models.Outcome
	Steadiness
}

// Steadiness is how a plan compares with the one that it was chosen over.
type Steadiness struct {
	// GivenUp is what a new plan would have saved, when the earlier one was kept.
	GivenUp float64
	// Saved is what the plan saves on the smallest repair, when that was not kept.
	Saved float64
}

// Run uses the method that the options name. The default starts from the earlier plan, if that is not nil.
func (planner Planner[Problem, Plan]) Run(ctx context.Context, p Problem, earlier *Plan, options Options) (s Solved[Plan], err error) {
	if at := slices.IndexFunc(planner.Published, func(m models.Method[Problem, Plan]) bool { return m.Name == options.Method }); at >= 0 {
		s.Plan, s.Outcome, err = planner.Published[at].Solve(ctx, p, options.Options)
		if options.Export != "" && (err == nil || errors.Is(err, models.ErrTimeout)) { // afterwards, so that it takes none of the solve's time
			err = cmp.Or(planner.Published[at].Export(p, options.Export), err)
		}
		return s, err
	}
	if earlier != nil {
		if repaired, ok := planner.Repair(ctx, p, *earlier); ok {
			repairs := []Plan{repaired}
			if planner.Widen != nil && options.Keep > 0 {
				repairs = append(repairs, planner.Widen(ctx, p, *earlier, repaired)...)
			}
			return planner.steadily(ctx, p, repairs, options)
		}
	}
	var none Plan
	s.Plan, s.Outcome, err = planner.SolveFrom(ctx, p, none, options.Options)
	return s, err
}

// steadily keeps the first of some repairs on which a new plan neither fills more nor saves enough.
func (planner Planner[Problem, Plan]) steadily(ctx context.Context, p Problem, repairs []Plan, options Options) (Solved[Plan], error) {
	start := repairs[len(repairs)-1]
	plan, outcome, err := planner.SolveFrom(ctx, p, start, options.Options)
	if errors.Is(err, models.ErrTimeout) {
		plan, outcome = start, models.Outcome{}
	} else if err != nil {
		return Solved[Plan]{}, err
	}
	fresh := Solved[Plan]{Plan: plan, Outcome: outcome}
	newCost, newShort := planner.Score(p, plan)
	for _, repaired := range repairs {
		cost, short := planner.Score(p, repaired)
		kept := Solved[Plan]{Plan: repaired, Outcome: outcome.For(cost)}
		if short > 0 {
			kept.Status, kept.Bound = models.Partial, nil
		}
		switch saving, fillsAlike := cost-newCost, math.Abs(short-newShort) <= 1e-6*(1+short); {
		case !fillsAlike && newShort < short:
			continue
		// What is within the tolerance of a proof is no reason to change.
		case fillsAlike && saving > max(options.Keep, 1e-9)*math.Abs(cost)+1e-9 && kept.Status != models.Optimal:
			fresh.Saved = max(fresh.Saved, saving)
			continue
		case fillsAlike && saving > models.Tolerance*math.Abs(cost):
			kept.GivenUp = saving
		}
		kept.Saved = max(fresh.Saved-kept.GivenUp, 0)
		return kept, nil
	}
	return fresh, nil
}

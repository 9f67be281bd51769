// Package published holds the methods of Poltroniere, Araujo and Poldi.
//
// Numbers in brackets are the study's equations. Its indices are k for a grade,
// m for a machine, t for a period, i for a width and j for a pattern or a master roll.
package published

import (
	"context"
	"math"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/internal/paper"
	"github.com/millplan/millplan/models/trim"
)

// Methods lists them in the order of the study.
var Methods = []models.Method[*trim.Problem, trim.Plan]{
	planner.Method("patterns", patterns),
	fromFirstFit("assignment", assignment),
	fromFirstFit("arc-flow", arcFlow),
	planner.Method("lot-first", lotFirst),
	planner.Method("cut-first", cutFirst),
}

var planner = paper.Planner[*trim.Problem, trim.Plan]{
	Validate: (*trim.Problem).Validate,
	Evaluate: func(p *trim.Problem, plan trim.Plan) (float64, models.Faults) {
		e := trim.Evaluate(p, plan)
		return e.Cost(), e.Broken
	},
}

type (
	run         = paper.Run[trim.Plan]
	formulation = paper.Formulation[trim.Plan]
)

// mostVariables keeps HiGHS within about 1 GB.
const mostVariables = 400_000

func tooLarge(method string) error {
	return paper.Refuse(method, models.At("Orders", -1, ""), "so many widths, master rolls and periods in 1 GB of memory")
}

// fromFirstFit is one MIP that begins with the plan of first fit in hand, as
// HiGHS may find none of its own for a long time.
func fromFirstFit(name string, build func(*mill) (*formulation, error)) models.Method[*trim.Problem, trim.Plan] {
	method := planner.Method(name, func(ctx context.Context, p *trim.Problem, r *run) error {
		d, err := readMill(name, p)
		if err != nil {
			return err
		}
		f, err := build(d)
		if err != nil {
			return err
		}
		r.Try(d.plan(d.firstFit()))
		result, err := r.Solve(ctx, f)
		if err == nil && result.Complete && !hasPlan(r) {
			return paper.NoSolution(name, f.Whole)
		}
		return err
	})
	method.Export = planner.OneMIP(name, func(p *trim.Problem) (*formulation, error) {
		d, err := readMill(name, p)
		if err != nil {
			return nil, err
		}
		return build(d)
	}).Export
	return method
}

func hasPlan(r *run) bool {
	_, cost := r.Plan()
	return !math.IsInf(cost, 1)
}

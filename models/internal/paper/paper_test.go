package paper

import (
	"context"
	"testing"

	"github.com/millplan/millplan/models"
)

func TestOnlyAPlanThatWasFallenBackOnSaysSo(t *testing.T) {
	// A plan is its cost, and the problem is the plan that the method finds.
	planner := Planner[float64, float64]{
		Validate: func(float64) error { return nil },
		Evaluate: func(_, plan float64) (float64, models.Faults) { return plan, nil },
	}
	method := planner.Method("test", func(_ context.Context, found float64, r *Run[float64]) error {
		r.Fallback(10)
		r.Try(found)
		return nil
	})
	for found, warned := range map[float64]bool{9: false, 11: true} {
		plan, outcome, err := method.Solve(t.Context(), found, models.Options{})
		if err != nil || plan != min(found, 10) || (outcome.Unproven != "") != warned {
			t.Errorf("having found %v: %v, %+v, %v", found, plan, outcome, err)
		}
	}
}

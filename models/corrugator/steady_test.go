package corrugator

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/millplan/millplan/models"
)

func TestTheRestIsOptimalAroundFixedOrders(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		shuffled := rapid.Permutation(p.AsListed().Sequence).Draw(t, "sequence")
		p.Fixed = shuffled[:rapid.IntRange(0, min(3, len(shuffled))).Draw(t, "fixed")]
		want := bruteForce(p)
		if _, infeasible := errors.AsType[*models.InfeasibleError](p.Validate()); infeasible != math.IsInf(want, 1) {
			t.Fatalf("brute force finds %v, Validate says %v", want, p.Validate())
		} else if infeasible {
			return
		}
		earlier := rapid.Permutation(shuffled).Draw(t, "earlier")[1:]
		start, ok := Repair(context.Background(), p, Plan{earlier})
		plan, outcome, err := SolveFrom(context.Background(), p, start, models.Options{Workers: 1})
		if e := Evaluate(p, plan); !ok || err != nil || outcome.Status != models.Optimal || math.Abs(e.Cost()-want) > 1e-6 || len(e.Broken) > 0 {
			t.Fatalf("want %v, got %v with %+v, %v, from %v, %v", want, plan, outcome, err, start, ok)
		}
		repaired, _ := Repair(context.Background(), p, plan)
		if again, _, _ := SolveFrom(context.Background(), p, repaired, models.Options{Seed: 7}); !slices.Equal(again.Sequence, plan.Sequence) {
			t.Fatalf("the best plan %v became %v", plan, again)
		}
	})
}

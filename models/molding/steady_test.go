package molding

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/millplan/millplan/models"
)

func TestTheRestIsOptimalAroundFixedRuns(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, ctx := drawProblem(t), context.Background()
		p.Conveyors, p.Mounted = p.Conveyors[:1], p.Mounted[:min(len(p.Mounted), 1)]
		earlier, _, err := Solve(ctx, p, models.Options{Workers: 1})
		if err != nil {
			t.Skip(err)
		}
		if same, ok := Repair(ctx, p, earlier); !ok || !slices.EqualFunc(same.Runs, earlier.Runs, sameRun) {
			t.Fatalf("the best plan %v was repaired to %v", earlier, same)
		}
		p.Fixed = slices.Clone(earlier.Runs[:rapid.IntRange(0, len(earlier.Runs)).Draw(t, "fixed")])
		for k := range p.Fixed {
			p.Fixed[k].Hours *= rapid.SampledFrom([]float64{1, 0.5}).Draw(t, "share")
		}
		p.Orders[0].Quantity += 150
		start, ok := Repair(ctx, p, earlier)
		plan, outcome, err := SolveFrom(ctx, p, start, models.Options{Workers: 1})
		e, want := Evaluate(p, plan), byMIP(t, p)
		if !ok || err != nil || len(e.Broken) > 0 || outcome.Status != models.Optimal || math.Abs(e.Cost()-want) > 1e-4*want+1e-4 || e.Cost() > Evaluate(p, start).Cost() {
			t.Fatalf("want %v, got %v with %+v, %v, from %v, %v", want, e.Cost(), outcome, err, start, ok)
		}
	})
}

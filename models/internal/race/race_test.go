package race

import (
	"context"
	"fmt"
	"testing"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/internal/mip"
)

func TestAnLPThatFailsCostsOnlyTheProof(t *testing.T) {
	best := NewBest[string](models.Options{})
	plan, outcome, err := best.Run(t.Context(), 1,
		func(context.Context) error { return fmt.Errorf("pricing: %w", mip.ErrNumerical) },
		func(context.Context, int) { best.Offer("searched", 7) })
	if err != nil || plan != "searched" || outcome.Status != models.Feasible || outcome.Unproven == "" {
		t.Errorf("got %q, %+v, %v", plan, outcome, err)
	}
}

package main

import (
	"math"
	"slices"

	"github.com/millplan/millplan/models"
)

// loss is a moment at which the default was behind.
type loss struct {
	Workbook  string  `json:"workbook"`
	Contender string  `json:"contender"`
	Kind      string  `json:"kind"`
	Cost      float64 `json:"cost"`
	// Default is its cost after Seconds, or nil when it had no plan.
	Default *float64 `json:"default_cost"`
	Seconds float64  `json:"seconds"`
}

// proof compares the times of two that both proved the optimum.
type proof struct {
	Workbook  string  `json:"workbook"`
	Contender string  `json:"contender"`
	Seconds   float64 `json:"seconds"`
	Default   float64 `json:"default_seconds"`
	Ratio     float64 `json:"ratio"`
}

// peerMoments are when a peer's plan is held against the default's.
func peerMoments(limit float64) []float64 { return slices.Compact([]float64{min(1, limit), limit}) }

// beats asks for more than the tolerance of a proof, within which two optimal plans may differ.
func beats(theirs, ours *float64) bool {
	return theirs != nil && (ours == nil || below(*theirs, *ours-models.Tolerance*math.Abs(*ours)))
}

func (r race) losses(limit float64) (losses []loss) {
	for _, rival := range r.Results {
		compare := func(theirs *float64, seconds float64) {
			if ours := r.Results[0].Trace.at(seconds); beats(theirs, ours) {
				losses = append(losses, loss{r.Workbook, rival.Contender, rival.Kind, *theirs, ours, seconds})
			}
		}
		switch rival.Kind {
		case publishedKind:
			compare(rival.Trace.at(math.Inf(1)), limit/10)
		case peerKind:
			for _, seconds := range peerMoments(limit) {
				compare(rival.Trace.at(seconds), seconds)
			}
		}
	}
	return losses
}

func (r race) proofs() (proofs []proof) {
	const tick = 1e-6 // a coarse clock can show no time at all
	for _, rival := range r.Results {
		if ours := r.Results[0].ToProof; rival.Kind != defaultKind && ours != nil && rival.ToProof != nil {
			proofs = append(proofs, proof{r.Workbook, rival.Contender, *rival.ToProof, *ours, *rival.ToProof / max(*ours, tick)})
		}
	}
	return proofs
}

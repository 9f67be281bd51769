package main

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/millplan/millplan/models"
)

// judge gives a peer's plans Millplan's costs, and its run the status that they earn.
// Scoring rebuilds the workbook, so only the first plan gets a cost, and the last valid one before each moment that is reported.
func judge(events []event, limit float64, score func(peerPlan) (float64, error)) []event {
	events = slices.Clone(events)
	plans, end := events[:len(events)-1], &events[len(events)-1]
	best, rejection := math.Inf(1), ""
	for _, moment := range append(peerMoments(limit), events[0].Seconds, limit/10, math.Inf(1)) {
		for i, e := range slices.Backward(plans) {
			if e.Seconds > moment {
				continue
			}
			if e.Plan != nil {
				if cost, err := score(*e.Plan); err != nil {
					rejection = "A plan of its was not counted: " + err.Error()
				} else {
					plans[i].Cost, best = &cost, min(best, cost)
				}
				plans[i].Plan = nil
			}
			if plans[i].Cost != nil {
				break
			}
		}
	}
	settle(end, best)
	end.Note = strings.TrimSpace(end.Note + " " + rejection)
	return events
}

// settle believes a peer's bound unless a plan refutes it.
func settle(end *event, best float64) {
	if math.IsInf(best, 1) {
		end.Status = cmp.Or(end.Status, timeout)
		return
	}
	if end.Bound != nil && beats(&best, end.Bound) {
		end.Bound, end.Note = nil, "Its bound was above the cost of its own plan, so its model is wrong."
	}
	if gap := (models.Outcome{Objective: best, Bound: end.Bound}).Gap(); gap != nil && *gap <= models.Tolerance {
		end.Status = optimal
	}
	end.Status = cmp.Or(end.Status, feasible)
}

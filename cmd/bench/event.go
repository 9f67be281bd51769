package main

// event is a line of JSON that a contender's process prints. The peers print the same, in peers/race.py.
type event struct {
	Kind string `json:"kind"`
	// Seconds counts from the start event, on the contender's own clock.
	Seconds float64  `json:"seconds"`
	Status  string   `json:"status,omitempty"`
	Bound   *float64 `json:"bound,omitempty"`
	Note    string   `json:"note,omitempty"`
	// Millplan's methods give a Cost. A peer gives a Plan, which is scored here.
	Cost *float64  `json:"cost,omitempty"`
	Plan *peerPlan `json:"plan,omitempty"`
}

// The kinds of event.
const (
	startEvent = "start"
	planEvent  = "plan"
	endEvent   = "end"
)

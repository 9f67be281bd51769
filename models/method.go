package models

import "context"

// Method is a way of solving that a study has published. A planner's are listed in its package published.
type Method[Problem, Plan any] struct {
	Name string
	// Solve refuses what the method can't express with an *InputError. Its
	// outcome has a bound only if that holds for the whole problem.
	Solve func(context.Context, Problem, Options) (Plan, Outcome, error)
	// Export writes the model to an .mps or .lp file. It is nil unless the method is one MIP.
	Export func(p Problem, path string) error
}

package form

import (
	"context"
	"slices"

	"github.com/millplan/millplan/models"
)

// Options are a solve's, and the published method to use, if any.
type Options struct {
	models.Options
	Method string
	// Export is a file to write that method's model to first, or "".
	Export string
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

// Solve uses the published method that the options name, or else the planner's own.
func Solve[Problem, Plan any](ctx context.Context, p Problem, options Options,
	own func(context.Context, Problem, models.Options) (Plan, models.Outcome, error), published []models.Method[Problem, Plan],
) (none Plan, _ models.Outcome, _ error) {
	at := slices.IndexFunc(published, func(m models.Method[Problem, Plan]) bool { return m.Name == options.Method })
	if at < 0 {
		return own(ctx, p, options.Options)
	}
	if options.Export != "" {
		if err := published[at].Export(p, options.Export); err != nil {
			return none, models.Outcome{}, err
		}
	}
	return published[at].Solve(ctx, p, options.Options)
}

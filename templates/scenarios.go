package templates

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

// Scenario is how a workbook would end with some changes.
type Scenario struct {
	Name      string   `json:"name"`
	Status    Status   `json:"status"`
	Objective *float64 `json:"objective"`
	Bound     *float64 `json:"bound"`

	parts   []form.Figure
	measure string
	changes string
	note    string // why there is no plan, or not a whole one
}

const (
	mostScenarios = 50
	shortNote     = "Some orders are short, and the cost leaves them out."
)

// Scenarios lists the names on the Scenarios sheet.
func (in *Input) Scenarios() (names []string) {
	for _, row := range in.reading.Table(sheets.ChangesSpec.Name).Rows {
		if name := row.Text("Scenario"); name != "" && !slices.Contains(names, name) && len(names) <= mostScenarios {
			names = append(names, name)
		}
	}
	return names
}

// changed reads the workbook again with a scenario's changes. It also returns what
// they did, and what is wrong with the scenario's own rows.
func (in *Input) changed(name string) (other *Input, changes []string, problems []sheets.Problem) {
	other = &Input{Model: in.Model, template: in.template, reading: in.book.Read(specsOf(in.template)), options: form.Options{Method: in.options.Method}}
	other.Speak(in.Language)
	known := len(other.reading.Problems)
	for _, row := range other.reading.Table(sheets.ChangesSpec.Name).Rows {
		if row.Text("Scenario") == name {
			changes = append(changes, other.reading.Apply(row))
		}
	}
	return other, changes, slices.Clone(other.reading.Problems[known:])
}

func (in *Input) checkScenarios() {
	names := in.Scenarios()
	if len(names) > mostScenarios {
		in.reading.Errorf(in.reading.Table(sheets.ChangesSpec.Name).Place("Scenario"), "There are more than %d scenarios. Delete some.", mostScenarios)
		return
	}
	for _, name := range names {
		other, _, problems := in.changed(name)
		for _, p := range problems {
			in.reading.Errorf(p.Place, "%s", p.Message)
		}
		for _, setting := range form.SettingsSpec(nil).Columns {
			if place := form.Settings(other.reading).Place(setting.Name); place.Sheet == in.reading.Table(sheets.ChangesSpec.Name).Sheet && place != form.Settings(in.reading).Place(setting.Name) {
				in.reading.Warnf(place, "%s is the same for every scenario, so this row has no effect.", setting.Name)
			}
		}
	}
}

// Try solves one of the input's Scenarios, and adds it to the answer and its report. It starts
// from the answer's plan, so that their difference is the scenario's and not the luck of two searches.
func (a *Answer) Try(ctx context.Context, name string, options models.Options) {
	other, changes, _ := a.input.changed(name)
	if errors.Is(ctx.Err(), context.Canceled) {
		a.Scenarios = append(a.Scenarios, Scenario{Name: name, Status: Timeout, changes: strings.Join(changes, "; "), note: a.input.Say("Planning was stopped before this scenario.")})
		return
	}
	other.job = other.template.Read(other.reading)
	if other.validate(true); other.reading.Follow(a.result.Pages) != nil {
		other.status = Failed
	}
	answer := other.Solve(ctx, options)
	s := Scenario{Name: name, Status: answer.Status, parts: answer.parts(), measure: answer.result.Measure, changes: strings.Join(changes, "; ")}
	if answer.Outcome != nil {
		s.Objective, s.Bound = &answer.Outcome.Objective, answer.Outcome.Bound
	} else if len(answer.Problems) > 0 {
		problem := answer.Problems[0]
		s.note, problem.Severity = problem.String(), sheets.Warning
		problem.Message = a.input.Say(fmt.Sprintf("The scenario %s has no plan.", name)) + " " + problem.Message
		a.Problems = append(a.Problems, problem)
	}
	if answer.Status == Partial {
		s.note = a.input.Say(shortNote)
		a.Problems = append(a.Problems, sheets.Problem{Severity: sheets.Warning, Message: a.input.Say(fmt.Sprintf("The scenario %s can't fill every order.", name))})
	}
	a.Scenarios = append(a.Scenarios, s)
}

func (a Answer) parts() []form.Figure {
	return slices.DeleteFunc(slices.Clone(a.result.Figures), func(f form.Figure) bool { return !f.Part })
}

// asScenario is the plan itself, and the cost that differences are from. Scenarios are
// planned for the least cost, so they must not be credited with what a kept plan gives up.
func (a Answer) asScenario() (s Scenario, base float64) {
	s = Scenario{Name: a.input.Term("Plan"), Status: a.Status, Objective: &a.Outcome.Objective, Bound: a.Outcome.Bound, parts: a.parts()}
	if base = a.Outcome.Objective - a.result.GivenUp; a.result.GivenUp > 0 {
		s.note = a.input.Say("The earlier plan is kept. Differences are from the best new plan.")
	} else if a.Status == Partial {
		s.note = a.input.Say(shortNote)
	}
	return s, base
}

func (a Answer) scenariosPage() sheets.Page {
	plan, base := a.asScenario()
	all := append([]Scenario{plan}, a.Scenarios...)
	measure, parts := a.result.Measure, []string(nil)
	for _, s := range all {
		if s.measure != "" && s.measure != a.result.Measure { // a scenario has put a price on what the plan only counts
			measure = "Cost"
		}
		for _, part := range s.parts {
			if !slices.Contains(parts, part.Name) {
				parts = append(parts, part.Name)
			}
		}
	}
	page := sheets.Page{Name: "Plan Scenarios", Office: true, Columns: slices.Concat([]string{"Scenario", "Status", measure}, parts, []string{"Difference", "Bound", "Changes", "Note"})}
	chart := sheets.Chart{Title: "The plan and its scenarios", XTitle: measure}
	for i, s := range all {
		page.Add(s.row(parts, base))
		if s.Objective != nil {
			chart.Bars = append(chart.Bars, s.bar(sheets.Colour(min(i, 1))))
		}
	}
	page.Charts = []sheets.Chart{chart}
	return page
}

func (s Scenario) row(parts []string, base float64) []sheets.Value {
	status, byPart := sheets.Value{Text: string(s.Status), Sentence: true}, make([]sheets.Value, len(parts))
	if !s.Status.Planned() || s.Status == Partial {
		status.Look = sheets.Bad
	}
	for _, part := range s.parts {
		byPart[slices.Index(parts, part.Name)] = sheets.Show(part.Value)
	}
	var objective, difference sheets.Value
	if s.Objective != nil {
		objective, difference = sheets.Show(*s.Objective).As(sheets.Strong), sheets.Show(*s.Objective-base)
	}
	return slices.Concat([]sheets.Value{sheets.Show(s.Name).As(sheets.Strong), status, objective}, byPart,
		[]sheets.Value{difference, {Number: s.Bound}, sheets.Show(s.changes), sheets.Show(s.note)})
}

func (s Scenario) bar(colour sheets.Colour) sheets.Bar {
	if s.Status == Partial {
		colour = sheets.Spare
	}
	label := fmt.Sprintf("%.10g", math.Round(*s.Objective*100)/100)
	return sheets.Bar{Label: s.Name, Segments: []sheets.Segment{{Length: *s.Objective, Label: label, Colour: colour}}}
}

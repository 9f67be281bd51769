package templates

import (
	"context"
	"fmt"
	"slices"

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

	parts []form.Figure
	why   string // there is no plan
}

const mostScenarios = 50

// Scenarios lists the names on the Scenarios sheet.
func (in *Input) Scenarios() (names []string) {
	for _, row := range in.reading.Table(sheets.ChangesSpec.Name).Rows {
		if name := row.Text("Scenario"); name != "" && !slices.Contains(names, name) && len(names) <= mostScenarios {
			names = append(names, name)
		}
	}
	return names
}

// changed reads the workbook again with a scenario's changes. It also returns what is wrong with the scenario's own rows.
func (in *Input) changed(name string) (*Input, []sheets.Problem) {
	other := &Input{Model: in.Model, template: in.template, reading: in.book.Read(specsOf(in.template)), options: form.Options{Method: in.options.Method}}
	other.Speak(in.Language)
	known := len(other.reading.Problems)
	for _, row := range other.reading.Table(sheets.ChangesSpec.Name).Rows {
		if row.Text("Scenario") == name {
			other.reading.Apply(row)
		}
	}
	return other, slices.Clone(other.reading.Problems[known:])
}

func (in *Input) checkScenarios() {
	names := in.Scenarios()
	if len(names) > mostScenarios {
		in.reading.Errorf(in.reading.Table(sheets.ChangesSpec.Name).Place("Scenario"), "There are more than %d scenarios. Delete some.", mostScenarios)
		return
	}
	for _, name := range names {
		_, problems := in.changed(name)
		for _, p := range problems {
			in.reading.Errorf(p.Place, "%s", p.Message)
		}
	}
}

// Try solves one of the input's Scenarios, and adds it to the answer and its report. It starts
// from the answer's plan, so that their difference is the scenario's and not the luck of two searches.
func (a *Answer) Try(ctx context.Context, name string, options models.Options) {
	other, _ := a.input.changed(name)
	other.job = other.template.Read(other.reading)
	if other.validate(true); other.reading.Follow(a.result.Pages) != nil {
		other.status = Failed
	}
	answer := other.Solve(ctx, options)
	s := Scenario{Name: name, Status: answer.Status, parts: answer.parts()}
	if answer.Outcome != nil {
		s.Objective, s.Bound = &answer.Outcome.Objective, answer.Outcome.Bound
	} else if len(answer.Problems) > 0 {
		problem := answer.Problems[0]
		s.why, problem.Severity = problem.String(), sheets.Warning
		problem.Message = a.input.Say(fmt.Sprintf("The scenario %s has no plan.", name)) + " " + problem.Message
		a.Problems = append(a.Problems, problem)
	}
	a.Scenarios = append(a.Scenarios, s)
}

func (a Answer) parts() []form.Figure {
	return slices.DeleteFunc(slices.Clone(a.result.Figures), func(f form.Figure) bool { return !f.Part })
}

func (a Answer) scenariosPage() sheets.Page {
	all := append([]Scenario{{Name: a.input.Term("Plan"), Status: a.Status, Objective: &a.Outcome.Objective, Bound: a.Outcome.Bound, parts: a.parts()}}, a.Scenarios...)
	var parts []string
	for _, s := range all {
		for _, part := range s.parts {
			if !slices.Contains(parts, part.Name) {
				parts = append(parts, part.Name)
			}
		}
	}
	page := sheets.Page{Name: "Plan Scenarios", Columns: slices.Concat([]string{"Scenario", "Status", a.result.Measure}, parts, []string{"Difference", "Bound", "Note"})}
	chart := sheets.Chart{Title: "The plan and its scenarios", XTitle: a.result.Measure}
	for i, s := range all {
		row := make([]sheets.Value, len(page.Columns))
		row[0], row[1], row[len(row)-1] = sheets.Show(s.Name).As(sheets.Strong), sheets.Show(s.Status), sheets.Show(s.why)
		if row[1].Sentence = true; !s.Status.Planned() || s.Status == Partial {
			row[1].Look = sheets.Bad
		}
		if s.Objective != nil {
			row[2], row[len(row)-3] = sheets.Show(*s.Objective).As(sheets.Strong), sheets.Show(*s.Objective-a.Outcome.Objective)
			segment := sheets.Segment{Length: *s.Objective, Label: fmt.Sprintf("%.8g", float64(int64(*s.Objective*100+0.5))/100), Colour: sheets.Colour(min(i, 1))}
			chart.Bars = append(chart.Bars, sheets.Bar{Label: s.Name, Segments: []sheets.Segment{segment}})
		}
		if s.Bound != nil {
			row[len(row)-2] = sheets.Show(*s.Bound)
		}
		for _, part := range s.parts {
			row[3+slices.Index(parts, part.Name)] = sheets.Show(part.Value)
		}
		page.Add(row)
	}
	page.Charts = []sheets.Chart{chart}
	return page
}

package trim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/millplan/millplan/models/trim"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
	"github.com/millplan/millplan/templates/internal/words"
)

// production reads Plan Production back. Planning it again in a hurry could make the same patterns dearer.
var production = &sheets.Spec{Name: productionPage, Optional: true, Columns: []sheets.Column{
	period, machine, grade, {Name: "Master rolls", Kind: sheets.Number, Required: true, Portuguese: form.Names{"Jumbos"}},
}}

// earlier is what remains of the plan that is there, or nil, and all the work that it had.
func (j *job) earlier(table *sheets.Table) (*trim.Plan, []form.Work) {
	if table == nil {
		return nil, nil
	}
	var plan trim.Plan
	var work []form.Work
	for i, p := range j.readPatterns(table) {
		row := table.Rows[i]
		if !j.inHorizon(row) {
			work = append(work, j.workOf(p, form.PeriodName(row)))
			continue
		}
		if work = append(work, j.workOf(p, j.periodInWords(p.Period))); slices.Contains(j.machineNames, p.Machine) {
			plan.Patterns = append(plan.Patterns, p)
		}
	}
	if len(plan.Patterns) == 0 {
		return nil, work
	}
	plan.Production = j.earlierProduction()
	return &plan, work
}

func (j *job) earlierProduction() (batches []trim.Batch) {
	table, _ := j.in.Earlier(production, productionPage, words.Portuguese(nil).Term(productionPage))
	if table == nil {
		return nil
	}
	for _, row := range table.Rows {
		if masters, ok := row.Whole("Master rolls", 1); ok && j.inHorizon(row) {
			batches = append(batches, trim.Batch{Slot: j.slotOf(row), Masters: masters})
		}
	}
	return batches
}

// inHorizon reports whether a result's row is in a period that is still planned. A plan without periods shows 1.
func (j *job) inHorizon(row sheets.Row) bool {
	return j.periods.Of(row) > 0 || len(j.Periods) == 0 && form.PeriodName(row) == "1"
}

func (j *job) periodInWords(period int) string {
	if len(j.Periods) < 2 {
		return ""
	}
	return j.Periods[period-1]
}

// workOf names a pattern by its rolls, widest first, so that another order of the knives is no change.
func (j *job) workOf(p trim.Pattern, period string) form.Work {
	_, mm := j.in.Table("Orders").Unit("Width")
	var rolls []string
	for _, width := range slices.Backward(slices.Sorted(slices.Values(p.Widths))) {
		rolls = append(rolls, fmt.Sprintf("%.9g", width/mm))
	}
	name := strings.Join(rolls, " + ")
	if p.Grade != "" {
		name = p.Grade + ": " + name
	}
	return form.Work{Name: name, Where: strings.TrimSpace(period + " " + p.Machine), Size: float64(p.Sets)}
}

func (j *job) changes(before []form.Work, plan trim.Plan) form.Comparison {
	var now []form.Work
	for _, p := range plan.Patterns {
		now = append(now, j.workOf(p, j.periodInWords(p.Period)))
	}
	return form.Comparison{Before: merged(before), Now: merged(now), What: "Pattern", Size: "Sets"}
}

// merged adds up the rows of one pattern, since fixing some of its sets changes nothing for the crew.
func merged(work []form.Work) (sums []form.Work) {
	at := map[form.Work]int{}
	for _, w := range work {
		key := form.Work{Name: w.Name, Where: w.Where}
		if _, seen := at[key]; !seen {
			at[key], sums = len(sums), append(sums, key)
		}
		sums[at[key]].Size += w.Size
	}
	return sums
}

package paperboard

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/paperboard"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

const mainPage = "Plan Sequence"

func (j *job) Solve(ctx context.Context, options form.Options) (form.Result, error) {
	if progress := options.Progress; progress != nil {
		options.Progress = func(o models.Outcome) { progress(j.inUnit(o)) }
	}
	earlier, before := j.earlier(options.Earlier)
	solved, err := j.run(ctx, earlier, options)
	plan, outcome := solved.Plan, solved.Outcome
	if err != nil {
		return form.Result{}, err
	}
	e := paperboard.Evaluate(j.Problem, plan)
	result := form.Result{Outcome: j.inUnit(outcome), Measure: fmt.Sprintf("Setup time (%s)", j.unit), Figures: j.figures(e), Pages: []sheets.Page{j.sequence(e)}}
	result.GivenUp, result.Saved = solved.GivenUp/j.minutes, solved.Saved/j.minutes
	result.Changes = form.Comparison{Before: before, Now: workOf(plan.Lots), InOrder: true, What: "Product", Size: "Quantity (t)"}
	for k, other := range plan.Alternatives {
		minutes := paperboard.Evaluate(j.Problem, other).SetupMinutes
		result.Figures = append(result.Figures, form.Figure{Name: fmt.Sprintf("Alternative %d (%s)", k+1, j.unit), Value: minutes / j.minutes})
	}
	if len(j.Stock) > 0 {
		result.Pages = append(result.Pages, j.stock(e))
	}
	if len(plan.Alternatives) > 0 {
		result.Pages = append(result.Pages, j.alternatives(plan))
	}
	return result, nil
}

func (j *job) inUnit(o models.Outcome) models.Outcome {
	if o.Objective /= j.minutes; o.Bound != nil {
		o.Bound = new(*o.Bound / j.minutes)
	}
	return o
}

func (j *job) date(hours float64) time.Time {
	return j.start.Add(time.Duration(math.Round(hours*60)) * time.Minute)
}

// moment is a date that shows its time even at midnight.
func (j *job) moment(hours float64) sheets.Value {
	v := sheets.Show(j.date(hours))
	v.Format = "yyyy-mm-dd hh:mm"
	return v
}

func (j *job) figures(e paperboard.Evaluation) []form.Figure {
	made, tonnes := map[string]bool{}, 0.0
	for _, run := range e.Runs {
		made[run.Product], tonnes = true, tonnes+run.Tonnes
	}
	figures := []form.Figure{{Name: "Lots", Value: len(e.Runs), Note: "Of " + form.Count(len(made), "product") + "."}, {Name: "Quantity (t)", Value: tonnes}}
	if end := e.Runs[len(e.Runs)-1].End; e.Timed {
		last := form.Figure{Name: "Last lot ends (h)", Value: end}
		if !j.start.IsZero() {
			last.Note = j.date(end).Format("2006-01-02 15:04")
		}
		figures = append(figures, last, form.Figure{Name: "Time in setups", Value: form.Percent(e.SetupMinutes / 60 / end)})
	}
	for i, curve := range e.Levels {
		lowest := slices.MinFunc(curve, func(a, b paperboard.Level) int { return cmp.Compare(a.Tonnes, b.Tonnes) })
		figures = append(figures, form.Figure{Name: "Lowest stock of " + j.Stock[i].Product + " (t)", Value: lowest.Tonnes,
			Note: fmt.Sprintf("At %.1f h. Its safety stock is %g t.", lowest.Hours, j.Stock[i].Safety)})
	}
	return figures
}

func (j *job) sequence(e paperboard.Evaluation) sheets.Page {
	page := sheets.Page{Name: mainPage, Columns: []string{"Position", "Product", "Quantity (t)", "Setup (min)"}}
	dated := e.Timed && !j.start.IsZero()
	if e.Timed {
		page.Columns = append(page.Columns, "Start (h)", "End (h)")
	}
	if dated {
		page.Columns = append(page.Columns, "Start", "End")
	}
	orders := j.in.Table("Orders")
	form.Carry(&page, orders)
	served := j.served(e.Runs)
	for i, run := range e.Runs {
		values := []any{i + 1, form.Code(run.Product).As(sheets.Strong), run.Tonnes, run.SetupMinutes}
		if e.Timed {
			values = append(values, run.Start, run.End)
		}
		if dated {
			values = append(values, j.moment(run.Start), j.moment(run.End))
		}
		page.Add(append(values, form.Gather(orders, served[i]))...)
	}
	form.MarkFixed(&page, func(row int) bool { return row < len(j.Fixed) })
	page.Charts = j.timelines(e)
	return page
}

// served lists the order rows that each lot works on, the earliest due first.
func (j *job) served(runs []paperboard.Run) [][]int {
	queues, left := map[string][]int{}, make([]float64, len(j.Orders))
	for i, order := range j.Orders {
		queues[order.Product], left[i] = append(queues[order.Product], i), order.Tonnes
	}
	due := func(i int) float64 { return *cmp.Or(j.Orders[i].Due, new(math.Inf(1))) }
	served := make([][]int, len(runs))
	for k, run := range runs {
		slices.SortStableFunc(queues[run.Product], func(a, b int) int { return cmp.Compare(due(a), due(b)) })
		for _, i := range queues[run.Product] {
			if share := min(run.Tonnes, left[i]); share > 1e-6 {
				served[k], left[i], run.Tonnes = append(served[k], i), left[i]-share, run.Tonnes-share
			}
		}
	}
	return served
}

// timelines has a bar for each lot. Without rates, it can show only the setups adding up.
func (j *job) timelines(e paperboard.Evaluation) []sheets.Chart {
	chart := sheets.Chart{Title: "Timeline (setups in red)", XTitle: "Hours from the start"}
	if !e.Timed {
		chart.Title, chart.XTitle = "Setup time, change by change", "Setup (min)"
	}
	var groups []string
	clock := 0.0
	for _, run := range e.Runs {
		group := run.Product
		if i := slices.IndexFunc(j.Products, func(p paperboard.Product) bool { return p.Name == run.Product }); i >= 0 {
			group = cmp.Or(j.Products[i].Family, group)
		}
		if !slices.Contains(groups, group) {
			groups = append(groups, group)
		}
		segments := []sheets.Segment{{Length: clock, Colour: sheets.Gap}, {Length: run.SetupMinutes, Label: fmt.Sprintf("%.4g", run.SetupMinutes/j.minutes)}}
		if e.Timed {
			segments = []sheets.Segment{segments[0], {Length: run.Start - clock, Colour: sheets.Waste},
				{Length: run.End - run.Start, Label: fmt.Sprintf("%.0f t", run.Tonnes), Sentence: true, Colour: sheets.Colour(slices.Index(groups, group))}}
			clock = run.End
		} else {
			clock += run.SetupMinutes
		}
		chart.Bars = append(chart.Bars, sheets.Bar{Label: run.Product, Segments: segments})
	}
	return []sheets.Chart{chart}
}

func (j *job) stock(e paperboard.Evaluation) sheets.Page {
	const perChart = 4
	page := sheets.Page{Name: "Plan Stock", Columns: []string{"Product", "Time (h)", "Stock (t)", "Safety stock (t)", "Margin (t)"}}
	if !j.start.IsZero() {
		page.Columns = append(page.Columns, "Date")
	}
	for i, curve := range e.Levels {
		stock := j.Stock[i]
		line := sheets.Line{Name: stock.Product, Colour: sheets.Colour(i)}
		for _, level := range curve {
			line.X, line.Y = append(line.X, level.Hours), append(line.Y, level.Tonnes)
			row := []any{form.Code(stock.Product).As(sheets.Strong), level.Hours, level.Tonnes, stock.Safety, max(level.Tonnes-stock.Safety, 0), j.moment(level.Hours)}
			page.Add(row[:len(page.Columns)]...)
		}
		if i%perChart == 0 {
			page.Charts = append(page.Charts, sheets.Chart{Title: "Stock against its safety level", XTitle: "Hours from the start", YTitle: "Stock (t)"})
		}
		chart := &page.Charts[i/perChart]
		chart.Lines = append(chart.Lines, line, sheets.Line{Name: stock.Product + " safety", Colour: line.Colour, Dashed: true,
			X: []float64{0, slices.Max(line.X)}, Y: []float64{stock.Safety, stock.Safety}})
	}
	return page
}

// alternatives sets the sequences side by side, and marks each change that the plan does not make.
func (j *job) alternatives(plan paperboard.Plan) sheets.Page {
	page := sheets.Page{Name: "Plan Alternatives", Office: true, Columns: []string{"Position"}}
	var all []paperboard.Evaluation
	totals, longest := sheets.Chart{Title: "Total setup time", XTitle: "Setup (min)"}, 0
	for k, each := range append([]paperboard.Plan{plan}, plan.Alternatives...) {
		name, e := fmt.Sprint("Alternative ", k), paperboard.Evaluate(j.Problem, each)
		number := fmt.Sprint(" ", k)
		if k == 0 {
			name, number = "Plan", ""
		}
		page.Columns = append(page.Columns, name, "Quantity"+number+" (t)", "Setup"+number+" (min)")
		totals.Bars = append(totals.Bars, sheets.Bar{Label: name, Sentence: true, Segments: []sheets.Segment{{Length: e.SetupMinutes, Label: fmt.Sprintf("%.6g min", e.SetupMinutes), Sentence: true, Colour: sheets.Colour(min(k, 1))}}})
		all, longest = append(all, e), max(longest, len(e.Runs))
	}
	change := func(runs []paperboard.Run, i int) [2]string {
		return [2]string{runs[max(i-1, 0)].Product, runs[i].Product}
	}
	planned := map[[2]string]bool{}
	for i := range all[0].Runs {
		planned[change(all[0].Runs, i)] = true
	}
	for i := range longest {
		row := []any{i + 1}
		for _, e := range all {
			if i >= len(e.Runs) {
				row = append(row, nil, nil, nil)
				continue
			}
			look := sheets.Strong
			if !planned[change(e.Runs, i)] {
				look = sheets.Changed
			}
			row = append(row, form.Code(e.Runs[i].Product).As(look), e.Runs[i].Tonnes, e.Runs[i].SetupMinutes)
		}
		page.Add(row...)
	}
	page.Charts = []sheets.Chart{totals}
	return page
}

package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates"
)

// peerPlan is a plan as a planner would enter her own: a new order of the rows of Orders, or a Current sheet.
type peerPlan struct {
	Order   []int    `json:"order"`
	Columns []string `json:"columns"`
	Rows    [][]any  `json:"rows"`
}

// problem is a workbook in its clean form, without the planner's own plan.
type problem struct {
	model string
	pages []sheets.Page
}

func newProblem(in *templates.Input) problem {
	pages := slices.DeleteFunc(in.Clean(), func(page sheets.Page) bool { return page.Name == "Current" })
	for i := range pages {
		pages[i].Hints = nil // they are slow to draw
	}
	return problem{in.Model, pages}
}

// score is the cost that Millplan's Evaluate gives a plan, or the first rule that it breaks.
func (p problem) score(plan peerPlan) (float64, error) {
	pages, err := p.with(plan)
	if err != nil {
		return 0, err
	}
	book, err := sheets.FromPages(pages, '.')
	if err != nil {
		return 0, err
	}
	in, err := templates.Read(book, p.model)
	if err != nil {
		return 0, err
	}
	in.Speak(sheets.English)
	answer := in.Check()
	for _, fault := range answer.Problems {
		if rule, broken := strings.CutPrefix(fault.Message, "In your own plan: "); broken || fault.Severity == sheets.Error {
			return 0, errors.New(rule)
		}
	}
	if answer.Baseline == nil {
		return 0, errors.New("it is empty")
	}
	return *answer.Baseline, nil
}

func (p problem) with(plan peerPlan) ([]sheets.Page, error) {
	pages := slices.Clone(p.pages)
	if p.model != "corrugator" {
		current := sheets.Page{Name: "Current", Columns: plan.Columns}
		for _, row := range plan.Rows {
			current.Add(row...)
		}
		return append(pages, current), nil
	}
	orders := &pages[slices.IndexFunc(pages, func(page sheets.Page) bool { return page.Name == "Orders" })]
	if !isPermutation(plan.Order, len(orders.Rows)) {
		return nil, errors.New("it does not run each order once")
	}
	listed := orders.Rows
	orders.Rows = nil
	for _, i := range plan.Order {
		orders.Rows = append(orders.Rows, listed[i])
	}
	return pages, nil
}

func isPermutation(order []int, n int) bool {
	for at, i := range slices.Sorted(slices.Values(order)) {
		if at != i {
			return false
		}
	}
	return len(order) == n
}

package paperboard

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/paperboard"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

type job struct {
	paperboard.Problem
	in       *sheets.Reading
	current  paperboard.Plan
	ruleRows []sheets.Row
	start    time.Time // zero when it is not set
	// known is every product that Setups or Products names.
	known, families []string
	// The objective is in the matrix's unit, of so many minutes.
	unit    string
	minutes float64
}

func read(in *sheets.Reading) form.Job {
	j := &job{in: in}
	settings := form.Settings(in)
	if start, ok := settings.Date("Start"); ok {
		j.start = start
	}
	if j.Alternatives = defaultAlternatives; !settings.Blank("Alternatives") {
		j.Alternatives, _ = settings.Whole("Alternatives", 0)
	}
	j.readProducts()
	j.readRules()
	j.readOrders()
	for _, row := range in.Table("Stock").Rows {
		form.Known(row, "Product", j.known, "in Setups or Products")
		j.Stock = append(j.Stock, paperboard.Stock{Product: row.Text("Product"), Tonnes: row.NumberOr("Stock", 0),
			Safety: row.NumberOr("Safety stock", 0), Draw: row.NumberOr("Draw", 0), Reserved: form.Optional(row, "Reserved")})
	}
	j.current.Lots = readLots(in.Table("Current"), j.known, "in Setups or Products")
	j.Fixed = readLots(in.Table(form.FixedTable), j.ordered(), "in Orders")
	j.readSetups()
	return j
}

// readLots reads a sequence, and reports the products that are not among some names.
func readLots(table *sheets.Table, names []string, where string) (lots []paperboard.Lot) {
	for _, row := range table.Rows {
		form.Known(row, "Product", names, where)
		lots = append(lots, paperboard.Lot{Product: row.Text("Product"), Tonnes: row.NumberOr("Quantity", 0)})
	}
	return lots
}

func (j *job) ordered() (names []string) {
	for _, order := range j.Orders {
		names = append(names, order.Product)
	}
	return names
}

func (j *job) readProducts() {
	j.known = j.in.Table("Setups").Names()
	for _, row := range j.in.Table("Products").Rows {
		p := paperboard.Product{Name: row.Text("Product"), Family: row.Text("Family"),
			Rate: row.NumberOr("Rate", 0), MinLot: row.NumberOr("Min lot", 0), MaxLot: row.NumberOr("Max lot", 0)}
		j.Products, j.known, j.families = append(j.Products, p), append(j.known, p.Name), append(j.families, p.Family)
	}
}

func (j *job) readOrders() {
	table, inSetups := j.in.Table("Orders"), j.in.Table("Setups").Names()
	var listed []string
	for _, p := range j.Products {
		listed = append(listed, p.Name)
	}
	for _, row := range table.Rows {
		order := paperboard.Order{Product: row.Text("Product"), Tonnes: row.NumberOr("Quantity", 0), Due: j.readDue(row)}
		// A product left out of Products would silently escape its family's rules and its lot limits.
		if order.Tonnes != 0 && len(inSetups) > 0 && form.Known(row, "Product", inSetups, "in Setups") && len(listed) > 0 && !slices.Contains(listed, order.Product) {
			j.in.Warnf(row.Place("Product"), "%s is not in Products, so it has no family, rate or lot limits.", order.Product)
		}
		j.Orders = append(j.Orders, order)
	}
}

func (j *job) readDue(row sheets.Row) *float64 {
	if !row.IsDate("Due") {
		return form.Optional(row, "Due")
	}
	date, ok := row.Date("Due")
	if ok && j.start.IsZero() {
		row.Errorf("Due", "Due is a date, so the plan needs a start. Add the setting Start, or enter hours.")
	} else if ok {
		return new(date.Sub(j.start).Hours())
	}
	return nil
}

// readSetups keeps only the products in use, since a plant's matrix may be far larger than a month's orders.
func (j *job) readSetups() {
	table := j.in.Table("Setups")
	j.unit, j.minutes = table.Unit("Setup")
	used := map[string]bool{}
	for _, order := range j.Orders {
		used[order.Product] = true
	}
	for _, lot := range j.current.Lots {
		used[lot.Product] = true
	}
	for _, rule := range j.Rules {
		used[rule.For] = true
	}
	j.Setups.Products = slices.DeleteFunc(table.Names(), func(name string) bool { return !used[name] })
	n, index := len(j.Setups.Products), map[string]int{}
	if n > 3*paperboard.MaxProducts {
		return // Validate refuses it
	}
	for i, name := range j.Setups.Products {
		index[name], j.Setups.Minutes = i, append(j.Setups.Minutes, slices.Repeat([]float64{math.NaN()}, n))
	}
	for _, row := range table.Rows {
		from, usedFrom := index[row.Text("From")]
		to, usedTo := index[row.Text("To")]
		if !usedFrom || !usedTo || from == to {
			continue
		}
		minutes := paperboard.Forbidden
		if !strings.EqualFold(row.Value("Setup").Text, "x") {
			minutes = row.NumberOr("Setup", 0)
		}
		if earlier := j.Setups.Minutes[from][to]; !math.IsNaN(earlier) && earlier != minutes {
			row.Errorf("Setup", "The setup from %s to %s is given twice, with different times. Delete one.", row.Text("From"), row.Text("To"))
		}
		j.Setups.Minutes[from][to] = minutes
	}
}

func (j *job) readRules() {
	for _, row := range j.in.Table("Rules").Rows {
		rule := paperboard.Rule{Kind: paperboard.Kind(row.Choice("Rule")), For: row.Text("For")}
		if row.Blank("Value") && rule.Kind != paperboard.CycleFamily && rule.Kind != paperboard.RunningNow && rule.Kind != "" {
			row.Errorf("Value", "The rule %s needs a Value. Enter it, or delete the row.", rule.Kind)
		}
		switch rule.Kind {
		case paperboard.ForbidChange:
			rule.To = row.Text("Value")
			form.Known(row, "For", slices.Concat(j.known, j.families), "a product or a family in Products")
			form.Known(row, "Value", slices.Concat(j.known, j.families), "a product or a family in Products")
		case paperboard.MaxLotsPerCycle, paperboard.MaxLotsInARow:
			limit, _ := row.Whole("Value", 1)
			rule.Limit = float64(limit)
			fallthrough
		case paperboard.CycleFamily:
			form.Known(row, "For", j.families, "a family in Products")
		case paperboard.MaxFirstLot:
			rule.Limit = row.NumberOr("Value", 0)
		case paperboard.RunningNow:
			form.Known(row, "For", j.known, "in Setups")
		case paperboard.Repeats:
			if !row.Yes("Value") {
				continue
			}
		}
		j.Rules, j.ruleRows = append(j.Rules, rule), append(j.ruleRows, row)
	}
}

func (j *job) Locate(item models.Item) (sheets.Place, bool) {
	current := j.in.Table("Current")
	switch {
	case item.List == "Setups" && item.Index >= 0:
		return j.in.Table("Setups").Between(j.Setups.Products[item.Index], item.Field), true
	case item.List == "Rules" && item.Index >= 0:
		return j.ruleRows[item.Index].Place(map[string]string{"Kind": "Rule", "For": "For", "Limit": "Value"}[item.Field]), true
	case item.List == "Lots" && item.Index < 0:
		return current.Place("Product"), true
	case item.List == "Lots":
		return current.Rows[item.Index].Place(strings.Replace(item.Field, "Tonnes", "Quantity", 1)), true
	}
	return sheets.Place{}, false
}

func (j *job) Baseline() *form.Score {
	if len(j.current.Lots) == 0 {
		return nil
	}
	unfixed := j.Problem
	unfixed.Fixed = nil // her lots need not begin with what has been fixed since
	e := paperboard.Evaluate(unfixed, j.current)
	return &form.Score{Cost: e.SetupMinutes / j.minutes, Source: "the sheet " + j.in.Table("Current").Sheet, Broken: e.Broken}
}

package slitting

import (
	"slices"
	"strings"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/slitting"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

type job struct {
	*slitting.Problem
	in      *sheets.Reading
	current slitting.Plan
	// firstRows has the row at which each of current's patterns begins.
	firstRows []sheets.Row
}

func read(in *sheets.Reading) form.Job {
	j := &job{in: in, Problem: &slitting.Problem{Mill: slitting.StudiedMill()}}
	j.readSettings(form.Settings(in))
	for _, row := range in.Table("Coils").Rows {
		j.Coils = append(j.Coils, slitting.Coil{Name: row.Text("Coil"), Steel: row.Text("Steel"), Heat: row.Text("Heat"),
			Thickness: row.NumberOr("Thickness", 0), Width: row.NumberOr("Width", 0), Weight: row.NumberOr("Weight", 0),
			Price: row.NumberOr("Price", 0), MaxReduction: row.NumberOr("Max reduction per pass", 0)})
	}
	for _, row := range in.Table("Trims").Rows {
		trim := slitting.Trim{UpTo: row.NumberOr("Thickness up to", 0), Edge: row.NumberOr("Edge trim", 0)}
		trim.MaxStrips, _ = row.Whole("Max strips", 1)
		if _, hidden := j.TrimOf(trim.UpTo); hidden {
			in.Warnf(row.Place("Thickness up to"), "An earlier row covers this thickness, so this row is never used. List the thinnest first.")
		}
		j.Trims = append(j.Trims, trim)
	}
	j.readOrders()
	j.readCurrent()
	return j
}

func (j *job) readSettings(row sheets.Row) {
	fields := millSettings(&j.Mill)
	for _, setting := range settings {
		if field := fields[setting.Name]; field != nil {
			*field = row.NumberOr(setting.Name, *field)
		}
	}
	j.Available, j.MinRemnant = form.Optional(row, "Mill time available"), form.Optional(row, "Min remnant width")
	j.RecutterWidth, j.RemnantCredit = row.NumberOr("Recutter max width", 0), row.NumberOr("Remnant credit", 0)/100
}

func (j *job) readOrders() {
	table, stocked := j.in.Table("Orders"), map[string]bool{}
	for _, coil := range j.Coils {
		stocked[coil.Steel] = true
	}
	for _, row := range table.Rows {
		o := slitting.Order{Name: form.OrderCode(table, row), Thickness: row.NumberOr("Thickness", 0), Width: row.NumberOr("Width", 0),
			Weight: row.NumberOr("Weight", 0), MixSteels: row.Yes("Mix steels"), SameHeat: row.Yes("Same heat"),
			Under: row.NumberOr("Under", 0) / 100, OverrunCost: row.NumberOr("Overrun cost", 0)}
		if over, ok := row.Number("Over"); ok {
			o.Over = new(over / 100)
		}
		if due, ok := row.Date("Due"); ok {
			o.Due = due
		}
		if o.Steels = []string{row.Text("Steel")}; !stocked[o.Steels[0]] { // a steel's own name may hold a slash
			o.Steels = strings.FieldsFunc(o.Steels[0], func(r rune) bool { return r == '/' || r == ';' })
		}
		for i, steel := range o.Steels {
			o.Steels[i] = strings.TrimSpace(steel)
		}
		if o.SameHeat && len(j.Coils) > 0 && !j.in.Table("Coils").Has("Heat") {
			j.in.Warnf(row.Place("Same heat"), "Coils has no column Heat, so order %s must come from a single coil.", o.Name)
		}
		j.Orders = append(j.Orders, o)
	}
}

func (j *job) readCurrent() {
	var coilNames, orderNames []string
	for _, coil := range j.Coils {
		coilNames = append(coilNames, coil.Name)
	}
	for _, o := range j.Orders {
		orderNames = append(orderNames, o.Name)
	}
	patternOf, subCoilOf := map[string]int{}, map[[2]string]int{}
	for _, row := range j.in.Table("Current").Rows {
		count, counted := row.Whole("Strips", 1)
		hasCoil, hasOrder := form.Known(row, "Coil", coilNames, "in Coils"), form.Known(row, "Order", orderNames, "in Orders")
		if !hasCoil || !hasOrder || !counted {
			continue
		}
		name, order := row.Text("Coil"), slices.Index(orderNames, row.Text("Order"))
		if _, seen := patternOf[name]; !seen {
			patternOf[name], j.firstRows = len(j.firstRows), append(j.firstRows, row)
			j.current.Patterns = append(j.current.Patterns, slitting.Pattern{Coil: slices.Index(coilNames, name)})
		}
		pattern, key := &j.current.Patterns[patternOf[name]], [2]string{name, row.Text("Sub-coil")}
		if _, seen := subCoilOf[key]; !seen {
			subCoilOf[key] = len(pattern.SubCoils)
			sub := slitting.SubCoil{Width: row.NumberOr("Sub-coil width", 0), Thickness: row.NumberOr("Thickness", j.Orders[order].Thickness)}
			if pattern.SubCoils = append(pattern.SubCoils, sub); sub.Thickness < 0.001 {
				row.Errorf("Thickness", "The thickness is %v mm. Check the figure and its unit.", sub.Thickness)
			}
		}
		sub := &pattern.SubCoils[subCoilOf[key]]
		sub.Strips = append(sub.Strips, slitting.Strips{Order: order, Count: count})
	}
	j.fillInWidths()
}

// fillInWidths makes a sub-coil whose width is left blank as narrow as it can be.
func (j *job) fillInWidths() {
	for _, pattern := range j.current.Patterns {
		for k := range pattern.SubCoils {
			sub := &pattern.SubCoils[k]
			if sub.Width != 0 {
				continue
			}
			trim, _ := j.TrimOf(sub.Thickness)
			sub.Width = 2 * trim.Edge
			for _, strips := range sub.Strips {
				sub.Width += float64(strips.Count) * j.Orders[strips.Order].Width
			}
			if sub.Thickness < j.Coils[pattern.Coil].Thickness {
				sub.Width = max(sub.Width, j.MinWidth)
			}
		}
	}
}

func (j *job) Locate(item models.Item) (sheets.Place, bool) {
	if item.List != "Patterns" {
		return sheets.Place{}, false
	}
	return j.firstRows[item.Index].Place("Coil"), true
}

func (j *job) Baseline() *form.Score {
	if len(j.current.Patterns) == 0 {
		return nil
	}
	e := slitting.Evaluate(j.Problem, j.current)
	for i, kg := range e.Short {
		if kg > 0 {
			e.Broken.Addf(models.At("Orders", i, "Weight"), "Order %s is %.0f kg short.", j.Orders[i].Name, kg)
		}
	}
	return &form.Score{Cost: e.Cost(), Source: "the sheet " + j.in.Table("Current").Sheet, Broken: e.Broken}
}

package slitting

import (
	"errors"
	"strings"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/slitting"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

type job struct {
	*slitting.Problem
	in             *sheets.Reading
	current, fixed listing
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
	j.current, j.fixed = j.readPatterns(in.Table("Current"), j.warnOfCancelled), j.readPatterns(in.Table(form.FixedTable), form.NotOrdered)
	j.Fixed = j.fixed.Patterns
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

// fixedPatterns is not the table's name, since a pattern has several rows, and
// its faults have figures in the units of several columns.
const fixedPatterns = "Fixed patterns"

func (j *job) Validate() error {
	err := j.Problem.Validate()
	if clash, ok := errors.AsType[*models.InfeasibleError](err); ok {
		for i := range clash.Faults {
			clash.Faults[i].Item.List = fixedPatterns
		}
	}
	return err
}

func (j *job) Locate(item models.Item) (sheets.Place, bool) {
	switch item.List {
	case "Patterns":
		return j.current.firstRows[item.Index].Place("Coil"), true
	case fixedPatterns:
		return j.fixed.firstRows[item.Index].Place("Coil"), true
	}
	return sheets.Place{}, false
}

func (j *job) Baseline() *form.Score {
	if len(j.current.Patterns) == 0 {
		return nil
	}
	unfixed := *j.Problem
	unfixed.Fixed = nil // her plan need not hold what has been fixed since
	e := slitting.Evaluate(&unfixed, j.current.Plan)
	for i, kg := range e.Short {
		if kg > 0 {
			e.Broken.Addf(models.At("Orders", i, "Weight"), "Order %s is %.0f kg short.", j.Orders[i].Name, kg)
		}
	}
	return &form.Score{Cost: e.Cost(), Source: "the sheet " + j.in.Table("Current").Sheet, Broken: e.Broken}
}

package molding

import (
	"cmp"
	"slices"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/molding"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

type job struct {
	*molding.Problem
	in             *sheets.Reading
	current, fixed listed
}

// listed is runs as a table lists them, and the row at which each begins.
type listed struct {
	molding.Plan
	firstRows []sheets.Row
}

func read(in *sheets.Reading) form.Job {
	j := &job{in: in, Problem: &molding.Problem{Setups: map[[2]string]float64{}}}
	j.readSettings(form.Settings(in))
	j.readMachine()
	for _, row := range in.Table("Products").Rows {
		j.Products = append(j.Products, molding.Product{Name: row.Text("Product"), Mold: j.known(row, "Mold", "Molds", "Mold"), Color: row.Text("Color"),
			HoldingCost: row.NumberOr("Holding cost", 0), BacklogCost: row.NumberOr("Backlog cost", 0), Stock: row.NumberOr("Stock", 0)})
	}
	for _, row := range in.Table("Periods").Rows {
		j.Periods = append(j.Periods, molding.Period{Name: form.PeriodName(row), Hours: row.NumberOr("Hours", 0)})
	}
	for _, row := range in.Table("Orders").Rows {
		j.Orders = append(j.Orders, molding.Order{Product: j.product(row, "Product"), Period: j.period(row), Quantity: row.NumberOr("Quantity", 0)})
	}
	for _, row := range in.Table("Incompatible").Rows {
		j.Incompatible = append(j.Incompatible, [2]string{j.product(row, "Product"), j.product(row, "Other product")})
	}
	for _, row := range in.Table("Mounted").Rows {
		j.Mounted = append(j.Mounted, j.fitting(row))
	}
	j.current, j.fixed = j.readRuns(in.Table("Current")), j.readRuns(in.Table(form.FixedTable))
	j.Fixed = j.fixed.Runs
	return j
}

// known is a cell that must name a row of another table.
func (j *job) known(row sheets.Row, column, table, key string) string {
	var names []string
	for _, other := range j.in.Table(table).Rows[:min(len(j.in.Table(table).Rows), 2000)] {
		names = append(names, other.Text(key))
	}
	if len(names) > 0 {
		form.Known(row, column, names, "in "+table)
	}
	return row.Text(column)
}

func (j *job) product(row sheets.Row, column string) string {
	return j.known(row, column, "Products", "Product")
}

func (j *job) period(row sheets.Row) int {
	name := form.PeriodName(row)
	at := slices.IndexFunc(j.Periods, func(p molding.Period) bool { return p.Name == name })
	if at < 0 {
		j.known(row, "Period", "Periods", "Period")
	}
	return at + 1
}

func (j *job) readSettings(row sheets.Row) {
	for i, field := range []*float64{&j.FaceWidth, &j.Speed, &j.StopHours, &j.SetupCost} {
		if *field = row.NumberOr(settings[i].Name, 1); row.Blank(settings[i].Name) {
			j.in.Errorf(sheets.Place{Sheet: cmp.Or(j.in.Table(form.SettingsTable).Sheet, form.SettingsTable)}, "The setting %s is missing. Add it.", settings[i].Header())
		}
	}
	runs, _ := row.Whole("Max runs per period", 1)
	j.MaxRuns = cmp.Or(runs, defaultMaxRuns)
}

func (j *job) readMachine() {
	for _, row := range j.in.Table("Molds").Rows {
		count, _ := row.Whole("Count", 0)
		j.Molds = append(j.Molds, molding.Mold{Name: row.Text("Mold"), Width: row.NumberOr("Width", 0), Count: count, ChangeHours: row.NumberOr("Change time", 0)})
	}
	for _, row := range j.in.Table("Conveyors").Rows {
		faces, _ := row.Whole("Faces", 1)
		j.Conveyors = append(j.Conveyors, molding.Conveyor{Name: row.Text("Conveyor"), Faces: faces, Width: row.NumberOr("Width", 0)})
	}
	for _, row := range j.in.Table("Arrangements").Rows {
		a := molding.Arrangement{Name: row.Text("Arrangement")}
		for _, lane := range form.Numbered("Lane", mostLanes) {
			if width, ok := row.Number(lane); ok {
				a.Lanes = append(a.Lanes, width)
			}
		}
		j.Arrangements = append(j.Arrangements, a)
	}
	for _, row := range j.in.Table("Setups").Rows {
		if from, to := row.Text("From"), row.Text("To"); from != to {
			j.Setups[[2]string{from, to}] = row.NumberOr("Setup", 0)
		}
	}
}

func (j *job) fitting(row sheets.Row) molding.Fitting {
	f := molding.Fitting{Conveyor: j.known(row, "Conveyor", "Conveyors", "Conveyor"), Arrangement: j.known(row, "Arrangement", "Arrangements", "Arrangement")}
	for _, lane := range form.Numbered("Lane", mostLanes) {
		if !row.Blank(lane) {
			f.Lanes = append(f.Lanes, j.product(row, lane))
		}
	}
	f.PerLane, _ = row.Whole("Molds per lane", 1)
	return f
}

func (j *job) readRuns(table *sheets.Table) (l listed) {
	runOf := map[[2]string]int{}
	for _, row := range table.Rows {
		key := [2]string{row.Text("Period"), row.Text("Run")}
		if _, seen := runOf[key]; !seen {
			runOf[key], l.firstRows = len(l.firstRows), append(l.firstRows, row)
			l.Runs = append(l.Runs, molding.Run{Period: j.period(row)})
		}
		run := &l.Runs[runOf[key]]
		if len(run.Fittings) == 0 {
			run.Hours = row.NumberOr("Run time", 0)
		}
		form.Agree(row, l.firstRows[runOf[key]], "Run time")
		run.Fittings = append(run.Fittings, j.fitting(row))
	}
	for _, run := range l.Runs { // she may have sorted the sheet
		slices.SortStableFunc(run.Fittings, func(a, b molding.Fitting) int { return j.placeOf(a) - j.placeOf(b) })
	}
	return l
}

func (j *job) placeOf(f molding.Fitting) int {
	return slices.IndexFunc(j.Conveyors, func(c molding.Conveyor) bool { return c.Name == f.Conveyor })
}

func (j *job) Locate(item models.Item) (sheets.Place, bool) {
	switch item.List {
	case "Runs":
		return j.current.firstRows[item.Index].Place("Run"), true
	case form.FixedTable:
		return j.fixed.firstRows[item.Index].Place("Run"), true
	case "Setups":
		return j.in.Table("Setups").Between(j.Arrangements[item.Index].Name, item.Field), true
	}
	return sheets.Place{}, false
}

func (j *job) Baseline() *form.Score {
	if len(j.current.Runs) == 0 {
		return nil
	}
	unfixed := *j.Problem
	unfixed.Fixed = nil // her plan need not begin with what has been fixed since
	e := molding.Evaluate(&unfixed, j.current.Plan)
	return &form.Score{Cost: e.Cost(), Source: "the sheet " + j.in.Table("Current").Sheet, Broken: e.Broken}
}

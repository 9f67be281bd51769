package trim

import (
	"context"
	"slices"

	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/trim"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

type job struct {
	*trim.Problem
	in                       *sheets.Reading
	periods                  form.Periods
	current                  []trim.Pattern
	own                      trim.Evaluation // of current
	machineNames, gradeNames []string
	// listedGrades has those of Grades too.
	listedGrades []string
}

func read(in *sheets.Reading) form.Job {
	settings := form.Settings(in)
	j := &job{in: in, Problem: &trim.Problem{Overrun: settings.NumberOr("Overrun", 0) / 100, PatternCost: settings.NumberOr("Pattern cost", 0)}}
	j.periods = form.ReadPeriods(in.Table("Orders"), in.Table("Grades"), in.Table("Costs"), in.Table("Capacity"), in.Table("Current"))
	j.Periods = j.periods.Names
	j.readMachines()
	j.readOrders()
	j.readTerms()
	for _, row := range in.Table("Stock").Rows {
		n, _ := row.Whole("Rolls", 0)
		j.Stock = append(j.Stock, trim.Stock{Grade: j.gradeOf(row), Machine: j.machineOf(row), Width: row.NumberOr("Width", 0), Rolls: n})
	}
	_, mm := in.Table("Orders").Unit("Width") // a pattern's rolls are in the orders' unit
	j.current, j.Fixed = j.readPatterns(in.Table("Current"), mm), j.readPatterns(in.Table(form.FixedTable), mm)
	for _, row := range in.Table(form.FixedTable).Rows {
		if !row.Blank("Period") && !j.inHorizon(row) {
			row.Errorf("Period", "%s is not a period of this workbook. Correct it or, if these sets have been cut, delete the row.", form.PeriodName(row))
		}
	}
	j.warnOfGrades("Costs", "Stock", "Current", form.FixedTable)
	return j
}

func (j *job) readMachines() {
	for _, row := range j.in.Table("Machines").Rows {
		m := trim.Machine{Name: row.Text("Machine"), Width: row.NumberOr("Width", 0), EdgeTrim: row.NumberOr("Edge trim", 0),
			Kerf: row.NumberOr("Kerf", 0), MaxTrim: form.Optional(row, "Max trim")}
		m.MaxRolls, _ = row.Whole("Max rolls per set", 1)
		if n, ok := row.Whole("Available", 0); ok {
			m.Available = &n
		}
		j.Machines, j.machineNames = append(j.Machines, m), append(j.machineNames, m.Name)
	}
}

func (j *job) readOrders() {
	table := j.in.Table("Orders")
	if len(table.Rows) > 0 && !table.Has("Rolls") && !table.Has("Weight") {
		j.in.Errorf(table.Place("Width"), "The Orders table has no column Rolls or Weight (t). Add one to this header row.")
	}
	for _, row := range table.Rows {
		o := trim.Order{Name: form.OrderCode(table, row), Grade: row.Text("Grade"), Width: row.NumberOr("Width", 0), Period: j.periods.Of(row)}
		switch {
		case !row.Blank("Rolls"):
			o.Rolls, _ = row.Whole("Rolls", 0)
		case !row.Blank("Weight"):
			o.Tonnes = row.NumberOr("Weight", 0)
		case table.Has("Rolls"):
			row.Errorf("Rolls", "This order has no quantity. Enter rolls, or a weight.")
		case table.Has("Weight"):
			row.Errorf("Weight", "This order has no quantity. Enter its weight.")
		}
		if j.Orders = append(j.Orders, o); !slices.Contains(j.gradeNames, o.Grade) {
			j.gradeNames = append(j.gradeNames, o.Grade)
		}
	}
	j.nameLoneGrade()
}

// nameLoneGrade lets orders without a grade be of the only one that Grades names.
func (j *job) nameLoneGrade() {
	var named []string
	for _, row := range j.in.Table("Grades").Rows {
		if name := row.Text("Grade"); name != "" && !slices.Contains(named, name) {
			named = append(named, name)
		}
	}
	if slices.Equal(j.gradeNames, []string{""}) && len(named) > 1 {
		j.in.Errorf(j.in.Table("Orders").Place("Width"), "Grades lists several grades, but the orders name none. Add a column Grade.")
	}
	if slices.Equal(j.gradeNames, []string{""}) && len(named) == 1 {
		j.gradeNames = named
		for i := range j.Orders {
			j.Orders[i].Grade = named[0]
		}
	}
	for _, row := range j.in.Table("Orders").Rows {
		if len(named) > 0 {
			form.Known(row, "Grade", named, "in Grades")
		}
	}
	j.listedGrades = slices.Concat(j.gradeNames, named)
}

func (j *job) machineOf(row sheets.Row) string {
	form.Known(row, "Machine", j.machineNames, "in Machines")
	return row.Text("Machine")
}

// gradeOf is the grade of stock or of a pattern, which may go unnamed when there is only one.
func (j *job) gradeOf(row sheets.Row) string {
	switch {
	case len(j.gradeNames) == 0 || slices.Equal(j.gradeNames, []string{""}):
		return ""
	case row.Blank("Grade") && len(j.gradeNames) == 1:
		return j.gradeNames[0]
	case row.Blank("Grade"):
		row.Errorf("Grade", "This row names no grade. Enter it in a column Grade.")
	}
	return row.Text("Grade")
}

// warnOfGrades is for her own tables: an earlier plan may well have a grade that is no longer ordered.
func (j *job) warnOfGrades(tables ...string) {
	for _, table := range tables {
		for _, row := range j.in.Table(table).Rows {
			if !row.Blank("Grade") && j.gradeOf(row) != "" && !slices.Contains(j.listedGrades, row.Text("Grade")) {
				j.in.Warnf(row.Place("Grade"), "No order is of the grade %s. If it is misspelt, correct it.", row.Text("Grade"))
			}
		}
	}
}

func (j *job) readTerms() {
	for _, row := range j.in.Table("Grades").Rows {
		j.Grades = append(j.Grades, trim.Grade{Name: row.Text("Grade"), Period: j.periods.Of(row), Weight: form.Optional(row, "Weight"),
			TrimCost: form.Optional(row, "Trim cost"), MasterHolding: form.Optional(row, "Master holding cost"), RollHolding: form.Optional(row, "Roll holding cost")})
	}
	for _, row := range j.in.Table("Costs").Rows {
		cost := trim.Cost{Machine: j.machineOf(row), Period: j.periods.Of(row),
			MasterRoll: form.Optional(row, "Master roll cost"), Setup: form.Optional(row, "Setup cost"), SetupWaste: form.Optional(row, "Setup waste")}
		if !row.Blank("Grade") {
			cost.Grade = j.gradeOf(row)
		}
		j.Costs = append(j.Costs, cost)
	}
	for _, row := range j.in.Table("Capacity").Rows {
		j.Capacity = append(j.Capacity, trim.Capacity{Machine: j.machineOf(row), Period: j.periods.Of(row), Tonnes: row.NumberOr("Capacity", 0)})
	}
}

func (j *job) Locate(item models.Item) (sheets.Place, bool) {
	table := j.in.Table("Current")
	switch {
	case item.List != "Patterns":
		return sheets.Place{}, false
	case item.Index < 0:
		return table.Place("Sets"), true
	}
	return table.Rows[item.Index].Place(item.Field), true
}

func (j *job) Baseline() *form.Score {
	if len(j.current) == 0 {
		return nil
	}
	unfixed := *j.Problem
	unfixed.Fixed = nil // her patterns need not hold what has been fixed since
	j.own = trim.Evaluate(&unfixed, j.Supply(context.Background(), j.current))
	return &form.Score{Cost: j.own.Cost(), Source: "the sheet " + j.in.Table("Current").Sheet, Broken: j.own.Broken}
}

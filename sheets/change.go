package sheets

import (
	"maps"
	"regexp"
	"slices"
)

// ChangesSpec is a table of changes to other tables, in groups that each have a name.
var ChangesSpec = &Spec{
	Name: "Scenarios", Optional: true, Named: true, Synonyms: []string{"What if"}, Portuguese: []string{"Cenários"},
	Note: "Changes to try. Each scenario is planned too, and set beside the plan.",
	Columns: []Column{
		{Name: "Scenario", Required: true, FillDown: true, Portuguese: []string{"Cenário"}, Note: "Its name. A scenario may have several rows."},
		{Name: "Sheet", Required: true, Portuguese: []string{"Planilha", "Aba"}, Note: "The sheet to change."},
		{Name: "Row", Portuguese: []string{"Linha"}, Note: "The first cell of the row to change. Blank: every row."},
		{Name: "Column", Portuguese: []string{"Coluna"}, Note: "The header of the column to change. Needless for a setting."},
		{Name: "Value", Portuguese: []string{"Valor"}, Note: "The new value, or a change such as +10%. Blank empties the cell."},
	},
}

// change is what stands in for a cell, and where it was written.
type change struct {
	cell
	place Place
}

// Apply makes the change that a row of the Scenarios table states, and reports what is wrong with that row.
// Only this Reading is changed.
func (in *Reading) Apply(wish Row) {
	t := in.tableFor(wish)
	if t == nil {
		return
	}
	name := "Column"
	if t.Spec.Shape == Pairs {
		name = "Row"
	}
	column, rows, unit := t.cellsFor(wish, name)
	given, _ := wish.cell("Value")
	factor, scales := factorOf(given, t.bound[column])
	if given.kind == numberCell && unit.unitText != "" && unit.unit.dimension == t.bound[column].unit().dimension {
		_, size := t.Unit(column)
		given.number *= unit.unit.size / t.bound[column].unit().size / size
	}
	changed := 0
	for _, i := range rows {
		c, ok := given, true
		if scales {
			c, ok = t.Rows[i].scaled(column, factor)
		}
		if row := &t.Rows[i]; ok {
			row.changes = maps.Clone(row.changes)
			if changed++; row.changes == nil {
				row.changes = map[string]change{}
			}
			row.changes[column] = change{c, wish.Place("Value")}
		}
	}
	if len(rows) > 0 && changed == 0 {
		wish.Errorf("Value", "%s holds no number to scale. Enter the new value itself.", column)
	}
}

func (in *Reading) tableFor(wish Row) *Table {
	var names []string
	for _, t := range in.tables {
		if t.Spec == ChangesSpec || t.Spec == MappingSpec || t.Sheet == "" && t.Spec.Shape != Pairs {
			continue
		}
		if names = append(names, t.Spec.Name); t.Sheet == wish.Text("Sheet") && t.Sheet != "" || t.Spec.match(words(wish.Text("Sheet"))) >= synonymMatch {
			return t
		}
	}
	wish.Unknown("Sheet", names, "a sheet that is planned from")
	return nil
}

// cellsFor finds the column that a wish names in one of its cells, and the rows that it means.
func (t *Table) cellsFor(wish Row, name string) (column string, rows []int, unit label) {
	column, meant := t.crossing(wish.Text(name))
	if column == "" {
		unit, meant = parseLabel(wish.Text(name)), func(Row) bool { return true }
		if column = t.columnFor(wish, name, unit); column == "" {
			return "", nil, unit
		}
	}
	var known []string
	for i, row := range t.Rows {
		names := row.names()
		known = append(known, names...)
		if (name == "Row" || wish.Blank("Row") || slices.Contains(names, wish.Text("Row"))) && meant(row) {
			rows = append(rows, i)
		}
	}
	if len(rows) == 0 {
		wish.Unknown("Row", known, "a row of that sheet")
	}
	return column, rows, unit
}

// crossing reads a header that is data: a name across a matrix, or a period.
func (t *Table) crossing(header string) (column string, meant func(Row) bool) {
	across := func(name string) func(Row) bool {
		return func(row Row) bool { return header == "" || row.Value(name).String() == header }
	}
	switch {
	case t.Spec.Shape == Matrix && (header == "" || slices.ContainsFunc(t.Rows, across(t.Spec.Columns[1].Name))):
		return t.Spec.Columns[2].Name, across(t.Spec.Columns[1].Name)
	case len(t.periods) > 0 && len(t.Rows) > 0 && slices.ContainsFunc(t.Rows, across(t.Spec.Across[0])):
		return t.order[len(t.order)-1], across(t.Spec.Across[0])
	}
	return "", nil
}

// columnFor takes her own header first. A declared column that she lacks is added, blank.
func (t *Table) columnFor(wish Row, name string, header label) string {
	var best binding
	var known []string
	for _, own := range t.order {
		if text := t.bound[own].header.text; text != "" && text == wish.Text(name) {
			return own
		}
	}
	for _, column := range t.Spec.Columns {
		known = append(known, column.Name)
		if score, number := column.fit(header); score >= synonymMatch && score > best.score && number <= column.Series {
			best = binding{Column: column, number: number, score: score}
		}
	}
	switch {
	case wish.Blank(name):
		wish.Errorf(name, "%s is blank. Enter it.", name)
	case best.score == noMatch:
		wish.Unknown(name, known, "known on that sheet")
	case !t.Has(best.name()):
		if t.bind(best); len(t.Rows) == 0 && t.Spec.Shape == Pairs {
			t.Rows = []Row{{table: t}}
		}
	}
	return best.name()
}

// names are what a wish may call a row: its first cell, or its cell in the first declared column.
func (r Row) names() (names []string) {
	t := r.table
	if t.Spec.Shape == Pairs {
		return nil
	}
	first := int32(1 << 20)
	if t.matrix == nil && len(t.others) > 0 {
		first = t.others[0].column
	}
	if b := t.bound[t.order[0]]; b.header.column < first {
		names = append(names, r.Value(t.order[0]).String())
	} else {
		names = append(names, t.lines[r.line].at(int(first)).String())
	}
	if declared := t.Spec.Columns[0].Name; t.Has(declared) {
		names = append(names, r.Value(declared).String())
	}
	return names
}

var relative = regexp.MustCompile(`^[-+−].*%$`)

// factorOf reads +10%. Typed into Excel that becomes a number, which only a column of percentages takes as it is.
func factorOf(c cell, b binding) (factor float64, scales bool) {
	if c.kind == percentCell && b.unit().dimension != "percent" {
		return 1 + c.number, true
	}
	readings, _ := splitNumber(c.text)
	percent, err := readings.settle(func() int { return decimalUnknown })
	return 1 + percent/100, err == nil && relative.MatchString(c.text)
}

func (r Row) scaled(column string, factor float64) (cell, bool) {
	defer r.table.in.mute()()
	n, ok := r.Number(column)
	if fallback := r.table.bound[column].Default; r.Blank(column) && fallback != 0 {
		n, ok = fallback, true
	}
	_, size := r.table.Unit(column)
	return cell{kind: numberCell, number: rounded(n * factor / size), style: generalStyle, inexact: true}, ok
}

package sheets

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// Table is a table as it was found.
type Table struct {
	Spec *Spec
	// Sheet is where it stands, or "" when it is absent.
	Sheet string
	Rows  []Row

	in      *Reading
	lines   []line // all that was looked at, from the header on
	header  int
	bound   map[string]binding
	order   []string // of the bound columns, left to right
	others  []cell   // headers of the columns that are not declared
	skipped []int
	pairs   map[string]int // the row of each name of a Pairs table
	matrix  *matrix
	periods []periodHeader // when they run across
	epoch   float64
}

func (t *Table) place(row, column int) Place { return Place{t.Sheet, cellName(row, column)} }

func (t *Table) read(seen sighting) {
	lines, h := seen.clip(seen.all()), seen.heading
	if seen.err != nil {
		t.in.Errorf(Place{Sheet: seen.Name}, "This sheet can't be read: %v.", seen.err)
		return
	}
	if h.columns() == 0 && h.corner == 0 && t.Spec.Shape != Pairs {
		if !t.Spec.Optional || t.Spec.Named && len(lines) > 0 && seen.named == exactMatch {
			t.in.Errorf(Place{seen.Name, "A1"}, "No header was found on this sheet. It needs %s.", t.Spec.needs())
		} else if len(lines) > 0 {
			t.in.Warnf(Place{seen.Name, "A1"}, "This sheet is ignored. To be read as the %s table it needs %s.", t.Spec.Name, t.Spec.needs())
		}
		return
	}
	t.Sheet, t.header, t.epoch = seen.Name, h.line.number, seen.in.epoch()
	if t.Spec.Shape == Pairs && !h.complete() {
		t.header = 0
	}
	t.lines = slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return l.number < t.header })
	if t.header > 0 {
		t.lines[0] = h.line // it may have been joined from two rows
	}
	for _, l := range t.lines {
		for i := range l.cells {
			if l.cells[i].kind == unsolvedCell {
				seen.in.calculate(seen.Name, l.number, &l.cells[i])
			}
		}
	}
	switch {
	case t.Spec.Shape == Pairs:
		t.readPairs(h, cmp.Or(seen.pinned, t.Spec))
	case h.corner > 0:
		t.readMatrix(h, lines, seen.field)
	default:
		t.readList(h)
		t.unitsOfTitles(lines[:len(lines)-len(t.lines)])
	}
	if len(h.periods) > 0 {
		t.unfold(h, lines[:len(lines)-len(t.lines)])
	}
	t.checkUnitColumn()
	if len(t.Rows) > maxRows && t.matrix == nil {
		t.Rows = nil
		t.in.Errorf(Place{Sheet: t.Sheet}, "This sheet can't be read: %v.", errTooManyRows)
	}
}

func (t *Table) bind(b binding) {
	t.bound[b.name()], t.order = b, append(t.order, b.name())
}

func (t *Table) readList(h heading) {
	for _, b := range h.bindings {
		t.bind(b)
	}
	t.others, t.periods = beside(h), h.periods
	if t.checkHeading(h); len(h.missing) > 0 {
		return
	}
	above := map[string]int{} // the last row that each group label was written on
	for i := 1; i < len(t.lines); i++ {
		l := t.lines[i]
		switch filled := t.filled(l); {
		case len(filled) == 0:
		case t.repeatsHeader(filled), t.isTotal(l, filled), t.isNote(l, filled, t.lines[i-1]):
			t.skipped = append(t.skipped, l.number)
		case len(filled) > 1 && !slices.ContainsFunc(filled, func(c cell) bool { return c.kind != textCell }) && i < 50*headRows && len(bind(t.Spec.Columns, l).bindings) >= len(filled):
			t.in.Errorf(t.place(l.number, int(filled[0].column)), "This is a second header, with other columns than the first. Give all rows the same columns.")
		default:
			t.Rows = append(t.Rows, t.fillDown(i, above))
		}
	}
}

// beside lists the other headers of the same table: those that no gap parts from it.
func beside(h heading) []cell {
	var taken []int32
	for _, b := range h.bindings {
		taken = append(taken, b.header.column)
	}
	for _, p := range h.periods {
		taken = append(taken, p.column)
	}
	left, right := int(slices.Min(taken)), int(slices.Max(taken))
	for _, b := range h.rivals {
		taken = append(taken, b.header.column)
	}
	for h.line.at(left-1).kind != blankCell {
		left--
	}
	for h.line.at(right+1).kind != blankCell {
		right++
	}
	return slices.DeleteFunc(slices.Clone(h.line.cells), func(c cell) bool {
		return int(c.column) < left || int(c.column) > right || c.merged || slices.Contains(taken, c.column) ||
			len(h.periods) > 0 && (len(h.bindings) == 0 || slices.ContainsFunc(words(c.text), func(w string) bool { return slices.Contains(totalWords, w) }))
	})
}

// filled lists a row's cells in the declared columns.
func (t *Table) filled(l line) []cell {
	var cells []cell
	for _, name := range t.order {
		if c := l.at(int(t.bound[name].header.column)); c.kind != blankCell {
			cells = append(cells, c)
		}
	}
	for _, p := range t.periods {
		if c := l.at(int(p.column)); c.kind != blankCell {
			cells = append(cells, c)
		}
	}
	return cells
}

func (t *Table) repeatsHeader(filled []cell) bool {
	return !slices.ContainsFunc(filled, func(c cell) bool { return c.kind != textCell || c.text != t.lines[0].at(int(c.column)).text })
}

var (
	totalWords  = words("total totais subtotal sum soma")
	besideTotal = words("grand geral per por week semana month mês day dia period período")
)

// isTotal is careful: a customer may be called Total, and an order too.
func (t *Table) isTotal(l line, filled []cell) bool {
	label, found := l.cells[0], words(l.cells[0].text)
	named := len(found) > 0 && (slices.Contains(totalWords, found[0]) || slices.Contains(totalWords, found[len(found)-1]))
	sums := slices.ContainsFunc(filled, func(c cell) bool { return c.sums })
	if !named && !sums {
		return false
	}
	otherText := slices.ContainsFunc(filled, func(c cell) bool {
		number, _ := splitNumber(c.text)
		return c.kind == textCell && c.text != label.text && number.valid == [2]bool{}
	})
	if sums {
		return named || !otherText
	}
	lacking := slices.ContainsFunc(t.order, func(name string) bool {
		return (t.bound[name].Required || t.bound[name].Key == "Name") && l.at(int(t.bound[name].header.column)).kind == blankCell
	})
	bare := !slices.ContainsFunc(found, func(w string) bool { return !slices.Contains(totalWords, w) && !slices.Contains(besideTotal, w) })
	return !otherText && (lacking || bare && label.column <= filled[0].column && (label.column == filled[0].column || len(t.order) == 0))
}

// isNote finds a sentence on a row of its own: merged across, or after a gap.
func (t *Table) isNote(l line, filled []cell, previous line) bool {
	first := filled[0]
	alone := !slices.ContainsFunc(l.cells, func(c cell) bool { return c.text != first.text })
	return first.kind == textCell && alone && len(t.order) > 1 &&
		(len(filled) > 1 && filled[1].merged || len(filled) == 1 && l.number > previous.number+1 && strings.Contains(first.text, " "))
}

func (t *Table) fillDown(i int, above map[string]int) Row {
	row := Row{table: t, line: int32(i)}
	for _, name := range t.order {
		if b := t.bound[name]; !b.FillDown {
			continue
		} else if t.lines[i].at(int(b.header.column)).kind != blankCell {
			above[name] = i
		} else if above[name] > 0 {
			if row.borrowed == nil {
				row.borrowed = map[string]spot{}
			}
			row.borrowed[name] = spot{int32(above[name]), b.header.column}
		}
	}
	return row
}

// Has reports whether the table has a column.
func (t *Table) Has(column string) bool {
	_, ok := t.bound[column]
	return ok
}

// Place is the header of a column, or else the start of the table.
func (t *Table) Place(column string) Place {
	switch b, ok := t.bound[column]; {
	case ok && t.pairs != nil:
		return t.Rows[0].Place(column)
	case ok && t.matrix == nil:
		return t.place(t.header, int(b.header.column))
	case len(t.lines) > 0:
		return t.place(t.lines[0].number, int(t.lines[0].cells[0].column))
	}
	return Place{Sheet: t.Spec.Name}
}

// Unit is the unit that the planner keeps a column in, and how many of the
// declared unit make one of it.
func (t *Table) Unit(column string) (name string, size float64) {
	b := t.bound[column]
	if b.label.unitText == "" || b.unit().dimension == "" || b.label.unit.dimension != b.unit().dimension {
		return b.Unit, 1
	}
	if size = b.label.unit.size / b.unit().size; size == 1 && b.Unit == "" {
		return "", 1
	} else if size == 1 {
		return cmp.Or(symbols[b.label.unit], b.Unit), 1
	}
	return cmp.Or(symbols[b.label.unit], b.label.unitText), size
}

// Others lists the headers of the columns that are not declared.
func (t *Table) Others() []string {
	names := make([]string, len(t.others))
	for i, c := range t.others {
		names[i] = c.String()
	}
	return names
}

func (t *Table) unfolded(column string) bool {
	return len(t.periods) > 0 && slices.Contains(t.Spec.Across, column)
}

func columnLetter(column int32) string { return strings.TrimSuffix(cellName(1, int(column)), "1") }

// Account says in words what was read as what.
func (t *Table) Account() string {
	if t.matrix != nil {
		unit, _ := t.Unit(t.Spec.Columns[2].Name)
		return fmt.Sprintf("A matrix of %d rows by %d columns, in %s.", len(t.matrix.down), len(t.matrix.across), unit)
	}
	var columns []string
	for _, name := range t.order {
		b := t.bound[name]
		where := columnLetter(b.header.column)
		if t.pairs != nil {
			where = t.Place(name).Cell
		} else if t.unfolded(name) {
			where = columnLetter(t.periods[0].column) + "-" + columnLetter(t.periods[len(t.periods)-1].column)
		}
		if clean := (Column{Name: name, Unit: t.cleanUnit(name)}).Header(); b.header.text == clean || b.header.text == b.headerIn(Portuguese, b.number, t.cleanUnit(name)) || t.unfolded(name) {
			columns = append(columns, where+": "+clean)
		} else {
			columns = append(columns, fmt.Sprintf("%s: %q as %s", where, b.header.text, clean))
		}
	}
	account := strings.Join(columns, "; ") + "."
	if t.pairs != nil {
		return strings.TrimPrefix(account, ".")
	}
	noun := "rows"
	if len(t.Rows) == 1 {
		noun = "row"
	}
	account = fmt.Sprintf("%d %s. %s", len(t.Rows), noun, account)
	if len(t.skipped) > 0 {
		rows := strings.Trim(fmt.Sprint(t.skipped[:min(len(t.skipped), 30)]), "[]")
		account += " Skipped as totals, notes or headers: row " + strings.ReplaceAll(rows, " ", ", ") + "."
	}
	return account
}

func (l line) hash(w io.Writer, more func(cell) string) {
	var text []byte
	for _, c := range l.cells {
		text = append(strconv.AppendInt(text, int64(l.number), 10), ' ')
		text = append(strconv.AppendInt(text, int64(c.column), 10), ' ')
		text = append(append(append(strconv.AppendQuote(text, c.String()), ' '), more(c)...), '\n')
	}
	_, _ = w.Write(text) // it is a hash
}

package sheets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// binding ties a declared column to a column of a sheet.
type binding struct {
	Column
	number int // in a series
	header cell
	label  label
	score  int
}

func (b binding) name() string {
	if b.Series > 0 {
		return Nth(b.Name, b.number)
	}
	return b.Name
}

// heading is a row taken as a table's header.
type heading struct {
	line     line
	bindings []binding
	rivals   []binding // headers that name a bound column just as well
	missing  []Column
	corner   int // the column of a matrix's row names, or 0
}

func (h heading) complete() bool { return h.corner > 0 || len(h.bindings) > 0 && len(h.missing) == 0 }

// strength ranks headings: more columns first, then better names.
func (h heading) strength() (total int) {
	for _, b := range h.bindings {
		total += 1000 + b.score
	}
	if h.corner > 0 {
		total = 3000
	}
	if h.complete() {
		total += 1_000_000
	}
	return total
}

// bind gives each declared column the header that names it best.
func bind(columns []Column, l line) heading {
	var offers []binding
	for _, c := range l.cells[:min(len(l.cells), 400)] {
		if c.kind != textCell || len(c.text) > 80 {
			continue
		}
		header := parseLabel(c.text)
		for _, column := range columns {
			if score, number := column.fit(header); score > noMatch {
				offers = append(offers, binding{column, number, c, header, score})
			}
		}
	}
	slices.SortStableFunc(offers, func(a, b binding) int { return b.score - a.score })
	h := heading{line: l}
	for _, offer := range offers {
		taken := slices.IndexFunc(h.bindings, func(b binding) bool { return b.name() == offer.name() })
		switch {
		case slices.ContainsFunc(h.bindings, func(b binding) bool { return b.header.column == offer.header.column }):
		case taken < 0:
			h.bindings = append(h.bindings, offer)
		case h.bindings[taken].score == offer.score && !offer.header.merged:
			h.rivals = append(h.rivals, offer)
		}
	}
	slices.SortFunc(h.bindings, func(a, b binding) int { return cmp.Compare(a.header.column, b.header.column) })
	for _, column := range columns {
		if column.Required && !slices.ContainsFunc(h.bindings, func(b binding) bool { return b.Name == column.Name }) {
			h.missing = append(h.missing, column)
		}
	}
	return h
}

// findHeading picks the row that is most like the table's header.
func findHeading(spec *Spec, lines []line) heading {
	columns := spec.Columns
	if spec.Shape == Pairs {
		columns = pairColumns
	}
	var best heading
	for i, l := range lines {
		if i >= headRows && best.complete() || i >= 50*headRows {
			break
		}
		h := bind(columns, l)
		if spec.Shape == Matrix && !h.complete() && i < headRows {
			if corner := cornerOf(l, lines[i+1:]); corner > 0 {
				return heading{line: l, corner: corner}
			}
		}
		if h.strength() > best.strength() {
			best = h
		}
		if best.complete() && (spec.Shape == Matrix || len(best.bindings) >= 3) {
			break // what looks like a header further down is data
		}
	}
	return best
}

// cornerOf returns the column whose names below a row come again across it, or 0.
func cornerOf(top line, below []line) int {
	across := map[string]int32{}
	for _, c := range top.cells {
		if !c.merged {
			across[c.String()] = c.column
		}
	}
	first := int(top.cells[0].column)
	for _, column := range []int{first, first - 1, first + 1} {
		named, repeated := 0, map[string]bool{}
		for _, l := range below {
			if c := l.at(column); c.kind != blankCell {
				named++
				if across[c.String()] > int32(column) {
					repeated[c.String()] = true
				}
			}
		}
		if n := len(repeated); column > 0 && n > 0 && 2*n > min(named, len(across)-1) && (n > 1 || len(across) <= 2) {
			return column
		}
	}
	return 0
}

// checkHeading reports what is missing, doubled or misspelt in a header.
func (t *Table) checkHeading(h heading) {
	place := func(c cell) Place { return t.place(h.line.number, int(c.column)) }
	for _, rival := range h.rivals {
		first := t.bound[rival.name()].header
		t.in.Errorf(place(rival.header), "Both %q (%s) and %q could be the column %s. Rename the one that is not.",
			first.text, place(first).Cell, rival.header.text, rival.name())
	}
	for _, b := range h.bindings {
		if b.Series > 0 && b.number > b.Series {
			t.in.Errorf(place(b.header), "There is no %s: the last is %s. Rename or remove this column.", b.name(), Nth(b.Name, b.Series))
		}
		t.checkUnit(b, place(b.header))
	}
	missing := h.missing
	for _, c := range t.others {
		if column, found := t.misspelt(c); found {
			t.in.Errorf(place(c), "The column %q is not known. Did you mean %s? If not, give it a name that is less alike.", c.text, column.Header())
			missing = slices.DeleteFunc(slices.Clone(missing), func(m Column) bool { return m.Name == column.Name })
		}
	}
	if len(missing) > 0 {
		t.in.Errorf(place(h.line.cells[0]), "The %s table has no column %s. Add it to this header row.", t.Spec.Name, headers(missing))
	}
}

func (t *Table) checkUnit(b binding, place Place) {
	if b.label.unknown != "" && b.unit().dimension != "" {
		t.in.Errorf(place, "The unit %q is not known. Write %s, or another usual unit.", b.label.unknown, b.Header())
	}
}

// misspelt finds the absent column that a header nearly names, or names with a unit of another kind.
func (t *Table) misspelt(header cell) (Column, bool) {
	found := parseLabel(header.text).words
	stem := strings.Join(slices.DeleteFunc(slices.Clone(found), func(w string) bool { return atoi(w) > 0 }), " ")
	for _, column := range t.Spec.Columns {
		if _, present := t.bound[column.Name]; !present && (misspells(stem, column.Name) || match(found, column.Name, nil) == exactMatch) &&
			(column.Series == 0 || stem != strings.Join(found, " ")) {
			return column, true
		}
	}
	return Column{}, false
}

func headers(columns []Column) string {
	names := make([]string, len(columns))
	for i, column := range columns {
		if names[i] = column.Header(); column.Series > 0 {
			names[i] = fmt.Sprintf("%s 1", column.Name)
		}
	}
	return strings.Join(names, ", ")
}

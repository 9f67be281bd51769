package sheets

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

// periodHeader is a header such as W12 or "Qty Jan (t)", in a table whose periods run across.
type periodHeader struct {
	cell
	// says is the rest of the header, or the one above it, which may name the values.
	says label
}

var periodLabel = regexp.MustCompile(`(?i)^(?:(?:\d{2,4}\W?)?(?:w|wk|week|cw|kw|s|sem|semana|p|per|period|per[ií]odo|m|month|m[eê]s|d|day|dia|t|q)\W{0,2}\d{1,3}(?:\W\d{2,4})?` +
	`|(?:jan(?:uary|eiro)?|feb(?:ruary)?|fev(?:ereiro)?|mar(?:ch|[cç]o)?|a[pb]r(?:il)?|may|maio?|ju[nl](?:[ey]|ho)?|aug(?:ust)?|ago(?:sto)?` +
	`|sep(?:t|tember)?|set(?:embro)?|oct(?:ober)?|out(?:ubro)?|nov(?:ember|embro)?|dec(?:ember)?|dez(?:embro)?)\W*(?:\d{2}|\d{4})?` +
	`|\d{1,4}|\d{4}[-/]\d{2}|\d{1,2}/\d{1,2}|\d{1,2}/\d{4})$`)

func isPeriod(c cell) bool {
	switch c.kind {
	case numberCell:
		return c.number >= 0 && c.number < 1e6 && c.number == math.Floor(c.number)
	case textCell:
		return periodLabel.MatchString(c.text) || dateReadings(c.text).valid != [2]bool{}
	}
	return c.kind == dateCell
}

// values are the columns whose values may stand under the periods.
func (s *Spec) values() []Column {
	return slices.DeleteFunc(slices.Clone(s.Columns), func(c Column) bool { return !slices.Contains(s.Across[1:], c.Name) })
}

// valueNamed is the one of those that a label names or, failing that, has the unit of.
func (s *Spec) valueNamed(says label) (best binding, found bool) {
	for _, column := range s.values() {
		score, _ := column.fit(says)
		if dimension := says.unit.dimension; dimension != "" && dimension == column.unit().dimension {
			score++
		}
		if score > best.score {
			best = binding{Column: column, label: says, score: score}
		}
	}
	return best, best.score > noMatch
}

func (s *Spec) periodIn(c cell) (periodHeader, bool) {
	if isPeriod(c) {
		return periodHeader{cell: c}, !c.merged
	}
	text, unit := c.text, ""
	if m := bracketed.FindStringSubmatch(text); m != nil {
		text, unit = m[1], " ("+m[2]+")"
	}
	fields := strings.Fields(text)
	for k := 0; k < len(fields) && len(fields) <= 6 && c.kind == textCell; k++ {
		for _, parts := range [][2][]string{{fields[:k], fields[k:]}, {fields[len(fields)-k:], fields[:len(fields)-k]}} {
			p := periodHeader{c, parseLabel(strings.Join(parts[0], " ") + unit)}
			p.text = strings.Join(parts[1], " ")
			if _, named := s.valueNamed(p.says); isPeriod(p.cell) && (k == 0 || named) {
				return p, true
			}
		}
	}
	return periodHeader{}, false
}

// headingAcross reads a row as the header of periods across. The other
// headers, and a name for the values, may stand on the row above.
func headingAcross(spec *Spec, l, above line) (heading, bool) {
	var periods []periodHeader
	rest := line{number: l.number}
	for _, c := range l.cells[:min(len(l.cells), 1000)] {
		if p, ok := spec.periodIn(c); ok {
			periods = append(periods, p)
		} else {
			rest.cells = append(rest.cells, c)
		}
	}
	if above.number == l.number-1 && len(periods) > 1 {
		for _, c := range above.cells {
			if at, filled := rest.find(int(c.column)); !filled && l.at(int(c.column)).kind == blankCell {
				rest.cells = slices.Insert(rest.cells, at, c)
			}
		}
	}
	h := bind(spec.Columns, rest)
	if len(periods) == 0 || slices.ContainsFunc(h.bindings, func(b binding) bool { return slices.Contains(spec.Across[1:], b.Name) && !b.loose() }) {
		return h, false
	}
	// A header Period, with the periods beside it, stands over the names of the values.
	h.bindings = slices.DeleteFunc(h.bindings, func(b binding) bool { return slices.Contains(spec.Across, b.Name) })
	h.missing = slices.DeleteFunc(h.missing, func(c Column) bool { return slices.Contains(spec.Across, c.Name) })
	for _, p := range periods {
		at, _ := h.line.find(int(p.column))
		h.line.cells = slices.Insert(h.line.cells, at, p.cell)
	}
	h.periods = periods
	return h, len(h.missing) == 0 && (len(periods) > 1 || len(h.bindings) > 0)
}

// orAcross prefers periods across to an ordinary heading that has no periods.
func orAcross(spec *Spec, lines []line, plain heading) heading {
	if len(spec.Across) == 0 || plain.complete() && slices.ContainsFunc(plain.bindings, func(b binding) bool { return b.Name == spec.Across[0] && !b.loose() }) &&
		slices.ContainsFunc(plain.bindings, func(b binding) bool { return slices.Contains(spec.Across[1:], b.Name) }) {
		return plain
	}
	for i, l := range lines[:min(len(lines), headRows)] {
		h, ok := headingAcross(spec, l, lines[max(i-1, 0)])
		if ok && (l.number <= plain.line.number || continues(plain, h, l)) {
			return h
		}
	}
	return plain
}

// continues is false for a row of data under an ordinary header, whose numbers only look like periods.
func continues(plain, across heading, l line) bool {
	if !slices.ContainsFunc(plain.bindings, func(b binding) bool { return !b.loose() }) { // that was a title
		return true
	}
	own := slices.DeleteFunc(slices.Clone(l.cells), func(c cell) bool { return c.merged || slices.Contains(totalWords, squash(c.text)) })
	return len(across.bindings) > 0 && (!plain.complete() || l.number == plain.line.number+1 && len(own) == len(across.periods))
}

// unfold turns each row into one for each period in which it has a value.
// Rows that differ only in which value they hold become one.
func (t *Table) unfold(h heading, titles []line) {
	rows, keys, places := t.Rows, slices.Clone(t.order), map[string]int{}
	t.Rows, t.periods = nil, h.periods
	t.bind(binding{Column: t.Spec.column(t.Spec.Across[0]), header: h.periods[0].cell})
	for _, row := range rows {
		key := ""
		for _, name := range keys {
			key += row.Value(name).String() + "\x00"
		}
		own, labelled := t.valueOfRow(row)
		for _, p := range h.periods {
			if c := t.lines[row.line].at(int(p.column)); c.kind == blankCell || c.text == "-" {
				continue
			}
			value, ok := own, labelled
			if !ok {
				value, ok = t.valueOfPeriod(p, titles)
			}
			if !t.bindValue(value, ok, p) {
				continue
			}
			at, met := places[key+p.String()]
			if !met || t.Rows[at].borrowed[value.Name] != (spot{}) {
				at, places[key+p.String()], t.Rows = len(t.Rows), len(t.Rows), append(t.Rows, row.in(t.Spec.Across[0], p))
			}
			t.Rows[at].borrowed[value.Name] = spot{row.line, p.column}
		}
	}
}

func (r Row) in(column string, p periodHeader) Row {
	borrowed := map[string]spot{column: {0, p.column}}
	for name, at := range r.borrowed {
		borrowed[name] = at
	}
	r.borrowed = borrowed
	return r
}

// valueOfRow looks left of the periods for a cell that names the row's values.
func (t *Table) valueOfRow(row Row) (binding, bool) {
	for _, c := range t.lines[row.line].cells {
		declared := slices.ContainsFunc(t.order, func(name string) bool { return t.bound[name].header.column == c.column })
		if value, ok := t.Spec.valueNamed(parseLabel(c.text)); ok && !value.loose() && !declared && c.column < t.periods[0].column {
			value.header.text = c.text
			return value, true
		}
	}
	return binding{}, false
}

// valueOfPeriod goes by the period's header, then by the titles from the nearest, then by the sheet's name.
func (t *Table) valueOfPeriod(p periodHeader, titles []line) (binding, bool) {
	clues := []label{p.says}
	for _, l := range slices.Backward(titles[max(len(titles)-5, 0):]) {
		at, filled := l.find(int(p.column))
		if at > 0 && !filled {
			at--
		}
		if text := l.cells[at].text; !slices.ContainsFunc(t.lines[0].cells, func(c cell) bool { return c.text == text }) {
			clues = append(clues, parseLabel(text))
		}
	}
	for _, clue := range append(clues, parseLabel(t.Sheet)) {
		if value, ok := t.Spec.valueNamed(clue); ok {
			return value, true
		}
	}
	return binding{Column: t.Spec.column(t.Spec.Across[1]), label: p.says}, t.Spec.Main || len(t.Spec.Across) == 2
}

func (t *Table) bindValue(value binding, known bool, p periodHeader) bool {
	place := t.place(t.header, int(p.column))
	switch first, bound := t.bound[value.Name]; {
	case !known:
		t.in.Errorf(place, "It is not clear what stands under the periods. Name it in a title or on each row: %s.", headers(t.Spec.values()))
		return false
	case !bound:
		value.header.column = p.column
		t.checkUnit(value, place)
		t.bind(value)
	case first.label.unit != value.label.unit:
		t.in.Errorf(place, "%s is in different units from period to period. Name the same unit for all.", value.Name)
	}
	return true
}

// Across lists the headers of the periods, left to right, in a table that has them across.
func (t *Table) Across() (periods []Row) {
	for _, p := range t.periods {
		periods = append(periods, Row{table: t}.in(t.Spec.Across[0], p))
	}
	return periods
}

// warnOfPeriods points at periods across that a column of totals keeps from being read.
func (t *Table) warnOfPeriods() {
	var periods []cell
	for _, c := range t.others {
		if _, ok := t.Spec.periodIn(c); ok {
			periods = append(periods, c)
		}
	}
	if len(periods) > 1 && !t.Has(t.Spec.Across[0]) {
		t.in.Warnf(t.place(t.header, int(periods[0].column)), "These columns look like periods, but are not used, since another column holds the quantity. To plan by period, name that one Total.")
	}
}

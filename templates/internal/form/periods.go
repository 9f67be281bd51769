package form

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/millplan/millplan/sheets"
)

// PeriodColumn is the column that names a period.
var PeriodColumn = sheets.Column{Name: "Period", Synonyms: []string{"Week", "Month", "Day", "Período", "Semana", "Mês", "Dia"}}

// Periods is the periods that a workbook names, in order.
type Periods struct {
	Names  []string
	Values []sheets.Value
}

// ReadPeriods collects the periods of some tables. Numbers run from the lowest
// to the highest, empty ones included; labels and dates are just those named.
func ReadPeriods(tables ...*sheets.Table) Periods {
	found, first := map[string]sheets.Value{}, map[string]sheets.Row{}
	for _, table := range tables {
		for _, row := range table.Rows {
			if name, value := periodOf(row); name != "" {
				if _, seen := found[name]; !seen {
					found[name], first[name] = value, row
				}
			}
		}
	}
	p := Periods{Names: slices.SortedFunc(maps.Keys(found), natural)}
	for _, name := range p.Names {
		if kindOf(found[name]) != kindOf(found[p.Names[0]]) {
			first[name].Errorf("Period", "Period %s can't be put in order with period %s. Use numbers, labels or dates throughout.", name, p.Names[0])
			return Periods{}
		}
		p.Values = append(p.Values, found[name])
	}
	if len(p.Names) > 0 && kindOf(p.Values[0]) == "number" {
		return numbered(int(*p.Values[0].Number), int(*p.Values[len(p.Values)-1].Number))
	}
	return p
}

func numbered(low, high int) (p Periods) {
	const plenty = 100_000 // far more than any planner takes, which will say so
	for n := low; n <= high && len(p.Names) < plenty; n++ {
		p.Names, p.Values = append(p.Names, strconv.Itoa(n)), append(p.Values, Code(strconv.Itoa(n)))
	}
	return p
}

func periodOf(row sheets.Row) (string, sheets.Value) {
	if row.IsDate("Period") {
		if date, ok := row.Date("Period"); ok {
			return sheets.Show(date).String(), sheets.Show(date)
		}
		return "", sheets.Value{}
	}
	name := row.Text("Period")
	if n, err := strconv.Atoi(name); err == nil && n >= 0 {
		name = strconv.Itoa(n)
	}
	return name, Code(name)
}

func kindOf(v sheets.Value) string {
	switch {
	case v.Date:
		return "date"
	case v.Number != nil:
		return "number"
	}
	return "label"
}

var (
	number = regexp.MustCompile(`\d+`)
	months = regexp.MustCompile(`^(?:(jan)|(fe[bv])|(mar)|(a[pb]r)|(ma[yi])|(jun)|(jul)|(aug|ago)|(se[pt])|(o[cu]t)|(nov)|(de[cz]))\pL*\W*(\d*)$`)
)

// natural puts W2 before W10, and January before April.
func natural(a, b string) int {
	key := func(name string) string {
		name = strings.ToLower(name)
		if m := months.FindStringSubmatch(name); m != nil {
			name = fmt.Sprint(m[13], "-", slices.IndexFunc(m[1:], func(s string) bool { return s != "" }))
		}
		return number.ReplaceAllStringFunc(name, func(digits string) string { return fmt.Sprintf("%020s", digits) })
	}
	return cmp.Or(cmp.Compare(key(a), key(b)), cmp.Compare(a, b))
}

// Of is a row's period from 1, or 0 when it names none.
func (p Periods) Of(row sheets.Row) int {
	name, _ := periodOf(row)
	at, found := slices.BinarySearchFunc(p.Names, name, natural)
	if !found {
		return 0
	}
	return at + 1
}

// Show is a period from 1 as the planner wrote it.
func (p Periods) Show(period int) sheets.Value {
	if len(p.Values) == 0 {
		return Code("1")
	}
	return p.Values[period-1]
}

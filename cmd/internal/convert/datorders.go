package convert

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/millplan/millplan/sheets"
)

// column is what every order needs at one position.
type column struct {
	values      []string
	flute, idle bool
}

func (d *dat) source() (Source, error) {
	if len(d.entries) == 0 {
		return Source{}, faultf(0, "There is no set TF[position,order]. Give AMPL corrugator data, with one such set for each position and order.")
	}
	orders, err := d.orders()
	if err != nil {
		return Source{}, err
	}
	layers, flutes, err := d.columns(orders)
	if err != nil {
		return Source{}, err
	}
	page := sheets.Page{Name: "Orders", Columns: []string{"Order"}}
	for _, order := range orders {
		page.Add(code(order))
	}
	addColumns(&page, "Layer", layers)
	addColumns(&page, "Flute", flutes)
	return Source{Model: "corrugator", Pages: []sheets.Page{page}}, nil
}

// columns tells flutes by their letters and not by their numbers, since they
// follow three layers in single wall data and five in double wall data.
func (d *dat) columns(orders []string) (layers, flutes []column, err error) {
	positions, err := d.positions()
	for _, position := range positions {
		c, err := d.column(position, orders)
		switch {
		case err != nil:
			return nil, nil, err
		case c.flute, c.idle && flutes != nil:
			flutes = append(flutes, c)
		default:
			layers = append(layers, c)
		}
	}
	return layers, flutes, err
}

func (d *dat) column(position string, orders []string) (column, error) {
	var c column
	var letters, numbers, others bool
	for _, order := range orders {
		i, ok := d.at[slot{position, order}]
		if !ok {
			return c, faultf(0, `TF[%[1]s,%.40[2]s] is missing. Add it, as "set TF[%[1]s,%.40[2]s] := ;" if the position is idle.`, position, order)
		}
		e := d.entries[i]
		if _, isNumber := number(e.value); isNumber {
			numbers = true
		} else if strings.TrimFunc(e.value, unicode.IsLetter) != "" {
			others = true
		} else if e.value != "" {
			letters = true
		}
		if letters && numbers {
			return c, faultf(e.line, "Position %s has both letters and numbers. Give it only flutes or only papers.", position)
		}
		c.values = append(c.values, e.value)
	}
	c.flute, c.idle = letters && !others, !letters && !numbers && !others
	return c, nil
}

// addColumns leaves out the last positions, as far as no order uses them.
func addColumns(page *sheets.Page, kind string, columns []column) {
	for len(columns) > 0 && columns[len(columns)-1].idle {
		columns = columns[:len(columns)-1]
	}
	for i, c := range columns {
		page.Columns = append(page.Columns, fmt.Sprint(kind, " ", i+1))
		for row, value := range c.values {
			page.Rows[row] = append(page.Rows[row], code(value))
		}
	}
}

// code is a number only where that changes nothing: 007 stays a text.
func code(text string) sheets.Value {
	if n, ok := count(text); ok && n < 1e9 && strconv.Itoa(n) == text {
		return sheets.Value{Number: new(float64(n)), Plain: true}
	}
	return sheets.Value{Text: text}
}

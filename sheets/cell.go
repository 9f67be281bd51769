package sheets

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/millplan/millplan/sheets/internal/xlsx"
)

type kind uint8

const (
	blankCell kind = iota
	textCell
	numberCell
	percentCell
	dateCell     // number counts days in the 1900 system, whatever the workbook uses
	clockCell    // number is a part of a day
	errorCell    // text is the error, such as #N/A
	unsolvedCell // a formula with no stored value
)

type style struct {
	xlsx.Style
	kind kind
}

type cell struct {
	text    string
	number  float64
	style   *style
	column  int32
	kind    kind
	formula bool
	sums    bool // its formula adds up a column
	inexact bool // a scenario has scaled it
	merged  bool // it repeats the first cell of a merged range
}

var (
	literals     = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^hms\]][^\]]*\]|\[magenta\]|general`)
	sumsAColumn  = regexp.MustCompile(`^(SUBTOTAL\(|(?:SUM|AVERAGE|COUNTA?|MIN|MAX)\(\$?([A-Z]+)\$?\d+:\$?([A-Z]+)\$?\d+\)$)`)
	generalStyle = &style{kind: numberCell}
)

func kindOfFormat(format string) kind {
	switch code := literals.ReplaceAllString(strings.ToLower(format), ""); {
	case strings.ContainsAny(code, "hs") && !strings.ContainsAny(code, "yd"), strings.Contains(code, "[m"):
		return clockCell
	case strings.ContainsAny(code, "ymd"):
		return dateCell
	case strings.Contains(code, "%"):
		return percentCell
	}
	return numberCell
}

func (w *Workbook) typed(stored xlsx.Cell) cell {
	c := cell{column: int32(stored.Column), style: generalStyle, formula: stored.HasFormula}
	if stored.Style >= 0 && stored.Style < len(w.styles) {
		c.style = &w.styles[stored.Style]
	}
	if c.formula {
		m := sumsAColumn.FindStringSubmatch(stored.Formula)
		c.sums = m != nil && m[2] == m[3]
	}
	if c.formula && !stored.Stored {
		c.kind, c.text = unsolvedCell, "="+stored.Formula
		return c
	}
	w.store(&c, stored.Type, stored.Value)
	return c
}

func (w *Workbook) store(c *cell, storedAs, value string) {
	switch c.kind, c.text = textCell, tidy(value); storedAs {
	case "e":
		c.kind = errorCell
	case "b":
		c.text = strings.ToUpper(strconv.FormatBool(value == "1" || value == "true"))
	case "d":
		if t, ok := parseISO(value); ok {
			c.kind, c.number, c.text = dateCell, serial(t), ""
		}
	case "", "n":
		if n, err := strconv.ParseFloat(c.text, 64); err == nil && !math.IsNaN(n) && !math.IsInf(n, 0) {
			if c.kind, c.number, c.text = c.style.kind, n, ""; c.kind == dateCell {
				c.number += w.epoch()
			}
		}
	}
	if c.kind == textCell && c.text == "" {
		c.kind = blankCell
	}
}

// epoch is the serial, in the 1900 system, of the workbook's day 0.
func (w *Workbook) epoch() float64 {
	if w.book.Uses1904() {
		return 1462
	}
	return 0
}

var pasted = strings.NewReplacer("\r", "", "\u00a0", " ", "\u2007", " ", "\u202f", " ", "\u200b", "", "\u200e", "", "\u200f", "", "\ufeff", "")

// tidy drops the spaces and invisible marks that come with pasted text.
func tidy(text string) string { return strings.TrimSpace(pasted.Replace(text)) }

// calculate works out a formula that was saved without its value. If that
// fails the cell stays unsolved, and is reported wherever it is needed.
func (w *Workbook) calculate(sheet string, row int, c *cell) {
	defer func() { _ = recover() }() // excelize's calculator is not proof against every formula
	if w.calculator == nil {
		calculator, err := excelize.OpenReader(strings.NewReader(string(w.data)), excelize.Options{UnzipXMLSizeLimit: xlsx.MaxUnpacked})
		if err != nil {
			return
		}
		w.calculator = calculator
	}
	if value, err := w.calculator.CalcCellValue(sheet, cellName(row, int(c.column)), excelize.Options{RawCellValue: true}); err == nil {
		w.store(c, "", value)
	}
}

// String is the cell as a code, in which 120 and "120" are the same.
func (c cell) String() string {
	switch c.kind {
	case numberCell, percentCell, clockCell:
		text, format := digits(c.number), c.style.NumberFormat
		if strings.Trim(format, "0") == "" && len(text) < len(format) && !strings.ContainsAny(text, ".-") {
			return format[len(text):] + text // zeros that only the format shows
		}
		return text
	case dateCell:
		return strings.TrimSuffix(timeOf(c.number).Format("2006-01-02 15:04"), " 00:00")
	}
	return c.text
}

// rounded keeps the 15 digits that Excel and LibreOffice both keep.
func rounded(n float64) float64 {
	n, _ = strconv.ParseFloat(strconv.FormatFloat(n, 'g', 15, 64), 64)
	return n + 0 // not -0
}

func digits(n float64) string {
	if n == math.Trunc(n) && math.Abs(n) < 1e15 { // most are, and a matrix has a million
		return strconv.FormatInt(int64(n), 10)
	}
	return strconv.FormatFloat(rounded(n), 'f', -1, 64)
}

var dayZero = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)

func timeOf(serial float64) time.Time {
	days := math.Floor(serial)
	return dayZero.AddDate(0, 0, int(days)).Add(time.Duration(math.Round((serial-days)*86400)) * time.Second)
}

// serial counts days as Excel does, by the clock on the wall.
func serial(t time.Time) float64 {
	_, offset := t.Zone()
	return float64(t.Unix()+int64(offset)-dayZero.Unix()) / 86400
}

func cellName(row, column int) string {
	name, _ := excelize.CoordinatesToCellName(column, row) // reading has checked the range
	return name
}

// value is the cell as a report shows it.
func (c cell) value() Value {
	switch c.kind {
	case blankCell, textCell, errorCell, unsolvedCell:
		return Value{Text: c.text}
	case dateCell:
		return Show(timeOf(c.number))
	}
	return Value{Number: new(c.number), Format: c.style.NumberFormat, Plain: true}
}

// String is the value as plain text.
func (v Value) String() string {
	switch {
	case v.Number == nil:
		return v.Text
	case v.Date:
		return cell{kind: dateCell, number: *v.Number}.String()
	}
	return digits(*v.Number)
}

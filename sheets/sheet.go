package sheets

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/millplan/millplan/sheets/internal/xlsx"
)

// line is a filled row of a sheet.
type line struct {
	number int
	cells  []cell // the filled ones, left to right
}

func (l line) find(column int) (int, bool) {
	return slices.BinarySearchFunc(l.cells, column, func(c cell, column int) int { return int(c.column) - column })
}

func (l line) at(column int) cell {
	if i, found := l.find(column); found {
		return l.cells[i]
	}
	return cell{column: int32(column), style: generalStyle}
}

type sheet struct {
	xlsx.Sheet
	in    *Workbook
	index int
	mark  mark
	lines []line
	// read is how many rows were asked for; whole, that there are no more.
	read  int
	whole bool
	err   error
}

// headRows is how far down a sheet that no name finds is searched for a header.
// Such sheets may be huge, and must cost next to nothing.
const headRows = 100

var errTooManyRows = fmt.Errorf("it has more than %d filled rows, which is the limit", maxRows)

func (s *sheet) head() []line { return s.load(headRows) }

// all reads the whole sheet, and leaves any failure in err.
func (s *sheet) all() []line {
	const titles = 1000 // rows around the table that the limit does not count
	if s.read < maxRows && !s.whole && s.HasCells && s.in.book.HasMoreRows(s.Sheet, maxRows+titles) {
		s.read, s.err = maxRows+titles, errTooManyRows
	}
	if s.load(maxRows + titles); !s.whole && s.err == nil {
		s.err = errTooManyRows
	}
	return s.lines
}

func (s *sheet) load(rows int) []line {
	if s.whole || s.read >= rows || !s.HasCells {
		return s.lines[:min(rows, len(s.lines))]
	}
	const maxCells = 20_000_000
	s.lines, s.read, s.whole = nil, rows, true
	cells := 0
	merged, err := s.in.book.Cells(s.Sheet, func(stored xlsx.Cell) error {
		c := s.in.typed(stored)
		if c.kind == blankCell {
			return nil
		}
		if len(s.lines) == 0 || s.lines[len(s.lines)-1].number != stored.Row {
			if len(s.lines) == rows {
				s.whole = false
				return xlsx.ErrEnough
			}
			s.lines = append(s.lines, line{number: stored.Row})
		}
		if cells++; cells > maxCells {
			return errors.New("it has more than 20 million filled cells")
		}
		last := &s.lines[len(s.lines)-1]
		last.cells = append(last.cells, c)
		return nil
	})
	s.err = err
	s.sort()
	s.spread(merged)
	return s.lines
}

func (s *sheet) sort() {
	slices.SortStableFunc(s.lines, func(a, b line) int { return a.number - b.number })
	for _, l := range s.lines {
		slices.SortStableFunc(l.cells, func(a, b cell) int { return cmp.Compare(a.column, b.column) })
	}
}

func (s *sheet) lineFrom(number int) int {
	i, _ := slices.BinarySearchFunc(s.lines, number, func(l line, number int) int { return l.number - number })
	return i
}

// spread repeats a merged range's value in its other cells, on rows that hold anything.
func (s *sheet) spread(merged []xlsx.Range) {
	const widest = 64
	budget := 2_000_000 // ranges that overlap could otherwise take forever
	for _, r := range merged {
		top := s.lineFrom(r.Top)
		if top == len(s.lines) || s.lines[top].number != r.Top {
			continue
		}
		c := s.lines[top].at(r.Left)
		c.merged = true
		for i := top; c.kind != blankCell && i < len(s.lines) && s.lines[i].number <= r.Bottom; i++ {
			for column := r.Left; column <= min(r.Right, r.Left+widest, 1<<14); column++ {
				if budget--; budget < 0 {
					s.err = errors.New("it has too many merged cells")
					return
				}
				if at, filled := s.lines[i].find(column); !filled {
					c.column = int32(column)
					s.lines[i].cells = slices.Insert(s.lines[i].cells, at, c)
				}
			}
		}
	}
}

// region is where a table may stand: a sheet, or an Excel table on it.
type region struct {
	*sheet
	name   string
	bounds *xlsx.Range
}

func (r region) clip(lines []line) []line {
	if r.bounds == nil {
		return lines
	}
	var inside []line
	for _, l := range lines {
		from, _ := l.find(r.bounds.Left)
		to, _ := l.find(r.bounds.Right + 1)
		if l.number >= r.bounds.Top && l.number <= r.bounds.Bottom && from < to {
			inside = append(inside, line{l.number, l.cells[from:to]})
		}
	}
	return inside
}

// regions lists the sheets, each followed by its Excel tables.
func (w *Workbook) regions() []region {
	var regions []region
	for _, s := range w.sheets {
		if !s.HasCells || s.ours() {
			continue
		}
		regions = append(regions, region{s, s.Name, nil})
		extras, _ := w.book.Extras(s.Sheet) // without its tables, the sheet is still searched
		for _, table := range extras.Tables {
			regions = append(regions, region{s, table.Name, &table.Range})
		}
	}
	return regions
}

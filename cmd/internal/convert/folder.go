package convert

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/millplan/millplan/sheets"
)

func isCSV(path string) bool { return extension(path) == ".csv" || extension(path) == ".tsv" }

// hidden covers the lock files of Excel (~$) and LibreOffice (.~lock), and macOS's ._ files.
func hidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") }

func readFolder(folder string) (Source, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return Source{}, unreadable(folder, err)
	}
	var paths []string
	for _, entry := range entries {
		if !entry.IsDir() && isCSV(entry.Name()) && !hidden(entry.Name()) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	if len(paths) == 0 {
		return Source{}, inFile(folder, faultf(0, "The folder has no .csv or .tsv file. Save each sheet in it as a CSV file, such as Orders.csv."))
	}
	return readCSVs(paths)
}

func readCSVs(paths []string) (Source, error) {
	var source Source
	var cells budget
	taken, separators := names{}, map[rune]bool{}
	for _, path := range paths {
		data, err := readFile(path)
		if err != nil {
			return Source{}, err
		}
		page, separator, err := parseCSV(data, extension(path) == ".tsv", &cells)
		if err != nil {
			return Source{}, inFile(path, err)
		}
		page.Name = taken.sheet(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
		source.Pages = append(source.Pages, page)
		if len(page.Columns) > 1 {
			separators[separator] = true
		}
	}
	source.Decimal = decimalMark(separators, source.Pages)
	return source, nil
}

// decimalMark rests on spreadsheets using semicolons just where the comma is the decimal mark.
func decimalMark(separators map[rune]bool, pages []sheets.Page) rune {
	switch {
	case len(separators) != 1:
		return 0
	case separators[','] && !hasTwoWay(pages, ","):
		return '.'
	case separators[';'] && !hasTwoWay(pages, "."):
		return ','
	}
	return 0
}

// twoWay is a number whose one mark may be a decimal or a thousands mark, with any sign or unit.
var twoWay = regexp.MustCompile(`^\D*[1-9]\d{0,2}[.,]\d{3}\D*$`)

func hasTwoWay(pages []sheets.Page, mark string) bool {
	holds := func(v sheets.Value) bool {
		return strings.Contains(v.Text, mark) && twoWay.MatchString(v.Text) &&
			strings.Contains(strings.TrimFunc(v.Text, func(r rune) bool { return r < '0' || r > '9' }), mark)
	}
	inRow := func(row []sheets.Value) bool { return slices.ContainsFunc(row, holds) }
	return slices.ContainsFunc(pages, func(p sheets.Page) bool {
		return inRow(values(p.Columns)) || slices.ContainsFunc(p.Rows, inRow)
	})
}

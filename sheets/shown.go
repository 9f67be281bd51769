package sheets

import (
	"encoding/json"
	"os"
	"path/filepath"
)

// shown is the last report with a plan that was delivered, kept because its charts can't be read back from the sheets.
type shown struct {
	Version string
	Report  Report
}

func (w *Workbook) shownName() string { return filepath.Base(w.path) + ".report.json" }

func (w *Workbook) keepShown(report Report) {
	if data, err := json.Marshal(shown{formatVersion, report}); err == nil && report.Stale == nil {
		_ = writeAside(w.path, w.shownName(), data) // without it, the sheets are read back
	}
}

// LastPlan is the last report with a plan that went to the workbook or its companion. If the
// workbook has a plan of another origin, it is that plan's tables, without their pictures.
func (w *Workbook) LastPlan() Report {
	var saved shown
	data, err := os.ReadFile(filepath.Join(filepath.Dir(w.path), Folder, w.shownName()))
	stale := len(w.results()) > 0 && w.results()[len(w.results())/2].mark.stale
	if _, companion := w.Companion(); err == nil && json.Unmarshal(data, &saved) == nil && saved.Version == formatVersion &&
		(saved.Report.Stamp == w.Stamp() || companion != "" || stale) {
		return saved.Report
	}
	report := Report{Stamp: w.Stamp()}
	for _, s := range w.results() {
		if lines := s.all(); len(lines) > 0 {
			report.Pages = append(report.Pages, pageOf(s.Name, lines))
		}
	}
	return report
}

func pageOf(name string, lines []line) Page {
	page := Page{Name: name}
	for header := lines[0]; header.at(len(page.Columns)+1).kind != blankCell; {
		page.Columns = append(page.Columns, header.at(len(page.Columns)+1).String())
	}
	for _, l := range lines[1:] {
		row := make([]Value, len(page.Columns))
		for i := range row {
			row[i] = l.at(i + 1).value()
		}
		page.Rows = append(page.Rows, row)
	}
	return page
}

// RGB is a colour's light shade, for areas that carry text, and its dark one, for lines. Both are "" for a Gap.
func (c Colour) RGB() (fill, stroke string) { return c.rgb(0), c.rgb(1) }

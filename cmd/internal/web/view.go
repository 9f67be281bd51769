package web

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/millplan/millplan/sheets"
)

// view is what the templates draw. Only a watched workbook is ever chosen, whatever the request asks for.
type view struct {
	*Board
	Asked  string
	All    []workbook
	Chosen workbook
}

// Name is as much of the end of a path as tells it from the others.
func (v view) Name(path string) string {
	const separator = string(filepath.Separator)
	parts := strings.Split(path, separator)
	for from := len(parts) - 1; from > 0; from-- {
		name := strings.Join(parts[from:], separator)
		if !slices.ContainsFunc(v.All, func(w workbook) bool { return w.File != path && strings.HasSuffix(separator+w.File, separator+name) }) {
			return name
		}
	}
	return path
}

// plan is a workbook's last one.
type plan struct {
	Pages []sheets.Page
	// Made is when, which tells the crew one work order from the next.
	Made string
}

// Plan leaves out the problems, which the result has fresher.
func (v view) Plan() (p plan) {
	w := v.Chosen
	p.Pages = slices.DeleteFunc(v.Load(w.File).Pages, func(page sheets.Page) bool { return page.Name == w.Say("Plan Problems") })
	if len(p.Pages) > 0 {
		for _, row := range p.Pages[0].Rows {
			if len(row) > 1 && row[0].Text == w.Say("Planned") {
				p.Made = row[1].String()
			}
		}
	}
	return p
}

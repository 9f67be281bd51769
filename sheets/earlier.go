package sheets

import "slices"

// Earlier reads the result table that is in the workbook's newest companion or else in the
// workbook, under one of some names, as if it were a table of that Spec. It is nil when there is
// none, and reports no problems. The objective is that in the summary, if it can be read.
func (in *Reading) Earlier(spec *Spec, names ...string) (table *Table, objective *float64) {
	for _, w := range in.earlierBooks() {
		at := slices.IndexFunc(w.sheets, func(s *sheet) bool { return s.ours() && slices.Contains(names, s.mark.role) })
		if at < 0 {
			continue
		}
		own, r := newReading(w), region{sheet: w.sheets[at]}
		own.muted, table = true, &Table{Spec: spec, in: own, bound: map[string]binding{}}
		if h := findHeading(spec, r.head()[:min(len(r.head()), 1)]); h.complete() {
			table.read(sighting{region: r, heading: h})
			own.tables = append(slices.Clone(in.tables), table)
			own.shareUnits()
			return table, w.objective()
		}
	}
	return nil, nil
}

// Follow makes Earlier read some pages, and not the results on disk.
func (in *Reading) Follow(pages []Page) error {
	pages = slices.Clone(pages)
	for i := range pages {
		pages[i].Charts = nil
	}
	w, err := FromPages(pages, '.')
	if err != nil {
		return err
	}
	for _, s := range w.sheets {
		s.mark = mark{role: s.Name, name: s.Name}
	}
	in.follows = w
	return nil
}

func (in *Reading) earlierBooks() []*Workbook {
	if in.follows != nil {
		return []*Workbook{in.follows}
	}
	if path, _ := in.book.Companion(); in.book.path != "" && path != "" {
		if companion, err := Load(path); err == nil && in.book.behind(companion) {
			return []*Workbook{companion, in.book}
		}
	}
	return []*Workbook{in.book}
}

// behind is false for a companion that was kept only because she has edited it.
func (w *Workbook) behind(companion *Workbook) bool {
	report, waiting := w.Waiting()
	return !w.HasResults() || w.book.Untouchable() != "" || waiting && report.Stamp == companion.Stamp()
}

// objective is in B3 of the sheet that has the stamp.
func (w *Workbook) objective() *float64 {
	for _, s := range w.results() {
		if lines := s.head(); w.book.Note(s.index, stampName) != "" && len(lines) > 2 {
			return lines[2].at(2).value().Number
		}
	}
	return nil
}

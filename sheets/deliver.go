package sheets

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/millplan/millplan/sheets/internal/xlsx"
)

// Delivery says where a report went.
type Delivery struct {
	Path string
	// Notes say why it went to a companion, and what became of edited sheets.
	Notes []string
}

// Obstacle says why a loaded workbook can't take results just now, or is "".
func (w *Workbook) Obstacle() string {
	if reason := w.book.Untouchable(); reason != "" {
		return reason
	}
	return Held(w.path)
}

// Deliver writes a report into a loaded workbook or, when that is open or must
// not be rewritten, into a companion beside it. It returns ErrChanged if the
// file is no longer what was loaded.
func (w *Workbook) Deliver(report Report) (Delivery, error) {
	delivery, err := w.deliver(report)
	if err == nil {
		w.keepShown(report)
	}
	return delivery, err
}

func (w *Workbook) deliver(report Report) (Delivery, error) {
	reason := w.Obstacle()
	if reason == "" {
		content, err := w.spliceAfterWaiting(report)
		if err == nil {
			err = replace(w.path, w.data, content, true)
		}
		if err == nil {
			w.ClearCompanions()
		}
		if !errors.Is(err, errHeld) {
			return Delivery{w.path, content.notes}, err
		}
		reason = err.Error()
	}
	delivery, err := w.toCompanion(report)
	delivery.Notes = append(delivery.Notes, fmt.Sprintf("The results are in %s. %s was left as it is, because %s.",
		filepath.Base(delivery.Path), filepath.Base(w.path), reason))
	return delivery, err
}

// spliceAfterWaiting keeps a last good plan that has reached only a companion.
func (w *Workbook) spliceAfterWaiting(report Report) (spliced, error) {
	good := w.waiting().LastPlan
	if report.Stale == nil || good == nil {
		return w.splice(report, "")
	}
	first, err := w.splice(*good, "")
	if err == nil {
		err = first.verify(first.data)
	}
	if err != nil {
		return first, err
	}
	between, err := Open(first.data)
	if err != nil {
		return first, err
	}
	second, err := between.splice(report, "")
	second.notes = append(first.notes, second.notes...)
	return second, err
}

// DeliverTo writes a copy of the workbook with the report in it, and leaves the
// source alone. Of a workbook that must not be rewritten, only the report is written.
func (w *Workbook) DeliverTo(path string, report Report) (Delivery, error) {
	if reason := Held(path); reason != "" {
		return Delivery{}, fmt.Errorf("%s can't be written, because %s", path, reason)
	}
	base, linksTo, notes := w, "", []string(nil)
	if reason := w.book.Untouchable(); reason != "" {
		base, linksTo = nothing(), filepath.Base(w.path)
		base.macros = strings.EqualFold(filepath.Ext(path), ".xlsm")
		notes = append(notes, fmt.Sprintf("%s holds only the results. %s can't take new sheets, because %s.", filepath.Base(path), linksTo, reason))
	}
	original, err := readFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Delivery{}, err
	}
	if len(original) > 0 {
		notes = append(notes, fmt.Sprintf("%s was replaced. What it held is kept in the folder %s beside it.", filepath.Base(path), Folder))
	}
	content, err := base.splice(report, linksTo)
	if err == nil {
		err = replace(path, original, content, true)
	}
	return Delivery{path, append(notes, content.notes...)}, err
}

// nothing is the workbook that a new companion starts from.
func nothing() *Workbook {
	book, _ := xlsx.Empty(false) // made of constants
	return wrap(book, nil)
}

var companionName = regexp.MustCompile(`(?i)\.plan(-\d+)?\.xlsx$`)

// IsWorkbook reports whether a file's name is that of a planner's workbook, and
// not of a companion, a lock file or a temporary one.
func IsWorkbook(path string) bool {
	name := filepath.Base(path)
	return slices.Contains([]string{".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"}, strings.ToLower(filepath.Ext(name))) &&
		!strings.HasPrefix(name, "~$") && !strings.HasPrefix(name, ".") && !companionName.MatchString(name)
}

// companionPath is NAME.plan.xlsx, then NAME.plan-2.xlsx, and so on. NAME keeps
// its extension only when it would otherwise be shared with NAME.xlsx.
func (w *Workbook) companionPath(n int) string {
	stem := strings.TrimSuffix(w.path, filepath.Ext(w.path))
	if _, err := os.Stat(stem + ".xlsx"); err == nil && !strings.EqualFold(filepath.Ext(w.path), ".xlsx") {
		stem = w.path
	}
	if n == 1 {
		return stem + ".plan.xlsx"
	}
	return fmt.Sprintf("%s.plan-%d.xlsx", stem, n)
}

const maxCompanions = 20

// companions loads the companions that exist. A file of hers that merely has
// such a name is not one.
func (w *Workbook) companions() []*Workbook {
	var found []*Workbook
	for n := 1; n <= maxCompanions; n++ {
		if companion, err := Load(w.companionPath(n)); err == nil && companion.HasResults() {
			found = append(found, companion)
		}
	}
	return found
}

func (w *Workbook) toCompanion(report Report) (Delivery, error) {
	for n := 1; n <= maxCompanions; n++ {
		path := w.companionPath(n)
		companion, err := Load(path)
		if errors.Is(err, fs.ErrNotExist) {
			companion = nothing()
		} else if err != nil || !companion.HasResults() || companion.Obstacle() != "" {
			continue
		}
		content, err := companion.splice(report, filepath.Base(w.path))
		if err == nil {
			err = replace(path, companion.data, content, false)
		}
		if errors.Is(err, errHeld) || errors.Is(err, ErrChanged) {
			continue
		}
		if err == nil {
			w.keepWaiting(report)
			w.clearCompanionsBut(path)
		}
		return Delivery{path, content.notes}, err
	}
	return Delivery{}, fmt.Errorf("all %d companion files are open; close some", maxCompanions)
}

// Companion is the path and the Stamp of the newest companion, or two "".
func (w *Workbook) Companion() (path, stamp string) {
	var newest fs.FileInfo
	for _, companion := range w.companions() {
		if info, err := os.Stat(companion.path); err == nil && (newest == nil || info.ModTime().After(newest.ModTime())) {
			newest, path, stamp = info, companion.path, companion.Stamp()
		}
	}
	return path, stamp
}

// ClearCompanions removes those that are not open and hold nothing of hers, and
// reports whether any is still open.
func (w *Workbook) ClearCompanions() (open bool) {
	_ = os.Remove(w.waitingPath())
	return w.clearCompanionsBut("")
}

func (w *Workbook) clearCompanionsBut(keep string) (open bool) {
	for _, companion := range w.companions() {
		if companion.path != keep && !slices.ContainsFunc(companion.sheets, func(s *sheet) bool { return !s.ours() || s.edited() }) {
			open = Held(companion.path) != "" || os.Remove(companion.path) != nil || open
		}
	}
	return open
}

// waiting is a report that has reached a companion only.
type waiting struct {
	Version string
	Report  Report
	// LastPlan is the last one with a plan, which may be the same.
	LastPlan *Report
}

func (w *Workbook) waitingPath() string {
	return filepath.Join(filepath.Dir(w.path), Folder, filepath.Base(w.path)+".waiting.json")
}

// keepWaiting saves the report for when the workbook is closed. Without it, the
// workbook is merely planned again.
func (w *Workbook) keepWaiting(report Report) {
	saved := waiting{formatVersion, report, &report}
	if report.Stale != nil {
		saved.LastPlan = w.waiting().LastPlan
	}
	if data, err := json.Marshal(saved); err == nil && w.book.Untouchable() == "" {
		_ = writeAside(w.path, filepath.Base(w.waitingPath()), data)
	}
}

// Waiting is the last report that went to a companion, so that it can be
// delivered without solving again.
func (w *Workbook) Waiting() (Report, bool) {
	report := w.waiting().Report
	return report, len(report.Pages) > 0
}

func (w *Workbook) waiting() (saved waiting) {
	data, err := os.ReadFile(w.waitingPath())
	if err != nil || json.Unmarshal(data, &saved) != nil || saved.Version != formatVersion {
		return waiting{}
	}
	return saved
}

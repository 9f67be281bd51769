package web

import (
	"path/filepath"
	"testing"

	"github.com/millplan/millplan/cmd/internal/replan"
)

func TestWorkbooksAreToldApartAndNoneStandsInForAnother(t *testing.T) {
	names := map[string]string{"all/north/june.xlsx": "north/june.xlsx", "all/south/june.xlsx": "south/june.xlsx", "all/south/late june.xlsx": "late june.xlsx"}
	board := &Board{}
	for path := range names {
		board.Show(replan.Result{File: filepath.FromSlash(path)})
	}
	v := board.view("deleted.xlsx")
	if v.Chosen.File != "" {
		t.Errorf("%s is shown for a workbook that is gone", v.Chosen.File)
	}
	for path, want := range names {
		if got := filepath.ToSlash(v.Name(filepath.FromSlash(path))); got != want {
			t.Errorf("%s is called %s, want %s", path, got, want)
		}
	}
}

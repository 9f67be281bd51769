package convert

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/millplan/millplan/sheets"
)

// fuzz asks for a well-worded fault, or else for pages that survive both ways of writing them.
func fuzz(f *testing.F, parse func([]byte) (Source, error), seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		source, err := parse(data)
		if err != nil {
			if _, ok := errors.AsType[*fault](err); !ok || !strings.HasSuffix(err.Error(), ".") {
				t.Fatalf("not a fault: %v", err)
			}
			return
		}
		again, err := parseJSON(JSON(source.Model, source.Pages))
		if err != nil || outline(again) != outline(source) {
			t.Fatalf("%q came back from JSON as %q, %v", outline(source), outline(again), err)
		}
		for _, page := range source.Pages {
			if back, _, err := parseCSV(formatCSV(page), false, &budget{}); err != nil || !sameTexts(page, back) {
				t.Fatalf("%q came back from CSV as %q, %v", table(page), table(back), err)
			}
		}
	})
}

func FuzzCSV(f *testing.F) {
	fuzz(f, func(data []byte) (Source, error) {
		page, _, err := parseCSV(data, len(data)%4 == 0, &budget{})
		page.Name = "a"
		return Source{Pages: []sheets.Page{page}}, err
	}, slices.Sorted(maps.Keys(csvCases))...)
}

func FuzzJSON(f *testing.F) {
	fuzz(f, parseJSON, smallJSON, string(JSON("trim", []sheets.Page{example()})))
}

func FuzzDat(f *testing.F) { fuzz(f, parseDat, smallDat, "set TF[1,a]:=B;") }

func FuzzATSP(f *testing.F) { fuzz(f, parseATSP, smallATSP) }

func FuzzBPPLIB(f *testing.F) {
	fuzz(f, parseBPPLIB, "3\n100\n40\n30\n40\n", "2\n100\n40 2\n30 1\n", "100\n40 2\n")
}

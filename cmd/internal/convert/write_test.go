package convert

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/millplan/millplan/sheets"
)

func example() sheets.Page {
	page := sheets.Page{Name: "Orders", Columns: []string{"=a", "<b>"}}
	page.Add(-1.5, "-1")
	page.Add(nil, time.Date(2026, 3, 4, 0, 0, 0, 0, time.UTC))
	return page
}

func TestWriteCSV(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new")
	if err := WriteCSV(folder, []sheets.Page{example(), {Name: "../orders"}, {Name: "orders"}, {Name: "con"}}); err != nil {
		t.Fatal(err)
	}
	var files []string
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		files = append(files, entry.Name())
	}
	if !slices.Equal(files, []string{"Orders.csv", "_.._orders.csv", "_con.csv", "orders (2).csv"}) {
		t.Errorf("wrote %q", files)
	}
	if got, _ := os.ReadFile(filepath.Join(folder, "Orders.csv")); string(got) != byteOrderMark+"'=a,<b>\r\n-1.5,'-1\r\n,2026-03-04\r\n" {
		t.Errorf("wrote %q", got)
	}
}

func TestJSON(t *testing.T) {
	want := `{
  "version": 1,
  "model": "trim",
  "sheets": [
    {
      "name": "Orders",
      "columns": ["=a", "<b>"],
      "rows": [
        [-1.5, "-1"],
        [null, "2026-03-04"]
      ]
    }
  ]
}
`
	if got := string(JSON("trim", []sheets.Page{example()})); got != want {
		t.Error(got)
	}
}

// sameTexts ignores blank cells at the end of a row.
func sameTexts(a, b sheets.Page) bool {
	same := func(a, b []sheets.Value) bool {
		blanks := make([]sheets.Value, max(len(a), len(b)))
		return slices.EqualFunc(slices.Concat(a, blanks[len(a):]), slices.Concat(b, blanks[len(b):]),
			func(a, b sheets.Value) bool { return a.String() == b.String() })
	}
	return same(values(a.Columns), values(b.Columns)) && slices.EqualFunc(a.Rows, b.Rows, same)
}

func TestEveryTextComesBack(t *testing.T) {
	awkward := rapid.SampledFrom([]string{"'", "=", "-", "@", `"`, ",", ";", "\t", "\r", "\n", " ", "sep=", "1", "a", `="7"`, byteOrderMark, "\x00"})
	text := rapid.OneOf(rapid.String(), rapid.Map(rapid.SliceOfN(awkward, 0, 4), func(parts []string) string { return strings.Join(parts, "") }))
	row := rapid.SliceOfN(text, 0, 3)
	rapid.Check(t, func(t *rapid.T) {
		page := sheets.Page{Name: "a", Columns: row.Draw(t, "columns"), Rows: rapid.SliceOfN(rapid.Map(row, values), 0, 4).Draw(t, "rows")}
		if back, _, err := parseCSV(formatCSV(page), false, &budget{}); err != nil || !sameTexts(page, back) {
			t.Fatalf("CSV %q came back as %q, %v", formatCSV(page), table(back), err)
		}
		if back, err := parseJSON(JSON("", []sheets.Page{page})); err != nil || !sameTexts(page, back.Pages[0]) {
			t.Fatalf("JSON came back as %q, %v", outline(back), err)
		}
	})
}

package convert

import "testing"

var csvCases = map[string]string{
	"a,b\r\n\r\n1,2,3\r4\n":                         "a|b| /  / 1|2|3 / 4",
	"\nTitle\na;b\n":                                "| / Title / a|b",
	"Week 3, north\nBy Ana, Rui\na;b\nx;1,5\ny;2,5": "Week 3, north| / By Ana, Rui / a|b / x|1,5 / y|2,5",
	"a\tb\n1,5\t2,5\n":                              "a|b / 1,5|2,5",
	"1,5;2,5\n":                                     "1,5|2,5",
	"a,b\n1,\"x;y;z\"\n2,p;q\n":                     "a|b / 1|x;y;z / 2|p;q",
	"a, \"b,\r\n\"\"c\"\"\" ,12\" roll":             "a|b,\r\n\"c\"|12\" roll",
	"Width\n1,5\n2,25\n":                            "Width / 1,5 / 2,25",
	"sep=;\r\na,b,c;d\r\n":                          "a,b,c|d",
	`="007","=""08""",=A1,'=A1,'x`:                  "007|08|=A1|=A1|'x",
	"a\xe7o;\x80":                                   "aço|€",
	"\xff\xfe\xe7\x00;\x00b\x00":                    "ç|b",
	"\xfe\xff\x00\xe7\x00;\x00b":                    "ç|b",
	"\xe7\x00\t\x00b\x00":                           "ç|b",
	"\x00\xe7\x00,\x00b":                            "ç|b",
}

func TestCSV(t *testing.T) {
	for content, want := range csvCases {
		if page, _, err := parseCSV([]byte(content), false, &budget{}); err != nil || table(page) != want {
			t.Errorf("%q: got %q, %v; want %q", content, table(page), err, want)
		}
	}
}

func TestCellBudget(t *testing.T) {
	if _, _, err := parseCSV([]byte("a,b"), false, &budget{maxCells - 1}); err == nil {
		t.Error("a cell too many was read")
	}
}

func TestDecimal(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want rune
	}{
		{"a,b\nx,1.234", "one", '.'},
		{"a,b\nx,\"1,234\"", "one", 0},
		{"a,b\nx,\"0,234\"", "one", '.'},
		{"a;b\nx;1,234", "c;d\n1.5;2", ','},
		{"a;b\nx;1,234", "one\n-1.234", 0},
		{"a;b", "c,d", 0},
		{"a\tb", "one", 0},
		{"one", "one", 0},
	} {
		if source, err := Read(folderOf(t, map[string]string{"a.csv": c.a, "b.csv": c.b})); err != nil || source.Decimal != c.want {
			t.Errorf("%q and %q: got %q, %v; want %q", c.a, c.b, source.Decimal, err, c.want)
		}
	}
}

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLaunch(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, folder := range []string{"june", "plan", childName} {
		if err := os.Mkdir(folder, 0o777); err != nil {
			t.Fatal(err)
		}
	}
	for _, file := range []string{"a.xlsx", "b.XLSM", "notes.txt"} {
		if err := os.WriteFile(file, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for _, test := range []struct {
		args  string
		owns  bool
		want  string
		pause bool
	}{
		{"", true, "demo --watch " + filepath.Join("Documents", "Millplan"), true},
		{"a.xlsx b.XLSM", true, "plan a.xlsx b.XLSM", true},
		{"notes.txt", true, "plan notes.txt", true},
		{"gone.xlsx", true, "plan gone.xlsx", true},
		{"june", true, "watch june", true},
		{"a.xlsx june", true, "watch a.xlsx june", true},
		{"plan june", true, "plan june", false},
		{"pln june", true, "pln june", false},
		{"--version", true, "--version", false},
		{childName, true, childName, false},
		{"", false, "", false},
		{"b.XLSM --force", false, "plan b.XLSM --force", false},
		{"june", false, "june", false},
	} {
		got := launchOf(newApp(), strings.Fields("millplan "+test.args), test.owns, func() string { return "Documents" })
		if strings.Join(got.args[1:], " ") != test.want || got.pause != test.pause {
			t.Errorf("%+v: got %q, pause %v", test, got.args[1:], got.pause)
		}
	}
}

package watch

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/millplan/millplan/cmd/internal/replan"
	"github.com/millplan/millplan/templates"
)

// TestMain lets the test binary stand in for a solver that goes wrong.
func TestMain(m *testing.M) {
	switch os.Args[len(os.Args)-1] {
	case "crash":
		panic("out of order")
	case "hang":
		time.Sleep(time.Hour)
	}
	os.Exit(m.Run())
}

func TestAChildThatFailsCostsOnePlan(t *testing.T) {
	for _, test := range []struct {
		fault, want string
		limit       time.Duration
	}{{"crash", "out of order", time.Minute}, {"hang", "ran past its time limit", 50 * time.Millisecond}} {
		result := Child{Command: []string{os.Args[0], test.fault}}.Plan(t.Context(), replan.Request{Path: "x.xlsx"}, test.limit, replan.Listener{})
		if result.Status != templates.Failed || !strings.Contains(result.Problems[0].Message, test.want) {
			t.Errorf("%s: %+v", test.fault, result)
		}
	}
}

func TestANewerSaveCancelsTheOlderSolve(t *testing.T) {
	path := filepath.Join(t.TempDir(), "june.xlsx")
	data, err := templates.New("corrugator", false, "")
	if err = errors.Join(err, os.WriteFile(path, data, 0o666)); err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	var causes []error
	var results []replan.Result
	Run(ctx, Config{
		Paths: []string{path}, Poll: time.Second, Solves: 2, Notice: func(string) {},
		Report: func(r replan.Result) { results = append(results, r); stop() },
		Plan: func(ctx context.Context, request replan.Request, _ time.Duration) replan.Result {
			if len(causes) == 0 {
				f, err := excelize.OpenFile(path)
				if err = errors.Join(err, f.SetCellValue("Settings", "B3", 500), f.Save()); err != nil {
					t.Error(err)
				}
				<-ctx.Done()
			}
			causes = append(causes, context.Cause(ctx))
			return replan.Plan(ctx, request, replan.Listener{})
		},
	})
	if len(causes) != 2 || causes[0] != replan.ErrAbandoned || len(results) != 1 || *results[0].Objective != 1518 {
		t.Fatalf("solves ended by %v, with results %+v", causes, results)
	}
}

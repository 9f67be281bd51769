package replan

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"github.com/millplan/millplan/templates"
)

func TestAWorsePlanNeverReplacesABetterOne(t *testing.T) {
	request := Request{Path: filepath.Join(t.TempDir(), "line.xlsx"), Force: true}
	data, err := templates.New("molding", false, "")
	if err != nil || Create(request.Path, data) != nil {
		t.Fatal(err)
	}
	best := Plan(t.Context(), request, Listener{})
	planned, _ := os.ReadFile(request.Path)
	stopped, stop := context.WithCancel(t.Context())
	stop() // it can only leave the line idle
	again := Plan(stopped, request, Listener{})
	if now, _ := os.ReadFile(request.Path); string(now) != string(planned) || again.Status != templates.Optimal || *again.Objective != *best.Objective || again.Written != "" {
		t.Errorf("after %+v came %+v", best, again)
	}
}

func TestANightThatFindsNothingBetterWritesNothing(t *testing.T) {
	request := Request{Path: filepath.Join(t.TempDir(), "line.xlsx"), Force: true, Background: true}
	data, err := templates.New("molding", false, "")
	if err != nil || Create(request.Path, data) != nil {
		t.Fatal(err)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for i, ctx := range []context.Context{stopped, t.Context(), t.Context()} {
		if r := Plan(ctx, request, Listener{}); !r.Status.Planned() || (r.Written != "") != (i < 2) {
			t.Errorf("run %d: %+v", i, r)
		}
	}
}

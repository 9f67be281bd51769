package main

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/millplan/millplan/cmd/internal/replan"
	"github.com/millplan/millplan/cmd/internal/watch"
	"github.com/millplan/millplan/models"
)

func watchCommand() *cli.Command {
	poll := &pollValue{}
	return &cli.Command{
		Name: "watch", ArgsUsage: "PATH...", Usage: "plan workbooks again on every save",
		Description: "Folders are watched with their subfolders. While a workbook is open, its results go to NAME.plan.xlsx,\n" +
			"and they move into the workbook when it is closed. Ctrl-C stops.\n\nExample:\n   millplan watch planning",
		Flags: []cli.Flag{
			&cli.GenericFlag{Name: "poll", Value: poll, Usage: "find saves by polling alone, twice a second or every `[TIME]`"},
			timeLimitFlag(), modelFlag(), seedFlag(), langFlag(), logFlag(), webFlag(), jsonFlag(),
			&cli.StringFlag{Name: "nightly", Usage: "also plan every workbook again each day at `HH:MM`, with the long time limit"},
			&cli.StringFlag{Name: "nightly-time-limit", Value: "10m", Usage: "stop each nightly solve after this `TIME`"},
		},
		Action: func(c *cli.Context) error { return watchPaths(c, c.Args().Slice(), poll.every) },
	}
}

func watchPaths(c *cli.Context, paths []string, pollOnly time.Duration) error {
	request, err := requestOf(c)
	if err != nil {
		return err
	}
	if len(paths) == 0 {
		return usageError(c, "name a workbook or a folder")
	}
	for _, path := range paths {
		if _, err := os.Stat(path); err != nil {
			return usageError(c, "%s can't be watched: %v", path, errors.Unwrap(err))
		}
	}
	nightly, err := nightlyOf(c)
	if err != nil {
		return err
	}
	out, err := newPrinter(c)
	if err != nil {
		return err
	}
	plan, err := inChildren(out)
	if err != nil {
		return err
	}
	if err := servePage(c, out); err != nil {
		return err
	}
	out.clock = true
	out.notice("Watching " + strings.Join(paths, ", ") + ". Press Ctrl-C to stop.")
	watch.Run(c.Context, watch.Config{
		Paths: paths, Request: request, Poll: cmp.Or(pollOnly, 2*time.Second), PollOnly: pollOnly > 0, Nightly: nightly, Now: time.Now,
		Solves: max(2, runtime.GOMAXPROCS(0)/2), Plan: plan, Report: out.result, Notice: out.notice, Seen: out.seen,
	})
	return nil
}

func nightlyOf(c *cli.Context) (n *watch.Nightly, err error) {
	if !c.IsSet("nightly") && c.IsSet("nightly-time-limit") {
		return nil, usageError(c, "--nightly-time-limit needs --nightly HH:MM")
	} else if !c.IsSet("nightly") {
		return nil, nil
	}
	n = &watch.Nightly{}
	if n.At, err = watch.ParseClock(c.String("nightly")); err != nil {
		return nil, usageError(c, "--nightly %q: %v", c.String("nightly"), err)
	}
	if n.TimeLimit, err = parseDuration(c.String("nightly-time-limit")); err != nil {
		return nil, usageError(c, "--nightly-time-limit %q: %v", c.String("nightly-time-limit"), err)
	}
	return n, nil
}

// inChildren returns a way to plan in other processes.
func inChildren(out *printer) (func(context.Context, replan.Request) replan.Result, error) {
	program, err := os.Executable()
	replan.LoadHiGHS(out.notice) // a download must not count against a child's time
	child := watch.Child{Command: []string{program, childName}, Grace: time.Minute}
	return func(ctx context.Context, request replan.Request) replan.Result {
		listener, done := out.follow(request.Path)
		defer done()
		if terminal := listener.Progress; out.board != nil {
			page, done := out.board.Follow(request.Path)
			defer done()
			listener.Progress = func(o models.Outcome) {
				if page(o); terminal != nil {
					terminal(o)
				}
			}
		}
		return child.Plan(ctx, request, listener)
	}, err
}

const childName = "solve-for-watcher"

func childCommand() *cli.Command {
	return &cli.Command{Name: childName, Hidden: true, Action: func(c *cli.Context) error { return watch.Serve(c.Context, os.Stdin, os.Stdout) }}
}

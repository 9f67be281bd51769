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
)

func watchCommand() *cli.Command {
	poll := &pollValue{}
	return &cli.Command{
		Name: "watch", ArgsUsage: "PATH...", Usage: "plan workbooks again on every save",
		Description: "Folders are watched with their subfolders. While a workbook is open, its results go to NAME.plan.xlsx,\n" +
			"and they move into the workbook when it is closed. Ctrl-C stops.\n\nExample:\n   millplan watch planning",
		Flags: []cli.Flag{
			&cli.GenericFlag{Name: "poll", Value: poll, Usage: "find saves by polling alone, twice a second or every `[TIME]`"},
			timeLimitFlag(), modelFlag(), seedFlag(), langFlag(), jsonFlag(),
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
	program, err := os.Executable()
	if err != nil {
		return err
	}
	out := &printer{json: c.Bool("json"), clock: true}
	replan.LoadHiGHS(out.notice) // a download must not count against a child's time
	out.notice("Watching " + strings.Join(paths, ", ") + ". Press Ctrl-C to stop.")
	child := watch.Child{Command: []string{program, childName}, Grace: time.Minute}
	watch.Run(c.Context, watch.Config{
		Paths: paths, Request: request, Poll: cmp.Or(pollOnly, 2*time.Second), PollOnly: pollOnly > 0,
		Solves: max(2, runtime.GOMAXPROCS(0)/2), Report: out.result, Notice: out.notice,
		Plan: func(ctx context.Context, request replan.Request, limit time.Duration) replan.Result {
			listener, done := out.follow(request.Path)
			defer done()
			return child.Plan(ctx, request, limit, listener)
		},
	})
	return nil
}

const childName = "solve-for-watcher"

func childCommand() *cli.Command {
	return &cli.Command{Name: childName, Hidden: true, Action: func(c *cli.Context) error { return watch.Serve(c.Context, os.Stdin, os.Stdout) }}
}

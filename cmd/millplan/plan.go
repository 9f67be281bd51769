package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/millplan/millplan/cmd/internal/replan"
	"github.com/millplan/millplan/cmd/internal/watch"
)

func planCommand() *cli.Command {
	return &cli.Command{
		Name: "plan", ArgsUsage: "PATH...", Usage: "plan workbooks, or every workbook in a folder, and write the result sheets into each",
		Description: "At the time limit, or on Ctrl-C, the best plan so far is written.\n\nExample:\n   millplan plan june.xlsx --time-limit 30s",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "out", Usage: "write to this `FILE` and leave the source alone"},
			timeLimitFlag(), modelFlag(),
			&cli.StringFlag{Name: "method", Value: "default", Usage: "solve with this `METHOD`"},
			seedFlag(),
			&cli.BoolFlag{Name: "force", Usage: "plan even if the inputs have not changed", DisableDefaultText: true},
			langFlag(), jsonFlag(),
		},
		Action: func(c *cli.Context) error {
			if c.String("method") != "default" {
				return usageError(c, "there is no method %q; the only one is default", c.String("method"))
			}
			if err := checkOut(c); err != nil {
				return err
			}
			return eachWorkbook(c, c.Args().Slice(), planOne(c))
		},
	}
}

func planOne(c *cli.Context) func(replan.Request, *printer) replan.Result {
	return func(request replan.Request, out *printer) replan.Result {
		listener, done := out.follow(request.Path)
		defer done()
		return replan.Plan(c.Context, request, listener)
	}
}

func checkOut(c *cli.Context) error {
	out, source := c.String("out"), c.Args().First()
	if out == "" || source == "" {
		return nil
	}
	info, err := os.Stat(source)
	if c.NArg() > 1 || err == nil && info.IsDir() {
		return usageError(c, "--out takes the results of one workbook")
	}
	if target, absent := os.Stat(out); err == nil && absent == nil && os.SameFile(info, target) {
		return usageError(c, "--out names the workbook itself; leave --out off to plan in place")
	}
	if folder, err := os.Stat(filepath.Dir(out)); err != nil || !folder.IsDir() {
		return usageError(c, "--out: there is no folder %s", filepath.Dir(out))
	}
	// Excel refuses a file whose extension disagrees with its content.
	wanted := ".xlsx"
	if strings.EqualFold(filepath.Ext(source), ".xlsm") {
		wanted = ".xlsm"
	}
	if !strings.EqualFold(filepath.Ext(out), wanted) {
		return usageError(c, "--out must end in %s for this workbook", wanted)
	}
	return nil
}

// eachWorkbook does something to the named workbooks and to those in the named
// folders. A bad one never stops the others.
func eachWorkbook(c *cli.Context, paths []string, do func(replan.Request, *printer) replan.Result) error {
	request, err := requestOf(c)
	if err != nil {
		return err
	}
	if len(paths) == 0 {
		return usageError(c, "name a workbook or a folder")
	}
	out := &printer{json: c.Bool("json")}
	for _, path := range paths {
		workbooks, err := workbooksAt(path)
		if err != nil {
			request.Path = path
			out.result(request.Failure(err))
			continue
		}
		related := 0
		for _, request.Path = range workbooks {
			if c.Err() != nil {
				return exit{max(out.worst, exitFailure), "stopped before " + request.Path}
			}
			if result := do(request, out); !result.Unrelated || slices.Contains(paths, request.Path) {
				out.result(result)
				related++
			} else if result.Skipped != "" {
				out.notice("Skipped " + request.Path + ". " + result.Skipped)
			}
		}
		if related == 0 {
			out.notice("No workbook with planning data was found in " + path + ".")
		}
	}
	return out.exit()
}

func workbooksAt(path string) (workbooks []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, err
	}
	err = watch.Walk(path, func(string) {}, func(path string) { workbooks = append(workbooks, path) })
	return workbooks, err
}

package main

import (
	"github.com/urfave/cli/v2"

	"github.com/millplan/millplan/cmd/internal/replan"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name: "check", ArgsUsage: "PATH...", Usage: "read and validate workbooks, score your own plan, and write nothing",
		Description: "Example:\n   millplan check june.xlsx",
		Flags:       []cli.Flag{modelFlag(), langFlag(), jsonFlag()},
		Action: func(c *cli.Context) error {
			return eachWorkbook(c, c.Args().Slice(), func(request replan.Request, _ *printer) replan.Result { return replan.Check(request) })
		},
	}
}

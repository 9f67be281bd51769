package main

import (
	"encoding/json"
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/millplan/millplan/models"
)

func doctorCommand() *cli.Command {
	return &cli.Command{
		Name: "doctor", Usage: "say which HiGHS solver was found, or exactly how to get it",
		Description: "HiGHS is looked for in MILLPLAN_HIGHS, beside the program, in the cache folder and in the system.\n" +
			"If there is none, it is downloaded with pip.\n\nExample:\n   millplan doctor",
		Flags: []cli.Flag{&cli.BoolFlag{Name: "json", Usage: "print one JSON object", DisableDefaultText: true}},
		Action: func(c *cli.Context) error {
			library, err := models.HiGHS()
			switch {
			case c.Bool("json") && err != nil:
				_ = json.NewEncoder(os.Stdout).Encode(map[string]string{"status": "error", "message": err.Error()})
				return exit{code: exitFailure}
			case c.Bool("json"):
				return json.NewEncoder(os.Stdout).Encode(map[string]string{"status": "ok", "version": library.Version, "path": library.Path})
			case err != nil:
				return err
			case library.Fetched:
				fmt.Printf("HiGHS %s is ready. It has just been downloaded to %s\n", library.Version, library.Path)
			default:
				fmt.Printf("HiGHS %s is ready, from %s: %s\n", library.Version, library.Origin, library.Path)
			}
			return nil
		},
	}
}

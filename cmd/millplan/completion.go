package main

import (
	"embed"
	"os"

	"github.com/urfave/cli/v2"
)

// The scripts ask the program for candidates, so they never fall behind its flags.
//
//go:embed completion
var scripts embed.FS

var shells = []string{"bash", "zsh", "fish", "powershell"}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name: "completion", ArgsUsage: "SHELL", Usage: "print a script with which a shell completes commands, flags, models and files",
		Description: "SHELL is bash, zsh, fish or powershell. Put its line in the shell's start-up file.\n\nExample:\n" +
			"   eval \"$(millplan completion bash)\"\n" +
			"   eval \"$(millplan completion zsh)\"\n" +
			"   millplan completion fish | source\n" +
			"   millplan completion powershell | Out-String | Invoke-Expression",
		Action: func(c *cli.Context) error {
			script, err := scripts.ReadFile("completion/" + c.Args().First())
			if err != nil || c.NArg() != 1 {
				return usageError(c, "name one of the shells bash, zsh, fish and powershell")
			}
			_, err = os.Stdout.Write(script)
			return err
		},
	}
}

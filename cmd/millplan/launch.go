package main

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/millplan/millplan/sheets"
)

// launch is what the program makes of the way it was started.
type launch struct {
	args     []string
	greeting string
	// pause keeps a window open that would vanish with the program.
	pause bool
}

const welcome = `Welcome to Millplan. It is putting worked examples in

    %s

and planning them. Open one in Excel and look at its Plan sheets, or change an
order and save: while this window is open, every workbook that is saved in that
folder is planned again. Close this window to stop.

To plan a workbook of your own, drop it on the program.

`

// launchOf turns a double click, dropped files or a bare workbook into a command.
// A named command never pauses: Task Scheduler, too, gives a program a console of
// its own, as Windows may the watcher's child, and nobody is there to press Enter.
func launchOf(app *cli.App, args []string, ownsConsole bool, documents func() string) launch {
	with := func(command ...string) []string { return slices.Concat(args[:1], command, args[1:]) }
	switch {
	case len(args) == 1 && ownsConsole:
		folder := filepath.Join(documents(), "Millplan")
		return launch{with("demo", "--watch", folder), fmt.Sprintf(welcome, folder), true}
	case len(args) < 2 || app.Command(args[1]) != nil || args[1] == "help" || strings.HasPrefix(args[1], "-"):
		return launch{args: args}
	case ownsConsole && !slices.ContainsFunc(args[1:], isAbsent):
		if slices.ContainsFunc(args[1:], isFolder) {
			return launch{with("watch"), "While this window is open, workbooks are planned again on every save. Close it to stop.\n\n", true}
		}
		return launch{args: with("plan"), pause: true}
	case sheets.IsWorkbook("any" + filepath.Ext(args[1])):
		return launch{args: with("plan"), pause: ownsConsole}
	}
	return launch{args: args}
}

func isAbsent(path string) bool {
	_, err := os.Stat(path)
	return err != nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func awaitEnter() {
	fmt.Print("\nPress Enter to close this window.")
	_, _ = bufio.NewReader(os.Stdin).ReadString('\n')
}

package main

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates"
)

// workbookPaths lists the files that were named and the workbooks under the folders, or else generates some.
func workbookPaths(c config, scratch string) (paths []string, err error) {
	if len(c.paths) == 0 {
		return generate(scratch, c.seed)
	}
	for _, root := range c.paths {
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && (path == root || sheets.IsWorkbook(path)) {
				paths = append(paths, path)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("there is no workbook in %s", strings.Join(c.paths, ", "))
	}
	return paths, nil
}

// readValid reads a workbook that can be planned, to be answered in English.
func readValid(path string) (*templates.Input, error) {
	book, err := sheets.Load(path)
	if err != nil {
		return nil, err
	}
	in, err := templates.Read(book, "")
	if err != nil {
		return nil, err
	}
	in.Speak(sheets.English)
	if answer := in.Check(); answer.Status != templates.Valid {
		return nil, errors.New(firstError(answer))
	}
	return in, nil
}

func firstError(answer templates.Answer) string {
	for _, problem := range answer.Problems {
		if problem.Severity == sheets.Error {
			return problem.String()
		}
	}
	return ""
}

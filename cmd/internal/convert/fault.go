package convert

import (
	"errors"
	"fmt"

	"github.com/millplan/millplan/sheets"
)

// fault is bad input, as a parser sees it: without the file's name.
type fault struct {
	line, character int // 0 when unknown
	advice          string
}

func faultf(line int, format string, args ...any) error {
	return &fault{line: line, advice: fmt.Sprintf(format, args...)}
}

func (f *fault) Error() string { return f.advice }

// inFile names the file of a fault, and leaves nil as it is.
func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	if f, ok := errors.AsType[*fault](err); ok && f.character > 0 {
		path += fmt.Sprintf(", line %d, character %d", f.line, f.character)
	} else if ok && f.line > 0 {
		path += fmt.Sprintf(", line %d", f.line)
	}
	return &sheets.FileError{Reason: fmt.Sprintf("%s: %v", path, err)}
}

package watch

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/millplan/millplan/sheets"
)

// Walk visits the workbooks in a folder and its subfolders, and those folders.
// It leaves out hidden folders, where the backups are.
func Walk(root string, folder, workbook func(path string)) error {
	// The separator makes WalkDir follow a root that is a link.
	return filepath.WalkDir(root+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		top := filepath.Clean(path) == filepath.Clean(root)
		switch {
		case err != nil && top:
			return err
		case err != nil: // one unreadable subfolder must not hide the rest
		case entry.IsDir() && !top && strings.HasPrefix(entry.Name(), "."):
			return filepath.SkipDir
		case entry.IsDir():
			folder(filepath.Clean(path))
		case sheets.IsWorkbook(path):
			workbook(path)
		}
		return nil
	})
}

// signature changes whenever a file is worth another look; it is "" for one that
// is not there. While results wait outside it, locks count too.
func signature(path string, waiting bool) string {
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	text := fmt.Sprint(info.Size(), info.ModTime().UnixNano(), info.Mode())
	if waiting {
		text += sheets.Held(path)
		entries, _ := os.ReadDir(filepath.Dir(path))
		for _, entry := range entries {
			if isLock(entry.Name()) {
				text += entry.Name()
			}
		}
	}
	return text
}

func isLock(name string) bool {
	return strings.HasPrefix(name, "~$") || strings.HasPrefix(name, ".~lock.")
}

package sheets

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// ErrChanged says that a workbook was saved again after it had been read, so
// nothing was written.
var ErrChanged = errors.New("the workbook was saved again while it was being planned")

// errHeld says that another program has the file open.
var errHeld = errors.New("it is open in another program")

const (
	// Folder is the one beside a workbook that holds its last few originals.
	Folder      = ".millplan"
	keptBackups = 5
)

// reached is called between the steps of a save, where tests make things go wrong.
var reached = func(step string) error { return nil }

// replace puts new content at a path, so that the file is at every moment
// either all that it was or all that it should be. The original is what it must
// still hold, or nil when it must not exist.
func replace(path string, original []byte, content spliced, keepOriginal bool) error {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	temp, err := stage(path, content)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(temp) }() // gone already, if all went well
	if keepOriginal && original != nil {
		if err := backUp(path, original); err != nil {
			return fmt.Errorf("keeping a copy of the original: %w", err)
		}
	}
	if lockFile(path) != "" {
		return errHeld
	}
	now, err := readFile(path)
	if absent := errors.Is(err, fs.ErrNotExist); absent != (original == nil) || err == nil && !bytes.Equal(now, original) {
		return ErrChanged
	} else if absent || err == nil {
		err = swapIn(temp, path, original, content.data)
	}
	if sharingViolation(err) {
		return errHeld
	}
	syncFolder(filepath.Dir(path))
	return err
}

// swapIn exchanges the two files where the system can, so that a save which has
// landed since the last check is seen, and put back.
func swapIn(temp, path string, original, ours []byte) error {
	if err := reached("checked"); err != nil {
		return err
	}
	if original == nil || exchange(temp, path) != nil {
		return os.Rename(temp, path)
	}
	_ = reached("exchanged")
	if displaced, err := readFile(temp); err == nil && bytes.Equal(displaced, original) {
		return nil
	}
	if now, err := readFile(path); err == nil && !bytes.Equal(now, ours) { // she has saved yet again
		return ErrChanged
	}
	return cmp.Or(os.Rename(temp, path), ErrChanged)
}

// stage writes content beside a path, with that file's permissions, and checks what reached the disk.
func stage(path string, content spliced) (temp string, err error) {
	temp, err = writeTemp(path, path, content.data)
	if err != nil {
		return "", err
	}
	written, err := os.ReadFile(temp)
	if err == nil && !bytes.Equal(written, content.data) {
		err = errors.New("it reads back differently")
	}
	if err == nil {
		err = content.verify(written)
	}
	if err != nil {
		_ = os.Remove(temp)
		return "", fmt.Errorf("the new copy failed its check, so the workbook was left as it is: %w", err)
	}
	return temp, nil
}

// writeTemp writes a file beside a path, with the permissions and owner of a model, if that exists.
func writeTemp(path, model string, data []byte) (string, error) {
	temp := filepath.Join(filepath.Dir(path), newTempName())
	info, noModel := os.Stat(model)
	mode := fs.FileMode(0o666)
	if noModel == nil {
		mode = 0o600
	}
	file, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return "", err
	}
	_, err = file.Write(data)
	err = cmp.Or(err, reached("written"))
	if noModel == nil {
		inherit(file, model, info)
	}
	if err = cmp.Or(err, file.Sync(), file.Close()); err != nil {
		_ = os.Remove(temp)
		if failure, ok := errors.AsType[*fs.PathError](err); ok { // the temporary name would mean nothing to her
			err = fmt.Errorf("writing in %s: %w", filepath.Dir(path), failure.Err)
		}
		return "", err
	}
	return temp, nil
}

// writeAside writes a file in the Folder beside a workbook, no more open to others than the workbook.
func writeAside(workbook, name string, data []byte) error {
	folder := filepath.Join(filepath.Dir(workbook), Folder)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	temp, err := writeTemp(filepath.Join(folder, name), workbook, data)
	if err == nil {
		err = os.Rename(temp, filepath.Join(folder, name))
	}
	return err
}

const backupTime = "20060102T150405.000000Z"

func backUp(path string, original []byte) error {
	extension := filepath.Ext(path)
	stem := strings.TrimSuffix(filepath.Base(path), extension) + "."
	if err := writeAside(path, stem+time.Now().UTC().Format(backupTime)+extension, original); err != nil {
		return err
	}
	folder := filepath.Join(filepath.Dir(path), Folder)
	entries, err := os.ReadDir(folder) // sorted by name, and so by age
	entries = slices.DeleteFunc(entries, func(entry fs.DirEntry) bool {
		_, notOne := time.Parse(backupTime, strings.TrimSuffix(strings.TrimPrefix(entry.Name(), stem), extension))
		return notOne != nil
	})
	for _, old := range entries[:max(len(entries)-keptBackups, 0)] {
		_ = os.Remove(filepath.Join(folder, old.Name())) // one too many does no harm
	}
	return err
}

// syncFolder makes a rename last through a power cut, where the system can.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

// lockFile is the file by which Excel or LibreOffice says that a workbook is open, or "".
func lockFile(path string) string {
	folder, name := filepath.Split(path)
	for _, lock := range []string{"~$" + name, ".~lock." + name + "#"} {
		if _, err := os.Lstat(folder + lock); err == nil {
			return folder + lock
		}
	}
	// Office drops up to two letters from a long name. That could also be the
	// lock of a workbook that has the shorter name.
	for letters, drop := []rune(name), 1; drop <= 2 && len(letters) > drop; drop++ {
		short := string(letters[drop:])
		if _, err := os.Lstat(folder + "~$" + short); err == nil {
			if _, err := os.Lstat(folder + short); err != nil {
				return folder + "~$" + short
			}
		}
	}
	return ""
}

// Held says why the file at a path can't be replaced just now, or is "".
func Held(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil && lockFile(path) == "" {
		path = resolved
	}
	if lock := lockFile(path); lock != "" {
		const old = 12 * time.Hour
		if info, err := os.Lstat(lock); err == nil && time.Since(info.ModTime()) > old {
			return fmt.Sprintf("it seems to be open, though its lock file dates from %s. If nobody has it open, delete the hidden file %s",
				info.ModTime().Format("2006-01-02 15:04"), lock)
		}
		return "it is open in Excel or LibreOffice"
	}
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_ = file.Close()
	}
	switch {
	case markedReadOnly(info) || errors.Is(err, fs.ErrPermission):
		return "it is read-only"
	case sharingViolation(err):
		return errHeld.Error()
	}
	return ""
}

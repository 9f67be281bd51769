package mip

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

func open(path string) (uintptr, error) {
	flags := uintptr(windows.LOAD_LIBRARY_SEARCH_DEFAULT_DIRS)
	if filepath.IsAbs(path) {
		flags |= windows.LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR // its own libraries lie beside it
	}
	handle, err := windows.LoadLibraryEx(path, 0, flags)
	// Windows says the same of a library that is absent and of one that lacks another.
	if _, absent := os.Stat(path); absent == nil && errors.Is(err, windows.ERROR_MOD_NOT_FOUND) {
		err = fmt.Errorf("it needs the Microsoft Visual C++ Redistributable for x64, vc_redist.x64.exe; install that from Microsoft: %w", err)
	}
	return uintptr(handle), err
}

func symbol(library uintptr, name string) (uintptr, error) {
	return windows.GetProcAddress(windows.Handle(library), name)
}

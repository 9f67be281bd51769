package models

import "github.com/millplan/millplan/models/internal/mip"

// Library describes the HiGHS that the planners use.
type Library struct {
	Path    string
	Version string
	// Origin says in words where it was found, such as "the cache folder".
	Origin string
	// Fetched is true when this process had to download it.
	Fetched bool
}

// HiGHS finds and loads the LP and MIP solver, downloading it once if need be.
// The error says exactly how to get it. Solve does the same by itself; call
// this first to keep a download out of the time limit.
func HiGHS() (Library, error) {
	found, err := mip.Load()
	return Library(found), err
}

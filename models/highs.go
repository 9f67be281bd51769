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

// HiGHSVersion is the HiGHS that is downloaded when none is found.
const HiGHSVersion = mip.Version

// HiGHSSystems lists the systems that HiGHS is published for, such as "linux/amd64".
func HiGHSSystems() []string { return mip.Systems() }

// HiGHSFiles downloads what a program must carry to solve on a system with no
// network. The keys are slash-separated paths from the program's folder: the
// libraries, and their licences under "licenses/". With msvc, the files for
// Windows include Microsoft's C++ runtime, which has terms of its own.
func HiGHSFiles(system string, msvc bool) (map[string][]byte, error) { return mip.Bundle(system, msvc) }

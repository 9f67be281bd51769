//go:build !linux && !darwin

package main

import "os"

// On Windows a venv's Python is only a launcher, whose size would mislead. So none is given.
func peakWhileAlive(int) int64 { return 0 }

func peakAfterExit(*os.ProcessState) int64 { return 0 }

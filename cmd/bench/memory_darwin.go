package main

import (
	"os"
	"syscall"
)

func peakWhileAlive(int) int64 { return 0 }

func peakAfterExit(state *os.ProcessState) int64 {
	if state == nil {
		return 0
	}
	return state.SysUsage().(*syscall.Rusage).Maxrss
}

package main

import (
	"fmt"
	"os"
)

// Linux's rusage starts from the parent's peak, which would hide a small child's.
func peakAfterExit(*os.ProcessState) int64 { return 0 }

func peakWhileAlive(pid int) int64 {
	var kilobytes int64
	_, _ = fmt.Sscan(procField(fmt.Sprintf("/proc/%d/status", pid), "VmHWM"), &kilobytes)
	return kilobytes << 10
}

package watch

import (
	"os/exec"
	"syscall"

	"golang.org/x/sys/windows"
)

// startYielding starts a process that gives way to all others.
func startYielding(command *exec.Cmd) error {
	command.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.BELOW_NORMAL_PRIORITY_CLASS}
	return command.Start()
}

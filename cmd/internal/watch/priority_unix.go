//go:build !windows

package watch

import (
	"os/exec"
	"syscall"
)

// startYielding starts a process that gives way to all others. Its own
// process group is what lets the priority reach each of its threads.
func startYielding(command *exec.Cmd) error {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	err := command.Start()
	if err == nil {
		_ = syscall.Setpriority(syscall.PRIO_PGRP, command.Process.Pid, 15) // at worst it shares the cores evenly
	}
	return err
}

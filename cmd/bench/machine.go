package main

import (
	"cmp"
	"os"
	"os/exec"
	"runtime"
	"strings"

	"github.com/millplan/millplan/models"
)

// machine is what the figures depend on.
type machine struct {
	CPU    string   `json:"cpu"`
	Cores  int      `json:"cores"`
	System string   `json:"system"`
	Commit string   `json:"commit"`
	Go     string   `json:"go"`
	HiGHS  string   `json:"highs"`
	Peers  []string `json:"peers,omitempty"`
}

func describeMachine() machine {
	library, _ := models.HiGHS()
	return machine{
		CPU: cmp.Or(cpuName(), "unknown CPU"), Cores: models.Options{}.Cores(), System: runtime.GOOS + "/" + runtime.GOARCH,
		Commit: cmp.Or(output("git", "describe", "--always", "--dirty"), "of unknown commit"), // go run stamps no revision
		Go:     runtime.Version(), HiGHS: cmp.Or(library.Version, "missing"),
	}
}

func cpuName() string {
	switch runtime.GOOS {
	case "darwin":
		return output("sysctl", "-n", "machdep.cpu.brand_string")
	case "windows":
		return os.Getenv("PROCESSOR_IDENTIFIER")
	}
	return procField("/proc/cpuinfo", "model name")
}

// procField is a value from a file of "name: value" lines, or "".
func procField(path, name string) string {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// output is what a command prints, or "" if it can't be run.
func output(name string, args ...string) string {
	text, _ := exec.Command(name, args...).Output()
	return strings.TrimSpace(string(text))
}

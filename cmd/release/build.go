package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const programPackage = "github.com/millplan/millplan/cmd/millplan"

type system struct{ os, arch string }

func systemsOf(names []string) (systems []system) {
	for _, name := range names {
		goos, goarch, _ := strings.Cut(name, "/")
		systems = append(systems, system{goos, goarch})
	}
	return systems
}

func (s system) String() string { return s.os + "/" + s.arch }

func (s system) program() string {
	if s.os == "windows" {
		return "millplan.exe"
	}
	return "millplan"
}

// goTool asks for the oldest processors, whatever this machine's settings are.
func (s system) goTool(args ...string) (string, error) {
	return output([]string{"CGO_ENABLED=0", "GOOS=" + s.os, "GOARCH=" + s.arch, "GOAMD64=v1", "GOARM64=v8.0"}, "go", args...)
}

func (r release) program(s system) (files, error) {
	scratch, err := os.MkdirTemp("", "millplan-release-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	path := filepath.Join(scratch, s.program())
	if _, err := s.goTool("build", "-trimpath", "-ldflags", "-s -w -X main.version="+r.version, "-o", path, programPackage); err != nil {
		return nil, err
	}
	data, err := os.ReadFile(path)
	return files{s.program(): data}, err
}

func output(env []string, program string, args ...string) (string, error) {
	command := exec.Command(program, args...)
	command.Env, command.Stderr = append(os.Environ(), env...), os.Stderr
	text, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", program, args[0], err)
	}
	return strings.TrimSpace(string(text)), nil
}

package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/millplan/millplan/models"
)

// version is stamped by cmd/release.
var version string

// describeVersion names the pinned HiGHS, since loading the real one could start a download; doctor does that.
func describeVersion() string {
	built := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		built = info.Main.Version
	}
	return fmt.Sprintf("%s %s/%s, for HiGHS %s", cmp.Or(version, built, "(devel)"), runtime.GOOS, runtime.GOARCH, models.HiGHSVersion)
}

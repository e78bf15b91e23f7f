package main

import (
	"runtime"
	"runtime/debug"
)

// version is set by scripts/release.
var version string

// describeVersion names the release or, in a build from a clone, what Go knows of the commit.
func describeVersion() string {
	name := version
	if build, ok := debug.ReadBuildInfo(); name == "" && ok {
		name = build.Main.Version
	}
	return name + " " + runtime.GOOS + "/" + runtime.GOARCH
}

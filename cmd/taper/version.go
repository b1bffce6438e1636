package main

import (
	"runtime/debug"
	"strings"
)

// version is stamped in by a release build.
var version string

func currentVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return "devel"
}

func versionCommand() *command {
	return &command{
		name: "version", summary: "print Taper's version", about: "Prints Taper's version.",
		run: func(c *console, args []string) error {
			if len(args) > 0 {
				return wrongCallf("version takes no arguments")
			}
			c.result("taper %s", currentVersion())
			return nil
		},
	}
}

package main

import (
	"os"
	"runtime/debug"
	"strings"

	"github.com/taper/taper/internal/base/files"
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

// exactVersion also tells apart the builds that share a version, by their bytes.
func exactVersion() string {
	v := currentVersion()
	if path, err := os.Executable(); err == nil && (v == "devel" || strings.HasSuffix(v, "+dirty")) {
		if data, err := files.Read(path); err == nil {
			return v + " " + files.Content{data}.Digest()[:16]
		}
	}
	return v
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

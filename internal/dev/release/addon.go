package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
)

// blenderPlatform turns a target into Blender's name for it.
var blenderPlatform = strings.NewReplacer("darwin", "macos", "amd64", "x64")

// addOn returns the add-on's ZIP. For a target it holds that target's program, and
// Blender installs it nowhere else.
func addOn(version, target string, built []member) (member, error) {
	members, errGather := gather(filepath.Join("integrations", "blender", "taper"), ".")
	name, lines := "taper-blender-"+version[1:], fmt.Sprintf("version = %q", version[1:])
	if target != "" {
		name += "-" + target
		lines += fmt.Sprintf("\nplatforms = [%q]", blenderPlatform.Replace(target))
	}
	numbers := versionPattern.FindStringSubmatch(version)[1:4]
	stamp := strings.NewReplacer(`version = "0.0.0"`, lines, `"version": (0, 0, 0)`, `"version": (`+strings.Join(numbers, ", ")+`)`)
	for i := range members {
		members[i].data = []byte(stamp.Replace(string(members[i].data)))
	}
	for _, m := range built {
		m.name = "bin/" + m.name
		members = append(members, m)
	}
	data, err := zipped("taper", members)
	return member{name: name + ".zip", data: data}, errors.Join(errGather, err)
}

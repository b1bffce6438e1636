package pipeline

import (
	"fmt"

	"github.com/taper/taper/internal/base/files"
)

// Reserved are the files that a command writes besides its outputs, such as a
// time map, by the flags that name them. They must replace nothing that it uses.
type Reserved map[string]string

// Check refuses any of some paths that is reserved, saying what it is.
func (r Reserved) Check(paths []string, what string) error {
	for flag, reserved := range r {
		for _, path := range paths {
			if reserved != "" && path != "" && (files.Same(path, reserved) || files.Resolve(path) == files.Resolve(reserved)) {
				return fmt.Errorf("%s %s: that is %s, and would be lost; choose another name", flag, reserved, what)
			}
		}
	}
	return nil
}

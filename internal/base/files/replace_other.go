//go:build !windows

package files

import "os"

func replace(temporary, path string) error { return os.Rename(temporary, path) }

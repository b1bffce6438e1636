package format

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/taper/taper/internal/base/files"
)

// Glob returns the file that a path names or else, in order, the animation files that it
// fits as a glob or holds as a folder.
func Glob(pattern string) (paths []string) {
	if files.Exists(pattern) && !files.IsFolder(pattern) {
		return []string{pattern}
	}
	if entries, err := os.ReadDir(pattern); err == nil {
		for _, entry := range entries {
			paths = append(paths, filepath.Join(pattern, entry.Name()))
		}
	} else {
		paths, _ = doublestar.FilepathGlob(pattern) // a malformed one fits nothing
	}
	slices.Sort(paths)
	return slices.DeleteFunc(paths, func(path string) bool {
		return !OfPath(path).Readable() || OfPath(path).Drawing || strings.HasPrefix(filepath.Base(path), "._") || files.IsFolder(path)
	})
}

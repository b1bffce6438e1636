package batch

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/textenc"
)

// A found is an input, and its place in the tree that the output mirrors.
type found struct {
	path, rel string
	err       error
	walked    bool
}

// A finder expands what the user named into files.
type finder struct {
	found []found
	// avoid is the output folder, if it exists, which is not read back.
	avoid fs.FileInfo
	// passed counts the files that only a glob of their own takes.
	passed   map[*format.Format]int
	passedIn string
}

// isGlob reports whether an argument is a pattern rather than a file's name.
func isGlob(arg string) bool { return strings.ContainsAny(arg, "*?[{") && !files.Exists(arg) }

// add expands an argument. A file goes to rel; what a folder or a glob holds
// keeps its place below the folder or the glob's fixed part.
func (f *finder) add(arg, rel string) {
	readable := format.Titles(func(f *format.Format) bool { return f.Readable() && !f.ByGlob })
	before, nothing := len(f.found), "it holds no "+readable+" file"
	switch {
	case files.IsFolder(arg):
		f.walk(arg, "", nil, "")
	case isGlob(arg):
		base, pattern := doublestar.SplitPattern(filepath.ToSlash(arg))
		if nothing = "no " + readable + " file matches it"; !doublestar.ValidatePattern(pattern) {
			nothing = "there is no such file, and it is not a sound glob"
		} else if files.IsFolder(base) {
			f.walk(filepath.FromSlash(base), "", nil, pattern)
		}
	default:
		f.found = append(f.found, found{path: arg, rel: rel})
	}
	if len(f.found) == before {
		f.found = append(f.found, found{path: arg, rel: rel, err: fault.In(arg, errors.New(nothing))})
	}
}

// walk adds the files under root/rel that fit a pattern, or all if it is "". A
// folder that fits gives all that it holds. Links are followed, but not in a circle.
func (f *finder) walk(root, rel string, above []fs.FileInfo, pattern string) {
	folder := filepath.Join(root, rel)
	info, err := os.Stat(folder)
	same := func(other fs.FileInfo) bool { return other != nil && os.SameFile(info, other) }
	if err == nil && (slices.ContainsFunc(above, same) || rel != "" && same(f.avoid)) {
		return
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		f.found = append(f.found, found{path: folder, rel: rel, err: fault.In(folder, err)})
	}
	for _, entry := range entries {
		name := entry.Name()
		path, inner := filepath.Join(folder, name), filepath.Join(rel, name)
		fits := pattern == "" || doublestar.MatchUnvalidated(pattern, filepath.ToSlash(inner))
		switch nested := entry.IsDir() || files.MayLead(entry.Type()) && files.IsFolder(path); {
		case name == ".git" || name == stateFolder || strings.HasPrefix(name, "._"): // the last are macOS's resource forks
		case nested && fits && !strings.Contains(pattern, "**"):
			f.walk(root, inner, append(above, info), "")
		case nested && (strings.Contains(pattern, "**") || len(above) < strings.Count(pattern, "/")):
			f.walk(root, inner, append(above, info), pattern)
		case !nested && fits && !files.IsStream(entry.Type()) && format.OfPath(name).Readable():
			f.take(found{path: path, rel: inner, walked: true}, root, pattern)
		}
	}
}

// take adds a file, unless its format must be asked for and the pattern does not.
func (f *finder) take(file found, root, pattern string) {
	kind := format.OfPath(file.path)
	if !kind.ByGlob || strings.Contains(strings.ToLower(path.Base(pattern)), kind.Name) {
		f.found = append(f.found, file)
		return
	}
	if f.passed == nil {
		f.passed, f.passedIn = map[*format.Format]int{}, filepath.Clean(root)
	}
	f.passed[kind]++
}

// passedOver says what was left out, and how to take it, or returns "".
func (f *finder) passedOver() string {
	for kind, count := range f.passed {
		verb := map[bool]string{true: "file is", false: "files are"}[count == 1]
		return fmt.Sprintf("%d %s %s passed over; a glob such as '%s/**/*%s' takes them", count, kind.Title, verb, filepath.ToSlash(f.passedIn), kind.Extensions[0])
	}
	return ""
}

// Expand returns the files that some files, folders and globs stand for, and
// a note of any that they pass over.
func Expand(args []string) (paths []string, passed string, err error) {
	var f finder
	for _, arg := range args {
		f.add(arg, "")
	}
	for _, in := range f.found {
		paths, err = append(paths, in.path), cmp.Or(err, in.err)
	}
	return paths, f.passedOver(), err
}

// ParseList reads paths, one to a line or with a zero byte after each.
func ParseList(data []byte) (paths []string) {
	data, _ = textenc.Narrow(data)
	text := string(data)
	if strings.Contains(text, "\x00") {
		return strings.FieldsFunc(text, func(r rune) bool { return r == 0 })
	}
	for _, line := range strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		// A name may really have space or quotes around it, or bytes of a code page.
		tidy := textenc.Legible(strings.Trim(line, " \t\"\x1a"))
		if tidy != line && files.Exists(line) {
			tidy = line
		}
		if tidy != "" {
			paths = append(paths, tidy)
		}
	}
	return paths
}

// addListed adds the files of a list, which keep their paths: from the current
// folder, or for those outside it, from the deepest folder that holds them all.
func (f *finder) addListed(paths []string) {
	here, _ := os.Getwd() // without it, Abs fails too and paths stay as they are
	outside, absolute := "", make([]string, len(paths))
	for i, path := range paths {
		if absolute[i], _ = filepath.Abs(path); files.Under(absolute[i], here) {
			continue
		}
		if outside == "" {
			outside = filepath.Dir(absolute[i])
		}
		for !files.Under(absolute[i], outside) && filepath.Dir(outside) != outside {
			outside = filepath.Dir(outside)
		}
	}
	for i, path := range paths {
		rel, err := filepath.Rel(here, absolute[i])
		if err != nil || !filepath.IsLocal(rel) {
			rel, err = filepath.Rel(outside, absolute[i])
		}
		if err != nil || !filepath.IsLocal(rel) {
			rel = filepath.Base(path)
		}
		if files.IsFolder(path) {
			continue // as find lists them; their files are listed too
		}
		f.add(path, rel)
	}
}

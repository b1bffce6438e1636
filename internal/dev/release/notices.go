package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`)

// notices returns the licences of Go and of every module in the binary, which
// their terms ask to be passed on with it.
func notices(goTool func(args ...string) (string, error)) ([]byte, error) {
	list, errList := goTool("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}", "./cmd/taper")
	root, errRoot := goTool("env", "GOROOT")
	if err := errors.Join(errList, errRoot); err != nil {
		return nil, err
	}
	modules := slices.Compact(slices.Sorted(slices.Values(strings.FieldsFunc(list, func(r rune) bool { return r == '\n' }))))
	text := []byte("Taper's binary holds the following work of others, under these terms.\n")
	for _, module := range append([]string{"Go\t" + root}, modules...) {
		name, dir, _ := strings.Cut(module, "\t")
		entries, err := os.ReadDir(dir)
		entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return e.IsDir() || !licenceName.MatchString(e.Name()) })
		if err != nil || len(entries) == 0 && dir != root { // some systems package Go's own apart
			return nil, errors.Join(fmt.Errorf("no licence is found for %s", name), err)
		}
		text = fmt.Appendf(text, "\n==== %s\n", name)
		for _, entry := range entries {
			licence, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return nil, err
			}
			text = append(append(text, '\n'), licence...)
		}
	}
	return text, nil
}

package pipeline

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/exporters"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
)

// saveParts writes each of some clips as a file of its own, named for it, in the output's
// folder. In a batch, each input's go in a folder of that name. None is written unless all can be.
func (p *Pipeline) saveParts(doc *anim.Document, parts []int, options exporters.Options, out *Outcome) error {
	folder, extension := filepath.Dir(out.Output), filepath.Ext(out.Output)
	if p.Many {
		folder = strings.TrimSuffix(out.Output, extension)
	}
	paths := make([]string, len(parts))
	for n, clip := range parts {
		name := doc.Clips[clip].Name
		if strings.ContainsAny(name, `/\:*?"<>|`) || strings.ContainsFunc(name, unicode.IsControl) || !filepath.IsLocal(name) {
			return fmt.Errorf("%s: the part %q cannot be a file's name; choose another", Name(out.Input), name)
		}
		paths[n] = filepath.Join(folder, name+extension)
		if slices.ContainsFunc(paths[:n], func(path string) bool { return strings.EqualFold(path, paths[n]) }) {
			return fmt.Errorf("%s: two parts differ only in case, as %s, and some systems would take them for one", Name(out.Input), paths[n])
		}
	}
	if err := cmp.Or(p.Reserved.Check(paths, "the output"), checkUnread(paths, append(p.Settings.Reads(), out.Read[1:]...))); err != nil {
		return err
	}
	options.Clips = nil
	for _, rehearse := range slices.Compact([]bool{true, options.DryRun}) {
		options.DryRun, out.Written = rehearse, nil
		var warnings warning.List
		for n, clip := range parts {
			one := *doc
			one.Clips = doc.Clips[clip : clip+1]
			result, err := exporters.Save(&one, paths[n], options)
			if err != nil {
				return err
			}
			out.Written, warnings = append(out.Written, result.Files...), append(warnings, warning.Join(result.Warnings, result.WarningKinds)...)
		}
		if rehearse {
			out.Warnings = append(out.Warnings, slices.Compact(warnings)...)
		}
	}
	out.Parts = paths
	return nil
}

// checkUnread refuses outputs that would replace files that were read.
func checkUnread(outputs, read []string) error {
	var inputs files.Set
	for _, path := range read {
		inputs.Add(path, path)
	}
	for _, path := range outputs {
		if inputs.Label(path) != "" {
			return fmt.Errorf("%s: that is an input, and would be lost; choose another name", path)
		}
	}
	return nil
}

package studio

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/taper/taper/internal/base/files"
)

// An earlier is work that was saved before this start, with the names to go on under.
type earlier struct {
	record
	output, recipeOut string
	// recipe is the file that has the work, unless the record has.
	recipe string
}

// findEarlier returns the input's last saved work under the names that were given, or
// else under those that the studio gives. It is called before any are filled in.
func (c *Config) findEarlier(suffix string, recipes bool) (found *earlier) {
	outputs := []string{c.Output}
	if c.Output == "" {
		outputs = recorded(c.Input, suffix)
	}
	for _, output := range outputs {
		r := readRecord(output)
		if r != nil && (r.Drawings == nil) == recipes && files.Same(beside(output, r.Input), c.Input) && (found == nil || r.Saved.After(found.Saved)) {
			found = &earlier{record: *r, output: output}
		}
	}
	if !recipes {
		return found
	}
	if found != nil {
		found.recipe = beside(found.output, found.Recipe)
		// A record may come from anywhere, so it cannot choose where to write.
		if found.recipeOut = cmp.Or(c.RecipeOut, newName(found.output, "", ".json")); c.RecipeOut == "" && numbered(found.output, "", ".json").MatchString(found.Recipe) {
			found.recipeOut = found.recipe
		}
	}
	if holdsData(c.RecipeOut) && (found == nil || !files.Same(found.recipe, c.RecipeOut)) {
		return &earlier{recipe: c.RecipeOut, recipeOut: c.RecipeOut, output: cmp.Or(c.Output, newOutput(c.Input, suffix))}
	}
	return found
}

// numbered matches the base names that newName gives.
func numbered(beside, suffix, extension string) *regexp.Regexp {
	stem := strings.TrimSuffix(filepath.Base(beside), filepath.Ext(beside)) + suffix
	return regexp.MustCompile(`^` + regexp.QuoteMeta(strings.ToValidUTF8(stem, "\uFFFD")) + `(-\d+)?` + regexp.QuoteMeta(strings.ToValidUTF8(extension, "\uFFFD")) + `$`)
}

// recorded returns the outputs that the studio named for an input, and has records of.
func recorded(input, suffix string) (outputs []string) {
	folder, _ := filepath.Split(input)
	entries, _ := os.ReadDir(filepath.Join(folder, recordFolder)) // then none is found
	own := numbered(input, suffix, filepath.Ext(input))
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), recordEnding); ok && own.MatchString(name) {
			outputs = append(outputs, folder+name)
		}
	}
	return outputs
}

// offer describes the earlier work, if it is still to be taken up or passed over.
func (k *keeper) offer(struct{}) (any, error) {
	e := k.earlier
	if e == nil {
		return map[string]any{"unsaved": k.unsaved}, nil
	}
	notes := []string{}
	if e.Digest != "" && e.Digest != k.read {
		notes = append(notes, filepath.Base(k.Input)+" has changed since, so check that the work still fits it.")
	}
	for _, path := range []string{e.output, e.recipe} {
		if sum := e.Written[relativeTo(filepath.Dir(e.output), path)]; sum != "" && holdsData(path) && sum != digest(path) {
			notes = append(notes, path+" has been changed by something else. Save will ask before it replaces that.")
		}
	}
	offer := map[string]any{"from": cmp.Or(e.recipe, e.output), "output": e.output, "afresh": k.Output, "notes": notes}
	if !e.Saved.IsZero() {
		offer["saved"] = e.Saved
	}
	return map[string]any{"unsaved": k.unsaved, "earlier": offer}, nil
}

// goOn takes the earlier work up, and its names with it.
func (k *keeper) goOn(struct{}) (any, error) {
	e := k.earlier
	if e == nil {
		return nil, errors.New("there is no saved work to go on from")
	} else if err := k.work.resume(e); err != nil {
		return nil, fmt.Errorf("the saved work does not fit: %w", err)
	}
	k.adopt()
	return struct{}{}, nil
}

func (k *keeper) adopt() {
	e := k.earlier
	if k.Output, k.RecipeOut, k.earlier = e.output, e.recipeOut, nil; e.Written != nil {
		k.written = e.Written
	}
}

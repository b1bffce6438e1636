// Package arrange decides which clips a document has: it takes clips in from other
// files, and splits, merges, joins, renames and drops them. It comes before retiming.
package arrange

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/retime"
)

// Options say how to arrange. The zero value changes nothing. Each field is the flag of
// taper retime with the same name, and text is written as it is there. The steps apply in
// the order of the fields.
type Options struct {
	// SourceFPS, KeepRestFrame and SourceUp say what the source is like, as for retiming.
	SourceFPS     float64
	KeepRestFrame bool
	SourceUp      string

	// Add lists files, or globs, whose clips to take in. AllowDirs is as for reading.
	Add, AllowDirs []string
	// Clips chooses among the clips as read and added. The default is all.
	Clips []string

	// Split replaces the one chosen clip by parts, each "NAME=A:B". SplitFrom names a
	// table of more, with the columns name, start and end.
	Split     []string
	SplitFrom string
	// Merge names one clip that plays the chosen ones at once.
	Merge string
	// Join names one clip that plays them in turn, each pair overlapping by the TIME Blend.
	Join, Blend string

	// Rename lists "OLD=NEW".
	Rename []string
	// Only drops the clips that were not chosen.
	Only bool
}

// A Result says what was done.
type Result struct {
	// Clips are the indices of the chosen clips, or of what was made of them.
	Clips []int
	// Files are those that were read, sidecars included.
	Files    []string
	Warnings []string
	// WarningKinds has the kind of each warning, as docs/compatibility.md lists them.
	WarningKinds []string
}

func (o *Options) splits() bool { return len(o.Split) > 0 || o.SplitFrom != "" }

// Validate reports what is wrong with the options whatever the document.
func (o Options) Validate() error {
	var given []string
	for i, on := range []bool{o.splits(), o.Merge != "", o.Join != ""} {
		if on {
			given = append(given, []string{"--split", "--merge", "--join"}[i])
		}
	}
	if len(given) > 1 {
		return fmt.Errorf("%s each make new clips of the chosen ones; use one", strings.Join(given, " and "))
	}
	if _, err := timebase.ParseMoment(cmp.Or(o.Blend, "0")); err != nil {
		return fmt.Errorf("--blend %s: %w", o.Blend, err)
	} else if o.Blend != "" && o.Join == "" {
		return errors.New("--blend overlaps the clips of --join, which is not given")
	}
	for _, text := range o.Rename {
		if old, name, _ := strings.Cut(text, "="); old == "" || name == "" {
			return fmt.Errorf("--rename %s: want OLD=NEW", text)
		}
	}
	_, err := parseParts(o.Split)
	return err
}

// An arrangement is the work on a copy of a document.
type arrangement struct {
	Options
	anim.Document
	chosen   []int
	files    []string
	warnings warning.List
	// named has the names that were given here, which must not repeat.
	named []string
}

// Apply arranges a document's clips. If it fails, the document is as it was.
func Apply(doc *anim.Document, options Options) (Result, error) {
	a := arrangement{Options: options, Document: *doc}
	a.Document.Clips = slices.Clone(doc.Clips)
	for _, step := range []func() error{options.Validate, a.add, a.choose, a.split, a.merge, a.join, a.rename, a.checkNames, a.only} {
		if err := step(); err != nil {
			return Result{}, err
		}
	}
	doc.Clips = a.Document.Clips
	result := Result{Clips: a.chosen, Files: a.files}
	result.Warnings, result.WarningKinds = a.warnings.Split()
	return result, nil
}

// choose keeps the order of the patterns for a join, and otherwise that of the file.
func (a *arrangement) choose() (err error) {
	if a.chosen, err = clips.Select(&a.Document, a.Options.Clips...); err != nil || a.Join == "" || a.Options.Clips == nil {
		return err
	}
	a.chosen = nil
	for _, pattern := range a.Options.Clips {
		found, _ := clips.Select(&a.Document, pattern) // each has matched
		a.chosen = append(a.chosen, found...)
	}
	return nil
}

// replace puts new clips in the place of the first of the chosen ones, and chooses them.
func (a *arrangement) replace(made ...anim.Clip) {
	first, kept := slices.Min(a.chosen), []anim.Clip(nil)
	for i, clip := range a.Document.Clips {
		if i == first {
			kept = append(kept, made...)
		} else if !slices.Contains(a.chosen, i) {
			kept = append(kept, clip)
		}
	}
	a.Document.Clips, a.chosen = kept, nil
	for i, clip := range made {
		a.chosen, a.named = append(a.chosen, first+i), append(a.named, clip.Name)
	}
}

// retimed returns a clip under some options, at the rate that the source really has.
func (a *arrangement) retimed(clip anim.Clip, options retime.Options) (anim.Clip, warning.List, error) {
	one := a.Document
	one.Clips, options.SourceFPS = []anim.Clip{clip}, a.SourceFPS
	report, err := retime.ApplyClip(&one, 0, options)
	if inner := errors.Unwrap(err); inner != nil {
		err = inner // the clip's name is said by the caller
	}
	return one.Clips[0], warning.Join(report.Warnings, report.WarningKinds), err
}

func (a *arrangement) rename() error {
	renamed := slices.Clone(a.Document.Clips)
	for _, text := range a.Rename {
		old, name, _ := strings.Cut(text, "=")
		found, err := clips.Select(&a.Document, old)
		if err == nil && len(found) > 1 {
			err = fmt.Errorf("%d clips fit %q; give an index from taper info", len(found), old)
		}
		if err != nil {
			return fmt.Errorf("--rename %s: %w", text, err)
		}
		renamed[found[0]].Name, a.named = name, append(a.named, name)
	}
	a.Document.Clips = renamed
	return nil
}

func (a *arrangement) only() error {
	if a.Only {
		kept := make([]anim.Clip, len(a.chosen))
		for n, i := range a.chosen {
			kept[n], a.chosen[n] = a.Document.Clips[i], n
		}
		a.Document.Clips = kept
	}
	return nil
}

// checkNames comes before clips are dropped, so that its indices are those of --rename.
func (a *arrangement) checkNames() error {
	seen := map[string]int{}
	for i, clip := range a.Document.Clips {
		if a.Only && !slices.Contains(a.chosen, i) {
			continue
		}
		if first, taken := seen[clip.Name]; taken && slices.Contains(a.named, clip.Name) {
			return fmt.Errorf("two clips would be named %q, those with the indices %d and %d; give one another name, as with --rename %q",
				clip.Name, first, i, fmt.Sprintf("%d=%s", i, a.freeName(clip.Name)))
		}
		seen[clip.Name] = i
	}
	return nil
}

// freeName returns a name with the first number after it that no clip has.
func (a *arrangement) freeName(name string) string {
	for n := 2; ; n++ {
		free := fmt.Sprintf("%s_%d", name, n)
		if !slices.ContainsFunc(a.Document.Clips, func(c anim.Clip) bool { return c.Name == free }) {
			return free
		}
	}
}

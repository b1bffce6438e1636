package settings

import (
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/retime"
)

// A Stack is all the settings of a run: a recipe's own, then those of its rules
// that match, in order, then the flags. Each wins over those before.
type Stack struct {
	Recipe Recipe
	Flags  Layer
	// Base holds what only the command line can say.
	Base Options
}

// ForFile returns the options for reading and writing a file.
func (s *Stack) ForFile(file string) Options { return s.ForClip(file, nil, -1) }

// ForClip returns the options for one clip of a file.
func (s *Stack) ForClip(file string, doc *anim.Document, clip int) Options {
	o := s.Base
	for _, l := range s.layers(file, doc, clip) {
		s.over(l, &o)
	}
	o.dropIdleGain()
	o.Arrange.AllowDirs, o.Arrange.KeepRestFrame, o.Arrange.SourceUp = o.Read.AllowDirs, o.Retime.KeepRestFrame, o.Write.SourceUp
	o.Retime.SourceUp = o.Write.SourceUp
	return o
}

// over puts a layer on top of some options.
func (s *Stack) over(l *Layer, o *Options) {
	s.displace(l, o)
	l.Over(o)
}

// displace clears what a layer excludes. Under a recipe of the first version, a ramp
// and pins do not add up across layers.
func (s *Stack) displace(l *Layer, o *Options) {
	l.displace(o)
	if s.Recipe.version == firstVersion && l.values[Find("ramp")] != nil {
		o.Retime.Pins = nil
	}
	if s.Recipe.version == firstVersion && l.values[Find("pin")] != nil {
		o.Retime.Ramp = nil
	}
}

// layers returns those that reach a clip, the lowest first.
func (s *Stack) layers(file string, doc *anim.Document, clip int) []*Layer {
	layers := []*Layer{&s.Recipe.own}
	for i := range s.Recipe.rules {
		if r := &s.Recipe.rules[i]; r.matchesFile(file) && r.matchesClip(doc, clip) {
			layers = append(layers, &r.Layer)
		}
	}
	return append(layers, &s.Flags)
}

// Fingerprint returns a digest of all the settings that can reach a file. It is
// stored by --update, so a setting that is not given must leave it unchanged.
func (s *Stack) Fingerprint(file string) string {
	text := fmt.Appendf(nil, "%q\n", s.Base.Write.Format)
	// Without rules for clips, it is the outcome that counts, however it is spelt.
	if !slices.ContainsFunc(s.Recipe.rules, func(r rule) bool { return r.clips != nil && r.matchesFile(file) }) {
		flat := s.Flat(file, nil, -1)
		maps.DeleteFunc(flat.values, func(s *Setting, values []string) bool {
			return s.Kind == Toggle && s.member(values) == false || s.Name == "tolerance" && s.member(values) == retime.DefaultTolerance
		})
		return files.Content{flat.appendTo(text)}.Digest()
	}
	if s.Recipe.version > firstVersion {
		text = fmt.Appendf(text, "version %d\n", s.Recipe.version)
	}
	text = s.Recipe.own.appendTo(text)
	for _, r := range s.Recipe.rules {
		if r.matchesFile(file) {
			text = r.appendTo(fmt.Appendf(text, "rule %q\n", r.clips))
		}
	}
	return files.Content{s.Flags.appendTo(append(text, "flags\n"...))}.Digest()
}

func (l *Layer) appendTo(text []byte) []byte {
	for _, s := range Table {
		if values := l.values[s]; values != nil && s.Name != "model" && !s.Path { // their content counts, not their place
			text = fmt.Appendf(text, "%s %#v\n", s.Name, s.member(values))
		}
	}
	if l.model != nil {
		text = fmt.Appendln(text, *l.model)
	}
	for _, s := range l.spans {
		text = fmt.Appendf(text, "span %v %v %v %v %q", s.Time, s.Distance, s.Profile, s.AccelGain, s.Ease)
		if s.Accel != nil {
			text = fmt.Appendf(text, " %v", *s.Accel)
		}
	}
	return text
}

// Any reports whether a test holds of the options that any one rule gives, or
// that no rule does.
func (s *Stack) Any(test func(*Options) bool) bool {
	return slices.ContainsFunc(append([]rule{{}}, s.Recipe.rules...), func(r rule) bool {
		o := s.Base
		for _, layer := range []*Layer{&s.Recipe.own, &r.Layer, &s.Flags} {
			s.over(layer, &o)
		}
		return test(&o)
	})
}

// Only reports whether no setting but some is given anywhere.
func (s *Stack) Only(names ...string) bool {
	layers := []*Layer{&s.Recipe.own, &s.Flags}
	for i := range s.Recipe.rules {
		layers = append(layers, &s.Recipe.rules[i].Layer)
	}
	for _, l := range layers {
		for setting := range l.values {
			if !slices.Contains(names, setting.Name) {
				return false
			}
		}
	}
	return !slices.ContainsFunc(layers, func(l *Layer) bool { return l.spans != nil })
}

// Validate reports what is wrong with the settings whatever the file.
func (s *Stack) Validate() (err error) {
	accel := s.Any(func(o *Options) bool {
		return len(o.Retime.Accel) > 0 || len(o.Retime.Spans) > 0 && o.Retime.AccelGain == 0
	})
	s.Any(func(o *Options) bool {
		if accel {
			o.dropIdleGain()
		}
		err = o.Validate()
		return err != nil
	})
	return err
}

// A rule is a layer for the files and clips that it names, or for all.
type rule struct {
	Layer
	files, clips []string
}

// matchesFile tries each glob on the end of the path, so that "walk*.bvh" and
// "hero/**" mean the same wherever the tree is.
func (r *rule) matchesFile(file string) bool {
	file = path.Clean(filepath.ToSlash(file))
	return r.files == nil || slices.ContainsFunc(r.files, func(glob string) bool {
		glob = strings.TrimPrefix(glob, "./")
		return doublestar.MatchUnvalidated(glob, file) || doublestar.MatchUnvalidated("**/"+glob, strings.TrimLeft(file, "/"))
	})
}

func (r *rule) matchesClip(doc *anim.Document, clip int) bool {
	return r.clips == nil || doc != nil && slices.ContainsFunc(r.clips, func(pattern string) bool {
		found, _ := clips.Select(doc, pattern) // a rule need not match in every file
		return slices.Contains(found, clip)
	})
}

// Reads returns the files that the settings came from, and those that they take in.
func (s *Stack) Reads() []string {
	paths := append(s.Models(), s.Recipe.path)
	s.Any(func(o *Options) bool {
		paths = append(paths, o.TakenIn()...)
		return false
	})
	return paths
}

// TakenIn returns the files that arranging reads, but for their sidecars.
func (o *Options) TakenIn() (paths []string) {
	for _, pattern := range o.Arrange.Add {
		paths = append(paths, format.Glob(pattern)...)
	}
	if o.Arrange.SplitFrom != "" {
		paths = append(paths, o.Arrange.SplitFrom)
	}
	return paths
}

// Models returns the files of the models that the settings name.
func (s *Stack) Models() []string {
	paths := []string{s.Flags.modelPath, s.Recipe.own.modelPath}
	for _, r := range s.Recipe.rules {
		paths = append(paths, r.modelPath)
	}
	return paths
}

// IdleRules describes the rules that fit no clip of a file whose clips were made or
// renamed. In any other file, a rule need not match.
func (s *Stack) IdleRules(file string, doc *anim.Document) (texts []string) {
	a := s.ForFile(file).Arrange
	if len(a.Split)+len(a.Rename) == 0 && a.SplitFrom+a.Merge+a.Join == "" {
		return nil
	}
	for i, r := range s.Recipe.rules {
		fits := func(pattern string) bool {
			_, err := clips.Select(doc, pattern)
			return err == nil
		}
		if len(r.clips) == 0 || !r.matchesFile(file) || slices.ContainsFunc(r.clips, fits) {
			continue
		}
		_, why := clips.Select(doc, r.clips[0])
		for _, text := range a.Rename {
			if old, name, _ := strings.Cut(text, "="); slices.Contains(r.clips, old) {
				why = fmt.Errorf("rules see clips by their new names, so write %q for %q", name, old)
			}
		}
		texts = append(texts, fmt.Sprintf("rule %d of the recipe has no effect: %v", i+1, why))
	}
	return texts
}

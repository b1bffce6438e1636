// Package settings is the one list of the options that flags and recipes share.
// Both become layers of settings, which fill one Options, so they cannot drift apart.
package settings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/arrange"
	"github.com/taper/taper/exporters"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/retime"
)

// Options are all that decides what a file becomes.
type Options struct {
	Read    importers.Options
	Arrange arrange.Options
	Retime  retime.Options
	Write   exporters.Options
}

// Validate reports what is wrong with the options whatever the file.
func (o *Options) Validate() error {
	return cmp.Or(o.Arrange.Validate(), o.Retime.Validate(), o.Write.Validate())
}

// Cycles reports whether any step finds, closes, repeats or paces a cycle, which takes
// the figure's poses and the ground.
func (o *Options) Cycles() bool {
	r := &o.Retime
	return r.Cycle != "" || r.Loop || r.Repeat > 1 || r.RootMotion == "remove" || r.GroundSpeed > 0
}

// dropIdleGain lets one layer give a gain or a model for the accelerations of others, which
// not every clip gets.
func (o *Options) dropIdleGain() {
	if len(o.Retime.Accel) == 0 {
		if o.Retime.AccelGain = 0; len(o.Retime.Spans) == 0 {
			o.Retime.Model = nil
		}
	}
}

// A Kind is the form of a setting's value.
type Kind int

// The kinds.
const (
	Toggle Kind = iota
	Positive
	Rate
	Numbers
	Text
	Texts
	Count
)

// A Setting is a flag, and the recipe key of the same name.
type Setting struct {
	Name, Group string
	// Value names the value in help.
	Value, Help string
	Kind        Kind
	// Since is the first version of the recipe format that has it, if that is not 1.
	Since int
	// Path says that its values name files, which in a recipe are from the recipe's folder.
	Path bool
	// Choices are words that it takes, for completion.
	Choices []string
	// WholeFile says that it cannot differ between the clips of a file.
	WholeFile bool

	set func(o *Options, values []string) error
	// displace clears what the setting excludes, where a lower layer set that.
	displace func(o *Options)
}

// Find returns the setting with a name, or nil.
func Find(name string) *Setting {
	if i := slices.IndexFunc(Table, func(s *Setting) bool { return s.Name == name }); i >= 0 {
		return Table[i]
	}
	return nil
}

// A Layer is settings given together: on a command line, or in one part of a recipe.
type Layer struct {
	values map[*Setting][]string
	spans  []retime.Span
	// model is what the setting of that name holds. Its path is from folder.
	model             *retime.Model
	folder, modelPath string
}

// Add gives a setting a value, written as on the command line. Lists grow;
// otherwise the last value counts.
func (l *Layer) Add(s *Setting, value string) error {
	if err := s.set(&Options{}, []string{value}); err != nil {
		return err
	}
	path := filepath.FromSlash(strings.ReplaceAll(value, `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(l.folder, path)
	}
	if s.Path && l.folder != "" {
		value = path
	} else if s.Name == "model" {
		l.modelPath = path
		var err error
		if l.model, err = openModel(path); err != nil {
			return err
		}
	}
	if l.values == nil {
		l.values = map[*Setting][]string{}
	}
	l.values[s] = append(l.values[s], value)
	return nil
}

// Empty reports whether the layer sets nothing.
func (l *Layer) Empty() bool { return l.values == nil && l.spans == nil }

// Over puts the layer on top of some options.
func (l *Layer) Over(o *Options) {
	l.displace(o)
	for s, values := range l.values {
		_ = s.set(o, values) // Add has checked them
	}
	if l.spans != nil {
		o.Retime.Spans = l.spans
	}
	if l.model != nil {
		o.Retime.Model = l.model
	}
}

// displace clears what the layer's settings exclude.
func (l *Layer) displace(o *Options) {
	if l.spans != nil {
		clearShapeAndGain(o)
	}
	for s := range l.values {
		if s.displace != nil {
			s.displace(o)
		}
	}
}

func (s *Setting) wholeFile() *Setting {
	s.WholeFile = true
	return s
}

func (s *Setting) since(version int) *Setting {
	s.Since = version
	return s
}

func (s *Setting) path() *Setting {
	s.Path = true
	return s
}

func (s *Setting) offering(choices ...string) *Setting {
	s.Choices = choices
	return s
}

func (s *Setting) displacing(displace func(*Options)) *Setting {
	s.displace = displace
	return s
}

func last(values []string) string { return values[len(values)-1] }

func splitAll(values []string) []string { return strings.Split(strings.Join(values, ","), ",") }

// splitPlain splits lists of times, but for any that may have a decimal comma:
// the retime splits those, and says so.
func splitPlain(lists []string) (entries []string) {
	for _, list := range lists {
		if _, doubtful := timebase.Pointed(list); doubtful {
			entries = append(entries, list)
		} else {
			entries = append(entries, strings.Split(list, ",")...)
		}
	}
	return entries
}

func parseNumber(text string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

func isNumber(text string) bool {
	_, ok := parseNumber(text)
	return ok
}

func toggle(name, group, help string, field func(*Options) *bool) *Setting {
	return &Setting{Name: name, Group: group, Help: help, Kind: Toggle, set: func(o *Options, values []string) (err error) {
		if *field(o), err = strconv.ParseBool(last(values)); err != nil {
			return errors.New("want true or false")
		}
		return nil
	}}
}

func positive(name, group, value, help string, field func(*Options) *float64) *Setting {
	return &Setting{Name: name, Group: group, Value: value, Help: help, Kind: Positive, set: func(o *Options, values []string) error {
		x, ok := parseNumber(last(values))
		if *field(o) = x; ok && x < 0 && name == "speed" {
			return errors.New("want a number above 0; to play backward, add --reverse")
		} else if pointed := strings.Replace(last(values), ",", ".", 1); !ok && isNumber(pointed) {
			return fmt.Errorf("want a number above 0, with a point for its decimals, as in %s", pointed)
		} else if !ok || x <= 0 {
			return errors.New("want a number above 0")
		}
		return nil
	}}
}

func count(name, group, help string, field func(*Options) *int) *Setting {
	return &Setting{Name: name, Group: group, Value: "N", Help: help, Kind: Count, set: func(o *Options, values []string) error {
		x, ok := parseNumber(last(values))
		if *field(o) = int(min(x, math.MaxInt32)); !ok || x < 1 || x != math.Trunc(x) {
			return errors.New("want a whole number above 0")
		}
		return nil
	}}
}

func numbers(name, group, value, help string, field func(*Options) *[]float64) *Setting {
	return &Setting{Name: name, Group: group, Value: value, Help: help, Kind: Numbers, set: func(o *Options, values []string) error {
		var list []float64
		for item := range strings.SplitSeq(last(values), ",") {
			x, ok := parseNumber(item)
			if !ok {
				return fmt.Errorf("%q is not a number; write numbers with commas between them", item)
			}
			list = append(list, x)
		}
		*field(o) = list
		return nil
	}}
}

var errEmpty = errors.New("the value is empty")

func text(name, group, value, help string, field func(*Options) *string) *Setting {
	return &Setting{Name: name, Group: group, Value: value, Help: help, Kind: Text, set: func(o *Options, values []string) error {
		if *field(o) = last(values); strings.TrimSpace(last(values)) == "" {
			return errEmpty
		}
		return nil
	}}
}

func texts(name, group, value, help string, set func(*Options, []string)) *Setting {
	return &Setting{Name: name, Group: group, Value: value, Help: help, Kind: Texts, set: func(o *Options, values []string) error {
		if set(o, values); last(values) == "" {
			return errEmpty
		}
		return nil
	}}
}

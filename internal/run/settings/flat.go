package settings

import (
	"maps"
	"path/filepath"
	"reflect"
	"strconv"

	"github.com/taper/taper/anim"
)

// Flat returns all that reaches one clip, or with a nil document the whole file, as one layer.
func (s *Stack) Flat(file string, doc *anim.Document, clip int) *Layer {
	flat := &Layer{values: map[*Setting][]string{}}
	for _, l := range s.layers(file, doc, clip) {
		for setting, values := range flat.values {
			if s.displaces(l, func(o *Options) { _ = setting.set(o, values) }) { // Add has checked them
				delete(flat.values, setting)
			}
		}
		if l.spans != nil || s.displaces(l, func(o *Options) { o.Retime.Spans = flat.spans }) {
			flat.spans = l.spans
		}
		if maps.Copy(flat.values, l.values); l.model != nil {
			flat.values[Find("model")], flat.model = []string{l.modelPath}, l.model
		}
	}
	return flat
}

// displaces reports whether a layer clears what a function sets.
func (s *Stack) displaces(l *Layer, set func(*Options)) bool {
	var before, after Options
	set(&before)
	set(&after)
	s.displace(l, &after)
	return !reflect.DeepEqual(before, after)
}

// Members returns those settings of the layer that pass a test, as a recipe has them.
func (l *Layer) Members(keep func(*Setting) bool) map[string]any {
	members := map[string]any{}
	for s, values := range l.values {
		if keep(s) && (s.Name == "pin" || s.Name == "ramp") {
			members[s.Name] = splitPlain(values)
		} else if keep(s) {
			members[s.Name] = s.member(values)
		}
	}
	if l.spans != nil && keep(Find("profile")) {
		members["spans"] = spanMembers(l.spans)
	}
	return members
}

func (s *Setting) member(values []string) any {
	switch x, numeric := parseNumber(last(values)); {
	case s.Kind == Toggle:
		on, _ := strconv.ParseBool(last(values)) // Add has checked it
		return on
	case s.Kind == Numbers:
		var list []float64
		for _, item := range splitAll(values[len(values)-1:]) {
			x, _ := parseNumber(item)
			list = append(list, x)
		}
		return list
	case s.Name == "pin" || s.Name == "ramp":
		return splitAll(values)
	case s.Kind == Texts:
		return values
	case s.Name == "model" || s.Path:
		return filepath.ToSlash(last(values))
	case s.Kind != Text && numeric:
		return x
	}
	return last(values)
}

// Arguments returns the layer as flags, unless it has spans, which no flag holds.
func (l *Layer) Arguments() (args []string, ok bool) {
	for _, s := range Table {
		for _, value := range l.values[s] {
			switch {
			case s.Kind == Toggle && value == "true":
				args = append(args, "--"+s.Name)
			case s.Kind == Toggle || value[0] == '-':
				args = append(args, "--"+s.Name+"="+value)
			default:
				args = append(args, "--"+s.Name, value)
			}
		}
	}
	return args, l.spans == nil
}

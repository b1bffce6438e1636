package studio

import (
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/run/settings"
)

var errChanged = errors.New("the file has changed; start the studio again")

// A state is what the page edits: a recipe's members, for the whole file and for
// each clip. A clip without any passes through untouched.
type state struct {
	File  map[string]any   `json:"file"`
	Clips []map[string]any `json:"clips"`
}

// stateOf spreads any settings out over the clips.
func (m *motionStudio) stateOf(stack *settings.Stack) (s state, err error) {
	whole := stack.ForFile(m.Input)
	if err := m.open(whole.Read); err != nil {
		return s, err
	}
	chosen, err := clips.Select(m.doc, whole.Retime.Clips...)
	s.File = stack.Flat(m.Input, nil, -1).Members(func(s *settings.Setting) bool { return s.WholeFile && s.Name != "clip" })
	for i := range m.doc.Clips {
		s.Clips = append(s.Clips, stack.Flat(m.Input, m.doc, i).Members(func(s *settings.Setting) bool { return !s.WholeFile && slices.Contains(chosen, i) }))
		if pins, ok := s.Clips[i]["pin"].([]string); ok {
			s.Clips[i]["pin"] = timebase.SplitMoments(pins) // the page shows each, so a comma leaves no doubt
		}
	}
	return s, err
}

// loadRecipe takes a recipe's bytes, in base64 so that any encoding survives.
func (m *motionStudio) loadRecipe(r struct{ Data []byte }) (any, error) {
	recipe, err := settings.ParseRecipeIn(r.Data, filepath.Dir(m.RecipeOut))
	if err != nil {
		return nil, err
	}
	return m.playable(&settings.Stack{Recipe: recipe, Base: m.Settings.Base})
}

// playable returns the state of some settings, unless they fail on a clip. The page
// only takes steps that have a preview, so it must start from one that has.
func (m *motionStudio) playable(stack *settings.Stack) (state, error) {
	s, err := m.stateOf(stack)
	for _, clip := range s.edited() {
		if err == nil && m.doc.Clips[clip].Keys() > 0 {
			_, err = m.preview(request{State: s, Clip: clip})
		}
	}
	return s, err
}

// clipName returns what picks one clip and no other: its name if that does and
// can be typed, or its index.
func (m *motionStudio) clipName(clip int) string {
	name := clips.Name(m.doc, clip)
	if found, _ := clips.Select(m.doc, name); slices.Equal(found, []int{clip}) && !strings.ContainsFunc(name, unicode.IsControl) {
		return name
	}
	return strconv.Itoa(clip)
}

// edited returns the clips that have settings.
func (s state) edited() (edited []int) {
	for i, members := range s.Clips {
		if len(members) > 0 {
			edited = append(edited, i)
		}
	}
	return edited
}

// recipe returns a state as a recipe that is to lie in a folder, or "" for the current one.
func (m *motionStudio) recipe(s state, folder string) ([]byte, error) {
	if len(s.Clips) != len(m.doc.Clips) {
		return nil, errChanged
	}
	top := map[string]any{}
	maps.Copy(top, s.File)
	var names []string
	var rules []map[string]any
	for _, i := range s.edited() {
		rule := maps.Clone(s.Clips[i])
		if path, ok := rule["model"].(string); ok && folder != "" {
			rule["model"] = relativeTo(folder, path)
		}
		names, rules = append(names, m.clipName(i)), append(rules, rule)
	}
	if len(names) > 0 && len(m.doc.Clips) > 1 {
		top["clip"] = names
	}
	if len(rules) == 1 {
		maps.Copy(top, rules[0])
	} else if len(rules) > 1 {
		for i, rule := range rules {
			rule["clip"] = names[i]
		}
		top["rules"] = rules
	}
	return settings.EncodeRecipe(top)
}

func relativeTo(folder, path string) string {
	from, errFrom := filepath.Abs(folder)
	to, errTo := filepath.Abs(path)
	if rel, err := filepath.Rel(from, to); errors.Join(errFrom, errTo, err) == nil {
		return filepath.ToSlash(rel)
	}
	return to
}

// stack returns the settings of a state, and opens the file as they need it.
func (m *motionStudio) stack(s state) (*settings.Stack, error) {
	text, err := m.recipe(s, "")
	if err != nil {
		return nil, err
	}
	stack := &settings.Stack{Base: m.Settings.Base}
	if stack.Recipe, err = settings.ParseRecipe(text); errors.Unwrap(err) != nil {
		return nil, errors.Unwrap(err) // without the line, of a text that the user never sees
	} else if err != nil {
		return nil, err
	}
	return stack, m.open(stack.ForFile(m.Input).Read)
}

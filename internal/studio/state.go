package studio

import (
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/taper/taper/anim"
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
	if err := m.open(whole); err != nil {
		return s, err
	}
	chosen := m.chosen
	if !m.fixed {
		chosen, err = clips.Select(m.doc, whole.Retime.Clips...)
	}
	s.File = stack.Flat(m.Input, nil, -1).Members(func(s *settings.Setting) bool {
		return s.WholeFile && (s.Name != "clip" || m.fixed) || s.Name == "keep-rest-frame" && m.fixed && !m.together
	})
	maps.Copy(s.File, stack.Recipe.Aside(m.Input))
	for i := range m.doc.Clips {
		s.Clips = append(s.Clips, stack.Flat(m.Input, m.arranged, i).Members(func(s *settings.Setting) bool { return !s.WholeFile && slices.Contains(chosen, i) }))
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

// nameOf returns what picks one clip and no other: its name if that does and
// can be typed, or its index.
func nameOf(doc *anim.Document, clip int) string {
	name := clips.Name(doc, clip)
	if found, _ := clips.Select(doc, name); slices.Equal(found, []int{clip}) && !strings.ContainsFunc(name, unicode.IsControl) {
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
	if err := m.check(s); err != nil {
		return nil, err
	}
	top := seenFrom(folder, s.File)
	var names []string
	var rules []any
	for _, i := range s.edited() {
		rule, name := seenFrom(folder, s.Clips[i]), nameOf(m.arranged, i)
		if names = append(names, name); m.needsRules(s) {
			rule["clip"], rules = name, append(rules, rule)
		} else {
			maps.Copy(top, rule)
		}
	}
	if len(names) > 0 && len(m.doc.Clips) > 1 && !m.fixed {
		top["clip"] = names
	}
	others, _ := top["rules"].([]any) // those for other files
	for _, other := range others {
		if rule, ok := other.(map[string]any); ok {
			rules = append(rules, seenFrom(folder, rule))
		}
	}
	if rules != nil {
		top["rules"] = rules
	}
	return settings.EncodeRecipe(top)
}

// seenFrom returns a copy of some members, with their paths from a folder.
func seenFrom(folder string, members map[string]any) map[string]any {
	out := map[string]any{}
	for name, value := range members {
		if s := settings.Find(name); folder != "" && s != nil && (s.Path || name == "model") {
			value = pathsFrom(folder, value)
		}
		out[name] = value
	}
	return out
}

func pathsFrom(folder string, value any) any {
	list, _ := value.([]any)
	if path, ok := value.(string); ok {
		return relativeTo(folder, path)
	} else if list == nil {
		return value
	}
	paths := make([]any, len(list))
	for i := range list {
		paths[i] = pathsFrom(folder, list[i])
	}
	return paths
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
	return m.parseText(text)
}

// check opens the file as a state needs it, and refuses a state that does not fit.
func (m *motionStudio) check(s state) error {
	if err := m.openFor(s.File); err != nil {
		return err
	} else if len(s.Clips) != len(m.doc.Clips) {
		return errChanged
	}
	return m.checkTimed(s)
}

func (m *motionStudio) openFor(file map[string]any) error {
	stack, err := m.parse(seenFrom("", file))
	if err != nil {
		return err
	}
	return m.open(stack.ForFile(m.Input))
}

func (m *motionStudio) parse(members map[string]any) (*settings.Stack, error) {
	text, err := settings.EncodeRecipe(members)
	if err != nil {
		return nil, err
	}
	return m.parseText(text)
}

func (m *motionStudio) parseText(text []byte) (stack *settings.Stack, err error) {
	stack = &settings.Stack{Base: m.Settings.Base}
	if stack.Recipe, err = settings.ParseRecipe(text); errors.Unwrap(err) != nil {
		return nil, errors.Unwrap(err) // without the line, of a text that the user never sees
	}
	return stack, err
}

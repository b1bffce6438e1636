package settings

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/format/textenc"
	"github.com/taper/taper/retime"
)

// The versions of the recipe format. Taper reads all of them, and writes the first that serves.
const firstVersion, recipeVersion = 1, 2

// A Recipe is settings as JSON. The zero value has none.
type Recipe struct {
	own     Layer
	rules   []rule
	version int
	tree    *jsontree.Value
	path    string // of its file, if it has one
}

// The keys that are not settings, at the top, in a rule and in a span.
var (
	topKeys  = []string{"version", "$schema", "note", "spans", "rules"}
	ruleKeys = []string{"file", "note", "spans"}
	spanKeys = []string{"note", "time", "distance", "profile", "accel", "accel-gain", "ease"}
)

// OpenRecipe reads a recipe. Errors name the file and the line.
func OpenRecipe(path string) (Recipe, error) {
	data, err := files.Read(path)
	if err != nil {
		return Recipe{}, fault.In(path, err)
	}
	recipe, err := ParseRecipeIn(data, filepath.Dir(path))
	recipe.path = path
	return recipe, fault.In(path, err)
}

// ParseRecipe reads a recipe in any Unicode encoding, or in Windows-1252.
func ParseRecipe(data []byte) (Recipe, error) { return ParseRecipeIn(data, "") }

// ParseRecipeIn reads a recipe whose paths are from a folder.
func ParseRecipeIn(data []byte, folder string) (recipe Recipe, err error) {
	data, _ = textenc.Narrow(data)
	p := recipeParser{[]byte(textenc.Legible(string(data))), folder}
	if strings.TrimSpace(string(p.text)) == "" {
		return recipe, fmt.Errorf(`the recipe is empty; the least is {"version": %d}`, firstVersion)
	}
	root, err := jsontree.Parse(p.text)
	if err != nil {
		return recipe, err
	}
	switch version := root.Get("version"); {
	case root.Kind() != jsontree.Object:
		return recipe, p.at(root, fmt.Errorf(`a recipe is an object, such as {"version": %d, "speed": 2}`, firstVersion))
	case version.Index() > recipeVersion:
		return recipe, p.at(version, fmt.Errorf("the recipe is of version %d, and this Taper reads up to %d; use a newer Taper", version.Index(), recipeVersion))
	}
	if err := p.layer(&recipe.own, root, topKeys, nil); err != nil {
		return recipe, err
	}
	if recipe.version = root.Get("version").Index(); recipe.version < firstVersion {
		return recipe, p.at(root, fmt.Errorf(`the recipe needs "version": %d`, firstVersion))
	}
	recipe.tree = root
	entries, err := p.objects(root.Get("rules"))
	recipe.rules = make([]rule, len(entries))
	for i := 0; i < len(entries) && err == nil; i++ {
		err = p.rule(&recipe.rules[i], entries[i], &recipe.own)
	}
	return recipe, err
}

// Others returns the settings that the recipe gives besides some, in the table's order.
func (r *Recipe) Others(known []string) (others []string) {
	for _, s := range Table {
		given := r.own.values[s] != nil || slices.ContainsFunc(r.rules, func(rule rule) bool { return rule.values[s] != nil })
		if given && !slices.Contains(known, s.Name) {
			others = append(others, s.Name)
		}
	}
	return others
}

type recipeParser struct {
	text   []byte
	folder string // that paths are from
}

func (p recipeParser) at(v *jsontree.Value, err error) error {
	return fault.At(p.text, v.Offset(), err)
}

func (p recipeParser) wrong(v *jsontree.Value, err error) error {
	return p.at(v, fmt.Errorf("%q: %w", v.Name(), err))
}

// checkKeys refuses a key that is unknown or given twice.
func (p recipeParser) checkKeys(object *jsontree.Value, known []string) error {
	for _, member := range object.Members() {
		if !slices.Contains(known, member.Name()) {
			return p.at(member, fmt.Errorf("unknown key %q; %s", member.Name(), lookup.Hint(member.Name(), known)))
		}
		if again := object.Get(member.Name()); again != member {
			return p.wrong(again, errors.New("given twice; keep one, or make a list"))
		}
	}
	return nil
}

func (p recipeParser) objects(list *jsontree.Value) ([]*jsontree.Value, error) {
	if list != nil && (list.Kind() != jsontree.Array || slices.ContainsFunc(list.Items(), func(v *jsontree.Value) bool { return v.Kind() != jsontree.Object })) {
		return nil, p.wrong(list, errors.New("want a list of objects"))
	}
	return list.Items(), nil
}

// layer reads the settings of an object, and checks them on top of another layer.
func (p recipeParser) layer(l *Layer, object *jsontree.Value, others []string, under *Layer) (err error) {
	l.folder = p.folder
	known := slices.Clone(others)
	for _, s := range Table {
		known = append(known, s.Name)
	}
	if err := p.checkKeys(object, known); err != nil {
		return err
	}
	for _, member := range object.Members() {
		if s := Find(member.Name()); s != nil {
			if err := addValue(l, s, member); err != nil {
				return p.wrong(member, err)
			}
		}
	}
	var o Options
	if under != nil {
		under.Over(&o)
	}
	if l.spans, err = p.spans(object.Get("spans"), cmp.Or(l.model, o.Retime.Model)); err != nil {
		return err
	}
	l.Over(&o)
	o.dropIdleGain()
	if err := o.Validate(); err != nil {
		// The message speaks of flags, which have the names of the keys.
		for _, member := range object.Members() {
			if rest, ok := strings.CutPrefix(err.Error(), "--"+member.Name()); ok && !strings.HasPrefix(rest, "-") {
				object = member
			}
		}
		return p.at(object, err)
	}
	return nil
}

// addValue gives a setting a JSON value: its own type, or the flag's text.
func addValue(l *Layer, s *Setting, v *jsontree.Value) error {
	items := []*jsontree.Value{v}
	if v.Kind() == jsontree.Array && (s.Kind == Numbers || s.Kind == Texts) {
		if items = v.Items(); len(items) == 0 {
			return errors.New("the list is empty")
		}
	}
	var values []string
	for _, item := range items {
		switch kind := item.Kind(); {
		case s.Kind == Toggle && kind != jsontree.Bool:
			return errors.New("want true or false")
		case kind == jsontree.String:
			values = append(values, item.Text())
		case kind == jsontree.Number || s.Kind == Toggle:
			values = append(values, item.Raw())
		default:
			return fmt.Errorf("want a value as for --%s %s", s.Name, s.Value)
		}
	}
	if s.Kind == Numbers {
		values = []string{strings.Join(values, ",")}
	}
	for _, value := range values {
		if err := l.Add(s, value); err != nil {
			return err
		}
	}
	return nil
}

func (p recipeParser) rule(r *rule, object *jsontree.Value, under *Layer) error {
	if err := p.layer(&r.Layer, object, ruleKeys, under); err != nil {
		return err
	}
	// In a rule, "clip" says what the rule is for, rather than what to retime.
	clip := Find("clip")
	r.clips = r.values[clip]
	delete(r.values, clip)
	for _, member := range object.Members() {
		if s := Find(member.Name()); r.clips != nil && s != nil && s != clip && s.WholeFile {
			return p.wrong(member, errors.New(`it applies to a whole file; put it in a rule without "clip"`))
		}
	}
	if file := object.Get("file"); file != nil {
		var globs Layer
		if err := addValue(&globs, clip, file); err != nil {
			return p.wrong(file, errors.New("want a glob or a list of globs"))
		}
		for _, glob := range globs.values[clip] {
			if glob = strings.ReplaceAll(glob, `\`, "/"); !doublestar.ValidatePattern(glob) {
				return p.wrong(file, fmt.Errorf("%q is not a sound glob", glob))
			}
			r.files = append(r.files, glob)
		}
	}
	return nil
}

func (p recipeParser) spans(list *jsontree.Value, model *retime.Model) (spans []retime.Span, err error) {
	entries, err := p.objects(list)
	for _, entry := range entries {
		if err := p.checkKeys(entry, spanKeys); err != nil {
			return nil, err
		}
		var span retime.Span
		var l Layer
		for _, member := range entry.Members() {
			if s := Find(member.Name()); s != nil {
				err = addValue(&l, s, member)
			} else if share := map[string]*float64{"time": &span.Time, "distance": &span.Distance}[member.Name()]; share != nil {
				var ok bool
				if *share, ok = member.Float(); !ok {
					err = errors.New("want a number: the span's share of the whole")
				}
			}
			if err != nil {
				return nil, p.wrong(member, err)
			}
		}
		var o Options
		l.Over(&o)
		if span.Profile, span.AccelGain, span.Ease = o.Retime.Profile, o.Retime.AccelGain, o.Retime.Ease; len(o.Retime.Accel) > 1 {
			return nil, p.wrong(entry.Get("accel"), errors.New("a span has one acceleration"))
		} else if len(o.Retime.Accel) == 1 {
			span.Accel = &o.Retime.Accel[0]
		}
		if span.Accel != nil {
			o.Retime.Model = model
		}
		if err := o.Validate(); err != nil {
			return nil, p.at(entry, err)
		}
		spans = append(spans, span)
	}
	return spans, err
}

package importers

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/format/svg"
)

// travelTime is how long a bare path takes, in seconds.
const travelTime = 2

func readSVG(in input) (*anim.Document, warning.List, error) {
	drawing, err := svg.Parse(in.data)
	if err != nil {
		return nil, nil, err
	}
	f := motionFinder{drawing: drawing}
	if f.drawn, err = drawing.Root.Place().Drawn(); err != nil {
		return nil, nil, err
	}
	if err := f.find(in.Paths); err != nil {
		return nil, nil, err
	}
	source := &original.SVG{Document: drawing, Path: in.path, Travels: f.travels}
	var motions []*svg.Motion
	for i := range source.Travels {
		t := &source.Travels[i]
		if motions = append(motions, t.Motion); in.Orient && !t.Follows {
			t.Follows, t.Turn, t.Oriented = true, 0, true
		}
	}
	for _, m := range svg.Align(motions) {
		m.Element.Warn(warning.NotRetimed, "its repeats cannot be laid out in the clip, and are kept; one cycle is retimed, and the others copy it")
	}
	doc := &anim.Document{Source: source, Clips: []anim.Clip{{Name: in.clipName()}}}
	if err := animateTravels(doc, source.Travels, in.tolerance()); err != nil {
		return nil, nil, err
	}
	warnOfOtherTiming(source)
	return doc, drawing.Warnings, nil
}

// A motionFinder chooses what in a drawing becomes the clip.
type motionFinder struct {
	drawing *svg.Document
	drawn   []*svg.Place
	travels []original.Travel
	names   map[string]int
}

func (f *motionFinder) find(wanted []string) error {
	var motions []*svg.Element
	f.drawing.Root.Walk(func(e *svg.Element) {
		if e.Name == "animateMotion" {
			motions = append(motions, e)
		}
	})
	shapes := slices.DeleteFunc(slices.Clone(f.drawn), func(p *svg.Place) bool { return p.Hidden || !p.IsShape() })
	if len(wanted) > 0 {
		var err error
		if motions, shapes, err = f.pick(wanted, motions); err != nil {
			return err
		}
	} else if len(motions) > 0 {
		shapes = nil
	}
	if err := cmp.Or(f.addMotions(motions), f.addShapes(shapes)); err != nil || len(f.travels) > 0 || len(motions) > 0 {
		return err
	}
	if len(wanted) > 0 {
		return fmt.Errorf("--path %s: it has no length to travel", wanted[0])
	}
	return errors.New("the drawing has no usable shape: nothing drawn is a path, line, rectangle, circle, ellipse or polygon with a length; " +
		"turn text into paths, or name a hidden shape with --path")
}

// pick returns the motions that some names mean, and the shapes for the names
// that mean no motion. A group stands for all that is drawn in it.
func (f *motionFinder) pick(names []string, all []*svg.Element) (motions []*svg.Element, shapes []*svg.Place, err error) {
	chosen := map[*svg.Place]bool{}
	for i, name := range names {
		own := slices.DeleteFunc(slices.Clone(all), func(e *svg.Element) bool {
			guides := slices.ContainsFunc(e.Children, func(c *svg.Element) bool { return c.Linked().IsNamed(name) })
			return !e.IsNamed(name) && !e.Target().IsNamed(name) && !guides
		})
		if motions = append(motions, own...); len(own) > 0 || slices.Contains(names[:i], name) {
			continue
		}
		found, err := f.shapesNamed(name)
		if err != nil {
			return nil, nil, err
		}
		for _, p := range found {
			if !chosen[p] {
				shapes, chosen[p] = append(shapes, p), true
			}
		}
	}
	return slices.DeleteFunc(all, func(e *svg.Element) bool { return !slices.Contains(motions, e) }), shapes, nil
}

func (f *motionFinder) shapesNamed(name string) ([]*svg.Place, error) {
	among := func(places []*svg.Place) []*svg.Place {
		return slices.DeleteFunc(slices.Clone(places), func(p *svg.Place) bool {
			named := p.Within(func(outer *svg.Place) bool { return outer.IsNamed(name) })
			return !p.IsShape() || named == nil || p.Hidden && !named.Hidden
		})
	}
	if found := among(f.drawn); len(found) > 0 {
		return found, nil
	}
	var named *svg.Element
	var others []string
	f.drawing.Root.Walk(func(e *svg.Element) {
		if e.IsNamed(name) {
			named = cmp.Or(named, e)
		} else if e.IsShape() || e.Name == "g" || e.Name == "use" {
			others = append(others, e.Get("id"), e.Label())
		}
	})
	if named == nil {
		return f.shapeListedAs(name, slices.DeleteFunc(others, func(s string) bool { return s == "" }))
	}
	places, err := named.Place().Drawn()
	if places = among(places); err == nil && len(places) == 0 {
		err = named.Errorf("it is no shape and holds none; turn it into a path first")
	}
	return places, err
}

// shapeListedAs finds a shape by the name that it gets when it has none of its own.
func (f *motionFinder) shapeListedAs(name string, others []string) ([]*svg.Place, error) {
	lister := motionFinder{drawing: f.drawing}
	for _, p := range f.drawn {
		if p.Hidden || !p.IsShape() {
			continue
		}
		listed := lister.nameOf(p)
		if listed == name {
			return []*svg.Place{p}, nil
		} else if p.Get("id") == "" {
			others = append(others, listed)
		}
	}
	return nil, fmt.Errorf("no path %q; %s", name, lookup.Hint(name, others))
}

func (f *motionFinder) addMotions(elements []*svg.Element) error {
	places, moved := map[*svg.Element]*svg.Place{}, map[*svg.Element]bool{}
	for _, p := range slices.Backward(f.drawn) {
		places[p.Element] = p
	}
	for _, e := range elements {
		target := e.Target()
		if target == nil {
			e.Warn(warning.NotRetimed, "what it moves is not in this file, so it is kept as it is")
			continue
		}
		if places[target] == nil {
			places[target] = target.Place()
		}
		m, err := svg.ReadMotion(e, places[target])
		if err != nil {
			return err
		} else if m != nil {
			if moved[target] {
				e.Warn(warning.Assumed, "another motion moves the same element; SVG output keeps them together, but in other formats each is a node of its own")
			}
			moved[target] = true
			f.travels = append(f.travels, original.Travel{Name: f.nameOf(m.Target), Motion: m})
		}
	}
	return nil
}

func (f *motionFinder) addShapes(places []*svg.Place) error {
	for _, p := range places {
		path, err := p.Outline()
		if err = cmp.Or(p.Err, err); err != nil {
			return err
		}
		name, m := f.nameOf(p), svg.Travel(p.Element, path.Transformed(p.Matrix), travelTime)
		if m.Length() != 0 {
			f.travels = append(f.travels, original.Travel{Name: name, Motion: m})
		}
	}
	return nil
}

// nameOf returns a name that no other node has: the id or label, numbered from
// the second time, or else the tag and a number.
func (f *motionFinder) nameOf(p *svg.Place) string {
	if f.names == nil {
		f.names = map[string]int{}
	}
	own := cmp.Or(p.Get("id"), p.Label())
	if p.Outer != nil && p.Outer.Name == "use" {
		own = cmp.Or(p.Outer.Get("id"), own)
	}
	stem := cmp.Or(own, p.Name)
	if f.names[stem]++; own != "" && f.names[stem] == 1 {
		return own
	}
	for ; ; f.names[stem]++ {
		if name := stem + "-" + strconv.Itoa(f.names[stem]); f.drawing.ByID(name) == nil && f.names[name] == 0 {
			f.names[name]++
			return name
		}
	}
}

// warnOfOtherTiming names what will fall out of step with the retimed motions.
func warnOfOtherTiming(source *original.SVG) {
	var others []*svg.Element
	source.Root.Walk(func(e *svg.Element) {
		if slices.Contains([]string{"animate", "animateTransform", "animateColor", "set", "discard"}, e.Name) {
			others = append(others, e)
		}
	})
	if len(others) > 0 {
		others[0].Warn(warning.NotRetimed, "only animateMotion is retimed; this and the file's other animations (%d in all) keep their timing", len(others))
	}
}

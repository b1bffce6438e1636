package importers

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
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
	patched, converted := in.uses(format.SVG)
	timeline := drawing.Timeline()
	css, keptCSS := drawing.CSSAnimations()
	animated := len(timeline.Schedules)+len(css)+len(keptCSS) > 0
	f := motionFinder{drawing: drawing, timeline: timeline, strict: !patched}
	if f.drawn, err = drawing.Root.Place().Drawn(); err != nil {
		return nil, nil, err
	}
	if err := f.find(in.Paths, animated && patched); err != nil {
		return nil, nil, err
	}
	source := &original.SVG{Document: drawing, Path: in.path, Travels: f.travels, Whole: animated && in.Paths == nil, Oriented: map[*svg.Element]bool{}}
	motions, least := map[*svg.Element]*svg.Motion{}, 0.0
	for _, t := range source.Travels {
		if motions[t.Element] = t.Motion; in.Orient && !t.Follows {
			t.Follows, t.Turn, source.Oriented[t.Element] = true, 0, true
		}
		if t.Element == nil {
			least = travelTime
		} else if converted {
			t.Target.WarnOfDoubts()
		}
	}
	chosen := f.chosen
	if source.Whole = source.Whole && least == 0; source.Whole {
		chosen, timeline.CSS, source.Kept = timeline.Schedules, css, keptCSS
	}
	doc := &anim.Document{Source: source, Clips: []anim.Clip{{Name: in.clipName()}}}
	s := stacker{SVG: source, tolerance: in.tolerance()}
	if chosen != nil || source.Whole {
		source.Timeline, doc.Clips[0].Precise = timeline, true
		timeline.Measure(chosen, least)
		s.channels = make([]anim.Channel, 1+original.ProbeChannel)
		s.stack(chosen, motions)
		copy(s.channels, s.clocks())
		f.layTravels(source)
	}
	doc.Clips[0].Channels = s.channels
	if err := animateTravels(doc, source.Travels, in.tolerance()); err != nil {
		return nil, nil, err
	}
	noteWhatIsKept(source, chosen, patched)
	source.Channels = slices.Clone(doc.Clips[0].Channels)
	return doc, drawing.Warnings, nil
}

// layTravels puts each motion on the first pass of the timeline, for the sake of its node.
func (f *motionFinder) layTravels(source *original.SVG) {
	moved := map[*svg.Element]bool{}
	for i := range source.Travels {
		t := &source.Travels[i]
		if t.Element == nil {
			continue
		}
		schedule := f.timeline.Of(t.Element)
		if len(schedule.Intervals) == 0 && f.strict {
			t.Element.Warn(warning.Assumed, "begin=%q gives no time; the motion is taken to begin at 0", t.Element.Get("begin"))
		}
		if moved[t.Target.Element] && f.strict {
			t.Element.Warn(warning.Assumed, "another motion moves the same element; outside SVG each is a node of its own")
		}
		schedule.PlayAtOnce()
		moved[t.Target.Element] = true
		t.Motion, _ = t.Lay(schedule, 0, max(f.timeline.Length, 1e-3))
	}
}

// noteWhatIsKept lists the animation that cannot follow, and warns of what was not chosen or is not converted.
func noteWhatIsKept(source *original.SVG, chosen []*svg.Schedule, patched bool) {
	others := 0
	source.Root.Walk(func(e *svg.Element) {
		if e.IsAnimation() && !slices.ContainsFunc(source.Travels, func(t original.Travel) bool { return t.Element == e }) {
			others++
		}
	})
	if css, kept := source.CSSAnimations(); others+len(css)+len(kept) > 0 && !patched {
		source.Warnings.Add(warning.LeftOut, "only animateMotion is converted; the drawing's other animation is left out")
	} else if others+len(css)+len(kept) > 0 && !source.Whole {
		source.Warnings.Add(warning.NotRetimed, "the animation that --path does not name keeps its timing")
	}
	for _, s := range chosen {
		if s.Kept != "" {
			source.Kept.Add(warning.NotRetimed, "%v", s.Errorf("%s, so it keeps its timing", s.Kept))
		}
	}
	for i := 0; source.Timeline != nil && i < len(source.Timeline.CSS); i++ {
		if a := source.Timeline.CSS[i]; a.Kept != "" {
			source.Kept.Add(warning.NotRetimed, "%v", a.Target.Errorf("%s, so its CSS animation keeps its timing", a.Kept))
		}
	}
}

// A motionFinder chooses what in a drawing becomes the clip.
type motionFinder struct {
	drawing  *svg.Document
	timeline *svg.Timeline
	// strict says that the motions are all that is wanted, so that one that cannot be read is an error.
	strict  bool
	chosen  []*svg.Schedule
	drawn   []*svg.Place
	travels []original.Travel
	names   map[string]int
}

// find chooses what is wanted by name, or else the motions. Without those it takes
// the shapes, unless the drawing's other animation is enough.
func (f *motionFinder) find(wanted []string, enough bool) error {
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
	} else if len(motions) > 0 || enough {
		shapes = nil
	}
	if err := cmp.Or(f.addMotions(motions), f.addShapes(shapes)); err != nil || len(f.travels) > 0 || len(motions) > 0 || enough && wanted == nil {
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
	places := map[*svg.Element]*svg.Place{}
	for _, p := range slices.Backward(f.drawn) {
		places[p.Element] = p
	}
	for _, e := range elements {
		target, schedule := e.Target(), f.timeline.Of(e)
		if f.chosen = append(f.chosen, schedule); target == nil {
			continue
		}
		if places[target] == nil {
			places[target] = target.Place()
		}
		switch m, err := svg.ReadMotion(e, places[target]); {
		case f.strict && cmp.Or(places[target].Err, err) != nil:
			return cmp.Or(places[target].Err, err)
		case err != nil:
			schedule.Keep("it cannot be read (%v)", err)
		case m == nil:
			schedule.Keep("it has no path in this file")
		case math.IsInf(schedule.Simple, 0):
			schedule.Keep("dur=%q is no length of time", e.Get("dur"))
		default:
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
			p.WarnOfDoubts()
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

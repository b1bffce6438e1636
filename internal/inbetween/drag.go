package inbetween

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
	"github.com/taper/taper/skeleton"
)

// A Drag takes one point of a skeleton to a place, in the root's user units.
type Drag struct {
	// Line is 0 for the core, and 1 and 2 for the boundaries. Point counts along it.
	Line, Point int
	To          [2]float64
	// Interp and Rigid say where the other points are, between control frames.
	Interp string
	Rigid  bool
}

func linesOf(s skeleton.Strip) [][][2]float64 { return [][][2]float64{s.Core, s.Plus, s.Minus} }

// Drag moves a point of a skeleton at a frame, which becomes a control frame if it is
// none. Boundaries follow the core, and are written only if one is dragged, or the
// frame or a neighbour of a new one has its own.
func (s *Drawings) Drag(track string, frame int, d Drag) (*Drawings, error) {
	t := s.Track(track)
	if t == nil || slices.ContainsFunc(s.Cels, func(c *Cel) bool { return t == &c.Keys }) {
		return nil, fmt.Errorf("there is no skeleton %s", track)
	}
	c, err := newControl(t, d.Interp, d.Rigid)
	if err != nil {
		return nil, err
	}
	lines, err := d.apply(c.at(frame))
	if err != nil {
		return nil, err
	}
	width := t.coreWidth(frame)
	if d.Line == 0 && width > 0 {
		lines = lines[:1]
	}
	if _, found := t.find(frame); !found {
		if s, err = s.Copy(track, t.model(frame).Frame, frame); err != nil {
			return nil, err
		}
	}
	return s.redraw(track, frame, lines, width)
}

// apply returns the core and the boundaries of a pose after the drag.
func (d Drag) apply(before skeleton.Strip) ([][][2]float64, error) {
	if d.Line < 0 || d.Line > 2 || d.Point < 0 || d.Point >= len(before.Core) || !(pointOf(d.To).Len() < 1e12) {
		return nil, errors.New("the skeleton has no such point, or the place is too far out")
	}
	after := unflatten(flatten(before))
	linesOf(after)[d.Line][d.Point] = d.To
	if d.Line == 0 { // each boundary point keeps its place in its joint's own frame
		old, moved := jointed(before, nil, false), jointed(after, nil, false)
		for i := 0; i < len(moved); i += perJoint {
			copy(moved[i+2:i+perJoint], old[i+2:])
		}
		after = moved.strip()
	}
	return linesOf(after), nil
}

// around returns the control frames on either side of a frame, which are one and
// the same on a control frame and beyond the ends.
func (t *Track) around(frame int) (before, after *Group) {
	at, found := t.find(frame)
	if found {
		return t.Groups[at], t.Groups[at]
	}
	return t.Groups[max(at-1, 0)], t.Groups[min(at, len(t.Groups)-1)]
}

// coreWidth returns the stroke width at a frame, or 0 if boundaries are drawn on either side of it.
func (t *Track) coreWidth(frame int) float64 {
	before, after := t.around(frame)
	first, from, _ := before.polylines() // newControl has read both
	second, to, _ := after.polylines()
	if len(first) > 1 || len(second) > 1 {
		return 0
	}
	return mix(from, to, float64(frame-before.Frame)/float64(max(after.Frame-before.Frame, 1)))
}

// model returns the control frame to write a new one after: a neighbour, by preference
// one with boundaries; or if both are clones, any that is not.
func (t *Track) model(frame int) *Group {
	before, after := t.around(frame)
	choices := []*Group{before, after}
	if lines, _, _ := before.polylines(); len(lines) == 1 && t.coreWidth(frame) == 0 {
		slices.Reverse(choices)
	}
	choices = append(choices, t.Groups...)
	return choices[max(slices.IndexFunc(choices, (*Group).isOwnDrawing), 0)]
}

// isOwnDrawing reports whether a group's shapes are written in it, and not cloned from elsewhere.
func (g *Group) isOwnDrawing() bool {
	return !slices.ContainsFunc(g.shapes, func(p *svg.Place) bool {
		return p.FromEntity || p.Within(func(o *svg.Place) bool { return o.Name == "use" }) != nil
	})
}

// redraw gives a control frame new polylines: a core with its stroke's width, or all three.
func (s *Drawings) redraw(track string, frame int, lines [][][2]float64, width float64) (*Drawings, error) {
	g, err := s.group(track, frame)
	if err != nil {
		return nil, err
	} else if !g.isOwnDrawing() {
		return nil, g.fail("it is a clone, with no points of its own; unlink it in your drawing program")
	}
	old, oldWidth, err := g.polylines()
	if err != nil {
		return nil, err
	}
	if len(old) > len(lines) {
		lines = linesOf(skeleton.NewStrip(lines[0], math.Copysign(width/2, handedness(skeleton.Strip{Core: old[0], Plus: old[1], Minus: old[2]}))))
	}
	editor, size, at := s.Doc.Edit(), extent(lines[0]), 0
	for _, p := range g.shapes {
		path, _ := p.Outline() // polylines has read it
		count := len(path.Subpaths())
		if count > 0 && len(old) == 1 {
			if count = len(lines); count > 1 {
				width = oldWidth / 20 // it no longer stands for the skeleton's, and would hide the boundaries
			}
			if math.Abs(width-oldWidth) > 1e-6*oldWidth {
				own, stated := p.Length(p.Inherited("stroke-width"), p.Diagonal())
				if !stated {
					own = 1
				}
				editor.SetStyle(p.Element, "stroke-width", spaced(own*width/oldWidth))
			}
		}
		if count > 0 && (at+count > len(old) || !alike(old[at:at+count], lines[at:at+count], 1e-9*size)) {
			writeLines(editor, p, lines[at:at+count], size)
		}
		at += count
	}
	if s, err = s.edited(editor); err != nil {
		return nil, err
	}
	if g, err = s.group(track, frame); err != nil {
		return nil, err
	}
	if written, _, err := g.polylines(); err != nil || !alike(written, lines, 1e-3*size) {
		return nil, g.fail("its points cannot be rewritten; draw it again as plain polylines")
	}
	return s, nil
}

func extent(line [][2]float64) (length float64) {
	for i := 1; i < len(line); i++ {
		length += pointOf(line[i]).Sub(pointOf(line[i-1])).Len()
	}
	return length
}

func alike(a, b [][][2]float64, within float64) bool {
	return slices.EqualFunc(slices.Concat(a...), slices.Concat(b...), func(p, q [2]float64) bool { return pointOf(p).Sub(pointOf(q)).Len() <= within })
}

// writeLines puts polylines in a shape, in its own coordinates and to about a millionth
// of a size. A shape of a kind that cannot hold them becomes a path.
func writeLines(editor *svg.Editor, p *svg.Place, lines [][][2]float64, size float64) {
	into, decimals := p.Matrix.Inverse(), int(min(max(math.Ceil(5.3-math.Log10(size/p.Matrix.Stretch()+1e-9)), 0), 9))
	spell := func(at plane.Point) string {
		return string(number.AppendFixed(append(number.AppendFixed(nil, at.X, decimals), ','), at.Y, decimals))
	}
	var pairs, runs []string
	for _, line := range lines {
		pairs = nil
		for _, at := range line {
			pairs = append(pairs, spell(into.Apply(pointOf(at))))
		}
		runs = append(runs, "M"+strings.Join(pairs, " L"))
	}
	ends := []string{"x1", "y1", "x2", "y2"}
	switch {
	case p.Name == "polyline" && len(lines) == 1:
		editor.Set(p.Element, "points", strings.Join(pairs, " "))
	case p.Name == "line" && len(lines) == 1:
		for i, value := range strings.Split(strings.Join(pairs, ","), ",") {
			editor.Set(p.Element, ends[i], value)
		}
	default:
		editor.Retag(p.Element, "path")
		editor.Unset(p.Element, append(ends, "points")...)
		editor.Set(p.Element, "d", strings.Join(runs, " "))
	}
}

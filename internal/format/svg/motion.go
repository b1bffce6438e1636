package svg

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/internal/maths/plane"
)

// A Motion is travel along a path: an animateMotion, or a shape to be travelled.
type Motion struct {
	// Element is the animateMotion, or nil. Guide is the shape that gives the
	// path, or nil. Target is what moves, or nil.
	Element, Guide *Element
	Target         *Place
	// Ruler is the path, in the coordinates that Frame takes to the root's.
	*plane.Ruler
	Frame plane.Matrix
	// Listed says that the path was given as values, or from and to.
	Listed bool

	// Begin and Duration are of one cycle, in seconds, and Legs are in shares of that.
	Begin, Duration float64
	Legs            []Leg

	// Turn is in radians, and adds to the path's direction if Follows.
	Turn    float64
	Follows bool
}

// Travel returns the motion along a path, in the root's units, at constant speed.
func Travel(guide *Element, path plane.Path, duration float64) *Motion {
	return &Motion{Guide: guide, Ruler: plane.NewRuler(path), Frame: plane.Identity, Duration: duration, Legs: []Leg{{End: 1, To: 1}}}
}

// Target returns the element that an animation element drives, or nil.
func (e *Element) Target() *Element {
	if e.Href() != "" {
		return e.Linked()
	}
	return e.Parent
}

// ReadMotion reads an animateMotion whose target is at a place. It returns nil for
// one that has no path.
func ReadMotion(e *Element, target *Place) (*Motion, error) {
	m := &Motion{Element: e, Target: target, Frame: plane.Identity}
	if target.Outer != nil {
		m.Frame = target.Outer.Matrix
	}
	path, err := m.readPath()
	if err != nil {
		return nil, err
	}
	if m.Ruler = plane.NewRuler(path); len(path) == 0 {
		return nil, nil
	}
	return m, cmp.Or(m.readTurn(), m.readLegs())
}

// readPath takes the first of mpath, path, values, and from with to or by.
func (m *Motion) readPath() (plane.Path, error) {
	e := m.Element
	if i := slices.IndexFunc(e.Children, func(c *Element) bool { return c.Name == "mpath" }); i >= 0 {
		if guide := e.Children[i].Linked(); guide != nil && guide.IsShape() {
			m.Guide = guide
			return guide.Place().Outline()
		}
	}
	if e.Get("path") != "" {
		path, err := parsePath(e.attr("", "path").Value)
		if err != nil {
			return nil, e.Errorf("%w", err)
		}
		return path, nil
	}
	m.Listed = true
	pairs, end := items(e.Get("values")), cmp.Or(e.Get("to"), e.Get("by"))
	offset := pairs == nil && e.Get("to") == ""
	if pairs == nil && end != "" {
		pairs = []string{cmp.Or(e.Get("from"), "0,0"), end}
	}
	var pen plane.Pen
	for i, pair := range pairs {
		s := scanner{text: pair}
		x, okX := m.Target.scanLength(&s, m.Target.Viewport.X)
		s.accept(',')
		y, okY := m.Target.scanLength(&s, m.Target.Viewport.Y)
		switch p := (plane.Point{X: x, Y: y}); {
		case !okX || !okY || !s.done():
			return nil, e.Errorf("%q is not a point; want x,y", strings.TrimSpace(pair))
		case i == 0:
			pen.Move(p)
		case offset:
			pen.Line(pen.At.Add(p))
		default:
			pen.Line(p)
		}
	}
	if len(pairs) == 1 {
		pen.Line(pen.At)
	}
	return pen.Path, nil
}

func (m *Motion) readTurn() error {
	switch text := m.Element.Get("rotate"); text {
	case "":
	case "auto":
		m.Follows = true
	case "auto-reverse":
		m.Follows, m.Turn = true, math.Pi
	default:
		s := scanner{text: text}
		angle, ok := s.number()
		if m.Turn = angle * degrees[s.word()] * math.Pi / 180; !ok || !s.done() {
			return m.Element.Errorf("rotate=%q is not auto, auto-reverse or an angle", text)
		}
	}
	return nil
}

// Pose returns, in the root's units, where the traveller's origin is and the
// angle of its x axis, at a distance along the path that falls on some segment.
func (m *Motion) Pose(segment int, distance float64) (at plane.Point, angle float64) {
	s, u := &m.Path[segment], m.Parameter(segment, distance)
	place := m.Frame.Times(plane.Translation(s.At(u)))
	if m.Follows {
		place = place.Times(plane.Rotation(m.Turn + s.Heading(u).Angle()))
	} else if m.Turn != 0 {
		place = place.Times(plane.Rotation(m.Turn))
	}
	if at = place.Origin(); m.Target != nil {
		at = place.Apply(m.Target.Own.Origin())
	}
	return at, place.Turn(plane.Point{X: 1}).Angle()
}

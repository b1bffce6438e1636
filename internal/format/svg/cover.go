package svg

import (
	"cmp"
	"slices"
	"strings"

	"github.com/taper/taper/internal/maths/plane"
)

// Clipping, masks and filters, and the boxes that they are laid out by. A box is the
// transform from the unit square to it.

// Referred returns the element, of one of some kinds, that a value such as url(#sky) names, or nil.
func (p *Place) Referred(value string, kinds ...string) *Element {
	link, isLink := strings.CutPrefix(value, "url(")
	link, _, _ = strings.Cut(link, ")")
	if e := p.doc.byFragment(strings.Trim(link, `#"' `)); isLink && e != nil && slices.Contains(kinds, e.Name) {
		return e
	}
	return nil
}

// Content returns what Drawn does for an element that p refers to, with a transform
// from its content to the root.
func (p *Place) Content(e *Element, m plane.Matrix) ([]*Place, error) {
	at := e.Place()
	at.Matrix, at.Viewport, at.Hidden, at.Err = m, p.Viewport, false, nil
	return at.Drawn()
}

// BoxOf returns the tight box around a path.
func BoxOf(path plane.Path) plane.Matrix {
	var b extent
	for i := range path {
		b.includeCurve(&path[i])
	}
	return plane.Matrix{b.high.X - b.low.X, 0, 0, b.high.Y - b.low.Y, b.low.X, b.low.Y}
}

// Edge returns the outline of a box.
func Edge(box plane.Matrix) plane.Path {
	var pen plane.Pen
	roundedBox(&pen, plane.Point{}, plane.Point{X: 1, Y: 1}, plane.Point{})
	return pen.Path.Transformed(box)
}

// Box returns the box around all that is drawn at a place, in its coordinates. That of
// text is a guess, since it depends on the font.
func (p *Place) Box() plane.Matrix {
	var all plane.Path
	places, _ := p.Drawn() // whoever draws them reports it
	for _, in := range places {
		path, _ := in.Outline()
		switch in.Name {
		case "image":
			path = Edge(in.Frame())
		case "text":
			path = Edge(in.textBox())
		}
		if in == p {
			all = append(all, path...)
		} else if in.Hidden == p.Hidden && p.Matrix.Determinant() != 0 {
			all = append(all, path.Transformed(p.Matrix.Inverse().Times(in.Matrix))...)
		}
	}
	return BoxOf(all)
}

// Frame returns the box of an element's x, y, width and height.
func (p *Place) Frame() plane.Matrix {
	m := measurer{Place: p}
	corner, size := m.pair("x", "y", plane.Point{}), m.pair("width", "height", plane.Point{})
	return plane.Matrix{size.X, 0, 0, size.Y, corner.X, corner.Y}
}

// region returns the box that some attributes lay out, in user units or by another box.
func (p *Place) region(get func(string) string, units string, box plane.Matrix, corner, size string) plane.Matrix {
	whole := plane.Point{X: 1, Y: 1}
	if get(units) == "userSpaceOnUse" {
		whole, box = p.Viewport, plane.Identity
	}
	length := func(name, absent string, whole float64) float64 {
		value, _ := p.Length(cmp.Or(get(name), absent), whole)
		return value
	}
	return box.Times(plane.Matrix{max(length("width", size, whole.X), 0), 0, 0, max(length("height", size, whole.Y), 0), length("x", corner, whole.X), length("y", corner, whole.Y)})
}

// A Cover is something that changes how all of an element shows.
type Cover struct {
	// Element is a clipPath, a mask or a filter; or nil, if there is only a Region.
	*Element
	// Matrix takes its content to the root, and Region is the box there to which it cuts, if it is not a clipPath.
	Matrix, Region plane.Matrix
}

// Covers returns a place's, the outermost first, and names those that it asks for in ways that Taper cannot read.
func (p *Place) Covers() (covers []Cover, unread []string) {
	var box *plane.Matrix
	boxed := func() plane.Matrix {
		if box == nil {
			box = new(p.Box())
		}
		return *box
	}
	find := func(at *Place, property, kind, plural string) *Element {
		value := at.Style(property)
		if strings.HasSuffix(value, ")") && (!strings.HasPrefix(value, "url(") || strings.Count(value, "(") > 1) {
			unread = append(unread, plural+" written as CSS functions")
			return nil
		}
		return at.Referred(value, kind)
	}
	content := func(e *Element, units string, m plane.Matrix) plane.Matrix {
		if e.Get(units) == "objectBoundingBox" {
			return m.Times(boxed())
		}
		return m
	}
	for at := p; len(covers) < mostHops; { // a clipPath may be clipped itself
		e := find(at, "clip-path", "clipPath", "clips")
		if e == nil {
			break
		}
		at = e.Place()
		covers = append(covers, Cover{Element: e, Matrix: content(e, "clipPathUnits", p.Matrix.Times(at.Own))})
	}
	if e := find(p, "mask", "mask", "masks"); e != nil {
		covers = append(covers, Cover{e, content(e, "maskContentUnits", p.Matrix), p.Matrix.Times(p.region(e.Get, "maskUnits", boxed(), "-10%", "120%"))})
	}
	if e := find(p, "filter", "filter", "filters"); e != nil {
		covers = append(covers, Cover{e, content(e, "primitiveUnits", p.Matrix), p.Matrix.Times(p.region(e.Get, "filterUnits", boxed(), "-10%", "120%"))})
	}
	if window, cuts := p.window(); cuts {
		covers = append(covers, Cover{Region: window})
	}
	return covers, unread
}

// Overflows reports whether what lies outside an element's viewport shows.
func (p *Place) Overflows() bool {
	return p.Style("overflow") == "visible" || p.Style("overflow") == "auto"
}

// window returns the viewport of an inner svg or a symbol, in the root's coordinates.
func (p *Place) window() (box plane.Matrix, cuts bool) {
	if p.Outer == nil || p.Name != "svg" && p.Name != "symbol" || p.Overflows() {
		return box, false
	}
	own := *p
	own.Viewport = p.Outer.Viewport
	m := measurer{Place: &own}
	corner, size := m.pair("x", "y", plane.Point{}), m.pair("width", "height", own.Viewport)
	if use := (measurer{Place: p.Outer}); use.Name == "use" {
		size = use.pair("width", "height", size)
	}
	return p.Outer.Matrix.Times(p.Own).Times(plane.Matrix{size.X, 0, 0, size.Y, corner.X, corner.Y}), true
}

// ByAlpha reports whether a mask goes by opacity alone, and not by lightness.
func (c Cover) ByAlpha() bool { return c.Style("mask-type") == "alpha" }

package svg

import (
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/plane"
)

var shapeNames = []string{"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}

// IsShape reports whether an element is a path or a basic shape.
func (e *Element) IsShape() bool { return slices.Contains(shapeNames, e.Name) }

// Outline returns the path that SVG gives a shape, in its own coordinates. A
// shape without size has none.
func (p *Place) Outline() (plane.Path, error) {
	var pen plane.Pen
	var zero plane.Point
	m := measurer{Place: p}
	switch p.Name {
	case "path":
		data := p.Style("d")
		if css, ok := strings.CutPrefix(data, "path("); ok {
			data = strings.Trim(css, `"') `)
		} else if a := p.attr("", "d"); data != "" && data != "none" && data == a.value() {
			data = a.Value // offsets count from the quote
		}
		path, err := parsePath(data)
		if err != nil {
			return nil, p.Errorf("%w", err)
		}
		return path, nil
	case "rect":
		roundedBox(&pen, m.pair("x", "y", zero), m.pair("width", "height", zero), m.radii())
	case "circle":
		r := m.length("r", p.Diagonal(), 0)
		ellipse(&pen, m.pair("cx", "cy", zero), plane.Point{X: r, Y: r})
	case "ellipse":
		ellipse(&pen, m.pair("cx", "cy", zero), m.radii())
	case "line":
		pen.Move(m.pair("x1", "y1", zero))
		pen.Line(m.pair("x2", "y2", zero))
	case "polyline", "polygon":
		m.err = p.polyline(&pen)
	}
	return pen.Path, m.err
}

// radii reads rx and ry, of which one stands in for the other.
func (m *measurer) radii() plane.Point {
	r := m.pair("rx", "ry", plane.Point{X: -1, Y: -1})
	if r.X < 0 {
		r.X = r.Y
	} else if r.Y < 0 {
		r.Y = r.X
	}
	return r
}

func ellipse(pen *plane.Pen, centre, r plane.Point) {
	if r.X <= 0 || r.Y <= 0 {
		return
	}
	pen.Move(centre.Add(plane.Point{X: r.X}))
	for _, spoke := range []plane.Point{{Y: r.Y}, {X: -r.X}, {Y: -r.Y}, {X: r.X}} {
		pen.Arc(r, 0, false, true, centre.Add(spoke))
	}
	pen.Close()
}

func roundedBox(pen *plane.Pen, corner, size, r plane.Point) {
	if size.X <= 0 || size.Y <= 0 {
		return
	}
	if r.X, r.Y = min(r.X, size.X/2), min(r.Y, size.Y/2); r.X <= 0 || r.Y <= 0 {
		r = plane.Point{}
	}
	at := func(x, y float64) plane.Point { return corner.Add(plane.Point{X: x, Y: y}) }
	pen.Move(at(r.X, 0))
	for _, side := range [][2]plane.Point{
		{at(size.X-r.X, 0), at(size.X, r.Y)}, {at(size.X, size.Y-r.Y), at(size.X-r.X, size.Y)},
		{at(r.X, size.Y), at(0, size.Y-r.Y)}, {at(0, r.Y), at(r.X, 0)},
	} {
		if side[0] != pen.At {
			pen.Line(side[0])
		}
		pen.Arc(r, 0, false, true, side[1])
	}
	pen.Close()
}

func (p *Place) polyline(pen *plane.Pen) error {
	list, ok := parseNumbers(p.Get("points"))
	if !ok {
		return p.Errorf("broken points after number %d", len(list))
	}
	if len(list)%2 == 1 {
		p.Warn(warning.LeftOut, "its points end with half a pair, which is left out")
	}
	for i := 0; i+1 < len(list); i += 2 {
		if i == 0 {
			pen.Move(pointOf(list))
		} else {
			pen.Line(pointOf(list[i:]))
		}
	}
	if p.Name == "polygon" && len(pen.Path) > 0 {
		pen.Close()
	}
	return nil
}

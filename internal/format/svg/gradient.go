package svg

import (
	"cmp"
	"slices"
	"strings"

	"github.com/taper/taper/internal/maths/plane"
)

// A Gradient is a paint server as it lies on one shape. In its own coordinates it
// runs along x from 0 to 1, or if Radial, from a circle about Focus to the unit circle.
type Gradient struct {
	// Matrix takes those to the shape's.
	Matrix      plane.Matrix
	Radial      bool
	Focus       plane.Point
	FocusRadius float64
	Spread      string
	Stops       []Stop
}

// A Stop is a colour at a share of a gradient's length.
type Stop struct {
	Offset float64
	Ink
}

// mostHops bounds a chain of elements that link to each other.
const mostHops = 8

// lineage returns an element and those that it takes attributes and content from.
func (e *Element) lineage() (line []*Element) {
	for ; e != nil && len(line) < mostHops; e = e.Linked() {
		line = append(line, e)
	}
	return line
}

// taken returns an attribute of a paint server, its own or from those that it links to.
func (e *Element) taken(name string) string {
	for _, from := range e.lineage() {
		if value := from.Get(name); value != "" {
			return value
		}
	}
	return ""
}

// Gradient returns the gradient of one of a shape's inks, if it has one. The box is the shape's.
func (p *Place) Gradient(ink Ink, box plane.Matrix) (g Gradient, ok bool) {
	e := p.Referred(ink.Server, "linearGradient", "radialGradient")
	if e == nil {
		return g, false
	}
	g = Gradient{Radial: e.Name == "radialGradient", Spread: cmp.Or(e.taken("spreadMethod"), "pad"), Stops: e.stops()}
	whole, diagonal := plane.Point{X: 1, Y: 1}, 1.0
	if e.taken("gradientUnits") == "userSpaceOnUse" {
		whole, diagonal, box = p.Viewport, p.Diagonal(), plane.Identity
	}
	length := func(name, absent string, whole float64) float64 {
		value, _ := p.Length(cmp.Or(e.taken(name), absent), whole) // browsers too take a broken one for 0
		return value
	}
	start := plane.Point{X: length("x1", "0", whole.X), Y: length("y1", "0", whole.Y)}
	along := plane.Point{X: length("x2", "100%", whole.X), Y: length("y2", "0", whole.Y)}.Sub(start)
	if g.Radial {
		start = plane.Point{X: length("cx", "50%", whole.X), Y: length("cy", "50%", whole.Y)}
		along = plane.Point{X: max(length("r", "50%", diagonal), 0)}
	}
	if along.Len() == 0 { // all of it has the last colour
		along, g.Stops = plane.Point{X: 1}, g.Stops[max(len(g.Stops)-1, 0):]
	} else if g.Radial {
		focus := plane.Point{X: length("fx", cmp.Or(e.taken("cx"), "50%"), whole.X), Y: length("fy", cmp.Or(e.taken("cy"), "50%"), whole.Y)}
		g.Focus, g.FocusRadius = focus.Sub(start).Scale(1/along.X), length("fr", "0", diagonal)/along.X
	}
	g.Matrix = box.Times(p.transformOr(e.taken("gradientTransform"))).Times(plane.Matrix{along.X, along.Y, -along.Y, along.X, start.X, start.Y})
	return g, true
}

// transformOr returns the transform in some text, or none if it is broken.
func (p *Place) transformOr(text string) plane.Matrix {
	if m, _, ok := p.transformList(text); ok {
		return m
	}
	return plane.Identity
}

func (e *Element) stops() (stops []Stop) {
	for _, from := range e.lineage() {
		if !slices.ContainsFunc(from.Children, func(child *Element) bool { return child.Name == "stop" }) {
			continue
		}
		at, offset := from.Place(), 0.0
		for _, child := range from.Children {
			if child.Name == "stop" {
				offset = max(offset, fraction(cmp.Or(child.Get("offset"), "0"), 1))
				stops = append(stops, Stop{offset, at.enter(child).Colour("stop-color", "stop-opacity")})
			}
		}
		break
	}
	return stops
}

// meanColour returns that of a gradient's stops, or grey.
func meanColour(server *Element) (mean [3]float64) {
	if !strings.HasSuffix(server.Name, "Gradient") {
		return [3]float64{0.5, 0.5, 0.5}
	}
	stops := server.stops()
	for _, stop := range stops {
		for i, v := range stop.Colour {
			mean[i] += v / float64(len(stops))
		}
	}
	return mean
}

// A Pattern is a paint server as it lies on one shape. In its own coordinates, a
// tile lies between the origin and Size.
type Pattern struct {
	// Element holds what a tile shows, and Content takes that to those coordinates.
	*Element
	Content plane.Matrix
	Size    plane.Point
	// Matrix takes them to the shape's.
	Matrix plane.Matrix
}

// Pattern returns the pattern of one of a shape's inks, if it has one. The box is the shape's.
func (p *Place) Pattern(ink Ink, box plane.Matrix) (t Pattern, ok bool) {
	e := p.Referred(ink.Server, "pattern")
	if e == nil {
		return t, false
	}
	tile := p.region(e.taken, "patternUnits", box, "0", "0")
	t = Pattern{e, plane.Identity, plane.Point{X: tile[0], Y: tile[3]}, p.transformOr(e.taken("patternTransform")).Times(plane.Translation(tile.Origin()))}
	if e.taken("patternContentUnits") == "objectBoundingBox" {
		t.Content = plane.Scaling(box[0], box[3])
	}
	for _, from := range slices.Backward(e.lineage()) {
		if len(from.Children) > 0 {
			t.Element = from
		}
		if _, _, boxed := from.ViewBox(); boxed {
			t.Content, _ = from.fit(t.Size)
		}
	}
	return t, true
}

package svg

import (
	"cmp"
	"strings"

	"github.com/taper/taper/internal/maths/plane"
)

// A Gradient is a paint server as it lies on one shape.
type Gradient struct {
	*Element
	// Geometry is its points and radius, as attributes, in its own coordinates.
	Geometry []Measure
	// Matrix takes those to the shape's coordinates, or if Boxed, to its bounding box's.
	Matrix plane.Matrix
	Boxed  bool
}

// A Measure is an attribute that holds a number.
type Measure struct {
	Name  string
	Value float64
}

// mostHops bounds a chain of gradients that link to each other.
const mostHops = 8

// server returns the element that a paint such as url(#sky) names, or nil.
func (d *Document) server(paint string) *Element {
	link, _, _ := strings.Cut(strings.TrimPrefix(paint, "url("), ")")
	return d.byFragment(strings.Trim(link, `#"' `))
}

// Gradient returns the gradient of one of the shape's inks, if it has one.
func (p *Place) Gradient(ink Ink) (g Gradient, ok bool) {
	if g.Element = p.doc.server(ink.Server); g.Element == nil || !strings.HasSuffix(g.Name, "Gradient") {
		return g, false
	}
	get := func(name string) string {
		for e, hops := g.Element, 0; e != nil && hops < mostHops; e, hops = e.Linked(), hops+1 {
			if value := e.Get(name); value != "" {
				return value
			}
		}
		return ""
	}
	width, height, diagonal := p.Viewport.X, p.Viewport.Y, p.Diagonal()
	if g.Boxed = get("gradientUnits") != "userSpaceOnUse"; g.Boxed {
		width, height, diagonal = 1, 1, 1
	}
	add := func(name, absent string, whole float64) {
		value, _ := p.Length(cmp.Or(get(name), absent), whole) // browsers too take a broken one for 0
		g.Geometry = append(g.Geometry, Measure{name, value})
	}
	if g.Name == "linearGradient" {
		add("x1", "0", width)
		add("y1", "0", height)
		add("x2", "100%", width)
		add("y2", "0", height)
	} else {
		add("cx", "50%", width)
		add("cy", "50%", height)
		add("r", "50%", diagonal)
		add("fx", cmp.Or(get("cx"), "50%"), width)
		add("fy", cmp.Or(get("cy"), "50%"), height)
	}
	g.Matrix, _, ok = p.transformList(get("gradientTransform"))
	return g, ok
}

// meanColour returns that of a gradient's stops, or grey.
func meanColour(server *Element) (mean [3]float64) {
	for hops := 0; server != nil && len(server.Children) == 0 && hops < mostHops; hops++ {
		server = server.Linked()
	}
	if server == nil || !strings.HasSuffix(server.Name, "Gradient") {
		return [3]float64{0.5, 0.5, 0.5}
	}
	for _, stop := range server.Children {
		colour, _, _ := parseColour(strings.ToLower(stop.Style("stop-color")))
		for i, v := range colour {
			mean[i] += v / float64(len(server.Children))
		}
	}
	return mean
}

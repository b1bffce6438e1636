package svg

import (
	"cmp"
	"math"
	"strings"

	"github.com/taper/taper/internal/maths/plane"
)

// A Marker is one at a vertex of a shape.
type Marker struct {
	*Element
	// Property is the one that asks for it, such as "marker-end".
	Property string
	// Matrix takes the vertex's coordinates to the shape's: it has the place, the heading if
	// the marker Turns with the path, and the stroke's width if it grows with that.
	Matrix plane.Matrix
	Turns  bool
	// Segment is the one that starts at the vertex, or if Ends, the one that ends there.
	Segment int
	Ends    bool
}

// Heading returns the direction of a path, in radians, where a segment starts or ends.
func Heading(path plane.Path, segment int, ends bool) float64 {
	first, last := segment, segment
	for first > 0 && !path[first].Starts {
		first--
	}
	for last+1 < len(path) && !path[last+1].Starts {
		last++
	}
	before, after := segment-1, segment
	if ends {
		before, after = segment, segment+1
	}
	if path[last].Closes && (before < first || after > last) {
		before, after = last, first
	}
	var in, out plane.Point // segments without length are passed over
	for ; before >= first && in.Len() < 1e-9; before-- {
		in = path[before].Heading(1)
	}
	for ; after <= last && out.Len() < 1e-9; after++ {
		out = path[after].Heading(0)
	}
	if in.Len() < 1e-9 || out.Len() < 1e-9 {
		return in.Add(out).Angle()
	}
	return in.Angle() + math.Remainder(out.Angle()-in.Angle(), 2*math.Pi)/2
}

func (p *Place) marker(property string) *Element {
	for at := p; at != nil; at = at.Outer {
		value := at.Get(property)
		for _, d := range at.asWritten() {
			if d.Name == property || d.Name == "marker" {
				value = at.variables.expand(d.Value)
			}
		}
		if value != "" && value != "inherit" {
			return p.Referred(value, "marker")
		}
	}
	return nil
}

// Markers returns those of the shape at a place, whose outline is path.
func (p *Place) Markers(path plane.Path) (markers []Marker) {
	if len(path) == 0 || p.Name == "rect" || p.Name == "circle" || p.Name == "ellipse" {
		return nil
	}
	width, ok := p.Length(p.Inherited("stroke-width"), p.Diagonal())
	if !ok {
		width = 1
	}
	add := func(e *Element, property string, segment int, ends bool) {
		if e == nil {
			return
		}
		at := path[segment].P[0]
		if ends {
			at = path[segment].P[3]
		}
		m := Marker{e, property, plane.Translation(at), strings.HasPrefix(e.Get("orient"), "auto"), segment, ends}
		if m.Turns {
			m.Matrix = m.Matrix.Times(plane.Rotation(Heading(path, segment, ends)))
		}
		if e.Get("markerUnits") != "userSpaceOnUse" {
			m.Matrix = m.Matrix.Times(plane.Scaling(width, width))
		}
		markers = append(markers, m)
	}
	add(p.marker("marker-start"), "marker-start", 0, false)
	for i, mid := 0, p.marker("marker-mid"); mid != nil && i < len(path); i++ {
		if i > 0 && path[i].Starts {
			add(mid, "marker-mid", i, false)
		}
		if i+1 < len(path) && !path[i].Partial {
			add(mid, "marker-mid", i, true)
		}
	}
	add(p.marker("marker-end"), "marker-end", len(path)-1, true)
	return markers
}

// Layout returns the transform from a marker's content to the shape's coordinates,
// and the box of its viewport in those.
func (m Marker) Layout() (content, window plane.Matrix) {
	at := measurer{Place: m.Place()}
	size := at.pair("markerWidth", "markerHeight", plane.Point{X: 3, Y: 3})
	fit, _ := m.fit(size)
	s := scanner{text: m.Get("orient")}
	angle, _ := s.number()
	if angle *= cmp.Or(degrees[s.word()], 1); m.Get("orient") == "auto-start-reverse" && m.Property == "marker-start" {
		angle = 180
	}
	viewport := m.Matrix.Times(plane.Rotation(angle * math.Pi / 180)).Times(plane.Translation(fit.Apply(at.pair("refX", "refY", plane.Point{})).Scale(-1)))
	return viewport.Times(fit), viewport.Times(plane.Scaling(size.X, size.Y))
}

package svg

import (
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/internal/maths/plane"
)

var degrees = map[string]float64{"": 1, "deg": 1, "rad": 180 / math.Pi, "grad": 0.9, "turn": 360}

// transform returns an element's own transform, from its styles and its attribute.
func (p *Place) transform() (plane.Matrix, error) {
	attribute := p.variables.expand(p.Get("transform"))
	if attribute == "" && !slices.ContainsFunc(p.asWritten(), func(d styled) bool { return slices.Contains(placing, d.Name) }) {
		return plane.Identity, nil
	}
	corner, size := p.referenceBox()
	whole := unmoved
	for _, name := range transformProperties {
		m, found := p.styledTransform(name, size)
		if !found && name == "transform" && attribute != "none" {
			list, start, ok := p.transformList(attribute)
			if !ok {
				return list, p.Errorf("broken or 3-D transform at offset %d of %q", start, attribute[:min(len(attribute), start+40)])
			}
			m = solidOf(list)
		}
		whole = whole.times(m)
	}
	for _, name := range []string{"offset", "offset-path"} {
		if path := p.Style(name); strings.Contains(path, "(") {
			p.doubt("%s: %s", name, path)
		}
	}
	if whole == unmoved {
		p.doubts = slices.DeleteFunc(p.doubts, func(what string) bool { return strings.HasPrefix(what, "transform-box") })
		return plane.Identity, nil
	}
	origin, z := p.transformOrigin(size)
	origin = origin.Add(corner)
	m, flat := shifted(origin.X, origin.Y, z).times(whole).times(shifted(-origin.X, -origin.Y, -z)).flat()
	if !flat || whole[15] != 1 {
		p.doubt("transform: %s", p.Style("transform"))
	}
	return m, nil
}

// transformList multiplies the steps in some text, up to the offset of any that is broken.
func (p *Place) transformList(text string) (m plane.Matrix, offset int, ok bool) {
	m = plane.Identity
	for s := (scanner{text: text}); !s.done(); s.accept(',') {
		offset = s.at
		step, ok := p.transformStep(&s)
		if !ok {
			return m, offset, false
		}
		m = m.Times(step)
	}
	return m, len(text), true
}

func (p *Place) transformStep(s *scanner) (plane.Matrix, bool) {
	name := strings.ToLower(s.word())
	ok := s.accept('(')
	var v []float64
	for ; ok && !s.accept(')'); s.accept(',') {
		var x float64
		switch {
		case name == "translatey" || name == "translate" && len(v) == 1:
			x, ok = p.scanLength(s, p.Viewport.Y)
		case name == "translatex" || name == "translate":
			x, ok = p.scanLength(s, p.Viewport.X)
		default:
			x, ok = s.number()
			unit := degrees[strings.ToLower(s.word())]
			x, ok = x*unit, ok && unit != 0
		}
		v = append(v, x)
	}
	count := len(v)
	v = append(v, 0, 0, 0)
	turn := v[0] * math.Pi / 180
	switch {
	case !ok || count == 0:
	case name == "matrix" && count == 6:
		return plane.Matrix(v), true
	case name == "rotate" && (count == 1 || count == 3):
		centre := pointOf(v[1:])
		return plane.Translation(centre).Times(plane.Rotation(turn)).Times(plane.Translation(centre.Scale(-1))), true
	case name == "translate" && count <= 2, name == "translatex" && count == 1:
		return plane.Translation(pointOf(v)), true
	case name == "scale" && count <= 2:
		return plane.Scaling(v[0], v[count-1]), true
	case name == "skew" && count <= 2, name == "skewx" && count == 1:
		return plane.Matrix{1, math.Tan(v[1] * math.Pi / 180), math.Tan(turn), 1}, true
	case count == 1:
		m, known := map[string]plane.Matrix{
			"translatey": {1, 0, 0, 1, 0, v[0]}, "scalex": {v[0], 0, 0, 1}, "scaley": {1, 0, 0, v[0]}, "skewy": {1, math.Tan(turn), 0, 1},
		}[name]
		return m, known
	}
	return plane.Identity, false
}

var edges = strings.NewReplacer("left", "0%", "top", "0%", "center", "50%", "right", "100%", "bottom", "100%")

func (p *Place) transformOrigin(size plane.Point) (origin plane.Point, z float64) {
	text := p.Style("transform-origin")
	words := splitOutside(strings.ToLower(text), cssSpace)
	if len(words) == 0 || words[0] == "initial" || words[0] == "unset" {
		return origin, 0
	}
	if len(words) == 1 {
		words = append(words, "center")
	}
	if words = append(words, "0"); words[0] == "top" || words[0] == "bottom" || words[1] == "left" || words[1] == "right" {
		slices.Reverse(words[:2])
	}
	r := cssReader{Place: p}
	var v [3]float64
	for i, whole := range []float64{size.X, size.Y, 0} {
		var ok bool
		if v[i], ok = r.quantity(edges.Replace(words[i]), aLength, whole); !ok && text == p.Get("transform-origin") {
			v[i], ok = r.quantity(words[i], plainNumber, 0) // only an attribute may leave out the unit
		}
		if !ok {
			v, r.unsure = [3]float64{}, r.unsure || text == "inherit" || p.Get("transform-origin") != ""
			break
		}
	}
	if r.unsure {
		p.doubt("transform-origin: %s", text)
	}
	return pointOf(v[:]), v[2]
}

// ViewBox returns the corner and the size of an element's viewBox, if it has one.
func (e *Element) ViewBox() (corner, size plane.Point, ok bool) {
	box, ok := parseNumbers(e.Get("viewBox"))
	if !ok || len(box) != 4 || box[2] <= 0 || box[3] <= 0 {
		return corner, size, false
	}
	return pointOf(box), pointOf(box[2:]), true
}

// fit returns the transform from an element's viewBox to a viewport of some
// size, and the size that percentages inside it are of.
func (e *Element) fit(viewport plane.Point) (plane.Matrix, plane.Point) {
	corner, size, ok := e.ViewBox()
	if !ok {
		return plane.Identity, viewport
	}
	return e.Fit(corner, size, viewport), size
}

// Fit returns the transform that brings a box into a viewport, as the element's
// preserveAspectRatio asks.
func (e *Element) Fit(corner, size, viewport plane.Point) plane.Matrix {
	aspect := e.Get("preserveAspectRatio")
	x, y := viewport.X/size.X, viewport.Y/size.Y
	if uniform := !strings.Contains(aspect, "none"); uniform && strings.Contains(aspect, "slice") {
		x, y = max(x, y), max(x, y)
	} else if uniform {
		x, y = min(x, y), min(x, y)
	}
	share := func(axis string) float64 {
		if strings.Contains(aspect, axis+"Min") {
			return 0
		} else if strings.Contains(aspect, axis+"Max") {
			return 1
		}
		return 0.5
	}
	return plane.Matrix{x, 0, 0, y, share("x")*(viewport.X-x*size.X) - x*corner.X, share("Y")*(viewport.Y-y*size.Y) - y*corner.Y}
}

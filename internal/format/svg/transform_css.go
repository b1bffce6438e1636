package svg

import (
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/internal/maths/plane"
)

// transformProperties are in the order in which they are multiplied.
var transformProperties = []string{"translate", "rotate", "scale", "transform"}

// A solid is a 3-D transform, column by column as in matrix3d().
type solid [16]float64

var unmoved = solid{0: 1, 5: 1, 10: 1, 15: 1}

func solidOf(m plane.Matrix) solid {
	return solid{0: m[0], 1: m[1], 4: m[2], 5: m[3], 10: 1, 12: m[4], 13: m[5], 15: 1}
}

func shifted(x, y, z float64) solid { return solid{0: 1, 5: 1, 10: 1, 12: x, 13: y, 14: z, 15: 1} }

func (m solid) times(n solid) (out solid) {
	for i := range out {
		for k := range 4 {
			out[i] += m[4*k+i%4] * n[i-i%4+k]
		}
	}
	return out
}

// flat returns what a transform does to the drawing's plane, and false if that has perspective.
func (m solid) flat() (plane.Matrix, bool) {
	w := m[15]
	if w <= 0 {
		return plane.Identity, false
	}
	return plane.Matrix{m[0] / w, m[1] / w, m[4] / w, m[5] / w, m[12] / w, m[13] / w}, math.Abs(m[3])+math.Abs(m[7]) < 1e-12
}

func turnedAbout(x, y, z, angle float64) solid {
	n := math.Sqrt(x*x + y*y + z*z)
	if n == 0 {
		return unmoved
	}
	x, y, z = x/n, y/n, z/n
	s, c := math.Sincos(angle)
	t := 1 - c
	return solid{t*x*x + c, t*x*y + s*z, t*x*z - s*y, 0, t*x*y - s*z, t*y*y + c, t*y*z + s*x, 0, t*x*z + s*y, t*y*z - s*x, t*z*z + c, 0, 0, 0, 0, 1}
}

// property reads the value of one of the transformProperties.
func (r *cssReader) property(name, value string) (solid, bool) {
	value = strings.ToLower(value)
	if slices.Contains([]string{"", "none", "initial", "unset", "revert"}, value) {
		return unmoved, true
	} else if value == "inherit" {
		r.unsure = true
		return unmoved, true
	}
	if name == "transform" {
		return r.functions(value)
	}
	words := splitOutside(value, cssSpace)
	if name == "rotate" && len(words) > 1 {
		if _, first := r.quantity(words[0], anAngle, 0); first && words[0] != "0" {
			words = append(words[1:], words[0])
		}
		if len(words) == 2 {
			return r.function(name+words[0], words[1:])
		}
	}
	if len(words) > 2 {
		name += "3d"
	}
	return r.function(name, words)
}

func (r *cssReader) functions(text string) (solid, bool) {
	m := unmoved
	for text != "" {
		open := strings.IndexByte(text, '(')
		if open < 0 {
			return unmoved, false
		}
		inside, rest := bracketed(text[open:])
		next, ok := r.function(text[:open], splitOutside(inside, ","))
		if !ok {
			return unmoved, false
		}
		m, text = m.times(next), strings.TrimSpace(rest)
	}
	return m, true
}

// signatures give the kinds of each function's arguments. Of two, the second is optional.
var signatures = map[string]string{
	"matrix": "nnnnnn", "matrix3d": "nnnnnnnnnnnnnnnn", "perspective": "l",
	"translate": "ll", "translatex": "l", "translatey": "l", "translatez": "l", "translate3d": "lll",
	"scale": "nn", "scalex": "n", "scaley": "n", "scalez": "n", "scale3d": "nnn",
	"rotate": "a", "rotatex": "a", "rotatey": "a", "rotatez": "a", "rotate3d": "nnna",
	"skew": "aa", "skewx": "a", "skewy": "a",
}

func (r *cssReader) function(name string, texts []string) (solid, bool) {
	kinds := signatures[name]
	if kinds == "" || len(texts) != len(kinds) && (len(kinds) != 2 || len(texts) != 1) {
		return unmoved, false
	}
	var v solid
	for i, text := range texts {
		whole, ok := 1.0, false
		if kinds[i] == aLength {
			if whole = r.size.X; i == 1 || name == "translatey" {
				whole = r.size.Y
			}
		}
		if v[i], ok = r.quantity(text, kinds[i], whole); !ok {
			return unmoved, false
		}
	}
	m, axis := unmoved, strings.IndexByte("xyz", name[len(name)-1])
	switch name {
	case "matrix":
		m = solidOf(plane.Matrix(v[:6]))
	case "matrix3d":
		m = v
	case "perspective":
		m[11] = -1 / max(1, v[0])
	case "translate", "translate3d":
		m = shifted(v[0], v[1], v[2])
	case "translatex", "translatey", "translatez":
		m[12+axis] = v[0]
	case "scale":
		m[0], m[5] = v[0], v[len(texts)-1]
	case "scale3d":
		m[0], m[5], m[10] = v[0], v[1], v[2]
	case "scalex", "scaley", "scalez":
		m[5*axis] = v[0]
	case "rotate", "rotatez":
		m = turnedAbout(0, 0, 1, v[0])
	case "rotatex", "rotatey":
		m = turnedAbout(float64(1-axis), float64(axis), 0, v[0])
	case "rotate3d":
		m = turnedAbout(v[0], v[1], v[2], v[3])
	case "skew", "skewx":
		m[4], m[1] = math.Tan(v[0]), math.Tan(v[1])
	case "skewy":
		m[1] = math.Tan(v[0])
	}
	return m, true
}

// styledTransform returns the last value that styles give a property and that is
// not broken, since browsers pass over one that is.
func (p *Place) styledTransform(name string, size plane.Point) (m solid, found bool) {
	for _, d := range slices.Backward(p.asWritten()) {
		if d.Name != name && d.Name != "-webkit-"+name {
			continue
		}
		r := cssReader{Place: p, size: size}
		m, ok := r.property(name, p.variables.expand(d.Value))
		if r.unsure {
			p.doubt("%s: %s", d.Name, d.Value)
		}
		if ok || r.unsure || strings.Contains(d.Value, "var(") { // which is found broken too late to be passed over
			return m, true
		}
	}
	return unmoved, false
}

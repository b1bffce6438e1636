package svg

import (
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/internal/maths/plane"
)

// A cssReader reads values by CSS's rules, which want units where attributes do not.
type cssReader struct {
	*Place
	size   plane.Point // what percentages are of
	unsure bool        // a value may be good, but could not be worked out
}

// The kinds of quantity.
const (
	plainNumber = 'n'
	aLength     = 'l'
	anAngle     = 'a'
)

// A term is a number, a length in user units, or an angle in radians. Kind 0 is broken.
type term struct {
	x    float64
	kind byte
}

// quantity reads a value of some kind, of which 100% is whole.
func (r *cssReader) quantity(text string, kind byte, whole float64) (float64, bool) {
	s := scanner{text: text}
	t := r.factor(&s, term{whole, kind}, 0)
	return t.x, s.done() && math.Abs(t.x) <= math.MaxFloat32 && (t.kind == kind || t == term{0, plainNumber})
}

func (r *cssReader) factor(s *scanner, whole term, depth int) term {
	x, ok := s.number()
	unit := s.word()
	switch {
	case !ok && (unit == "calc" || unit == "" && depth > 0) && depth < mostNesting && s.accept('('):
		if t := r.sum(s, whole, depth+1); s.accept(')') {
			return t
		}
	case !ok:
		r.unsure = r.unsure || strings.Contains(s.text, "(")
	case unit == "":
		return term{x, plainNumber}
	case unit == "%" && whole.kind != anAngle:
		return term{x * whole.x / 100, whole.kind}
	case degrees[unit] != 0:
		return term{x * degrees[unit] * math.Pi / 180, anAngle}
	case pixels[unit] != 0:
		return term{x * pixels[unit], aLength}
	case unit == "em":
		return term{x * r.fontSize, aLength}
	case unit == "rem":
		return term{x * r.rootFontSize, aLength}
	case unit == "ex" || unit == "ch":
		r.unsure = true
		return term{x * r.fontSize / 2, aLength}
	case slices.Contains([]string{"vw", "vh", "vmin", "vmax"}, unit):
		r.unsure = true
		w, h := r.Viewport.X, r.Viewport.Y
		return term{x / 100 * map[string]float64{"vw": w, "vh": h, "vmin": min(w, h), "vmax": max(w, h)}[unit], aLength}
	default:
		r.unsure = true
	}
	return term{}
}

func (r *cssReader) sum(s *scanner, whole term, depth int) term {
	for t := r.product(s, whole, depth); ; {
		sign := 1.0
		if s.accept('-') {
			sign = -1
		} else if !s.accept('+') {
			return t
		}
		next := r.product(s, whole, depth)
		if t.x += sign * next.x; next.kind != t.kind {
			return term{}
		}
	}
}

func (r *cssReader) product(s *scanner, whole term, depth int) term {
	for t := r.factor(s, whole, depth); ; {
		divides := s.accept('/')
		if !divides && !s.accept('*') {
			return t
		}
		switch next := r.factor(s, whole, depth); {
		case divides && next.kind == plainNumber:
			t.x /= next.x
		case next.kind == plainNumber:
			t.x *= next.x
		case !divides && t.kind == plainNumber:
			t = term{t.x * next.x, next.kind}
		default:
			r.unsure = true
			return term{}
		}
	}
}

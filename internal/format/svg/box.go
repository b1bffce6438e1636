package svg

import (
	"math"
	"slices"

	"github.com/taper/taper/internal/maths/plane"
)

var transformBoxes = []string{"view-box", "fill-box", "content-box", "stroke-box", "border-box"}

// An extent is the box around some geometry.
type extent struct {
	low, high       plane.Point
	filled, guessed bool
}

func (b *extent) include(q plane.Point) {
	if !b.filled {
		b.low, b.high, b.filled = q, q, true
	}
	b.low, b.high = plane.Point{X: min(b.low.X, q.X), Y: min(b.low.Y, q.Y)}, plane.Point{X: max(b.high.X, q.X), Y: max(b.high.Y, q.Y)}
}

// includeCurve takes in the ends of a segment, and the points at which it turns back.
func (b *extent) includeCurve(s *plane.Segment) {
	b.include(s.P[0])
	b.include(s.P[3])
	for _, axis := range []plane.Point{{X: 1}, {Y: 1}} {
		d0, d1, d2 := s.P[1].Sub(s.P[0]).Dot(axis), s.P[2].Sub(s.P[1]).Dot(axis), s.P[3].Sub(s.P[2]).Dot(axis)
		square, half := d0-2*d1+d2, d1-d0
		q := -half - math.Copysign(math.Sqrt(half*half-square*d0), half)
		for _, u := range []float64{q / square, d0 / q} {
			if u > 0 && u < 1 {
				b.include(s.At(u))
			}
		}
	}
}

// referenceBox returns the box that transform-origin and percentages refer to.
func (p *Place) referenceBox() (corner, size plane.Point) {
	kind := p.Style("transform-box")
	if slices.Index(transformBoxes, kind) < 1 {
		return corner, p.Viewport
	}
	b, stroke := p.bounds(), p.Inherited("stroke")
	if b.guessed || (kind == "stroke-box" || kind == "border-box") && (!p.IsShape() || stroke != "" && stroke != "none") {
		p.doubt("transform-box: %s", kind)
	}
	return b.low, b.high.Sub(b.low)
}

// An extentKey holds what the box of an element depends on.
type extentKey struct {
	element  *Element
	viewport plane.Point
	fontSize float64
}

// bounds returns the box around a shape or a group, in its own coordinates.
func (p *Place) bounds() (b extent) {
	key := extentKey{p.Element, p.Viewport, p.fontSize}
	if known, ok := p.doc.extents[key]; ok {
		return known
	}
	defer func() { p.doc.extents[key] = b }()
	if p.IsShape() {
		path, err := p.Outline()
		for i := range path {
			b.includeCurve(&path[i])
		}
		b.guessed = err != nil
		return b
	}
	b.guessed = p.Name != "g" && p.Name != "a"
	for _, child := range p.Children {
		if !child.IsShape() && !slices.Contains([]string{"g", "a", "use", "svg", "switch", "text", "image", "foreignObject"}, child.Name) || child.Style("display") == "none" {
			continue
		}
		in := p.enter(child)
		inner := in.bounds()
		b.guessed = b.guessed || inner.guessed || in.Err != nil || len(in.doubts) > 0 || child.mayMove()
		if inner.filled {
			for _, q := range []plane.Point{inner.low, inner.high, {X: inner.low.X, Y: inner.high.Y}, {X: inner.high.X, Y: inner.low.Y}} {
				b.include(in.Own.Apply(q))
			}
		}
	}
	return b
}

// mayMove reports whether an element holds animation, which may change the box around it.
func (e *Element) mayMove() bool {
	return e.Style("animation") != "" || e.Style("animation-name") != "" || slices.ContainsFunc(e.Children, func(child *Element) bool {
		return slices.Contains([]string{"animate", "animateMotion", "animateTransform", "set"}, child.Name)
	})
}

package inbetween

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/taper/taper/internal/maths/plane"
)

// A turn takes one drawing toward another by turning, scaling and moving it.
type turn struct {
	from, to     complex128 // the drawings' middles
	angle, scale float64
	// It swings about its pivot, unless it travels: then its hub goes in a straight line.
	travels bool
	hub     complex128
	size    float64
}

func complexOf(p plane.Point) complex128 { return complex(p.X, p.Y) }

// carry returns where the whole turn takes a point.
func (t *turn) carry(p complex128) complex128 { return t.to + (p-t.from)*cmplx.Rect(t.scale, t.angle) }

// pivot returns the one point that the whole turn leaves in its place.
func (t *turn) pivot() complex128 { return t.from + (t.to-t.from)/(1-cmplx.Rect(t.scale, t.angle)) }

// at returns the turn, without its scaling, at a share of the way.
func (t *turn) at(u float64) plane.Matrix {
	middle := t.from + (t.to-t.from)*(cmplx.Rect(mix(1, t.scale, u), u*t.angle)-1)/(cmplx.Rect(t.scale, t.angle)-1)
	if t.travels {
		middle = t.hub + (t.carry(t.hub)-t.hub)*complex(u, 0) + (t.from-t.hub)*cmplx.Rect(mix(1, t.scale, u), u*t.angle)
	}
	return plane.Translation(plane.Point{X: real(middle), Y: imag(middle)}).Times(plane.Rotation(u * t.angle)).
		Times(plane.Translation(plane.Point{X: -real(t.from), Y: -imag(t.from)}))
}

// A fit sums pairs of points, to find the turn between them by least squares.
type fit struct {
	weight, aa, bb float64
	a, b, ab, flip complex128
}

func (f *fit) add(from, to plane.Point, weight float64) {
	a, b, w := complexOf(from), complexOf(to), complex(weight, 0)
	f.weight, f.aa, f.bb = f.weight+weight, f.aa+weight*from.Dot(from), f.bb+weight*to.Dot(to)
	f.a, f.b, f.ab, f.flip = f.a+w*a, f.b+w*b, f.ab+w*cmplx.Conj(a)*b, f.flip+w*a*b
}

// addStroke adds the subpaths that both keys have.
func (f *fit) addStroke(t *tween) {
	for _, r := range t.runs {
		for i := 0; i < len(r.curves[0]) && r.lone == [2]bool{}; i++ {
			a, b := &r.curves[0][i], &r.curves[1][i]
			for _, u := range [...]float64{1.0 / 6, 0.5, 5.0 / 6} {
				f.add(a.At(u), b.At(u), a.Hull()+b.Hull())
			}
		}
	}
}

// leastTurn is the angle under which nothing is taken to turn.
const leastTurn = 1e-3

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// turn returns the best turn, and what it leaves unexplained as a share of what moving
// and scaling alone do. That is 1 if nothing turns, or if the drawing is flipped over.
func (f *fit) turn() (t turn, left float64) {
	w := complex(f.weight, 0)
	aa, bb := f.aa-squared(f.a)/f.weight, f.bb-squared(f.b)/f.weight
	ab, flip := f.ab-cmplx.Conj(f.a)*f.b/w, f.flip-f.a*f.b/w
	t = turn{from: f.a / w, to: f.b / w, angle: cmplx.Phase(ab), scale: cmplx.Abs(ab) / aa}
	if t.angle < 1e-4-math.Pi {
		t.angle += 2 * math.Pi // half turns all go one way, whatever their rounding
	}
	turned, flipped, plain := bb-squared(ab)/aa, bb-squared(flip)/aa, bb-math.Pow(max(real(ab), 0), 2)/aa
	if !(aa > 1e-12*f.aa && bb > 1e-12*f.bb && math.Abs(t.angle) > leastTurn) || flipped+1e-6*bb < turned/4 {
		return t, 1
	}
	return t, turned / plain
}

// A key may change a good deal as it turns. A stroke turns by itself only if it keeps its shape and size.
const keyLeft, strokeLeft, strokeGrowth = 0.25, 0.05, 0.05

// findTurns gives the strokes between two keys the turn that they share, and then each its own within that.
func findTurns(tweens []*tween) {
	var all fit
	for _, t := range tweens {
		if own, _ := t.turn(); math.Abs(own.angle) > leastTurn {
			all.addStroke(t)
		}
	}
	shared, left := all.turn()
	if !(left < keyLeft) {
		for _, t := range tweens {
			t.turnWith(nil)
		}
		return
	}
	shared.steer(slices.DeleteFunc(slices.Clone(tweens), func(t *tween) bool {
		goes, _ := t.goesWith(&shared)
		return !goes
	}))
	for _, t := range tweens {
		t.turnWith([]*turn{&shared})
	}
}

// turn returns what of a stroke's own has not been taken out yet.
func (t *tween) turn() (own turn, left float64) {
	var f fit
	f.addStroke(t)
	return f.turn()
}

// goesWith reports whether a stroke takes part in a turn. One that stays upright does
// only if the turn takes it to its place, as it does a circle.
func (t *tween) goesWith(by *turn) (goes, upright bool) {
	own, _ := t.turn()
	if upright = math.Abs(own.angle) < math.Abs(by.angle)/2; !upright || !(own.scale > 0) {
		return true, upright
	}
	return cmplx.Abs(by.carry(own.from)-own.to) < cmplx.Abs(own.from-own.to)/2, true
}

// turnWith gives a stroke those of some turns that it takes part in, and then its own.
func (t *tween) turnWith(turns []*turn) {
	rights := false
	for _, by := range turns {
		if goes, upright := t.goesWith(by); goes {
			t.turnBy(by)
			rights = rights || upright
		}
	}
	if own, left := t.turn(); left < strokeLeft && math.Abs(own.scale-1) < strokeGrowth || rights && left < 1 {
		own.steer([]*tween{t})
		t.turnBy(&own)
	}
}

// turnBy takes a turn out of the second key's curves, for at to put back by degrees.
func (t *tween) turnBy(by *turn) {
	t.turns = append(t.turns, by)
	back := by.at(1).Inverse()
	for i := range t.runs {
		switch r := &t.runs[i]; {
		case r.lone[1]:
			r.curves[0] = r.curves[0].Transformed(back)
			fallthrough
		case !r.lone[0]:
			r.curves[1] = r.curves[1].Transformed(back)
		}
	}
}

// turned returns all of a stroke's turns at a share of the way.
func (t *tween) turned(u float64) plane.Matrix {
	m := plane.Identity
	for _, by := range t.turns {
		m = m.Times(by.at(u))
	}
	return m
}

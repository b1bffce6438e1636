package inbetween

import (
	"math"
	"math/cmplx"

	"github.com/taper/taper/internal/maths/plane"
)

// A turn takes one drawing toward another by turning and scaling it about the one point that they share.
type turn struct {
	from, to     complex128 // the drawings' middles
	angle, scale float64
}

func complexOf(p plane.Point) complex128 { return complex(p.X, p.Y) }

// at returns the turn, without its scaling, at a share of the way.
func (t turn) at(u float64) plane.Matrix {
	middle := t.from + (t.to-t.from)*(cmplx.Rect(mix(1, t.scale, u), u*t.angle)-1)/(cmplx.Rect(t.scale, t.angle)-1)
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
	t = turn{f.a / w, f.b / w, cmplx.Phase(ab), cmplx.Abs(ab) / aa}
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
	own := make([]turn, len(tweens))
	for i, t := range tweens {
		var f fit
		f.addStroke(t)
		if own[i], _ = f.turn(); math.Abs(own[i].angle) > leastTurn {
			all.addStroke(t)
		}
	}
	shared, left := all.turn()
	for i, t := range tweens {
		// What stays upright goes along only if the turn takes it to its place, as it does a circle.
		goes, upright := left < keyLeft, math.Abs(own[i].angle) < math.Abs(shared.angle)/2
		if goes && upright && own[i].scale > 0 {
			carried := shared.to + (own[i].from-shared.from)*cmplx.Rect(shared.scale, shared.angle)
			goes = cmplx.Abs(carried-own[i].to) < cmplx.Abs(own[i].from-own[i].to)/2
		}
		if goes {
			t.turnBy(shared)
		}
		var f fit
		f.addStroke(t)
		if within, left := f.turn(); left < strokeLeft && math.Abs(within.scale-1) < strokeGrowth || goes && upright && left < 1 {
			t.turnBy(within)
		}
	}
}

// turnBy takes a turn out of the second key's curves, for at to put back by degrees.
func (t *tween) turnBy(by turn) {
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

package inbetween

import (
	"math"

	"github.com/taper/taper/internal/maths/plane"
)

// A sample is a point of a key, where it is now, and how much of the drawing it stands for.
type sample struct {
	from, to plane.Point
	weight   float64
}

// appendSamples takes them from two paths that match segment for segment.
func appendSamples(samples []sample, from, to plane.Path) []sample {
	for i := range from {
		for k, share := range [...]float64{1, 4, 1} {
			u := float64(k) / 2
			samples = append(samples, sample{from[i].At(u), to[i].At(u), share * (from[i].Hull() + 1e-12)})
		}
	}
	return samples
}

// How much a fit prefers to turn and scale evenly: just enough to settle one to a
// straight line, or so much that it does nothing else.
const supple, stiff = 1e-3, 1e3

// bestFit returns the transform that best takes some samples to where they are.
func bestFit(samples []sample, stiffness float64) plane.Matrix {
	var from, to plane.Point
	total := 0.0
	for _, s := range samples {
		from, to, total = from.Add(s.from.Scale(s.weight)), to.Add(s.to.Scale(s.weight)), total+s.weight
	}
	from, to = from.Scale(1/total), to.Scale(1/total)
	var spread, both plane.Matrix
	for _, s := range samples {
		p, q, w := s.from.Sub(from), s.to.Sub(to), s.weight/total
		for i, v := range [...]float64{p.X * p.X, p.Y * p.X, p.X * p.Y, p.Y * p.Y} {
			spread[i] += w * v
		}
		for i, v := range [...]float64{q.X * p.X, q.Y * p.X, q.X * p.Y, q.Y * p.Y} {
			both[i] += w * v
		}
	}
	size := spread[0] + spread[3]
	if !(size > 1e-18) {
		return plane.Translation(to.Sub(from))
	}
	cos, sin := stiffness*(both[0]+both[3]), stiffness*(both[1]-both[2])
	both[0], both[1], both[2], both[3] = both[0]+cos, both[1]+sin, both[2]-sin, both[3]+cos
	spread[0], spread[3] = spread[0]+stiffness*size, spread[3]+stiffness*size
	return plane.Translation(to).Times(both).Times(spread.Inverse()).Times(plane.Translation(from.Scale(-1)))
}

// follower returns what takes any point of a key along with the samples nearest to it.
func follower(samples []sample) func(plane.Point) plane.Point {
	const most = 100
	stride := len(samples)/most + 1
	near := make([]sample, (len(samples)+stride-1)/stride)
	return func(at plane.Point) plane.Point {
		for i := range near {
			near[i] = samples[i*stride]
			away := near[i].from.Sub(at)
			near[i].weight /= (away.Dot(away) + 1e-6) * (away.Dot(away) + 1e-6)
		}
		return bestFit(near, stiff).Apply(at)
	}
}

// A placing is a transform as steps, the outermost first: a move, a turn in radians, a
// slant along x for each unit of y, and a stretch.
type placing struct {
	move        plane.Point
	turn, slant float64
	stretch     plane.Point
}

// placingOf takes a transform apart, with the turn that is nearest to another.
func placingOf(m plane.Matrix, near float64) placing {
	across := plane.Point{X: m[0], Y: m[1]}
	p := placing{move: m.Origin(), turn: near}
	if across.Len() > 1e-12 {
		p.turn += math.Remainder(across.Angle()-near, 2*math.Pi)
	}
	down := plane.Rotation(-p.turn).Turn(plane.Point{X: m[2], Y: m[3]})
	if p.stretch = (plane.Point{X: across.Len(), Y: down.Y}); math.Abs(down.Y) > 1e-12 {
		p.slant = down.X / down.Y
	}
	return p
}

// blendMatrix turns one transform into another, without shrinking on the way.
func blendMatrix(from, to plane.Matrix, u float64) plane.Matrix {
	a := placingOf(from, 0)
	b := placingOf(to, a.turn+0.01) // half turns all go one way, whatever their rounding
	stretch := a.stretch.Toward(b.stretch, u)
	return plane.Translation(a.move.Toward(b.move, u)).Times(plane.Rotation(mix(a.turn, b.turn, u))).
		Times(plane.Matrix{stretch.X, 0, mix(a.slant*a.stretch.Y, b.slant*b.stretch.Y, u), stretch.Y})
}

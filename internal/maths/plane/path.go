package plane

import (
	"math"
	"slices"
)

// A Segment is a cubic Bézier, or a line with its inner points at the thirds.
type Segment struct {
	P        [4]Point
	Straight bool
	// Starts marks the first segment of a subpath, and Closes the last of a closed one.
	Starts, Closes bool
	// Partial marks a piece of an arc that the next segment goes on with.
	Partial bool
}

// Line returns the straight segment from a to b.
func Line(a, b Point) Segment {
	return Segment{P: [4]Point{a, a.Toward(b, 1.0/3), a.Toward(b, 2.0/3), b}, Straight: true}
}

// At returns the point at parameter u, from 0 to 1.
func (s *Segment) At(u float64) Point {
	v := 1 - u
	b, c, d := 3*v*v*u, 3*v*u*u, u*u*u
	p := &s.P
	return p[0].Add(p[1].Sub(p[0]).Scale(b)).Add(p[2].Sub(p[0]).Scale(c)).Add(p[3].Sub(p[0]).Scale(d))
}

// Velocity returns the derivative of At.
func (s *Segment) Velocity(u float64) Point {
	v, p := 1-u, &s.P
	return p[1].Sub(p[0]).Scale(3 * v * v).Add(p[2].Sub(p[1]).Scale(6 * u * v)).Add(p[3].Sub(p[2]).Scale(3 * u * u))
}

// Heading returns the direction of travel at u, even where a handle has no length.
func (s *Segment) Heading(u float64) Point {
	if v := s.Velocity(u); v != (Point{}) {
		return v
	}
	return s.Velocity(u + (0.5-u)*1e-6)
}

// Pieces returns into how many even parts to cut the segment for each to be within
// slack of its chord, at every parameter.
func (s *Segment) Pieces(slack float64) float64 {
	// The second derivative is greatest at an end, and the gap is an eighth of it.
	bend := 6 * max(s.P[0].Toward(s.P[1], 2).Sub(s.P[2]).Len(), s.P[3].Toward(s.P[2], 2).Sub(s.P[1]).Len())
	return max(1, math.Ceil(math.Sqrt(bend/8/slack)))
}

// Hull returns the length of the control polygon, which the curve's does not exceed.
func (s *Segment) Hull() float64 {
	return s.P[1].Sub(s.P[0]).Len() + s.P[2].Sub(s.P[1]).Len() + s.P[3].Sub(s.P[2]).Len()
}

// Part returns the piece of the segment between two parameters.
func (s *Segment) Part(from, to float64) Segment {
	a, b, third := s.At(from), s.At(to), (to-from)/3
	return Segment{P: [4]Point{a, a.Add(s.Velocity(from).Scale(third)), b.Sub(s.Velocity(to).Scale(third)), b}, Straight: s.Straight}
}

// A Path is the segments of one or more subpaths.
type Path []Segment

// Transformed returns a copy of the path under a transform.
func (p Path) Transformed(m Matrix) Path {
	out := slices.Clone(p)
	for i := range out {
		for k, point := range out[i].P {
			out[i].P[k] = m.Apply(point)
		}
	}
	return out
}

// Subpaths returns the runs of segments that join up.
func (p Path) Subpaths() (runs []Path) {
	for start, i := 0, 1; i <= len(p); i++ {
		if i == len(p) || p[i].Starts {
			runs, start = append(runs, p[start:i:i]), i
		}
	}
	return runs
}

// Bounds returns the corners of a box that holds all the control points.
func (p Path) Bounds() (low, high Point) {
	for i := range p {
		if i == 0 {
			low, high = p[0].P[0], p[0].P[0]
		}
		for _, q := range p[i].P {
			low, high = Point{min(low.X, q.X), min(low.Y, q.Y)}, Point{max(high.X, q.X), max(high.Y, q.Y)}
		}
	}
	return low, high
}

// Evened returns the same curve in pieces so short that on each, a point moves
// nearly as it would along the chord: within slack of it at every parameter.
func (p Path) Evened(slack float64) (out Path) {
	for i := range p {
		s := &p[i]
		parts := s.Pieces(slack)
		for k := 0.0; k < parts; k++ {
			part := s.Part(k/parts, (k+1)/parts)
			part.Starts, part.Closes = s.Starts && k == 0, s.Closes && k == parts-1
			out = append(out, part)
		}
	}
	return out
}

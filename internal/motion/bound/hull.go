package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/internal/maths/space"
)

// A ball holds points. A vertex is one too, as wide as morphs can move it.
type ball struct {
	centre space.Vec
	radius float64
}

// hold grows the ball to hold another.
func (b *ball) hold(centre space.V, radius float64) {
	own := space.VOf(b.centre[:])
	way := centre.Sub(own)
	switch apart := math.Sqrt(way.Dot(way)); {
	case apart+radius <= b.radius:
		return
	case apart+b.radius > radius:
		radius = (apart + radius + b.radius) / 2
		centre = own.Add(way.Scale((radius - b.radius) / apart))
	}
	b.centre[0], b.centre[1], b.centre[2], b.radius = centre.X, centre.Y, centre.Z, radius
}

// A hull is the points that a node carries, in its frame, as a tree of balls. Each
// centre is a mean of points, so it moves no farther than they do.
type hull struct {
	ball
	halves *[2]hull
	points []ball
	// With neither of those, the points are at these distances from the origin, both ways along each axis.
	arms space.V
}

func newHull(points []ball) hull {
	h := hull{}
	low, high := points[0].centre, points[0].centre
	for _, p := range points {
		for axis, x := range p.centre {
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
		h.centre = h.centre.Add(p.centre.Scale(1 / float64(len(points))))
	}
	for _, p := range points {
		h.radius = max(h.radius, p.centre.Sub(h.centre).Len()+p.radius)
	}
	if len(points) <= 8 {
		h.points = points
		return h
	}
	size := high.Sub(low)
	axis := max(slices.Index(size[:], slices.Max(size[:])), 0)
	slices.SortFunc(points, func(a, b ball) int { return cmp.Compare(a.centre[axis], b.centre[axis]) })
	h.halves = &[2]hull{newHull(points[:len(points)/2]), newHull(points[len(points)/2:])}
	return h
}

// A slip is the difference of two transforms: it takes a point to its error.
type slip struct {
	space.Affine
	// stretch is at least the error that a unit's distance can add.
	stretch float64
}

// setDifference leaves the stretch to be measured.
func (s *slip) setDifference(a, b *space.Affine) {
	for i := range a {
		row, x, y := &s.Affine[i], &a[i], &b[i]
		row[0], row[1], row[2], row[3] = x[0]-y[0], x[1]-y[1], x[2]-y[2], x[3]-y[3]
	}
}

// setRigid makes it the measured error of a turn and a shift, for points that are at some scale.
func (s *slip) setRigid(q space.Q, shift space.V, size float64) {
	x, y, z := 2*size*q.X, 2*size*q.Y, 2*size*q.Z
	xx, yy, zz, xy, xz, yz, xw, yw, zw := q.X*x, q.Y*y, q.Z*z, q.X*y, q.X*z, q.Y*z, q.W*x, q.W*y, q.W*z
	a, b, c := &s.Affine[0], &s.Affine[1], &s.Affine[2]
	a[0], a[1], a[2], a[3] = -(yy + zz), xy-zw, xz+yw, shift.X
	b[0], b[1], b[2], b[3] = xy+zw, -(xx + zz), yz-xw, shift.Y
	c[0], c[1], c[2], c[3] = xz-yw, yz+xw, -(xx + yy), shift.Z
	s.stretch = math.Sqrt(2 * size * (xx + yy + zz))
}

// plainlyWithin is a quick test, which needs no stretch, that no point of a ball is off by more than a limit.
func (s *slip) plainlyWithin(b *ball, limit float64) bool {
	x, y, z, centre := s.Axis(0), s.Axis(1), s.Axis(2), s.Apply(space.VOf(b.centre[:]))
	return math.Sqrt(centre.Dot(centre))+b.radius*math.Sqrt(x.Dot(x)+y.Dot(y)+z.Dot(z)) <= limit
}

// measure bounds the largest singular value by the mean and the spread of their squares.
func (s *slip) measure() {
	a, b, c := &s.Affine[0], &s.Affine[1], &s.Affine[2]
	dot := func(a, b *[4]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
	aa, bb, cc, ab, ac, bc := dot(a, a), dot(b, b), dot(c, c), dot(a, b), dot(a, c), dot(b, c)
	mean := (aa + bb + cc) * (1.0 / 3)
	aa, bb, cc = aa-mean, bb-mean, cc-mean
	s.stretch = math.Sqrt(mean + math.Sqrt(2.0/3*(aa*aa+bb*bb+cc*cc+2*(ab*ab+ac*ac+bc*bc))))
}

func (s *slip) at(p *space.Vec) float64 {
	off := s.Apply(space.VOf(p[:]))
	return math.Sqrt(off.Dot(off))
}

// worst returns the largest error of the hull's points, or some other error if that is
// larger. It may stop at one that is above enough.
func (h *hull) worst(s *slip, other, enough float64) float64 {
	if h.points == nil && h.halves == nil {
		shift, x, y, z := s.Axis(3), s.Axis(0).Scale(h.arms.X), s.Axis(1).Scale(h.arms.Y), s.Axis(2).Scale(h.arms.Z)
		most := max(x.Dot(x)+2*math.Abs(x.Dot(shift)), y.Dot(y)+2*math.Abs(y.Dot(shift)), z.Dot(z)+2*math.Abs(z.Dot(shift)))
		return max(other, math.Sqrt(shift.Dot(shift)+most))
	}
	switch centre := s.at(&h.centre); {
	case centre+s.stretch*h.radius <= other:
	case centre > enough:
		return centre
	case h.halves == nil:
		for i := range h.points {
			if off := s.at(&h.points[i].centre) + s.stretch*h.points[i].radius; !(off <= other) {
				other = max(other, off)
			}
		}
	default:
		if other = h.halves[0].worst(s, other, enough); other <= enough {
			other = h.halves[1].worst(s, other, enough)
		}
	}
	return other
}

package skeleton

import (
	"math"

	"github.com/taper/taper/internal/maths/plane"
)

// A Strip is the 2-D skeleton of Burtnyk and Wein: a core polyline with a
// boundary on each side, so that each bone has two four-sided patches. A point in
// them has the coordinates l, which counts bones along the core, and w, which is
// 0 on the core, +1 on Plus and -1 on Minus. All three have one length, of 2 or more.
type Strip struct{ Core, Plus, Minus [][2]float64 }

func point(p [2]float64) plane.Point { return plane.Point{X: p[0], Y: p[1]} }

// NewStrip gives a core mitred boundaries at a distance from it. Plus is on the
// side toward which the x axis turns into the y axis, unless the distance is
// negative. No bone may be without length.
func NewStrip(core [][2]float64, distance float64) Strip {
	s := Strip{Core: core}
	normal := func(bone int) plane.Point {
		bone = min(max(bone, 0), len(core)-2)
		along := point(core[bone+1]).Sub(point(core[bone]))
		return plane.Point{X: -along.Y, Y: along.X}.Scale(1 / along.Len())
	}
	for i, joint := range core {
		a, b := normal(i-1), normal(i)
		mitre := a.Add(b).Scale(distance / max(1+a.Dot(b), 1e-9))
		s.Plus = append(s.Plus, [2]float64{joint[0] + mitre.X, joint[1] + mitre.Y})
		s.Minus = append(s.Minus, [2]float64{joint[0] - mitre.X, joint[1] - mitre.Y})
	}
	return s
}

// patch returns the corners on one side of a bone: two on the core, then two on the boundary.
func (s Strip) patch(bone int, side float64) (p1, p2, p3, p4 plane.Point) {
	edge := s.Plus
	if side < 0 {
		edge = s.Minus
	}
	return point(s.Core[bone]), point(s.Core[bone+1]), point(edge[bone]), point(edge[bone+1])
}

// At returns the point with some coordinates.
func (s Strip) At(l, w float64) [2]float64 {
	bone := min(max(int(l), 0), len(s.Core)-2)
	p1, p2, p3, p4 := s.patch(bone, w)
	u := l - float64(bone)
	p := p1.Toward(p2, u).Toward(p3.Toward(p4, u), math.Abs(w))
	return [2]float64{p.X, p.Y}
}

// margin lets a point that lies on the edge of a patch count as inside it.
const margin = 1e-7

// Locate returns the coordinates of a point, if it is in a patch. Where patches
// overlap, the first bone's counts.
func (s Strip) Locate(at [2]float64) (l, w float64, inside bool) {
	for bone := range len(s.Core) - 1 {
		for _, side := range [...]float64{1, -1} {
			if u, v, ok := s.invert(bone, side, point(at)); ok {
				return float64(bone) + u, side * v, true
			}
		}
	}
	return 0, 0, false
}

// invert finds the line across a patch that passes through p. With P5 and P6 at u
// along the core and the boundary, (p - P5) × (P6 - P5) = 0 is a quadratic in u.
func (s Strip) invert(bone int, side float64, p plane.Point) (u, v float64, ok bool) {
	p1, p2, p3, p4 := s.patch(bone, side)
	offset, along, across := p.Sub(p1), p2.Sub(p1), p3.Sub(p1)
	twist := p4.Sub(p2).Sub(across)
	a, b, c := twist.Cross(along), offset.Cross(twist)-along.Cross(across), offset.Cross(across)
	discriminant := b*b - 4*a*c
	if discriminant < -margin*b*b {
		return 0, 0, false
	}
	// This form of the roots stays exact as the patch becomes a parallelogram, where a is 0.
	q := -(b + math.Copysign(math.Sqrt(max(discriminant, 0)), b)) / 2
	for _, u := range [...]float64{c / q, q / a} {
		rung := across.Add(twist.Scale(u))
		v := offset.Sub(along.Scale(u)).Dot(rung) / rung.Dot(rung)
		if u >= -margin && u <= 1+margin && v >= -margin && v <= 1+margin {
			return u, max(v, 0), true
		}
	}
	// Where a boundary touches the core, the line across has no length.
	for u, joint := range [...]plane.Point{p1, p2} {
		if p == joint {
			return float64(u), 0, true
		}
	}
	return 0, 0, false
}

// Fold returns the first bone with a patch that folds over itself or its
// neighbours, so that some points have two sets of coordinates; or -1.
func (s Strip) Fold() int {
	handedness := 0.0
	for bone := range len(s.Core) - 1 {
		for _, side := range [...]float64{1, -1} {
			p1, p2, p3, p4 := s.patch(bone, side)
			along, far, first, second := p2.Sub(p1), p4.Sub(p3), p3.Sub(p1), p4.Sub(p2)
			area := side * along.Add(far).Cross(first.Add(second)) / 4
			if handedness == 0 {
				handedness = math.Copysign(1, area)
			}
			k := handedness * side
			corner := min(k*along.Cross(first), k*along.Cross(second), k*far.Cross(first), k*far.Cross(second))
			if !(handedness*area > 0) || corner < -margin*math.Abs(area) {
				return bone
			}
		}
	}
	return -1
}

package skeleton

import (
	"math"

	"github.com/taper/taper/internal/maths/space"
)

const halfRadiansPerDegree = math.Pi / 360

// An Order lists the axes of Euler angles, 0 for x to 2 for z, as BVH does: the
// first is outermost, so that Order{2, 0, 1} is Rz·Rx·Ry. Angles are degrees.
type Order []int

// Quaternion returns the rotation (x, y, z, w) of one angle for each axis.
func (o Order) Quaternion(angles []float64) [4]float64 {
	x, y, z, w := 0.0, 0.0, 0.0, 1.0
	for i, axis := range o {
		if angles[i] == 0 {
			continue
		}
		s, c := math.Sincos(angles[i] * halfRadiansPerDegree)
		switch axis {
		case 0:
			x, y, z, w = x*c+w*s, y*c+z*s, z*c-y*s, w*c-x*s
		case 1:
			x, y, z, w = x*c-z*s, y*c+w*s, z*c+x*s, w*c-y*s
		default:
			x, y, z, w = x*c+y*s, y*c-x*s, z*c+w*s, w*c-z*s
		}
	}
	return [4]float64{x, y, z, w}
}

// Nearest replaces angles with the angles for rotation q that are nearest to
// them, so that a curve keeps its branch and its whole turns, at gimbal lock
// too. It returns the angle in radians by which the result misses q, which is 0
// unless the order has too few axes to hold q.
func (o Order) Nearest(q [4]float64, angles []float64) (miss float64) {
	if len(o) == 3 && o[0] != o[1] && o[1] != o[2] {
		o.solve(q, angles)
		return 0
	}
	// Neighbouring turns about one axis add up, and more than three leave no
	// choice to make: solve for three that can hold q and keep the others.
	for first := 0; first+3 <= len(o); first++ {
		if three := o[first : first+3]; three[0] != three[1] && three[1] != three[2] {
			before := space.Quat(o[:first].Quaternion(angles))
			after := space.Quat(o[first+3:].Quaternion(angles[first+3:]))
			three.solve(before.Inverse().Mul(q).Mul(after.Inverse()), angles[first:])
			return 0
		}
	}
	// Coordinate descent: each step sets one angle to its best value given the rest.
	for range 32 {
		moved := 0.0
		for i, axis := range o {
			before := space.Quat(o[:i].Quaternion(angles))
			after := space.Quat(o[i+1:].Quaternion(angles[i+1:]))
			own := before.Inverse().Mul(q).Mul(after.Inverse())
			best := nearTurn(math.Atan2(own[axis], own[3])/halfRadiansPerDegree, angles[i])
			moved, angles[i] = moved+math.Abs(best-angles[i]), best
		}
		if moved < 1e-9 {
			break
		}
	}
	return space.Quat(q).Angle(o.Quaternion(angles))
}

// solve handles all twelve orders of three axes by one route: a quaternion's
// components give the half sum and half difference of the outer angles. It is
// stable at gimbal lock, where one of the two is free.
func (o Order) solve(q space.Quat, angles []float64) {
	i, j := o[0], o[1]
	k := 3 - i - j
	parity := 1.0
	if j != (i+1)%3 {
		parity = -1
	}
	a, b, c, d := q[3], q[i], q[j], q[k]*parity
	offset, lastSign := 0.0, 1.0
	if o[2] != i {
		// A quarter turn about the middle axis makes the last axis the first.
		a, b, c, d = a-c, b-d, a+c, b+d
		offset, lastSign = -90, -parity
	}
	cos, sin := math.Sqrt(a*a+b*b), math.Sqrt(c*c+d*d)
	middle := math.Atan2(sin, cos) / halfRadiansPerDegree
	sum, difference := math.Atan2(b, a)/halfRadiansPerDegree, math.Atan2(d, c)/halfRadiansPerDegree

	const locked = 2e-7 // float32 noise: below it, the free angle is meaningless
	if sin < locked*cos {
		difference = angles[0] - lastSign*angles[2]
		sum = nearTurn(sum, angles[0]+lastSign*angles[2])
	} else if cos < locked*sin {
		sum = angles[0] + lastSign*angles[2]
		difference = nearTurn(difference, angles[0]-lastSign*angles[2])
	}
	first, last := (sum+difference)/2, lastSign*(sum-difference)/2

	// The other solution is half a turn away in two angles, so it cannot beat a near one.
	x, y, z := first, offset+middle, last
	if dx, dy, dz := x-angles[0], y-angles[1], z-angles[2]; dx*dx+dy*dy+dz*dz >= 90*90 {
		x, y, z = nearTurn(x, angles[0]), nearTurn(y, angles[1]), nearTurn(z, angles[2])
	}
	if dx, dy, dz := x-angles[0], y-angles[1], z-angles[2]; dx*dx+dy*dy+dz*dz < 90*90 {
		angles[0], angles[1], angles[2] = x, y, z
		return
	}
	var best [3]float64
	least := math.Inf(1)
	for _, try := range [2][3]float64{{first, offset + middle, last}, {first + 180, offset - middle, last + 180}} {
		cost := 0.0
		for n := range try {
			try[n] = nearTurn(try[n], angles[n])
			cost += (try[n] - angles[n]) * (try[n] - angles[n])
		}
		if cost < least {
			best, least = try, cost
		}
	}
	copy(angles, best[:])
}

// nearTurn adds whole turns to angle to bring it nearest to goal.
func nearTurn(angle, goal float64) float64 {
	if math.Abs(goal-angle) < 179 {
		return angle
	}
	return angle + 360*math.Round((goal-angle)/360)
}

package space

import "math"

// A Quat is a quaternion in glTF's order: x, y, z, w.
type Quat [4]float64

// NoRotation is the identity quaternion.
var NoRotation = Quat{0, 0, 0, 1}

// QuatOf reads the first four numbers of v.
func QuatOf[F float32 | float64](v []F) Quat {
	_ = v[3]
	return Quat{float64(v[0]), float64(v[1]), float64(v[2]), float64(v[3])}
}

// AxisAngle returns the turn by angle radians about axis 0, 1 or 2.
func AxisAngle(axis int, angle float64) Quat {
	var q Quat
	q[axis], q[3] = math.Sincos(angle / 2)
	return q
}

// Store writes q to the first four numbers of dst.
func (q Quat) Store(dst []float32) {
	_ = dst[3]
	dst[0], dst[1], dst[2], dst[3] = float32(q[0]), float32(q[1]), float32(q[2]), float32(q[3])
}

// Dot returns the scalar product. Each term is rounded by itself, so that the
// sign, which settles half turns, is the same with and without fused arithmetic.
func (q Quat) Dot(p Quat) float64 {
	return float64(q[0]*p[0]) + float64(q[1]*p[1]) + float64(q[2]*p[2]) + float64(q[3]*p[3])
}

// Scale returns k times q.
func (q Quat) Scale(k float64) Quat { return Quat{q[0] * k, q[1] * k, q[2] * k, q[3] * k} }

// Add returns q + p.
func (q Quat) Add(p Quat) Quat { return Quat{q[0] + p[0], q[1] + p[1], q[2] + p[2], q[3] + p[3]} }

// Len returns the Euclidean length.
func (q Quat) Len() float64 { return math.Sqrt(q.Dot(q)) }

// Unit returns q at length 1, or no rotation if q is zero.
func (q Quat) Unit() Quat {
	n := q.Len()
	if n == 0 {
		return NoRotation
	}
	return q.Scale(1 / n)
}

// Inverse returns the opposite turn of a unit quaternion.
func (q Quat) Inverse() Quat { return Quat{-q[0], -q[1], -q[2], q[3]} }

// Mul returns the rotation that applies p, then q.
func (q Quat) Mul(p Quat) Quat {
	return Quat{
		q[3]*p[0] + q[0]*p[3] + q[1]*p[2] - q[2]*p[1],
		q[3]*p[1] - q[0]*p[2] + q[1]*p[3] + q[2]*p[0],
		q[3]*p[2] + q[0]*p[1] - q[1]*p[0] + q[2]*p[3],
		q[3]*p[3] - q[0]*p[0] - q[1]*p[1] - q[2]*p[2],
	}
}

// Rotate turns v by the unit quaternion q.
func (q Quat) Rotate(v Vec) Vec {
	axis := Vec{q[0], q[1], q[2]}
	t := axis.Cross(v).Scale(2)
	return v.Add(t.Scale(q[3])).Add(axis.Cross(t))
}

// Near returns q or -q, whichever is in the hemisphere of p.
func (q Quat) Near(p Quat) Quat {
	if q.Dot(p) < 0 {
		return q.Scale(-1)
	}
	return q
}

// Angle returns the turn from q to p by the shortest arc, in radians. Neither
// need be of unit length.
func (q Quat) Angle(p Quat) float64 {
	d := q.Inverse().Mul(p)
	return 2 * math.Atan2(Vec{d[0], d[1], d[2]}.Len(), math.Abs(d[3]))
}

// An Arc is the shortest way from one rotation to another, prepared for
// evaluation at many points.
type Arc struct {
	from, normal Q       // orthonormal
	half         float64 // half the turn, in radians
}

// NewArc returns the arc from a to b, which need not be of unit length.
func NewArc(a, b Quat) (arc Arc) {
	arc.Set(QOf(a[:]), QOf(b[:]))
	return arc
}

// small is the angle, in radians, under which short series are exact in float64.
const small = 0.04

// Set makes it the arc between two rotations, as NewArc does.
func (a *Arc) Set(from, to Q) {
	if from == to {
		a.from, a.normal, a.half = from.Unit(), Q{}, 0
		return
	}
	if to.Dot(from) < 0 {
		to = to.Scale(-1)
	}
	from, to = from.Unit(), to.Unit()
	cos := from.Dot(to)
	normal := to.Add(from.Scale(-cos))
	s := normal.Dot(normal)
	sin := math.Sqrt(s)
	switch a.from, a.normal = from, normal.Scale(1/sin); {
	case sin < 1e-15:
		a.normal, a.half = Q{}, 0
	case sin < small:
		a.half = sin + sin*s*(1.0/6+s*(3.0/40+s*(5.0/112+s*(35.0/1152))))
	default:
		a.half = math.Atan2(sin, cos)
	}
}

// Turn returns the angle that the arc turns through, in radians.
func (a *Arc) Turn() float64 { return 2 * a.half }

// Spin returns the axis of the arc, in the frame that it turns in, as long as its angle.
func (a *Arc) Spin() V { return a.normal.Mul(a.from.Inverse()).Axis().Scale(2 * a.half) }

// At returns the unit rotation at fraction u of the arc.
func (a *Arc) At(u float64) (q Quat) {
	a.Along(u).Put(q[:])
	return q
}

// Along is At for hot loops.
func (a *Arc) Along(u float64) Q {
	x := u * a.half
	s := x * x
	sin, cos := x-x*s*(1.0/6-s*(1.0/120-s*(1.0/5040))), 1-s*(0.5-s*(1.0/24-s*(1.0/720-s*(1.0/40320))))
	if s > small*small {
		sin, cos = math.Sincos(x)
	}
	return a.from.Scale(cos).Add(a.normal.Scale(sin))
}

// Slope returns the derivative of At.
func (a *Arc) Slope(u float64) (q Quat) {
	sin, cos := math.Sincos(u * a.half)
	a.from.Scale(-sin * a.half).Add(a.normal.Scale(cos * a.half)).Put(q[:])
	return q
}

// Align negates rotations in a list so that each is in the hemisphere of the one
// before, for players that do not take the shortest arc themselves.
func Align(q []float32) {
	for ; len(q) >= 8; q = q[4:] {
		if float64(q[0])*float64(q[4])+float64(q[1])*float64(q[5])+float64(q[2])*float64(q[6])+float64(q[3])*float64(q[7]) < 0 {
			q[4], q[5], q[6], q[7] = 0-q[4], 0-q[5], 0-q[6], 0-q[7]
		}
	}
}

// unitMargin is how far from length 1 a stored rotation may be and stay as it is.
// Validators allow a little more, for the sake of 8-bit rotations.
const unitMargin = 0.005

// IsUnit reports whether the first four numbers of q are within unitMargin of length 1.
func IsUnit(q []float32) bool {
	w, z, y, x := float64(q[3]), float64(q[2]), float64(q[1]), float64(q[0])
	square := x*x + y*y + z*z + w*w
	return square >= (1-unitMargin)*(1-unitMargin) && square <= (1+unitMargin)*(1+unitMargin)
}

package main

import "math"

const degree = math.Pi / 180

type vec [3]float64

func (a vec) add(b vec) vec       { return vec{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }
func (a vec) sub(b vec) vec       { return a.add(b.scale(-1)) }
func (a vec) scale(s float64) vec { return vec{a[0] * s, a[1] * s, a[2] * s} }
func (a vec) dot(b vec) float64   { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
func (a vec) length() float64     { return math.Sqrt(a.dot(a)) }
func (a vec) unit() vec           { return a.scale(1 / a.length()) }

func (a vec) cross(b vec) vec {
	return vec{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// A quat is a unit quaternion in glTF's order: x, y, z, w.
type quat [4]float64

var identity = quat{0, 0, 0, 1}

func rotX(degrees float64) quat { return aboutAxis(0, degrees) }
func rotY(degrees float64) quat { return aboutAxis(1, degrees) }
func rotZ(degrees float64) quat { return aboutAxis(2, degrees) }

func aboutAxis(axis int, degrees float64) (q quat) {
	q[axis], q[3] = math.Sincos(degrees * degree / 2)
	return q
}

func (q quat) imaginary() vec { return vec(q[:3]) }
func (q quat) inverse() quat  { return quat{-q[0], -q[1], -q[2], q[3]} }

// mul returns the rotation that applies r, then q.
func (q quat) mul(r quat) quat {
	a, b := q.imaginary(), r.imaginary()
	v := b.scale(q[3]).add(a.scale(r[3])).add(a.cross(b))
	return quat{v[0], v[1], v[2], q[3]*r[3] - a.dot(b)}
}

func (q quat) rotate(v vec) vec {
	t := q.imaginary().cross(v).scale(2)
	return v.add(t.scale(q[3])).add(q.imaginary().cross(t))
}

// eulerZXY returns the degrees for which q is rotZ(z).mul(rotX(x)).mul(rotY(y)).
func (q quat) eulerZXY() (z, x, y float64) {
	right, up, ahead := q.rotate(vec{1, 0, 0}), q.rotate(vec{0, 1, 0}), q.rotate(vec{0, 0, 1})
	return math.Atan2(-up[0], up[1]) / degree, math.Asin(up[2]) / degree, math.Atan2(-right[2], ahead[2]) / degree
}

// hermite is the cubic from p0 at u = 0 to p1 at u = 1, with end slopes m0 and m1.
func hermite(p0, m0, p1, m1, u float64) float64 {
	return p0 + u*(m0+u*(3*(p1-p0)-2*m0-m1+u*(2*(p0-p1)+m0+m1)))
}

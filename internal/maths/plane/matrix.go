// Package plane is plane geometry: points, affine transforms, and paths of lines
// and cubic Béziers that can be measured and walked by distance.
package plane

import "math"

// A Point is a place or a direction in the plane.
type Point struct{ X, Y float64 }

// Add returns p + q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns p - q.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Scale returns k times p.
func (p Point) Scale(k float64) Point { return Point{p.X * k, p.Y * k} }

// Dot returns the scalar product.
func (p Point) Dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Cross returns the signed area of the parallelogram of p and q.
func (p Point) Cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }

// Len returns the Euclidean length.
func (p Point) Len() float64 { return math.Sqrt(p.Dot(p)) }

// Angle returns the direction in radians, from the x axis toward the y axis.
func (p Point) Angle() float64 { return math.Atan2(p.Y, p.X) }

// Toward returns the point at fraction u of the way to q.
func (p Point) Toward(q Point, u float64) Point { return Point{p.X + u*(q.X-p.X), p.Y + u*(q.Y-p.Y)} }

// A Matrix is an affine transform, in the order of SVG's matrix(a b c d e f).
type Matrix [6]float64

// Identity is the transform that changes nothing.
var Identity = Matrix{1, 0, 0, 1, 0, 0}

// Translation returns the transform that moves by p.
func Translation(p Point) Matrix { return Matrix{1, 0, 0, 1, p.X, p.Y} }

// Scaling returns the transform that stretches each axis.
func Scaling(x, y float64) Matrix { return Matrix{x, 0, 0, y, 0, 0} }

// Rotation returns the turn about the origin by some radians.
func Rotation(angle float64) Matrix {
	sin, cos := math.Sincos(angle)
	return Matrix{cos, sin, -sin, cos, 0, 0}
}

// Times returns the transform that applies n, then m.
func (m Matrix) Times(n Matrix) Matrix {
	x, y, origin := m.Turn(Point{n[0], n[1]}), m.Turn(Point{n[2], n[3]}), m.Apply(n.Origin())
	return Matrix{x.X, x.Y, y.X, y.Y, origin.X, origin.Y}
}

// Apply transforms a place.
func (m Matrix) Apply(p Point) Point { return m.Turn(p).Add(m.Origin()) }

// Turn transforms a direction.
func (m Matrix) Turn(p Point) Point { return Point{m[0]*p.X + m[2]*p.Y, m[1]*p.X + m[3]*p.Y} }

// Origin returns where the origin goes.
func (m Matrix) Origin() Point { return Point{m[4], m[5]} }

// Determinant returns the factor by which areas grow; it is negative for a mirror.
func (m Matrix) Determinant() float64 { return m[0]*m[3] - m[1]*m[2] }

// Inverse returns the transform that undoes m, whose determinant must not be 0.
func (m Matrix) Inverse() Matrix {
	d := m.Determinant()
	linear := Matrix{m[3] / d, -m[1] / d, -m[2] / d, m[0] / d}
	return linear.Times(Translation(m.Origin().Scale(-1)))
}

// Stretch returns the most by which a length can grow.
func (m Matrix) Stretch() float64 {
	return (math.Hypot(m[0]+m[3], m[1]-m[2]) + math.Hypot(m[0]-m[3], m[1]+m[2])) / 2
}

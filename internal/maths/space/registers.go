package space

import "math"

// A V is a Vec, and a Q a Quat, for the hottest loops. Go keeps a small struct in
// registers but never an array, which makes these several times as fast.
type (
	V struct{ X, Y, Z float64 }
	Q struct{ X, Y, Z, W float64 }
)

// VOf reads the first three numbers of v.
func VOf[F float32 | float64](v []F) V {
	_ = v[2]
	return V{float64(v[0]), float64(v[1]), float64(v[2])}
}

// QOf reads the first four numbers of v.
func QOf[F float32 | float64](v []F) Q {
	_ = v[3]
	return Q{float64(v[0]), float64(v[1]), float64(v[2]), float64(v[3])}
}

// Add returns a + b.
func (a V) Add(b V) V { return V{a.X + b.X, a.Y + b.Y, a.Z + b.Z} }

// Sub returns a - b.
func (a V) Sub(b V) V { return V{a.X - b.X, a.Y - b.Y, a.Z - b.Z} }

// Scale returns k times a.
func (a V) Scale(k float64) V { return V{a.X * k, a.Y * k, a.Z * k} }

// Dot returns the scalar product.
func (a V) Dot(b V) float64 { return a.X*b.X + a.Y*b.Y + a.Z*b.Z }

// Cross returns the vector product.
func (a V) Cross(b V) V { return V{a.Y*b.Z - a.Z*b.Y, a.Z*b.X - a.X*b.Z, a.X*b.Y - a.Y*b.X} }

// Put writes q to the first four numbers of dst.
func (q Q) Put(dst []float64) {
	_ = dst[3]
	dst[0], dst[1], dst[2], dst[3] = q.X, q.Y, q.Z, q.W
}

// Store is Put for float32.
func (q Q) Store(dst []float32) {
	_ = dst[3]
	dst[0], dst[1], dst[2], dst[3] = float32(q.X), float32(q.Y), float32(q.Z), float32(q.W)
}

// Axis returns the first three numbers.
func (q Q) Axis() V { return V{q.X, q.Y, q.Z} }

// Dot returns the scalar product, rounded as Quat's is.
func (q Q) Dot(p Q) float64 {
	return float64(q.X*p.X) + float64(q.Y*p.Y) + float64(q.Z*p.Z) + float64(q.W*p.W)
}

// Scale returns k times q.
func (q Q) Scale(k float64) Q { return Q{q.X * k, q.Y * k, q.Z * k, q.W * k} }

// Add returns q + p.
func (q Q) Add(p Q) Q { return Q{q.X + p.X, q.Y + p.Y, q.Z + p.Z, q.W + p.W} }

// Unit returns q at length 1, or no rotation if q is zero.
func (q Q) Unit() Q {
	if n := q.X*q.X + q.Y*q.Y + q.Z*q.Z + q.W*q.W; n != 0 {
		n = 1 / math.Sqrt(n)
		return Q{q.X * n, q.Y * n, q.Z * n, q.W * n}
	}
	return Q{W: 1}
}

// Trued is Unit, and quicker where only float32's rounding is to be undone.
func (q Q) Trued() Q {
	if n := q.X*q.X + q.Y*q.Y + q.Z*q.Z + q.W*q.W; math.Abs(n-1) < 1e-6 {
		return q.Scale(1.5 - 0.5*n)
	}
	return q.Unit()
}

// Slerp returns a point of the Arc between two rotations, to 1e-10. It is quicker for a point or two.
func Slerp(from, to Q, u float64) Q {
	cos := from.Dot(to)
	// The lengths that float32 leaves are made up for in the weights.
	a, b := 0.5-0.5*from.Dot(from), 0.5-0.5*to.Dot(to)
	x := math.Abs(cos)*(1+a+b) - 1
	if !(x > -0.005 && math.Abs(a)+math.Abs(b) < 1e-6) {
		var arc Arc
		arc.Set(from, to)
		return arc.Along(u)
	}
	if b++; cos < 0 {
		b = -b
	}
	if math.Abs(u-0.5) < 1e-10 {
		weight := 0.5 - x*(0.125-x*(3.0/64-x*(5.0/256)))
		return from.Scale((1 + a) * weight).Add(to.Scale(b * weight))
	}
	// sin(uθ)/sin θ, as a series in cos θ - 1.
	weight := func(u float64) float64 {
		s := u * u
		return u * (1 + (s-1)*x*(1.0/3)*(1+(s-4)*x*0.1*(1+(s-9)*x*(1.0/21))))
	}
	return from.Scale((1 + a) * weight(1-u)).Add(to.Scale(b * weight(u)))
}

// Inverse returns the opposite turn of a unit quaternion.
func (q Q) Inverse() Q { return Q{-q.X, -q.Y, -q.Z, q.W} }

// Mul returns the rotation that applies p, then q.
func (q Q) Mul(p Q) Q {
	return Q{
		q.W*p.X + q.X*p.W + q.Y*p.Z - q.Z*p.Y,
		q.W*p.Y - q.X*p.Z + q.Y*p.W + q.Z*p.X,
		q.W*p.Z + q.X*p.Y - q.Y*p.X + q.Z*p.W,
		q.W*p.W - q.X*p.X - q.Y*p.Y - q.Z*p.Z,
	}
}

// Rotate turns v by the unit quaternion q.
func (q Q) Rotate(v V) V {
	t := q.Axis().Cross(v).Scale(2)
	return v.Add(t.Scale(q.W)).Add(q.Axis().Cross(t))
}

// Place makes m the transform that scales, rotates by the unit quaternion q, translates,
// and then applies above, which must not be m.
func (m *Affine) Place(above *Affine, t *Vec, q Q, s *Vec) {
	x2, y2, z2 := 2*q.X, 2*q.Y, 2*q.Z
	xx, yy, zz, xy, xz, yz, xw, yw, zw := q.X*x2, q.Y*y2, q.Z*z2, q.X*y2, q.X*z2, q.Y*z2, q.W*x2, q.W*y2, q.W*z2
	a, b, c := V{1 - (yy + zz), xy + zw, xz - yw}.Scale(s[0]), V{xy - zw, 1 - (xx + zz), yz + xw}.Scale(s[1]), V{xz + yw, yz - xw, 1 - (xx + yy)}.Scale(s[2])
	for i := range m {
		row, out := VOf(above[i][:]), &m[i]
		out[0], out[1], out[2], out[3] = row.Dot(a), row.Dot(b), row.Dot(c), row.Dot(VOf(t[:]))+above[i][3]
	}
}

// SetPose makes m what Compose returns.
func (m *Affine) SetPose(t *Vec, q Q, s *Vec) {
	x, y, z, w := q.X, q.Y, q.Z, q.W
	m[0][0], m[0][1], m[0][2], m[0][3] = (1-2*(y*y+z*z))*s[0], 2*(x*y-z*w)*s[1], 2*(x*z+y*w)*s[2], t[0]
	m[1][0], m[1][1], m[1][2], m[1][3] = 2*(x*y+z*w)*s[0], (1-2*(x*x+z*z))*s[1], 2*(y*z-x*w)*s[2], t[1]
	m[2][0], m[2][1], m[2][2], m[2][3] = 2*(x*z-y*w)*s[0], 2*(y*z+x*w)*s[1], (1-2*(x*x+y*y))*s[2], t[2]
}

// Axis returns a column, as Column does.
func (m *Affine) Axis(j int) V { return V{m[0][j], m[1][j], m[2][j]} }

// Apply transforms a point.
func (m *Affine) Apply(p V) V {
	return V{
		m[0][0]*p.X + m[0][1]*p.Y + m[0][2]*p.Z + m[0][3],
		m[1][0]*p.X + m[1][1]*p.Y + m[1][2]*p.Z + m[1][3],
		m[2][0]*p.X + m[2][1]*p.Y + m[2][2]*p.Z + m[2][3],
	}
}

// Chain sets each of own to its product with the one above it. It is Mul, for many at once.
func Chain(above, own []Q) {
	for n, q := range above[:len(own)] {
		p := own[n]
		own[n] = Q{
			q.W*p.X + q.X*p.W + q.Y*p.Z - q.Z*p.Y,
			q.W*p.Y - q.X*p.Z + q.Y*p.W + q.Z*p.X,
			q.W*p.Z + q.X*p.Y - q.Y*p.X + q.Z*p.W,
			q.W*p.W - q.X*p.X - q.Y*p.Y - q.Z*p.Z,
		}
	}
}

// Carry sets each offset to its place in a frame that has some origin and facing.
func Carry(origins []V, facings []Q, offsets []V) {
	origins, facings = origins[:len(offsets)], facings[:len(offsets)]
	for n, v := range offsets {
		q := facings[n]
		t := q.Axis().Cross(v).Scale(2)
		offsets[n] = origins[n].Add(v.Add(t.Scale(q.W)).Add(q.Axis().Cross(t)))
	}
}

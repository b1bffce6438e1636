package space

import "math"

// An Affine is the top three rows of a transform matrix: a linear part, and a
// translation in the last column.
type Affine [3][4]float64

// Identity is the transform that changes nothing.
var Identity = Affine{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}

// Compose returns the transform that scales, rotates by the unit quaternion q,
// then translates.
func Compose(t Vec, q Quat, s Vec) (m Affine) {
	m.SetPose(&t, QOf(q[:]), &s)
	return m
}

// SetProduct makes m the transform that applies b, then a. It may be b, not a.
func (m *Affine) SetProduct(a, b *Affine) {
	x, y, z, t := b.Axis(0), b.Axis(1), b.Axis(2), b.Axis(3)
	for i := range m {
		row, out := VOf(a[i][:]), &m[i]
		out[0], out[1], out[2], out[3] = row.Dot(x), row.Dot(y), row.Dot(z), row.Dot(t)+a[i][3]
	}
}

// Column returns an axis (0 to 2) or the origin (3) of the transformed frame.
func (m *Affine) Column(j int) Vec { return Vec{m[0][j], m[1][j], m[2][j]} }

// Decompose undoes Compose. Shear is dropped, and a mirror becomes a negative
// x scale. Axes of no length are rebuilt from the others.
func (m *Affine) Decompose() (t Vec, q Quat, s Vec) {
	var axes [3]Vec
	for j := range axes {
		if s[j] = m.Column(j).Len(); s[j] > 0 {
			axes[j] = m.Column(j).Scale(1 / s[j])
		}
	}
	if axes[0].Cross(axes[1]).Dot(axes[2]) < 0 {
		s[0], axes[0] = -s[0], axes[0].Scale(-1)
	}
	completeFrame(&axes)
	return m.Column(3), frameRotation(axes), s
}

// completeFrame replaces zero axes so that the three make a right-handed frame.
func completeFrame(axes *[3]Vec) {
	if *axes == ([3]Vec{}) {
		*axes = [3]Vec{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	}
	for range 2 {
		for j := range axes {
			next, last := axes[(j+1)%3], axes[(j+2)%3]
			if axes[j] != (Vec{}) || next == (Vec{}) {
				continue
			}
			if last == (Vec{}) {
				if last = (Vec{1, 0, 0}); math.Abs(next[0]) > 0.5 {
					last = Vec{0, 1, 0}
				}
			}
			if v := next.Cross(last); v.Len() > 0 {
				axes[j] = v.Scale(1 / v.Len())
			}
		}
	}
}

// frameRotation is Shepperd's method: it divides by the largest component.
func frameRotation(a [3]Vec) Quat {
	trace := a[0][0] + a[1][1] + a[2][2]
	if trace > 0 {
		return Quat{a[1][2] - a[2][1], a[2][0] - a[0][2], a[0][1] - a[1][0], 1 + trace}.Unit()
	}
	i := 0
	for j := range a {
		if a[j][j] > a[i][i] {
			i = j
		}
	}
	j, k := (i+1)%3, (i+2)%3
	var q Quat
	q[i], q[j], q[k], q[3] = 1+2*a[i][i]-trace, a[i][j]+a[j][i], a[i][k]+a[k][i], a[j][k]-a[k][j]
	return q.Unit()
}

// Turn applies all of the transform but its translation.
func (m *Affine) Turn(v Vec) Vec {
	return m.Column(0).Scale(v[0]).Add(m.Column(1).Scale(v[1])).Add(m.Column(2).Scale(v[2]))
}

// Inverse returns the transform that undoes m. One that flattens space has none, and
// only its translation is undone.
func (m *Affine) Inverse() (inverse Affine) {
	x, y, z := m.Column(0), m.Column(1), m.Column(2)
	rows := [3]Vec{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	if volume := x.Dot(y.Cross(z)); volume != 0 {
		rows = [3]Vec{y.Cross(z).Scale(1 / volume), z.Cross(x).Scale(1 / volume), x.Cross(y).Scale(1 / volume)}
	}
	for i, row := range rows {
		inverse[i] = [4]float64{row[0], row[1], row[2], -row.Dot(m.Column(3))}
	}
	return inverse
}

package space

import (
	"math"
	"math/rand/v2"
	"testing"
)

func anyTurn(random *rand.Rand) Quat {
	return Quat{random.NormFloat64(), random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}.Unit()
}

func TestRegistersAgreeWithArrays(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	same := func(what string, got V, want Vec) {
		t.Helper()
		if !(Vec{got.X, got.Y, got.Z}.Sub(want).Len() < 1e-13) {
			t.Fatalf("%s is %v, want %v", what, got, want)
		}
	}
	for range 100 {
		a, b := anyTurn(random), anyTurn(random)
		p, shift, scale := Vec{a[0], b[1], 2}, Vec{b[2], -1, a[3]}, Vec{2, -0.5, 1 + a[1]}
		same("a turn after a turn", QOf(a[:]).Mul(QOf(b[:])).Rotate(VOf(p[:])), a.Rotate(b.Rotate(p)))
		same("a turn undone", QOf(a[:]).Inverse().Rotate(QOf(a[:]).Rotate(VOf(p[:]))), p)

		var above, placed Affine
		above.SetPose(&p, QOf(a[:]), &scale)
		placed.Place(&above, &shift, QOf(b[:]), &scale)
		scaled := func(v Vec) Vec { return Vec{v[0] * scale[0], v[1] * scale[1], v[2] * scale[2]} }
		same("a placed point", placed.Apply(VOf(p[:])), a.Rotate(scaled(b.Rotate(scaled(p)).Add(shift))).Add(p))

		arc := NewArc(a, b)
		slope := arc.Slope(0.3).Mul(arc.At(0.3).Inverse())
		same("the spin of an arc", arc.Spin(), Vec{slope[0], slope[1], slope[2]}.Scale(2))
	}
}

func TestSlerpFollowsTheSines(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, angle := range []float64{0, 1e-7, 0.01, 0.19, 0.21, 3} {
		for _, length := range []float64{1, -1, 1 + 3e-7, 1 - 3e-5, -2} {
			for _, u := range []float64{0, 0.2, 0.5, 0.93, 1} {
				a := anyTurn(random)
				from, to, want := a.Scale(1+2e-7), a.Mul(AxisAngle(1, angle)).Scale(length), a.Mul(AxisAngle(1, u*angle))
				var got Quat
				if Slerp(QOf(from[:]), QOf(to[:]), u).Put(got[:]); !(got.Add(want.Scale(-1)).Len() < 1e-10) {
					t.Errorf("%v of %v radians to length %v is %v, want %v", u, angle, length, got, want)
				}
				if q := QOf(to[:]).Trued(); math.Abs(q.Dot(q)-1) > 1e-12 {
					t.Errorf("length %v is trued to %v", length, q)
				}
			}
		}
	}
}

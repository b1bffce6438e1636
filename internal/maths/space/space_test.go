package space

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/num/quat"
)

func randomVec(r *rand.Rand) Vec { return Vec{r.NormFloat64(), r.NormFloat64(), r.NormFloat64()} }

func randomTurn(r *rand.Rand) Quat {
	return Quat{r.NormFloat64(), r.NormFloat64(), r.NormFloat64(), r.NormFloat64()}.Unit()
}

func toGonum(q Quat) quat.Number { return quat.Number{Real: q[3], Imag: q[0], Jmag: q[1], Kmag: q[2]} }

func TestQuaternionsAgreeWithGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		p, q, v, u := randomTurn(r), randomTurn(r), randomVec(r), r.Float64()
		check := func(what string, got Quat, want quat.Number) {
			if !(quat.Abs(quat.Sub(toGonum(got), want)) < 1e-9) {
				t.Fatalf("%s with %v and %v: got %v, want %v", what, p, q, toGonum(got), want)
			}
		}
		a, b := toGonum(p), toGonum(q)
		check("Mul", p.Mul(q), quat.Mul(a, b))
		w := p.Rotate(v)
		check("Rotate", Quat{w[0], w[1], w[2]}, quat.Mul(quat.Mul(a, toGonum(Quat{v[0], v[1], v[2]})), quat.Conj(a)))

		step := quat.Mul(quat.Conj(a), b)
		log := quat.Log(quat.Scale(math.Copysign(1, step.Real), step))
		arc, between := NewArc(p, q), quat.Mul(a, quat.Exp(quat.Scale(u, log)))
		check("Arc.At", arc.At(u), between)
		check("Arc.Slope", arc.Slope(u), quat.Mul(between, log))
		check("Angle", Quat{3: p.Angle(q)}, quat.Number{Real: 2 * quat.Abs(log)})
	}
}

func TestDecomposeUndoesCompose(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for i := range 1000 {
		scale := randomVec(r) // half of these mirror
		for axis := range scale {
			if i>>axis&1 == 1 {
				scale[axis] = 0
			}
		}
		m := Compose(randomVec(r), randomTurn(r), scale)
		again := Compose(m.Decompose())
		for j := range 4 {
			if !(m.Column(j).Sub(again.Column(j)).Len() < 1e-9) {
				t.Fatalf("%v came back as %v", m, again)
			}
		}
	}
}

package space

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestBetweenIsOnTheArcOrDeclines(t *testing.T) {
	random, served := rand.New(rand.NewPCG(1, 2)), 0
	for n := range 4000 {
		a := AxisAngle(0, 6*random.Float64()).Mul(AxisAngle(1, 6*random.Float64()))
		b := a.Mul(AxisAngle(random.IntN(3), 0.3*random.Float64())).Scale([]float64{1, -1, 1 + 3e-7, 1.001}[n%4])
		u, arc := random.Float64(), NewArc(a, b)
		if got, ok := Between(QOf(a[:]), QOf(b[:]), u); ok {
			served++
			if miss := got.Add(arc.Along(u).Scale(-1)); math.Sqrt(miss.Dot(miss)) > 1e-12 {
				t.Fatalf("Between(%v, %v, %v) is off by %v", a, b, u, miss)
			}
		}
	}
	if served < 1500 {
		t.Errorf("it served only %d pairs", served)
	}
}

package skeleton

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/taper/taper/internal/maths/space"
)

func allOrders() (orders []Order) {
	for n := range 27 {
		if o := (Order{n / 9, n / 3 % 3, n % 3}); o[0] != o[1] && o[1] != o[2] {
			orders = append(orders, o)
		}
	}
	return orders
}

func TestFirstAxisIsOutermost(t *testing.T) {
	// Rx(90) takes y to z, and Rz(90) leaves z alone; the other order would give -x.
	got := space.Quat(Order{2, 0}.Quaternion([]float64{90, 90})).Rotate(space.Vec{0, 1, 0})
	if got.Sub(space.Vec{0, 0, 1}).Len() > 1e-12 {
		t.Errorf("y went to %v, want z", got)
	}
}

func TestNearestRecoversBranchAndTurns(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, o := range append(allOrders(), Order{1}, Order{2, 0}) {
		for range 500 {
			want, got := make([]float64, len(o)), make([]float64, len(o))
			for i := range want {
				want[i] = random.Float64()*1440 - 720
				got[i] = want[i] + random.Float64()*40 - 20
			}
			miss := o.Nearest(o.Quaternion(want), got)
			if space.Distance(got, want) > 1e-6 || miss > 1e-8 {
				t.Fatalf("order %v: got %v (miss %g), want %v", o, got, miss, want)
			}
		}
	}
}

func TestNearestKeepsAnglesAtGimbalLock(t *testing.T) {
	for _, o := range allOrders() {
		locks := []float64{90, -90}
		if o[0] == o[2] {
			locks = []float64{0, 180}
		}
		for _, middle := range locks {
			want := []float64{33, middle, -71}
			got := []float64{33, middle + 1, -71}
			o.Nearest(o.Quaternion(want), got)
			if space.Distance(got, want) > 1e-5 {
				t.Errorf("order %v: got %v, want %v", o, got, want)
			}
		}
	}
}

func TestNearestWithOddAxisLists(t *testing.T) {
	q := Order{2, 0, 1}.Quaternion([]float64{10, 20, 30})
	four, angles := Order{0, 0, 1, 2}, []float64{5, 0, 0, 0}
	if four.Nearest(q, angles); space.Quat(q).Angle(four.Quaternion(angles)) > 1e-9 || angles[0] != 5 {
		t.Errorf("four axes gave %v", angles)
	}
	aboutX := Order{0}.Quaternion([]float64{30})
	if miss := (Order{1}).Nearest(aboutX, []float64{0}); math.Abs(miss-math.Pi/6) > 1e-9 {
		t.Errorf("a y hinge missed a 30° turn about x by %g rad", miss)
	}
}

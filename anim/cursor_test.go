package anim

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestCursorPlaysClosedFormsInAnyOrder(t *testing.T) {
	times := []float64{1, 1.5, 3, 4}
	var cube []float32
	for _, x := range times {
		cube = append(cube, float32(3*x*x), float32(x*x*x), float32(3*x*x))
	}
	// A turn about z at 1 rad/s. Every second key is negated, which is the same rotation.
	var turn []float32
	for k, x := range times {
		sign := float64(1 - k%2*2)
		turn = append(turn, 0, 0, float32(sign*math.Sin(x/2)), float32(sign*math.Cos(x/2)))
	}
	for name, tc := range map[string]struct {
		channel Channel
		want    func(x float64) []float64
	}{
		"linear": {
			Channel{Property: Other, Interpolation: Linear, Width: 1, Times: times, Values: []float32{0, 3, 0, 2}},
			func(x float64) []float64 { return []float64{min(6*(x-1), 2*math.Abs(x-3))} },
		},
		"step": {
			Channel{Property: Other, Interpolation: Step, Width: 1, Times: []float64{1, 2, 3, 4}, Values: []float32{1, 2, 3, 4}},
			func(x float64) []float64 { return []float64{math.Floor(x)} },
		},
		"cubic": {
			Channel{Property: Other, Interpolation: Cubic, Width: 1, Times: times, Values: cube},
			func(x float64) []float64 { return []float64{x * x * x} },
		},
		"shortest arc": {
			Channel{Property: Rotation, Interpolation: Linear, Width: 4, Times: times, Values: turn},
			func(x float64) []float64 { return []float64{0, 0, math.Sin(x / 2), math.Cos(x / 2)} },
		},
		"one key": {
			Channel{Property: Other, Interpolation: Cubic, Width: 1, Times: []float64{2}, Values: []float32{9, 5, 9}},
			func(float64) []float64 { return []float64{5} },
		},
	} {
		t.Run(name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			cursor, got := tc.channel.Cursor(), make([]float64, tc.channel.Width)
			for range 1000 {
				x := float64(random.IntN(200)) / 40 // on keys, between them and beyond both ends
				cursor.At(x, got)
				want := tc.want(min(max(x, 1), 4))
				if tc.channel.Property == Rotation && floats.Dot(got, want) < 0 {
					floats.Scale(-1, got)
				}
				if !floats.EqualApprox(got, want, 1e-6) {
					t.Fatalf("At(%v) = %v, want %v", x, got, want)
				}
			}
			if n := testing.AllocsPerRun(10, func() { cursor.At(5*random.Float64(), got) }); n > 0 {
				t.Errorf("At allocates %v times", n)
			}
		})
	}
}

func TestSlopeIsPerSecond(t *testing.T) {
	// x³ from 1 to 3.
	cube := Channel{Property: Other, Interpolation: Cubic, Width: 1, Times: []float64{1, 3}, Values: []float32{3, 1, 3, 27, 27, 27}}
	cursor, got := cube.Cursor(), make([]float64, 2)
	for _, u := range []float64{0, 0.3, 1} {
		cursor.Slope(0, u, got[:1], got[1:])
		x := 1 + 2*u
		if want := []float64{x * x * x, 3 * x * x}; !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("value and slope at %v s are %v, want %v", x, got, want)
		}
	}
}

package retime

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
)

func dense(keys int, f func(t float64) float64) anim.Channel {
	c := scalar(anim.Linear, nil)
	for k := range keys {
		c.Times = append(c.Times, float64(k)/32)
		c.Values = append(c.Values, float32(f(c.Times[k])))
	}
	return c
}

func TestReduceKeepsCornersAndEnds(t *testing.T) {
	doc := document(dense(129, func(t float64) float64 { return min(t, 1) }), scalar(anim.Step, []float64{0, 1, 2, 3}, 1, 1, 2, 2))
	clip, _ := retimed(t, doc, Options{Reduce: true})
	sameKeys(t, clip.Channels[0], []float64{0, 1, 4}, 0, 1, 1)
	sameKeys(t, clip.Channels[1], []float64{0, 2, 3}, 1, 2, 2)
}

func TestReduceKeepsLongTurnsAndSmallMotion(t *testing.T) {
	var times, degrees []float64
	for k := range 73 {
		times, degrees = append(times, float64(k)), append(degrees, float64(10*k))
	}
	tremor := dense(65, func(t float64) float64 { return 1e-4 * math.Abs(t-1) })
	doc := document(spin(0, times, degrees...), tremor)
	clip, _ := retimed(t, doc, Options{Reduce: true})
	for at := 0.0; at < 72; at += 0.37 {
		c := &clip.Channels[0]
		near(t, fmt.Sprint("turn at ", at), difference(c, valueAt(c, at), valueAt(&doc.Clips[0].Channels[0], at)), 0, 1e-3)
	}
	if n := len(clip.Channels[0].Times); n != 6 {
		t.Errorf("two even turns took %d keys, want 6", n)
	}
	sameKeys(t, clip.Channels[1], []float64{0, 1, 2}, 1e-4, 0, 1e-4)
}

func TestReduceKeepsSplinesCubic(t *testing.T) {
	c := scalar(anim.Cubic, nil)
	for k := range 33 {
		x := float32(k) / 32
		c.Times, c.Values = append(c.Times, float64(x)), append(c.Values, 3*x*x, x*x*x, 3*x*x)
	}
	clip, _ := retimed(t, document(c), Options{Reduce: true})
	sameKeys(t, clip.Channels[0], []float64{0, 1}, 0, 0, 0, 3, 1, 3)
}

// greedyKeys extends each segment until the first key that does not fit.
func greedyKeys(c *anim.Channel, tolerance float64) int {
	fits := func(a, b int) bool {
		for k := a + 1; k < b; k++ {
			u := (c.Times[k] - c.Times[a]) / (c.Times[b] - c.Times[a])
			if math.Abs(float64(c.Values[a])*(1-u)+float64(c.Values[b])*u-float64(c.Values[k])) > tolerance {
				return false
			}
		}
		return true
	}
	keys := 1
	for a, b := 0, 1; b < len(c.Times); a, b, keys = b, b+1, keys+1 {
		for b+1 < len(c.Times) && fits(a, b+1) {
			b++
		}
	}
	return keys
}

func TestReduceIsNearGreedy(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	for _, noise := range []float64{0, 2e-4, 5e-4, 2e-3} {
		c := dense(2000, func(t float64) float64 { return math.Sin(t/3) + noise*r.NormFloat64() })
		clip, _ := retimed(t, document(c), Options{Reduce: true})
		if greedy := greedyKeys(&c, 1e-3); float64(clip.Keys()) > 1.2*float64(greedy) {
			t.Errorf("noise %g: %d keys, and greedy keeps %d", noise, clip.Keys(), greedy)
		}
	}
}

// BenchmarkReduce shows how time grows on the worst case: a line, which is one span.
func BenchmarkReduce(b *testing.B) {
	for _, keys := range []int{10_000, 100_000, 1_000_000} {
		doc := document(dense(keys, func(t float64) float64 { return t }))
		b.Run(fmt.Sprint(keys), func(b *testing.B) {
			for b.Loop() {
				retimed(b, doc, Options{Reduce: true})
			}
		})
	}
}

func TestAKeyThatCanGoIsNeverPlainlyNeeded(t *testing.T) {
	random, needed := rand.New(rand.NewPCG(3, 4)), 0
	turn := func(angle float64) space.Quat { return space.AxisAngle(random.IntN(3), angle) }
	for range 20_000 {
		budget, u := math.Pow(10, -7+6*random.Float64()), random.Float64()
		from := turn(1).Mul(turn(2))
		arc := space.NewArc(from, from.Mul(turn(math.Pow(10, -4+4*random.Float64()))))
		c := anim.Channel{Property: anim.Rotation, Interpolation: anim.Linear, Width: 4, Times: []float64{0, u, 1}, Values: make([]float32, 12)}
		from.Store(c.Value(0))
		arc.At(u).Mul(turn(2 * budget * random.Float64())).Store(c.Value(1))
		arc.At(1).Store(c.Value(2))
		if r := (reducer{&c, budget, math.Sin(budget / 2)}); r.plainlyNeeds(1) {
			if needed++; r.spans(0, 2) {
				t.Fatalf("%v is within %g", c.Values, budget)
			}
		}
	}
	if needed < 2000 {
		t.Errorf("only %d keys were plainly needed", needed)
	}
}

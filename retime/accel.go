package retime

import (
	"fmt"
	"math"
	"slices"

	"github.com/taper/taper/internal/maths/solve"
)

// mostGain keeps the floored speed well inside float64. Gains far below it have
// all the effect there is to have.
const mostGain = 1e6

// newAccel returns the shape whose speed is max(0, 1 + gain·(δ − mean δ)).
func newAccel(a, gain float64, model *Model) (shape, error) {
	if model == nil {
		if model = DefaultModel(); !(a >= model.Min && a <= model.Max) {
			return nil, fmt.Errorf("--accel %v: the model holds from %v to %v, and past that its ease weakens and then turns the wrong way; for a stronger ease, raise --accel-gain", a, model.Min, model.Max)
		}
	} else if err := model.check(); err != nil {
		return nil, err
	} else if !(a >= model.Min && a <= model.Max) {
		return nil, fmt.Errorf("--accel %v: the trained model holds from %v to %v; for a stronger ease, raise --accel-gain", a, model.Min, model.Max)
	}
	if !(gain >= 0 && gain <= mostGain) {
		return nil, fmt.Errorf("--accel-gain %v: want a number above 0, up to a million", gain)
	}
	if gain == 0 {
		gain = 1
	}
	c := model.Curve(a)
	for i := range c {
		if c[i] *= gain; !(math.Abs(c[i]) < 1e12) {
			return nil, fmt.Errorf("--accel %v: the model gives no usable speed there", a)
		}
	}
	c[0] = 1 - c[2]/3
	return flooredCubic(c), nil
}

// flooredCubic returns the shape whose speed is the cubic c of t = 2·alpha − 1,
// or 0 where that is negative.
func flooredCubic(c [4]float64) shape {
	edges := append(append([]float64{-1}, cubicRoots(c)...), 1)
	var p piecewise
	for i, t := range edges[:len(edges)-1] {
		var speed [4]float64
		if cubicAt(&c, (t+edges[i+1])/2) > 0 {
			speed = [4]float64{max(0, cubicAt(&c, t)), 2 * cubicSlope(&c, t), 4 * (c[2] + 3*t*c[3]), 8 * c[3]}
		}
		p.add((t+1)/2, speed)
	}
	return p.normalise()
}

func cubicSlope(c *[4]float64, t float64) float64 { return c[1] + t*(2*c[2]+3*t*c[3]) }

// cubicRoots returns, in order, where a cubic changes sign between -1 and 1. It
// is monotone between its turning points, so each stretch has at most one root.
func cubicRoots(c [4]float64) (roots []float64) {
	edges := []float64{-1, 1}
	if d := c[2]*c[2] - 3*c[3]*c[1]; d > 0 {
		q := -(c[2] + math.Copysign(math.Sqrt(d), c[2]))
		for _, turn := range []float64{q / (3 * c[3]), c[1] / q} {
			if math.Abs(turn) < 1 {
				edges = append(edges, turn)
			}
		}
	}
	slices.Sort(edges)
	for i, lo := range edges[:len(edges)-1] {
		hi := edges[i+1]
		if cubicAt(&c, lo)*cubicAt(&c, hi) >= 0 {
			continue
		}
		sign := math.Copysign(1, cubicAt(&c, hi))
		rising := func(t float64) (float64, float64) { return sign * cubicAt(&c, t), sign * cubicSlope(&c, t) }
		roots = append(roots, solve.Rising(rising, 0, lo, hi, (lo+hi)/2))
	}
	return roots
}

package retime

import (
	"fmt"
	"math"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
)

// paperSolver is the method of Bartels and Hardtke, as a second opinion: it
// integrates ds/dα = K·φ(α)/|P′(s)| by Runge-Kutta, and searches for the K at which
// s reaches the end. It returns s at each frame.
func paperSolver(curve *anim.Channel, profile shape, frames, stepsPerFrame int) []float64 {
	cursor, end := curve.Cursor(), curve.Times[len(curve.Times)-1]
	value, slope := make([]float64, 3), make([]float64, 3)
	moments := make([]float64, frames+1)
	overshoot := func(k float64) float64 {
		rate := func(alpha, s float64) float64 {
			key, u := cursor.Seek(min(s, end*(1-1e-12)))
			cursor.Slope(key, u, value, slope)
			_, speed := profile.at(alpha)
			return k * speed / space.Vec(slope).Len()
		}
		s, h := 0.0, 1/float64(frames*stepsPerFrame)
		for step := range frames * stepsPerFrame {
			alpha := float64(step) * h
			f1 := rate(alpha, s)
			f2 := rate(alpha+h/2, s+h*f1/2)
			f3 := rate(alpha+h/2, s+h*f2/2)
			s += h * (f1 + 2*f2 + 2*f3 + rate(alpha+h, s+h*f3)) / 6
			moments[(step+stepsPerFrame)/stepsPerFrame] = s
		}
		return s - end
	}
	lo, hi := 0.0, 1.0
	for overshoot(hi) < 0 {
		lo, hi = hi, 2*hi
	}
	overshoot(zeroin(overshoot, lo, hi, 1e-9*hi))
	return moments
}

// zeroin is the root search of Dekker and Brent: a secant or an inverse
// quadratic step where that is safe, and bisection where it is not.
func zeroin(f func(float64) float64, a, b, tolerance float64) float64 {
	fa, fb := f(a), f(b)
	c, fc, step, older := a, fa, b-a, b-a
	for {
		if math.Abs(fc) < math.Abs(fb) {
			a, b, c, fa, fb, fc = b, c, b, fb, fc, fb
		}
		half := (c - b) / 2
		if math.Abs(half) <= tolerance || fb == 0 {
			return b
		}
		try := -fb * (b - a) / (fb - fa)
		if a != c && fa != fc {
			try = (a-b)*fb*fc/((fa-fb)*(fa-fc)) + (c-b)*fa*fb/((fc-fa)*(fc-fb))
		}
		if share := try / half; share > 0 && share < 1.5 && math.Abs(try) < math.Abs(older)/2 {
			older, step = step, try
		} else {
			older, step = half, half
		}
		a, fa = b, fb
		b += math.Copysign(max(math.Abs(step), tolerance), half)
		if fb = f(b); (fb > 0) == (fc > 0) {
			c, fc, step, older = a, fa, b-a, b-a
		}
	}
}

// tableSolver is Taper's method, for the same job.
func tableSolver(curve *anim.Channel, profile shape, frames int) []float64 {
	end := curve.Times[len(curve.Times)-1]
	m := channelMeasure([]anim.Channel{*curve}, end)
	sp := span{to: point{1, end}, shape: profile, measure: m, m1: m.total()}
	moments := make([]float64, frames+1)
	for k := range moments {
		moments[k] = sp.source(float64(k) / float64(frames))
	}
	return moments
}

// helix has a Hermite key at each of some uneven steps along a widening spiral.
func helix(keys int) anim.Channel {
	c := travel(0, anim.Cubic, nil)
	for k := range keys {
		t := float64(k) + 0.3*math.Sin(float64(k))
		sin, cos := math.Sincos(t)
		r := 1 + t/4
		slope := []float32{float32(cos/4 - r*sin), float32(sin/4 + r*cos), 0.5}
		c.Times = append(c.Times, t)
		c.Values = append(append(append(c.Values, slope...), float32(r*cos), float32(r*sin), float32(t/2)), slope...)
	}
	return c
}

func TestTableAgreesWithPaperSolver(t *testing.T) {
	for name, curve := range map[string]anim.Channel{"bezier": referenceCurve(), "helix": helix(12)} {
		for _, values := range [][]float64{{1}, {1, 25, 1}, {25, 25, 1, 25, 25}} {
			profile, _ := newProfile(values, false)
			ours, theirs := tableSolver(&curve, profile, 120), paperSolver(&curve, profile, 120, 10)
			for k := range ours {
				near(t, fmt.Sprint(name, values, " frame ", k), ours[k], theirs[k], 1e-6*ours[120])
			}
		}
	}
}

// BenchmarkSolver reports each method's time and its worst error, as a share of
// the curve's parameter, against the paper's at a thousand steps a frame.
func BenchmarkSolver(b *testing.B) {
	curve := helix(12)
	profile, _ := newProfile([]float64{1, 25, 1}, false)
	const frames = 240
	truth := paperSolver(&curve, profile, frames, 1000)
	for _, method := range []struct {
		name  string
		solve func() []float64
	}{
		{"table", func() []float64 { return tableSolver(&curve, profile, frames) }},
		{"paper", func() []float64 { return paperSolver(&curve, profile, frames, 10) }},
		{"paper at equal error", func() []float64 { return paperSolver(&curve, profile, frames, 30) }},
	} {
		b.Run(method.name, func(b *testing.B) {
			var moments []float64
			for b.Loop() {
				moments = method.solve()
			}
			worst := 0.0
			for k := range truth {
				worst = max(worst, math.Abs(moments[k]-truth[k])/truth[frames])
			}
			b.ReportMetric(worst*1e9, "ppb-error")
		})
	}
}

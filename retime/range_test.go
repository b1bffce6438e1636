package retime

import (
	"math"
	"testing"

	"github.com/taper/taper/anim"
)

// An ease makes the curve flatter at its limit than a cubic can be without dipping past it.
func TestACurveKeptInItsRangeStaysWithinTheTolerance(t *testing.T) {
	for _, ease := range []string{"sine-in-out", "quad-in", "cubic-out", "quint-in-out"} {
		for top := float32(1); top < 1000; top *= 1.37 {
			source := anim.Channel{
				Node: -1, Property: anim.Other, Target: "weight", Interpolation: anim.Cubic, Width: 1, Range: anim.Range{Max: float64(top)},
				Times: []float64{0, 5}, Values: []float32{0, 0, 0, 0, top, 0},
			}
			clip, report := retimed(t, document(source), Options{Ease: ease})
			for at := 0.0; at < 5; at += 0.002 {
				got, want := valueAt(&clip.Channels[0], at)[0], valueAt(&source, referenceTime(report.timing, source.Times, at))[0]
				if math.Abs(got-want) > DefaultTolerance || got < 0 || got > float64(top) {
					t.Fatalf("%s to %g: at %g s it is %g, want %g", ease, top, at, got, want)
				}
			}
		}
	}
}

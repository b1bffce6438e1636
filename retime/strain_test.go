package retime

import (
	"math/rand/v2"
	"testing"

	"github.com/taper/taper/anim"
)

// The bound is tried at the least budget that it accepts, where a wrong one shows.
func TestASegmentFoundBearableIsWithinItsBudget(t *testing.T) {
	borne := 0
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 6))
		c := randomChannel(r, 0, pick(r, anim.Translation, anim.Rotation))
		if c.Interpolation != anim.Cubic {
			continue
		}
		o := randomOptions(r)
		o.Trim, o.Reverse, o.Pins = "", false, nil
		_, report := retimed(t, document(c), o)
		m := report.timing.m
		times := mapKeys(&c, m)
		for k, s := range strainsOf(c.Times, times, m) {
			budget := 1e-5
			for budget < 1 && !s.bearable(&c, k, budget) {
				budget *= 1.05
			}
			if budget >= 1 {
				continue
			}
			borne++
			segment := c
			segment.Times, segment.Values = times[k:k+2], nil
			for i, v := range c.Values[k*c.Stride() : (k+2)*c.Stride()] {
				scales := [6]float64{1, 1, s.leave, s.arrive, 1, 1}
				segment.Values = append(segment.Values, float32(float64(v)*scales[i/c.Width]))
			}
			for i := range 40 {
				at := times[k] + (times[k+1]-times[k])*(float64(i)+0.5)/40
				if e := difference(&c, valueAt(&segment, at), valueAt(&c, m.source(at))); e > budget {
					t.Fatalf("seed %d, %+v: segment %d is off by %g, with a budget of %g", seed, o, k, e, budget)
				}
			}
		}
	}
	if borne < 300 {
		t.Errorf("only %d segments were bearable", borne)
	}
}

package retime

import (
	"math"
	"slices"
	"testing"

	"github.com/taper/taper/anim"
)

func TestComponentsThatSharedTheirKeysStillDo(t *testing.T) {
	curves := []func(float64) float64{math.Sin, func(t float64) float64 { return 0.1 * math.Abs(t-0.5) }, func(float64) float64 { return 3 }}
	for _, o := range []Options{{Reduce: true}, {Ease: "ease-in-out"}, {Reduce: true, FPS: 30}, {Reduce: true, Interp: "akima", Ease: "ease-in"}} {
		for _, property := range []anim.Property{anim.Other, anim.Angle} {
			var channels, alone []anim.Channel
			for i, f := range curves {
				c := dense(129, f)
				c.Property, c.Node = property, -1
				got, _ := retimed(t, document(c), o)
				c.Target = "hips|" + "XYZ"[i:i+1]
				channels, alone = append(channels, c), append(alone, got.Channels[0])
			}
			clip, _ := retimed(t, document(channels...), o)
			got := clip.Channels
			if o.Reduce && slices.Equal(alone[0].Times, alone[1].Times) {
				t.Fatalf("%+v: the curves have the same keys by themselves", o)
			}
			if shared := slices.Equal(got[0].Times, got[1].Times); !shared && property != anim.Angle || shared && property == anim.Angle && o.Reduce {
				t.Errorf("%+v: the %s components have %d and %d keys", o, property, len(got[0].Times), len(got[1].Times))
			}
			if o.Reduce && len(got[2].Times) != len(alone[2].Times) {
				t.Errorf("%+v: one that is still has %d keys, and needs %d", o, len(got[2].Times), len(alone[2].Times))
			}
			for i := range got {
				for at := 0.0; at < clip.Duration() && o.Reduce; at += 0.013 {
					near(t, "a curve that shares its keys", valueAt(&got[i], at)[0], valueAt(&alone[i], at)[0], 1e-6)
				}
				if !slices.IsSorted(got[i].SourceTimes) || len(got[i].SourceTimes) != len(got[i].Times) {
					t.Errorf("%+v: component %d shows the moments %v", o, i, got[i].SourceTimes)
				}
			}
		}
	}
}

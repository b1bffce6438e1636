package retime

import (
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hugemem"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

// splinedCapture returns a capture whose keys are joined by some kind of cubic.
func splinedCapture(t *testing.T, keys int, kind string) ([]anim.Node, *anim.Clip) {
	t.Helper()
	nodes, clip := capture(keys)
	join, err := parseInterp(kind)
	if err != nil {
		t.Fatal(err)
	}
	for i, c := range clip.Channels {
		clip.Channels[i] = join.join(c, new(hugemem.Arena))
	}
	return nodes, clip
}

func TestADenseClipOfCubicsIsMeasuredAsAnyOther(t *testing.T) {
	for _, kind := range []string{"akima", "smoothstep"} {
		nodes, clip := splinedCapture(t, 1500, kind)
		keys, measured := clip.KeyTimes(), []int{0, 1, 3, 4}
		rig, asked := skeleton.NewRig(nodes, clip), map[int]bool{}
		exact := func(from, to float64) (sum float64) {
			var before [5]space.Vec
			rig.Pose(from)
			for _, node := range measured {
				before[node] = rig.Position(node)
			}
			rig.Pose(to)
			for _, node := range measured {
				sum += before[node].Sub(rig.Position(node)).Len()
			}
			asked[int(from*120)] = true
			return sum
		}
		dense := newDenseClip(nodes, clip, measured, keys)
		got := newMeasure(keys, 0, func() gauge { return dense.splineGauge(exact) })
		if len(asked) == 0 || len(asked) > len(keys)/5 {
			t.Errorf("%s: the exact gauge was read in %d frames; want it only at the snaps", kind, len(asked))
		}
		want := newMeasure(keys, 0, func() gauge { return exact })
		near(t, kind+" length", got.total()/want.total(), 1, float64(len(keys))*wholePrecision/10) // a tenth of what its cells may miss
		for s := 0.0; s < keys[len(keys)-1] && !t.Failed(); s += 0.0037 {
			near(t, kind+" progress", got.at(s)/got.total(), want.at(s)/want.total(), 2*wholePrecision) // each table may miss by one
		}
		// The long way round, a joint spins between two of the six poses.
		space.QuatOf(clip.Channels[1].Value(700)).Scale(-1).Store(clip.Channels[1].Value(700))
		clear(asked)
		if dense.splineGauge(exact)(keys[700]+1e-4, keys[700]+2e-4); len(asked) == 0 {
			t.Errorf("%s: a spin is left to quintics", kind)
		}
		if clip.Channels[2] = bare(clip.Channels[2]); newDenseClip(nodes, clip, measured, keys) != nil {
			t.Error("neither gauge can read both lines and cubics")
		}
	}
}

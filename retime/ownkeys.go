package retime

import (
	"slices"
	"sort"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/timebase"
)

// An importer may add keys to follow a curve that channels cannot hold. Those are not
// the animator's, so they are not pinned, joined or kept as the file's own are.

// ownKeys returns the channel that marks the file's own keys, if there is one.
func ownKeys(channels []anim.Channel) *anim.Channel {
	if len(channels) > 0 && channels[0].Target == anim.OwnKeys {
		return &channels[0]
	}
	return nil
}

// ownKeyTimes returns the times of the file's own keys.
func ownKeyTimes(channels []anim.Channel) []float64 {
	if ownKeys(channels) != nil {
		channels = channels[:1]
	}
	return (&anim.Clip{Channels: channels}).KeyTimes()
}

// madeTest returns a test of whether a time is farther than some margin from all of some others.
func madeTest(own []float64, margin float64) func(s float64) bool {
	return func(s float64) bool {
		i := sort.SearchFloat64s(own, s-margin)
		return i == len(own) || own[i] > s+margin
	}
}

// withoutMadeKeys returns one of the file's own curves with only its own keys.
func withoutMadeKeys(c anim.Channel, own *anim.Channel) anim.Channel {
	if own == nil || c.Node >= 0 {
		return c
	}
	made, kept := madeTest(own.Times, 1e-13*own.Times[len(own.Times)-1]), []int{0}
	for k := 1; k < len(c.Times); k++ {
		if !made(c.Times[k]) || k+1 == len(c.Times) {
			kept = append(kept, k)
		}
	}
	c.Times, c.Values = timebase.Pick(c.Times, 1, kept), timebase.Pick(c.Values, c.Stride(), kept)
	return c
}

// spareMadeKeys finishes the cubics and steps that have made keys. Through an uneven map cubics
// are fitted again without those. Through an even one both stay whole, so that the
// exporter can know the file's curve in them, unless reducing left fewer keys than that has.
func (j *job) spareMadeKeys(out, channels []anim.Channel, budgets []float64, m *timeMap) {
	own := ownKeys(j.channels)
	if own == nil || m.even != j.Reduce {
		return
	}
	made := madeTest(slices.Sorted(slices.Values(slices.Concat(own.Times, j.course.pinned))), 0.3*timebase.Slack*m.end().s)
	parallel.For(len(channels), 20*(&anim.Clip{Channels: out}).Keys(), func(i int) {
		switch c := &channels[i]; {
		case c.Interpolation == anim.Linear || c.Interpolation == anim.Step && !m.even || c.Node >= 0 || !slices.ContainsFunc(c.Times, made):
		case !m.even:
			if fewer := newFitter(c, budgets[i], m).dropKeys(mapKeys(c, m), made); len(fewer.Times) < len(out[i].Times) {
				out[i] = fewer
			}
		case len(out[i].Times) >= len(slices.DeleteFunc(slices.Clone(c.Times), made)):
			out[i] = resample(channels[i:i+1], budgets[i:i+1], m)[0]
		}
	})
}

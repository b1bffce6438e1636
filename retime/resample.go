package retime

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/bake"
)

// resample plays channels through a map and returns keys that stay within each
// channel's budget at every instant. The source's keys all remain, at their
// mapped times, which may collide. SourceTimes are set, in the cut clip's time.
func resample(channels []anim.Channel, budgets []float64, m *timeMap) []anim.Channel {
	out := slices.Clone(channels)
	groups := bake.Groups(channels)
	m = m.sharedBy(channels, groups)
	work := 0
	if !m.even {
		work = 20 * (&anim.Clip{Channels: channels}).Keys()
	}
	parallel.For(len(groups), work, func(g int) {
		members, allowed := make([]*anim.Channel, len(groups[g])), make([]float64, len(groups[g]))
		for n, i := range groups[g] {
			members[n], allowed[n] = &out[i], budgets[i]
		}
		sources := members[0].Times
		times := mapKeys(members[0], m)
		switch members[0].Interpolation {
		case anim.Step:
			for _, c := range members {
				c.Times, c.SourceTimes = times, sources
			}
		case anim.Cubic:
			resampleCubic(members, times, allowed, m)
		default:
			resampleLinear(members, times, allowed, m)
		}
	})
	return out
}

// mapKeys returns the output time of each key of a channel.
func mapKeys(c *anim.Channel, m *timeMap) []float64 {
	times := make([]float64, len(c.Times))
	parallel.Blocks(len(times), 4096, 10*len(times), func(_, from, to int) {
		for k := from; k < to; k++ {
			switch s := c.Times[k]; {
			case c.Interpolation != anim.Step:
				times[k] = m.landing(s)
			case k > 0 && m.mirrored:
				times[k] = m.departure(s)
			default:
				times[k] = m.arrival(s)
			}
		}
	})
	for k := 1; k < len(times); k++ {
		times[k] = max(times[k], times[k-1])
	}
	return times
}

// settle makes the times of channels rise strictly: in float32, unless they are precise.
func settle(channels []anim.Channel, duration float64, precise bool) {
	separate := timebase.Settle
	if precise {
		separate = timebase.Separate
	}
	groups := bake.Groups(channels)
	parallel.For(len(groups), (&anim.Clip{Channels: channels}).Keys(), func(g int) {
		group := groups[g]
		first := &channels[group[0]]
		times, kept := separate(first.Times, duration)
		sources := timebase.Pick(first.SourceTimes, 1, kept)
		for _, i := range group {
			c := &channels[i]
			c.Times, c.SourceTimes, c.Values = times, sources, timebase.Pick(c.Values, c.Stride(), kept)
		}
	})
}

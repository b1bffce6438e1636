package retime

import (
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/motion/bake"
)

// areComponents reports whether two neighbours are parts of one value.
func areComponents(a, b *anim.Channel) bool {
	cut := strings.LastIndexByte(a.Target, '|')
	return cut >= 0 && a.Target != b.Target && cut == strings.LastIndexByte(b.Target, '|') && a.Target[:cut] == b.Target[:cut]
}

// valueStarts returns the first channel of each value, and then the count of channels.
func valueStarts(channels []anim.Channel) (starts []int) {
	for i := range channels {
		if i == 0 || !areComponents(&channels[i-1], &channels[i]) {
			starts = append(starts, i)
		}
	}
	return append(starts, len(channels))
}

// keyTogether gives the moving components of a value the same keys, if they had them in the source
// or are on frames. three.js reads a position or a scale whole at each key of any component, and holds
// the others at their last. Angles it interpolates, so those stay apart; and a hand-keyed curve is not given
// over twice the keys that it had for this.
func (j *job) keyTogether() {
	starts := valueStarts(j.channels)
	if len(starts) > len(j.channels) {
		return
	}
	parallel.For(len(starts)-1, j.report.SourceKeys, func(n int) {
		var moving []*anim.Channel
		var shared []float64
		most := math.MaxInt
		for i := starts[n]; i < starts[n+1]; i++ {
			c, source := &j.channels[i], &j.source.Channels[i]
			if c.Property == anim.Angle || c.Interpolation == anim.Step || isStill(c) {
				continue
			} else if !j.baking() && shared != nil && !slices.Equal(source.Times, shared) {
				return
			}
			if moving, shared = append(moving, c), source.Times; !j.baking() && isHandKeyed(source, j.source.FPS) {
				most = 2 * len(shared)
			}
		}
		if slices.ContainsFunc(moving, func(c *anim.Channel) bool { return !slices.Equal(c.Times, moving[0].Times) }) {
			shareKeys(moving, most)
		}
	})
}

func isHandKeyed(c *anim.Channel, rate float64) bool {
	last := len(c.Times) - 1
	return c.Interpolation == anim.Cubic && (c.Times[last]-c.Times[0])*rate > 1.5*float64(last)
}

// shareKeys gives each channel the keys of the others that fall among its own, on its curve, unless that would be too many.
func shareKeys(channels []*anim.Channel, most int) {
	var all anim.Clip
	moments := map[float64]float64{}
	for _, c := range channels {
		all.Channels = append(all.Channels, *c)
		for k, t := range c.Times {
			moments[t] = c.SourceTimes[k]
		}
	}
	times := all.KeyTimes()
	if len(times) > most {
		return
	}
	for _, c := range channels {
		out := bake.WithKeysAt(*c, times)
		out.SourceTimes = make([]float64, len(out.Times))
		own := 0
		for k, t := range out.Times {
			if out.SourceTimes[k] = moments[t]; t == c.Times[own] {
				out.SourceTimes[k], own = c.SourceTimes[own], own+1
			}
		}
		*c = out
	}
}

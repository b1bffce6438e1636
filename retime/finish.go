package retime

import (
	"fmt"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/bake"
)

// finish makes sampled channels into a whole clip: one that lasts its duration,
// starts with any rest frame, and has times that a file can hold.
func (j *job) finish() error {
	channels, duration := j.channels, j.course.duration
	j.holdToEnd(channels, duration)
	j.traceToFile(channels)
	if j.lead > 0 {
		j.prependRestFrame(channels)
	}
	if !j.baking() {
		settle(channels, j.lead+duration, j.source.Precise)
	}
	j.keyTogether()
	numbers, cubic := 0, 0
	for i := range channels {
		if channels[i].Interpolation == anim.Cubic {
			cubic += len(channels[i].Values)
		}
	}
	steep := make([]bool, len(channels))
	parallel.For(len(channels), cubic, func(i int) { steep[i] = !j.finishCubic(i) })
	for i := range channels {
		if numbers += len(channels[i].Values); steep[i] {
			return fmt.Errorf("%s: its tangents would be too steep for float32; use a longer duration", j.doc.ChannelLabel(&channels[i]))
		}
	}
	shareTimes(channels)
	return limits.CheckNumbers(float64(numbers))
}

// finishCubic reports whether float32 holds a channel's tangents, if it has any.
func (j *job) finishCubic(i int) bool {
	c := &j.channels[i]
	if c.Interpolation != anim.Cubic {
		return true
	}
	// A source that leaves its range is followed there.
	if j.join.interpolation == anim.Cubic || staysInRange(&j.source.Channels[i]) {
		trimToRange(c)
	}
	if len(c.Times) == 1 {
		*c = bare(*c) // a spline needs two keys
		return true
	}
	return !slices.ContainsFunc(c.Values, func(v float32) bool { return v-v != 0 })
}

// holdToEnd adds a last key where the clip would end early, and a second key to
// a spline that a cut left with one.
func (j *job) holdToEnd(channels []anim.Channel, duration float64) {
	end := (&anim.Clip{Channels: channels}).Duration()
	for i := range channels {
		c := &channels[i]
		last := len(c.Times) - 1
		lone := c.Interpolation == anim.Cubic && last == 0
		switch {
		case c.Times[last] < duration && (lone || c.Times[last] == end):
			sources := append(slices.Clip(c.SourceTimes), j.length())
			*c = bake.HeldUntil(*c, duration)
			c.SourceTimes = sources
		case lone && duration > 0:
			*c = bake.HeldUntil(*c, duration)
			c.Times[0], c.SourceTimes = 0, []float64{0, j.length()}
		}
	}
}

// traceToFile turns SourceTimes from the cut clip's time into the source file's.
func (j *job) traceToFile(channels []anim.Channel) {
	for _, group := range bake.Groups(channels) {
		sources := channels[group[0]].SourceTimes
		if j.backward || j.start != 0 {
			sources = slices.Clone(sources)
			for k, s := range sources {
				sources[k] = j.sourceTime(s)
			}
		}
		var traced []float64
		var through *anim.Channel
		for _, i := range group {
			if c := &j.source.Channels[i]; through == nil || !timebase.Same(c.SourceTimes, through.SourceTimes) {
				traced, through = bake.SourceTimes(c, sources), c
			}
			channels[i].SourceTimes = traced
		}
	}
}

func (j *job) prependRestFrame(channels []anim.Channel) {
	for _, group := range bake.Groups(channels) {
		first := &channels[group[0]]
		times := append([]float64{0}, first.Times...)
		for k := range times[1:] {
			times[k+1] += j.lead
		}
		sources := append([]float64{0}, first.SourceTimes...)
		for _, i := range group {
			c := &channels[i]
			c.Times, c.SourceTimes = times, sources
			c.Values = slices.Concat(make([]float32, c.Stride()), c.Values)
			copy(c.Value(0), j.source.Channels[i].Value(0))
			if c.Interpolation == anim.Cubic {
				clear(c.Values[c.Stride():][:c.Width])
			}
		}
	}
}

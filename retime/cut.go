package retime

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hugemem"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/bake"
)

// cut trims and reverses the channels, and joins them anew.
func (j *job) cut() error {
	if j.source.NoSplines && (j.join.interpolation == anim.Step || j.On > 0 && !j.Bake) {
		j.warn(warning.Inexact, "some players of this format slide from key to key even where the file says STEP")
	}
	j.channels = onceEach(j.source.Channels, nil, j.cutChannels)
	j.travelling = j.channels
	return nil
}

func (j *job) cutChannels(channels []anim.Channel, _ []float64) []anim.Channel {
	rejoin := j.join.interpolation != "" && !j.holdsFrames()
	work, own := 0, ownKeys(channels)
	if own != nil {
		own = new(bake.Trimmed(*own, j.start, j.end))
	}
	if rejoin || j.backward || j.length() < j.window.duration {
		work = 4 * j.report.SourceKeys
	}
	var arena hugemem.Arena
	parallel.For(len(channels), work, func(i int) {
		c := bake.Trimmed(channels[i], j.start, j.end)
		c.SourceTimes = nil
		rejoin := rejoin && c.Property != anim.Discrete
		if rejoin {
			c = withoutMadeKeys(c, own)
			c = bare(c)
		}
		if j.backward {
			c = reversed(c, j.length())
		}
		if rejoin {
			c = j.join.join(c, &arena)
		}
		channels[i] = c
	})
	shareTimes(channels)
	return channels
}

// The functions below change a channel's keys without changing its curve. A key
// put inside a cubic rotation is left at the length the curve gives it; the
// resampler makes it a unit.

// reversed returns a channel played backward in a clip of some length.
func reversed(c anim.Channel, length float64) anim.Channel {
	n, w, stride := len(c.Times), c.Width, c.Stride()
	times, values := make([]float64, 0, n+1), make([]float32, 0, len(c.Values)+stride)
	step := c.Interpolation == anim.Step
	if step && n > 1 && !slices.Equal(c.Value(n-1), c.Value(n-2)) {
		// The last value lasts to the end, so it comes first, if only for an instant.
		times, values = append(times, 0), append(values, c.Value(n-1)...)
	}
	for k := n - 1; k >= 0; k-- {
		times = append(times, length-c.Times[k])
		switch key := c.Values[k*stride : (k+1)*stride]; {
		case step:
			values = append(values, c.Value(max(k-1, 0))...)
		case c.Interpolation == anim.Cubic:
			values = appendNegated(append(appendNegated(values, key[2*w:]), key[w:2*w]...), key[:w])
		default:
			values = append(values, key...)
		}
	}
	c.Times, c.Values = times, values
	return c
}

func appendNegated(values, tangent []float32) []float32 {
	for _, v := range tangent {
		values = append(values, 0-v)
	}
	return values
}

// shareTimes makes channels with equal times share one slice of them.
func shareTimes(channels []anim.Channel) {
	var pool timebase.Pool
	for i := range channels {
		channels[i].Times = pool.Share(channels[i].Times)
	}
}

// Package bake samples channels on frames.
package bake

import (
	"cmp"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hugemem"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
)

// Frames says what each frame shows.
type Frames struct {
	// Times become the key times. Moments are where the channels are read.
	Times, Moments []float64
	// A moment within Snap seconds of a key takes that key's value as it is. A
	// moment within StepSnap before a STEP key does too, so that the rounding of
	// key times cannot make a switch a frame late.
	Snap, StepSnap float64
	// Earliest, if set, returns for each key of a STEP channel the time before
	// which no frame may show it. A moment alone cannot say, where time stands still.
	Earliest func(c *anim.Channel) []float64
}

// A place is a frame's position among a channel's keys.
type place struct {
	key   int32
	exact bool
}

// Check refuses a bake that would pass the limit on numbers, or whose values
// would not fit in memory some number of times over.
func Check(channels []anim.Channel, duration, rate, copies float64) error {
	width := 1
	for i := range channels {
		width += channels[i].Width
	}
	const perFrame, perGroup = 40, 8 // bytes of times and moments, and of places
	frames := timebase.FrameCount(duration, rate)
	bytes := 4*copies*float64(width) + float64(perFrame+perGroup*len(Groups(channels)))
	return cmp.Or(limits.CheckNumbers(frames*float64(width)), limits.CheckMemory(frames*bytes))
}

// Clip returns a clip's channels with a key on each of its frames, at the
// clip's own rate, and the times of those frames. A channel that has them
// already is returned as it is.
func Clip(clip *anim.Clip) (channels []anim.Channel, times []float64, rate float64, err error) {
	if rate = clip.FPS; rate <= 0 {
		rate = timebase.DefaultRate
	}
	duration := clip.Duration()
	// Channels that may be on the frames already are not made again.
	frames := timebase.FrameCount(duration, rate)
	unbaked := slices.DeleteFunc(slices.Clone(clip.Channels), func(c anim.Channel) bool { return float64(len(c.Times)) == frames })
	if err := Check(unbaked, duration, rate, 1); err != nil {
		return nil, nil, 0, err
	}
	var pool timebase.Pool
	times = pool.Share(timebase.FrameTimes(duration, rate))
	snap := 0.25 * timebase.Slack * duration
	channels = make([]anim.Channel, len(clip.Channels))
	for _, group := range Groups(clip.Channels) {
		first := &clip.Channels[group[0]]
		ready := timebase.Same(pool.Share(first.Times), times)
		members := make([]anim.Channel, len(group))
		for n, i := range group {
			members[n] = clip.Channels[i]
		}
		if !ready || first.Interpolation == anim.Cubic {
			members = Channels(members, Frames{Times: times, Moments: times, Snap: snap, StepSnap: snap})
		}
		sources := first.SourceTimes
		if !ready {
			sources = SourceTimes(first, times)
		}
		for n, i := range group {
			channels[i] = members[n]
			channels[i].SourceTimes = sources
		}
	}
	return channels, times, rate, nil
}

// Channels returns the channels with a key on every frame: STEP if they were,
// and otherwise LINEAR.
func Channels(channels []anim.Channel, frames Frames) []anim.Channel {
	baked := make([]anim.Channel, len(channels))
	places := make([][]place, len(channels))
	groups := Groups(channels)
	work := 4 * len(frames.Times)
	parallel.For(len(groups), len(groups)*work, func(g int) {
		shared := locate(&channels[groups[g][0]], frames)
		for _, i := range groups[g] {
			places[i] = shared
		}
	})
	lengths := make([]int, len(channels))
	for i := range channels {
		lengths[i] = len(frames.Times) * channels[i].Width
	}
	values := hugemem.Split(lengths)
	parallel.For(len(channels), len(channels)*work, func(i int) {
		c := channels[i]
		sample(values[i], &c, places[i], frames.Moments)
		c.Times, c.Values, c.SourceTimes = frames.Times, values[i], frames.Moments
		if c.Interpolation == anim.Cubic {
			c.Interpolation = anim.Linear
		}
		baked[i] = c
	})
	return baked
}

func locate(c *anim.Channel, frames Frames) []place {
	places := make([]place, len(frames.Moments))
	cursor := c.Cursor()
	step, ahead := c.Interpolation == anim.Step, frames.Snap
	if step {
		ahead = frames.StepSnap
	}
	for i, s := range frames.Moments {
		k, u := cursor.Seek(s)
		switch {
		case u == 0:
			places[i] = place{int32(k), true}
		case c.Times[k+1]-s <= ahead:
			// Of the keys of a jump, the frame shows the last.
			for k++; k+1 < len(c.Times) && c.Times[k+1]-s <= ahead; {
				k++
			}
			places[i] = place{int32(k), true}
		default:
			places[i] = place{int32(k), step || s-c.Times[k] <= frames.Snap}
		}
	}
	if step && frames.Earliest != nil {
		earliest := frames.Earliest(c)
		for i, t := range frames.Times {
			for p := &places[i]; p.key > 0 && t < earliest[p.key]; {
				p.key--
			}
		}
	}
	return places
}

func sample(values []float32, c *anim.Channel, places []place, moments []float64) {
	w := c.Width
	value := make([]float64, w)
	cursor := c.Cursor()
	rotation := c.Property == anim.Rotation
	for i, p := range places {
		out := values[i*w : (i+1)*w]
		if p.exact && (!rotation || c.Interpolation != anim.Cubic) {
			copy(out, c.Value(int(p.key)))
			continue
		}
		if k := int(p.key); rotation && c.Interpolation == anim.Linear {
			u := (moments[i] - c.Times[k]) / (c.Times[k+1] - c.Times[k])
			space.Slerp(space.QOf(c.Values[4*k:]), space.QOf(c.Values[4*k+4:]), u).Store(out)
			continue
		}
		cursor.At(moments[i], value)
		for j, v := range value {
			out[j] = float32(v)
		}
	}
	if rotation {
		space.Align(values)
	}
}

// SourceTimes returns the moment of the source file that c shows at each time.
func SourceTimes(c *anim.Channel, times []float64) []float64 {
	if c.SourceTimes == nil {
		return times
	}
	sources := make([]float64, len(times))
	cursor := c.Cursor()
	for i, t := range times {
		k, u := cursor.Seek(t)
		if sources[i] = c.SourceTimes[k]; u > 0 {
			sources[i] += u * (c.SourceTimes[k+1] - sources[i])
		}
	}
	return sources
}

// Groups returns the indices of the channels that can share work: those with
// one slice of times, one of source times, and one interpolation.
func Groups(channels []anim.Channel) [][]int {
	type identity struct {
		times, sources timebase.ID
		interpolation  anim.Interpolation
	}
	var groups [][]int
	seen := map[identity]int{}
	for i := range channels {
		c := &channels[i]
		id := identity{timebase.IDOf(c.Times), timebase.IDOf(c.SourceTimes), c.Interpolation}
		g, ok := seen[id]
		if !ok {
			g, seen[id] = len(groups), len(groups)
			groups = append(groups, nil)
		}
		groups[g] = append(groups[g], i)
	}
	return groups
}

// HeldUntil returns a channel with one more key, which holds its last value.
func HeldUntil(c anim.Channel, t float64) anim.Channel {
	last := c.Value(len(c.Times) - 1)
	values := slices.Concat(c.Values, make([]float32, c.Stride()))
	if c.Interpolation == anim.Cubic {
		clear(values[len(c.Values)-c.Width : len(c.Values)])
	}
	c.Times, c.Values = append(slices.Clip(c.Times), t), values
	copy(c.Value(len(c.Times)-1), last)
	return c
}

package retime

import (
	"fmt"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hugemem"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/bake"
)

// checkFrames refuses frames that memory could not hold beside the file made of
// them, before any time is spent on them.
func (j *job) checkFrames(channels []anim.Channel, duration float64) error {
	copies := 2.0
	if j.lead > 0 {
		copies++ // a rest frame is put in front of a copy
	}
	if err := bake.Check(channels, duration, j.outputRate, copies); err != nil {
		return fmt.Errorf("%s at %s fps %w; lower --fps, or shorten the clip", formatSeconds(duration), timebase.FormatRate(j.outputRate), err)
	}
	return nil
}

func (j *job) sampleFrames(channels []anim.Channel, budgets []float64, m *timeMap, pinned, frames []float64) []anim.Channel {
	all := frames
	if j.On > 1 {
		frames = everyNth(frames, j.On)
	}
	moments := make([]float64, len(frames))
	parallel.Blocks(len(frames), 4096, 5*len(frames), func(_, from, to int) {
		for k := from; k < to; k++ {
			p, _ := m.shown(frames[k])
			moments[k] = p.s
		}
	})
	// Where a map is slow, a small step in source time is a large one in the output.
	snap := 1e-12 * j.length()
	if m.even {
		snap = 0.25 * timebase.Slack * j.length()
	}
	shown := bake.Frames{Times: frames, Moments: moments, Snap: snap, StepSnap: 0.25 * timebase.Slack * j.end}
	if !m.even || len(m.holds) > 0 && j.length() > 0 {
		shown.Earliest = func(c *anim.Channel) []float64 { return earliestSwitches(c, m, shown.StepSnap, 1/j.outputRate) }
	}
	out := bake.Channels(channels, shown)

	pinnedFrames := map[float64]bool{}
	for _, s := range pinned {
		if k, _ := slices.BinarySearch(moments, s-1e-9*j.length()); k < len(moments) {
			pinnedFrames[moments[k]] = true
		}
	}
	var arena hugemem.Arena
	parallel.For(len(out), len(out)*len(frames), func(i int) {
		c := &out[i]
		if j.holdsFrames() || j.On > 0 && !j.Bake {
			c.Interpolation = anim.Step
		}
		if len(channels[i].Times) == 1 {
			c.Times, c.SourceTimes, c.Values = c.Times[:1], c.SourceTimes[:1], c.Values[:c.Width]
		} else if j.Reduce && !j.keysEveryFrame() {
			*c = reduce(*c, budgets[i], fixedKeys(c, func(s float64) bool { return !pinnedFrames[s] }), &arena)
		}
	})
	if j.On > 1 && j.keysEveryFrame() {
		repeatPoses(out, moments, all, j.On)
	}
	return out
}

// earliestSwitches returns the first output time at which a frame may show each
// key of a STEP channel: where it switches without baking, less what the rounding
// of its source time explains. Where the map holds or crawls, that rounding would
// span whole frames, and explains nothing.
func earliestSwitches(c *anim.Channel, m *timeMap, rounding, frame float64) []float64 {
	times := mapKeys(c, m)
	most := max(1e-3*frame, 4*rounding*m.end().t/m.end().s)
	for k, t := range times {
		if times[k] = m.arrival(c.Times[k] - rounding); t-times[k] > most {
			times[k] = t
		}
		times[k] += m.switchDelay(k, c.Times[k], rounding) - m.leeway()
	}
	return times
}

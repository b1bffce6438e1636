package retime

import (
	"cmp"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/bake"
)

// A sampler plays some of a job's channels within their budgets.
type sampler func(j *job, channels []anim.Channel, budgets []float64) ([]anim.Channel, error)

// sample completes the map with its measure, and plays the channels through it.
func (j *job) sample() (err error) {
	var frames []float64
	if j.baking() {
		if err := j.checkFrames(j.channels, j.course.duration); err != nil {
			return err
		}
		frames = timebase.FrameTimes(j.course.duration, j.outputRate)
	}
	budgets := make([]float64, len(j.channels))
	parallel.For(len(budgets), j.report.SourceKeys, func(i int) { budgets[i] = budgetOf(&j.source.Channels[i], j.Tolerance) })
	var m *timeMap
	play := func(j *job, channels []anim.Channel, budgets []float64) ([]anim.Channel, error) {
		if m == nil {
			return j.sampleEach(channels, budgets, frames)
		}
		return onceEach(channels, budgets, func(channels []anim.Channel, budgets []float64) []anim.Channel {
			return j.through(m, channels, budgets, frames)
		}), nil
	}
	if j.along != "each" {
		if m, err = j.commonMap(budgets, frames); err != nil {
			return err
		}
	}
	if j.MaxError != "" {
		j.channels, err = j.sampleBounded(m, budgets, play)
	} else {
		j.channels, err = play(j, j.channels, budgets)
	}
	if err == nil {
		j.warnOfRestFrame(j.channels)
	}
	return err
}

// commonMap returns the one map of all channels, and tightens the budgets that its measure needs.
func (j *job) commonMap(budgets, frames []float64) (*timeMap, error) {
	found, err := j.measuredMap()
	if err != nil {
		return nil, err
	}
	m := found.m
	if found.measured {
		j.warnOfJumps(m, j.channels, budgets)
		holdPace(j.channels, budgets, j.levers(j.channels))
	}
	w := j.window
	w.source = nil // a report must not keep the source alive
	j.report.timing = &timing{m, w, j.lead, frames, j.On, 1}
	return m, nil
}

// sampleEach gives each value a map of its own.
func (j *job) sampleEach(channels []anim.Channel, budgets, frames []float64) ([]anim.Channel, error) {
	starts := valueStarts(channels)
	out, failures := make([]anim.Channel, len(channels)), make([]error, len(starts)-1)
	parallel.For(len(failures), 100*j.report.SourceKeys, func(n int) {
		var m *timeMap
		from, to := starts[n], starts[n+1]
		own := channels[from:to]
		if m, failures[n] = j.course.mapFor(channelMeasure(own, j.length())); m != nil {
			holdPace(own, budgets[from:to], func(int) bool { return true })
			copy(out[from:], j.through(m, own, budgets[from:to], frames))
		}
	})
	return out, cmp.Or(failures...)
}

// through turns a map into keys: on the frames, if there are any, or else
// wherever the budgets need them.
func (j *job) through(m *timeMap, channels []anim.Channel, budgets, frames []float64) []anim.Channel {
	pinned := j.course.pinned
	m.mirrored = j.backward && (j.join.interpolation != anim.Step || j.holdsFrames())
	m.holds = j.holds.on(m)
	if frames != nil {
		return j.sampleFrames(channels, budgets, m, pinned, frames)
	}
	if j.length() == 0 {
		m = newTimeMap([]span{{shape: even{}}}) // the one pose stays at 0, and finish holds it
	}
	if j.source.NoSplines && j.join.interpolation == anim.Cubic {
		channels, budgets = straighten(channels, budgets, m.even && !j.Reduce)
	}
	if len(pinned) > 0 {
		channels = slices.Clone(channels)
		for i := range channels {
			channels[i] = bake.WithKeysAt(channels[i], pinned)
		}
		shareTimes(channels)
	}
	var out []anim.Channel
	if j.Reduce {
		out = resampleReduced(channels, budgets, m, pinned)
	} else {
		out = resample(channels, budgets, m)
	}
	j.spareMadeKeys(out, channels, budgets, m)
	if len(m.holds) > 0 {
		for i := range out {
			out[i] = m.opened(out[i], 0.25*timebase.Slack*j.end)
		}
	}
	return out
}

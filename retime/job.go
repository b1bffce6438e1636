package retime

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/bake"
)

// A job is the retiming of one clip: cut, join, build the map, sample.
type job struct {
	*plan
	window
	doc        *anim.Document
	outputRate float64 // or 0 if unknown
	lead       float64 // the time that a kept rest frame takes before the rest
	report     Report
}

// Outside this range of seconds, a duration is a slip and float32 cannot serve it.
const shortestDuration, longestDuration = 1e-9, 1e12

func (j *job) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(j.report.Warnings, text) {
		j.report.Warnings = append(j.report.Warnings, text)
	}
}

func (j *job) baking() bool { return j.FPS > 0 || j.Bake }

// run returns the retimed clip and leaves the source as it is.
func (j *job) run(clip anim.Clip) (anim.Clip, error) {
	j.report = Report{Name: clip.Name, Warnings: slices.Clone(clip.Warnings)}
	source := atRate(clip, timebase.ExactRate(j.SourceFPS))
	j.window = window{source: &source, duration: source.Duration(), rate: source.FPS}
	if j.outputRate = cmp.Or(timebase.ExactRate(j.FPS), source.FPS); j.baking() && j.outputRate == 0 {
		j.outputRate = timebase.DefaultRate
		j.warn("the keys show no frame rate, so frames are at %d fps; choose another with --fps", timebase.DefaultRate)
	}
	if j.Reduce && j.Bake {
		j.warn("--reduce has no effect here, since the output holds every frame")
	}
	j.report.SourceDuration, j.report.SourceKeys = j.window.duration, source.Keys()
	clip.FPS, clip.Warnings = j.outputRate, nil
	if len(clip.Channels) == 0 {
		return clip, nil
	}
	if err := j.frame(); err != nil {
		return clip, err
	}
	channels, duration, err := j.retime(onceEach(j.source.Channels, nil, j.cut))
	if err != nil {
		return clip, err
	}
	j.warnOfRestFrame(channels)
	if clip.Channels, err = j.finish(channels, duration); err != nil {
		return clip, err
	}
	j.report.Duration, j.report.Keys = clip.Duration(), clip.Keys()
	if j.baking() {
		j.report.FPS = j.outputRate
	}
	return clip, nil
}

// atRate returns a clip at the frame rate it really has.
func atRate(clip anim.Clip, rate float64) anim.Clip {
	if rate == 0 {
		return clip
	}
	if clip.Framed && rate != clip.FPS {
		clip.Channels = slices.Clone(clip.Channels)
		stretch := &timeMap{even: true, spans: []span{{to: point{clip.FPS / rate, 1}}}}
		for _, group := range bake.Groups(clip.Channels) {
			first := clip.Channels[group[0]]
			times := make([]float64, len(first.Times))
			for k, t := range first.Times {
				times[k] = t * clip.FPS / rate
			}
			sources := bake.SourceTimes(&first, first.Times)
			for _, i := range group {
				c := &clip.Channels[i]
				if c.Interpolation == anim.Cubic {
					*c = scaleCubic(*c, times, stretch)
				}
				c.Times, c.SourceTimes = times, sources
			}
		}
	}
	clip.FPS = rate
	return clip
}

// cut trims and reverses channels, and joins them anew.
func (j *job) cut(channels []anim.Channel, _ []float64) []anim.Channel {
	rejoin := j.join.interpolation != "" && !j.holdsFrames()
	work := 0
	if rejoin || j.backward || j.length() < j.window.duration {
		work = 4 * j.report.SourceKeys
	}
	parallel.For(len(channels), work, func(i int) {
		c := trimmed(channels[i], j.start, j.end)
		c.SourceTimes = nil
		rejoin := rejoin && c.Property != anim.Discrete
		if rejoin {
			c = bare(c)
		}
		if j.backward {
			c = reversed(c, j.length())
		}
		if rejoin {
			c = j.join.join(c)
		}
		channels[i] = c
	})
	shareTimes(channels)
	return channels
}

func (j *job) holdsFrames() bool { return j.FPS > 0 && j.join.interpolation == anim.Step }

// outputDuration returns the length of the output, less any rest frame, given
// the length that it would have with neither speed nor duration.
func (j *job) outputDuration(natural float64) (float64, error) {
	duration := natural / cmp.Or(j.Speed, 1)
	if j.plan.duration.Given() {
		whole, err := j.plan.duration.Seconds(j.lead+natural, j.outputRate)
		if duration = whole - j.lead; err == nil && j.lead > 0 && duration <= 0 {
			err = errors.New("the rest frame takes all of it")
		}
		if err != nil {
			return 0, fmt.Errorf("--duration %s: %w", j.Duration, err)
		}
	}
	if (duration != 0 || natural != 0) && !(duration >= shortestDuration && duration <= longestDuration) {
		return 0, fmt.Errorf("the output would last %s, which key times cannot hold; check --speed, --duration and --source-fps", formatSeconds(duration))
	}
	return duration, nil
}

// retime builds the map and samples the cut channels through it.
func (j *job) retime(channels []anim.Channel) (out []anim.Channel, duration float64, err error) {
	mapFor, pinned, duration, err := j.mapper(channels)
	if err != nil {
		return nil, 0, err
	}
	var frames []float64
	if j.baking() {
		if err := j.checkFrames(channels, duration); err != nil {
			return nil, 0, err
		}
		frames = timebase.FrameTimes(duration, j.outputRate)
	}
	budgets := make([]float64, len(channels))
	parallel.For(len(channels), j.report.SourceKeys, func(i int) { budgets[i] = budgetOf(&j.source.Channels[i], j.Tolerance) })

	if j.along == "each" {
		out = make([]anim.Channel, len(channels))
		failures := make([]error, len(channels))
		parallel.For(len(channels), 100*j.report.SourceKeys, func(i int) {
			var m *timeMap
			if m, failures[i] = mapFor(channelMeasure(channels[i:i+1], j.length())); m != nil {
				holdPace(channels[i:i+1], budgets[i:i+1], func(int) bool { return true })
				out[i] = j.sample(channels[i:i+1], budgets[i:i+1], m, pinned, frames)[0]
			}
		})
		return out, duration, cmp.Or(failures...)
	}
	measure, err := j.measure(channels)
	if err != nil {
		return nil, 0, err
	}
	m, err := mapFor(measure)
	if err != nil {
		return nil, 0, err
	}
	if measure != nil {
		j.warnOfJumps(m, channels, budgets)
		holdPace(channels, budgets, j.levers(channels))
	}
	w := j.window
	w.source = nil // a report must not keep the source alive
	j.report.timing = &timing{m, w, j.lead, frames}
	return onceEach(channels, budgets, func(channels []anim.Channel, budgets []float64) []anim.Channel {
		return j.sample(channels, budgets, m, pinned, frames)
	}), duration, nil
}

// mapper returns a function that builds the map for a measure, the source times
// that must be keys, and the duration of every such map.
func (j *job) mapper(channels []anim.Channel) (mapFor func(*measure) (*timeMap, error), pinned []float64, duration float64, err error) {
	if len(j.ramp) > 0 {
		spans, err := j.rampSpans()
		if err != nil {
			return nil, nil, 0, err
		}
		natural := spans[len(spans)-1].to.t
		duration, err = j.outputDuration(natural)
		for i := 0; i < len(spans) && natural > 0; i++ {
			spans[i].from.t *= duration / natural
			spans[i].to.t *= duration / natural
		}
		spans[len(spans)-1].to.t = duration
		return func(*measure) (*timeMap, error) { return newTimeMap(spans), nil }, nil, duration, err
	}
	if duration, err = j.outputDuration(j.length()); err != nil {
		return nil, nil, 0, err
	}
	points, err := j.pinPoints(channels, duration)
	if err != nil {
		return nil, nil, 0, err
	}
	for _, p := range points[1 : len(points)-1] {
		pinned = append(pinned, p.s)
	}
	return func(m *measure) (*timeMap, error) {
		points := points
		if j.shared && j.length() > 0 {
			points = j.sharePoints(m, duration)
		}
		spans, err := j.pinnedSpans(points, m)
		if err != nil {
			return nil, err
		}
		return newTimeMap(spans), nil
	}, pinned, duration, nil
}

// sample turns a map into keys: on the frames, if there are any, or else
// wherever the budgets need them.
func (j *job) sample(channels []anim.Channel, budgets []float64, m *timeMap, pinned, frames []float64) []anim.Channel {
	m.mirrored = j.backward && (j.join.interpolation != anim.Step || j.holdsFrames())
	if frames != nil {
		return j.sampleFrames(channels, budgets, m, pinned, frames)
	}
	if j.length() == 0 {
		m = newTimeMap([]span{{shape: even{}}}) // the one pose stays at 0, and finish holds it
	}
	if len(pinned) > 0 {
		channels = slices.Clone(channels)
		for i := range channels {
			channels[i] = withKeysAt(channels[i], pinned)
		}
		shareTimes(channels)
	}
	if j.Reduce {
		return resampleReduced(channels, budgets, m, pinned)
	}
	return resample(channels, budgets, m)
}

package retime

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/bake"
)

// A window is the part of a source clip that is kept, and the way it is played.
// It converts between the source's time and the cut clip's.
type window struct {
	source     *anim.Clip
	duration   float64 // of the source
	rate       float64 // of the source, or 0
	start, end float64
	backward   bool
}

func (w *window) length() float64 { return w.end - w.start }

// sourceTime converts a time of the cut clip to one of the source.
func (w *window) sourceTime(s float64) float64 {
	if w.backward {
		return w.end - s
	}
	return w.start + s
}

// resolve returns a source moment in seconds. One that differs from a key's time
// only by float32 rounding means that key, and the end as it is printed means the end.
func (w *window) resolve(m timebase.Moment) (float64, error) {
	t, err := m.Seconds(w.duration, w.rate)
	best, nearest := orEnd(m, t, w.duration), 0.25*timebase.Slack*t
	for i := range w.source.Channels {
		times := w.source.Channels[i].Times
		at := sort.SearchFloat64s(times, t)
		for _, key := range times[max(0, at-1):min(at+1, len(times))] {
			if d := math.Abs(key - t); d <= nearest {
				best, nearest = key, d
			}
		}
	}
	return best, err
}

// orEnd returns the time t of a moment, or an end if t is that as reports and messages round it.
func orEnd(m timebase.Moment, t, end float64) float64 {
	if m.Unit == "f" || m.Unit == "%" {
		return t
	}
	reported := strconv.FormatFloat(end, 'f', 3, 64)
	if end < 0.1 {
		reported = strconv.FormatFloat(end, 'g', 3, 64)
	}
	for _, text := range []string{reported, strconv.FormatFloat(end, 'g', 6, 64)} {
		if printed, _ := strconv.ParseFloat(text, 64); math.Abs(t-printed) <= 1e-12*end {
			return end
		}
	}
	return t
}

// formatLike writes a time for a message, in frames if the moment that it answers is.
func formatLike(m timebase.Moment, t, rate float64) string {
	if m.Unit != "f" || !(rate > 0) {
		return formatSeconds(t)
	}
	return strconv.FormatFloat(math.Round(t*rate*100)/100, 'f', -1, 64) + "f"
}

// cutTime returns a source moment as a time of the cut clip.
func (w *window) cutTime(m timebase.Moment) (float64, error) {
	t, err := w.resolve(m)
	if err != nil {
		return 0, err
	}
	if near := timebase.Slack * w.duration; t < w.start-near || t > w.end+near {
		what := "the part that is kept"
		if w.length() == w.duration {
			what = "the clip"
		}
		return 0, fmt.Errorf("%s is outside %s, which runs from %s to %s%s", m.Text, what,
			formatLike(m, w.start, w.rate), formatLike(m, w.end, w.rate), frameHint(m, w.rate, w.start, w.end))
	}
	s := min(max(t, w.start), w.end) - w.start
	if w.backward {
		s = w.length() - s
	}
	return s, nil
}

// frame sets the window from the options.
func (j *job) frame() (err error) {
	w := &j.window
	w.end, w.backward = w.duration, j.Reverse
	if j.trim[0].Given() {
		w.start, err = w.resolve(j.trim[0])
	}
	if j.trim[1].Given() && err == nil {
		w.end, err = w.resolve(j.trim[1])
	}
	near := timebase.Slack * w.duration
	switch {
	case err != nil:
	case w.start > w.duration+near:
		err = fmt.Errorf("it starts after the clip ends, at %s%s", formatLike(j.trim[0], w.duration, w.rate), j.trimHint())
	case w.start > w.end+near:
		err = errors.New("the start is after the end; to play backward, add --reverse")
	case w.end > w.duration+near:
		j.warn(warning.Request, "--trim %s ends after the clip does, at %s%s", j.Trim, formatLike(j.trim[1], w.duration, w.rate), j.trimHint())
	}
	if err != nil {
		return fmt.Errorf("--trim %s: %w", j.Trim, err)
	}
	w.end = min(w.end, w.duration)

	keys := w.source.Channels
	if j.StartAtZero {
		first := w.duration
		for i := range keys {
			first = min(first, keys[i].Times[0])
		}
		w.start = max(w.start, first)
	}
	if j.KeepRestFrame && !w.source.Framed {
		j.warn(warning.Request, "--keep-rest-frame is for BVH, and has no effect here")
	} else if j.KeepRestFrame && w.end > 0 {
		second, _ := w.resolve(timebase.Moment{Value: 1, Unit: "f"})
		w.start, j.lead = max(w.start, second), 1/j.outputRate
	}
	w.start = min(w.start, w.end)
	return nil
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

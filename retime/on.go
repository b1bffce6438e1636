package retime

import (
	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/base/parallel"
)

// keysEveryFrame reports whether a frame has a key even if it repeats the one before.
func (j *job) keysEveryFrame() bool { return j.Bake || hidden.Of(&j.forWriter).KeyRepeats && j.On > 1 }

// everyNth returns the frames that bring a new pose: every nth, and the last.
func everyNth(frames []float64, n int) (drawn []float64) {
	for k, t := range frames {
		if k%n == 0 || k == len(frames)-1 {
			drawn = append(drawn, t)
		}
	}
	return drawn
}

// repeated returns a row for each of some frames, given those of everyNth.
func repeated[T any](rows []T, width, frames, n int) []T {
	out := make([]T, 0, frames*width)
	for k := range frames - 1 {
		out = append(out, rows[k/n*width:][:width]...)
	}
	return append(out, rows[len(rows)-width:]...)
}

// repeatPoses gives channels that were sampled on every nth frame a key on all of them.
func repeatPoses(channels []anim.Channel, moments, frames []float64, n int) {
	moments = repeated(moments, 1, len(frames), n)
	parallel.For(len(channels), len(channels)*len(frames), func(i int) {
		if c := &channels[i]; len(c.Times) > 1 {
			c.Times, c.SourceTimes, c.Values = frames, moments, repeated(c.Values, c.Width, len(frames), n)
		}
	})
}

// stairs returns the polyline of a map that is shown on every nth frame.
func (m *timeMap) stairs(frames []float64, n int) (line []point) {
	s := 0.0
	for k, t := range frames {
		if k > 0 {
			line = append(line, point{t, s})
		}
		if k%n != 0 && k < len(frames)-1 {
			continue
		}
		if p, _ := m.shown(t); k == 0 || p.s > s {
			s = p.s
			line = append(line, point{t, s})
		}
	}
	return line
}

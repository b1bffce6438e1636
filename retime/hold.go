package retime

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/timebase"
)

// Holds are no part of a map's spans. The spans are laid out as if there were none, and
// time is then opened at each hold, so that nothing is fitted across one.

// A holdRequest is a hold as it was asked for.
type holdRequest struct {
	text       string
	at, length timebase.Moment
}

// A hold stands still at a point of the spans.
type hold struct {
	point
	// before and after are the time that holds have taken when it starts and when it ends.
	before, after float64
}

// holds are in the output's order.
type holds []hold

func parseHolds(entries []string) (requests []holdRequest, err error) {
	for _, text := range entries {
		r := holdRequest{text: text}
		at, length, ok := strings.Cut(text, "=")
		if !ok {
			err = errors.New("want SRC=TIME, as in 1s=0.5s or 24f=12f")
		} else if r.at, err = timebase.ParseMoment(at); err == nil {
			if r.length, err = timebase.ParseMoment(length); err == nil && r.length.Value == 0 {
				err = errors.New("want a length above 0")
			}
		}
		if err != nil {
			return nil, fmt.Errorf("--hold %s: %w", text, err)
		}
		requests = append(requests, r)
	}
	return requests, nil
}

// placeHolds finds the moment and the length of each hold. Only a map can give them times.
func (j *job) placeHolds() (holds, error) {
	var placed holds
	taken := map[float64]string{}
	for _, r := range j.holdRequests {
		s, badMoment := j.cutTime(r.at)
		length, badLength := r.length.Seconds(j.window.duration, j.outputRate)
		if err := cmp.Or(badMoment, badLength); err != nil {
			return nil, fmt.Errorf("--hold %s: %w", r.text, err)
		} else if !(length >= shortestDuration && length <= longestDuration) {
			return nil, fmt.Errorf("--hold %s: it would last %s, which key times cannot hold", r.text, formatSeconds(length))
		} else if other, ok := taken[s]; ok && j.length() > 0 {
			return nil, fmt.Errorf("--hold %s and %s are at one moment; give it one length", other, r.text)
		}
		placed, taken[s] = append(placed, hold{point: point{s: s}, after: length}), r.text
	}
	slices.SortFunc(placed, func(a, b hold) int { return cmp.Compare(a.s, b.s) })
	for i := 1; i < len(placed); i++ {
		placed[i].before = placed[i-1].after
		placed[i].after += placed[i].before
	}
	return placed, nil
}

// first returns the time that the first n holds take.
func (h holds) first(n int) float64 {
	if n == 0 {
		return 0
	}
	return h[n-1].after
}

func (h holds) total() float64 { return h.first(len(h)) }

// until returns the time that holds take before source time s is reached.
func (h holds) until(s float64) float64 {
	return h.first(sort.Search(len(h), func(i int) bool { return h[i].s >= s }))
}

// on returns the holds with their times on a map.
func (h holds) on(m *timeMap) holds {
	h = slices.Clone(h)
	for i := range h {
		h[i].t = m.landing(h[i].s)
	}
	return h
}

// shown returns the point of the spans that a time of the whole output shows, and whether it is held.
func (m *timeMap) shown(t float64) (p point, held bool) {
	h, rounding := m.holds, 1e-14*t
	i := sort.Search(len(h), func(i int) bool { return h[i].t+h[i].after+rounding >= t })
	if i < len(h) && t >= h[i].t+h[i].before-rounding {
		return h[i].point, true
	}
	t -= h.first(i)
	return point{t, m.source(t)}, false
}

// switchDelay returns how much the holds delay a STEP key at a source time. A hold on a
// key shows that key, so in reverse the switch comes when the hold ends.
func (m *timeMap) switchDelay(key int, s, rounding float64) float64 {
	if m.mirrored && key > 0 {
		return m.holds.until(s + rounding)
	}
	return m.holds.until(s - rounding)
}

// opened returns a resampled channel with the holds in it.
func (m *timeMap) opened(c anim.Channel, rounding float64) anim.Channel {
	if c.Interpolation == anim.Step {
		c.Times = slices.Clone(c.Times)
		for k, s := range c.SourceTimes {
			c.Times[k] += m.switchDelay(k, s, rounding)
		}
		return c
	}
	if len(c.Times) == 1 {
		return c
	}
	stride, room := c.Stride(), len(c.Times)+len(m.holds)
	times, sources, values := make([]float64, 0, room), make([]float64, 0, room), make([]float32, 0, room*stride)
	add := func(t, s float64, key []float32) {
		times, sources, values = append(times, t), append(sources, s), append(values, key...)
	}
	next, still := 0, c.Target != anim.OwnKeys && isStill(&c)
	for k, t := range c.Times {
		s, key := c.SourceTimes[k], c.Values[k*stride:][:stride]
		// A hold has a key wherever the channel moves, since its moment is pinned.
		for next < len(m.holds) && m.holds[next].s < s {
			next++
		}
		add(t+m.holds.first(next), s, key)
		if !still && next < len(m.holds) && m.holds[next].s == s {
			next++
			add(t+m.holds.first(next), s, key)
			if c.Interpolation == anim.Cubic {
				clear(values[len(values)-stride-c.Width:][:2*c.Width])
			}
		}
	}
	c.Times, c.SourceTimes, c.Values = times, sources, values
	return c
}

// isStill reports whether a channel has one value throughout, so that it needs no keys to hold.
func isStill(c *anim.Channel) bool {
	stride := c.Stride()
	if !slices.Equal(c.Values[stride:], c.Values[:len(c.Values)-stride]) {
		return false
	}
	sloped := func(v float32) bool { return v != 0 }
	return c.Interpolation != anim.Cubic || !slices.ContainsFunc(c.Values[:c.Width], sloped) && !slices.ContainsFunc(c.Values[2*c.Width:stride], sloped)
}

// openLine puts the holds into a polyline of the spans, with a point on each held frame.
func (m *timeMap) openLine(line []point, frames []float64) []point {
	h := m.holds
	for i, p := range line {
		line[i].t += h.first(sort.Search(len(h), func(i int) bool { return comparePoints(h[i].point, p) >= 0 }))
	}
	for _, at := range h {
		line = append(line, point{at.t + at.after, at.s})
	}
	for _, t := range frames {
		if p, held := m.shown(t); held {
			line = append(line, point{t, p.s})
		}
	}
	slices.SortFunc(line, comparePoints)
	for i := 1; i < len(line); i++ {
		line[i].t = max(line[i].t, line[i-1].t)
	}
	return slices.CompactFunc(line, func(a, b point) bool { return a.s == b.s && max(a.t-b.t, b.t-a.t) <= 1e-14*a.t })
}

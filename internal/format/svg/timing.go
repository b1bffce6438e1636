package svg

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/internal/maths/solve"
)

// A Leg takes an animation from one place to another between two times. For a motion,
// places are shares of its path. Legs follow each other in time, and each takes some.
type Leg struct {
	Start, End, From, To float64
	// Spline is the leg's four keySplines numbers, or nil for constant speed.
	Spline []float64
	// Cycle counts the repeats before it.
	Cycle int
	// early and late are the times cut from its ends, within which it is at From and at To.
	early, late float64
}

// At returns the place reached at a time.
func (l *Leg) At(time float64) float64 {
	u := min(max((time-l.Start+l.early)/(l.End-l.Start+l.early+l.late), 0), 1)
	if s := l.Spline; s != nil && u > 0 && u < 1 {
		u, _ = solve.Ease(s[0], s[1], s[2], s[3], u)
	}
	return l.From + u*(l.To-l.From)
}

// When is the inverse of At, for a place between From and To.
func (l *Leg) When(place float64) float64 {
	u := (place - l.From) / (l.To - l.From)
	if s := l.Spline; s != nil {
		u, _ = solve.Ease(s[1], s[0], s[3], s[2], u)
	}
	return l.Start - l.early + u*(l.End-l.Start+l.early+l.late)
}

// longest is a time past which a clock value is a slip.
const longest = 1e12

// clock reads a SMIL clock value, such as 2, 2s, 250ms or 01:30, in seconds.
func clock(text string) (seconds float64, ok bool) {
	s := scanner{text: text}
	for {
		x, ok := s.number()
		if seconds = 60*seconds + x; !ok {
			return 0, false
		} else if !s.accept(':') {
			break
		}
	}
	unit := map[string]float64{"": 1, "s": 1, "ms": 0.001, "min": 60, "h": 3600}[s.word()]
	return seconds * unit, unit != 0 && s.done() && math.Abs(seconds*unit) < longest
}

// shares reads a list of numbers from 0 to 1, in groups of some size.
func (e *Element) shares(name string, size int) (list []float64, err error) {
	for i, item := range items(e.Get(name)) {
		group, ok := parseNumbers(item)
		if !ok || len(group) != size || slices.Min(group) < 0 || slices.Max(group) > 1 {
			return nil, e.Errorf("entry %d of %s is %q; want %d from 0 to 1, then a semicolon", i+1, name, strings.TrimSpace(item), size)
		}
		list = append(list, group...)
	}
	return list, nil
}

func (m *Motion) readLegs() error {
	e := m.Element
	mode := cmp.Or(e.Get("calcMode"), "paced")
	if !slices.Contains([]string{"paced", "linear", "discrete", "spline"}, mode) {
		return e.Errorf("calcMode=%q is not paced, linear, discrete or spline", mode)
	}
	times, errTimes := e.shares("keyTimes", 1)
	points, errPoints := e.shares("keyPoints", 1)
	splines, errSplines := e.shares("keySplines", 4)
	if mode != "spline" {
		splines, errSplines = nil, nil
	}
	if mode == "paced" && (m.Listed || points == nil) {
		m.Legs = []Leg{{End: 1, To: 1}}
		return nil
	}
	given, valued := points != nil, m.Listed && e.Get("values") != ""
	if !given && !valued && mode != "discrete" && cmp.Or(errTimes, errPoints, errSplines) == nil {
		return m.readOneStretch(mode, times, splines)
	} else if !given {
		points = m.vertices()
	}
	if n := len(times); given && !valued && splines == nil && mode != "discrete" && n > 1 && n == len(points) && times[n-2] < times[n-1] && times[n-1] < 1 {
		times, points = runOn(times, points)
	}
	if mode == "discrete" {
		// Each value holds until the next time, and the last until the end.
		if points = append(points, 1); times != nil {
			times = append(times, 1)
		}
	}
	for i := len(times); i < len(points) && e.Get("keyTimes") == ""; i++ {
		times = append(times, float64(i)/float64(len(points)-1))
	}
	switch {
	case cmp.Or(errTimes, errPoints, errSplines) != nil:
		return cmp.Or(errTimes, errPoints, errSplines)
	case len(times) != len(points) || len(times) < 2:
		return e.Errorf("its keyTimes do not pair up with its keyPoints or values, so no browser plays it")
	case !slices.IsSorted(times) || times[0] != 0 || times[len(times)-1] != 1:
		return e.Errorf("keyTimes must rise from 0 to 1, or no browser plays it")
	case mode == "spline" && len(splines) != 4*(len(times)-1):
		return e.Errorf("%d keyTimes need %d keySplines, but it has %d", len(times), len(times)-1, len(splines)/4)
	}
	if m.Legs = legsThrough(times, points, splines, mode == "discrete"); given && valued {
		m.Legs = m.amongValues(m.Legs, mode == "discrete")
	}
	return nil
}

// legsThrough returns the legs of one cycle through some places, at times from 0 to 1.
func legsThrough(times, points, splines []float64, discrete bool) (legs []Leg) {
	var final float64
	for i := range len(times) - 1 {
		leg := Leg{Start: times[i], End: times[i+1], From: points[i], To: points[i+1]}
		if discrete {
			leg.To = leg.From
		} else if splines != nil && (splines[4*i] != splines[4*i+1] || splines[4*i+2] != splines[4*i+3]) {
			leg.Spline = splines[4*i : 4*i+4]
		}
		if leg.End > leg.Start {
			legs = append(legs, leg)
		}
		final = leg.To
	}
	return endAt(legs, final)
}

// endAt adds a jump at the very end. That shows once the animation is frozen, so it gets an instant.
func endAt(legs []Leg, final float64) []Leg {
	if last := &legs[len(legs)-1]; last.At(last.End) != final && last.To != final {
		last.End -= min(1e-8, (last.End-last.Start)/2)
		legs = append(legs, Leg{Start: last.End, End: 1, From: final, To: final})
	}
	return legs
}

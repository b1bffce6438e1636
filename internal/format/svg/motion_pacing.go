package svg

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/internal/base/warning"
)

// This file has the pacings of a motion on which browsers differ, as Chromium plays them.

// vertices returns the share of the path at each.
func (m *Motion) vertices() []float64 {
	shares := []float64{0}
	for i := range m.Path {
		if !m.Path[i].Partial {
			shares = append(shares, m.Before[i+1]/cmp.Or(m.Length(), 1))
		}
	}
	return shares
}

// readOneStretch paces a path that has no keyPoints. Its keyTimes only choose which
// spline eases the whole of it.
func (m *Motion) readOneStretch(mode string, times, splines []float64) error {
	e := m.Element
	switch {
	case times != nil && (!slices.IsSorted(times) || times[0] != 0):
		return e.Errorf("keyTimes must rise from 0 to 1, or no browser plays it")
	case mode == "spline" && (splines == nil || times != nil && len(splines) != 4*(len(times)-1)):
		return e.Errorf("%d keyTimes need %d keySplines, but it has %d", max(len(times), 2), max(len(times), 2)-1, len(splines)/4)
	}
	if n := len(m.vertices()); n > 2 && (len(times) == n || len(splines) == 4*(n-1)) {
		e.Warn(warning.Assumed, "browsers differ on a path with calcMode=%q and no keyPoints; it is taken as one stretch, as in Chromium", mode)
	}
	if times == nil || splines == nil {
		m.Legs = []Leg{{End: 1, To: 1}}
		return nil
	}
	times[len(times)-1] = 1
	for i := range len(times) - 1 {
		if leg := legsThrough([]float64{0, 1}, []float64{0, 1}, splines[4*i:], false)[0]; leg.clip(times[i], times[i+1]) {
			m.Legs = append(m.Legs, leg)
		}
	}
	return nil
}

// runOn completes keyTimes that stop short of 1. The motion keeps its last speed, is at
// the start of the path once it has run off it, and freezes at its last key point.
func runOn(times, points []float64) (allTimes, allPoints []float64) {
	n := len(times) - 1
	speed := (points[n] - points[n-1]) / (times[n] - times[n-1])
	reached := points[n] + speed*(1-times[n])
	if edge := min(max(reached, 0), 1); edge != reached {
		off := times[n] + (edge-points[n])/speed
		return append(times, off, off, 1, 1), append(points, edge, 0, 0, points[n])
	}
	return append(times, 1, 1), append(points, reached, points[n])
}

// amongValues turns legs between keyPoints into legs along a list of values. A key point
// picks a pair of values by their count, and is then also the share of the way between
// those two. The motion freezes at the last value.
func (m *Motion) amongValues(keyed []Leg, discrete bool) (legs []Leg) {
	vertices := m.vertices()
	pairs := float64(len(vertices) - 1)
	for _, leg := range keyed {
		low, high := min(leg.From, leg.To), max(leg.From, leg.To)
		first, before := min(math.Floor(low*pairs), pairs-1), len(legs)
		for pair := first; pair == first || pair < high*pairs; pair++ {
			part, from, span := leg, vertices[int(pair)], vertices[int(pair)+1]-vertices[int(pair)]
			if discrete {
				part.From, part.To = math.Round(part.From), math.Round(part.To)
			}
			part.From, part.To = from+part.From*span, from+part.To*span
			enter, leave := leg.Start, leg.End
			if low < high {
				enter, leave = leg.When(max(pair/pairs, low)), leg.When(min((pair+1)/pairs, high))
			}
			if part.clip(min(enter, leave), max(enter, leave)) {
				legs = append(legs, part)
			}
		}
		if leg.To < leg.From {
			slices.Reverse(legs[before:])
		}
	}
	return endAt(legs, vertices[len(vertices)-1])
}

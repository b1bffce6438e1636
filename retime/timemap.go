package retime

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/timebase"
)

// A point is on the time map: output time t shows source time s. Inside the
// map, source time is that of the clip after it is cut, so both only rise.
type point struct{ t, s float64 }

func comparePoints(a, b point) int { return cmp.Or(cmp.Compare(a.s, b.s), cmp.Compare(a.t, b.t)) }

// A span is a stretch of the map with one shape.
type span struct {
	from, to point
	shape    shape
	measure  *measure // nil to pace time itself
	m0, m1   float64  // the measure at each end
}

// A timeMap takes output time to source time. It may hold, where a shape stops,
// and jump, where a measure has a stretch without motion.
type timeMap struct {
	spans []span
	// knots are points between which the map is smooth and simple. A jump is two
	// knots at one output time.
	knots []point
	// even says that the whole map is one straight line.
	even bool
	// mirrored says that STEP keys were reversed, so that the moment of a key
	// itself shows the value before it.
	mirrored bool
	// holds open the time of the spans. Only the methods in hold.go count them.
	holds holds
	// outlines and memo only spare work, and most maps have neither.
	outlines []outline
	memo     *memo
}

func newTimeMap(spans []span) *timeMap {
	m := &timeMap{spans: spans, even: true}
	end := m.end()
	for i := range spans {
		sp := &spans[i]
		straight := sp.measure == nil && sp.shape == even{}
		m.even = m.even && straight && math.Abs(sp.to.s*end.t-sp.to.t*end.s) <= 1e-14*end.s*end.t
		m.knots = append(m.knots, sp.from)
		if !straight {
			m.knots = sp.appendKnots(m.knots)
		}
	}
	m.knots = slices.Compact(append(m.knots, end))
	return m
}

func (sp *span) appendKnots(knots []point) []point {
	first := len(knots)
	for _, alpha := range append([]float64{0.25, 0.5, 0.75}, sp.shape.joints()...) {
		t := sp.from.t + alpha*(sp.to.t-sp.from.t)
		knots = append(knots, point{t, sp.source(t)})
	}
	if sp.measure != nil {
		edges, at := sp.measure.edgesIn(sp.from.s, sp.to.s), len(knots)
		knots = slices.Grow(knots, len(edges)+2)[:at+len(edges)]
		parallel.Blocks(len(edges), 2048, 10*len(edges), func(_, from, to int) {
			for i := from; i < to; i++ {
				knots[at+i] = point{sp.output(edges[i]), edges[i]}
			}
		})
		knots = append(knots, point{sp.output(sp.to.s), sp.to.s})
	}
	added := knots[first:]
	slices.SortStableFunc(added, comparePoints) // quick, since nearly all are in order
	for i := first; i < len(knots); i++ {
		knots[i].t = max(knots[i].t, knots[i-1].t)
	}
	return knots
}

func (m *timeMap) end() point { return m.spans[len(m.spans)-1].to }

// instant is the stretch of output time within which anything counts as a jump.
func (m *timeMap) instant() float64 { return 0.3 * timebase.Slack * m.end().t }

// leeway is how early or late keys may show a moment, to spare keys where the map is steep.
func (m *timeMap) leeway() float64 { return 0.2 * timebase.Slack * m.end().t }

func (m *timeMap) measured() bool {
	return slices.ContainsFunc(m.spans, func(sp span) bool { return sp.measure != nil })
}

// source returns the source time that output time t shows.
func (m *timeMap) source(t float64) float64 {
	if m.memo != nil && t > 0 {
		return m.memo.source(m, t)
	}
	return m.findSource(t)
}

func (m *timeMap) findSource(t float64) float64 {
	i := 0
	if len(m.spans) > 1 {
		i = sort.Search(len(m.spans)-1, func(i int) bool { return m.spans[i].to.t >= t })
	}
	return m.spans[i].source(t)
}

func (m *timeMap) spanOf(s float64) *span {
	return &m.spans[sort.Search(len(m.spans)-1, func(i int) bool { return m.spans[i].to.s >= s })]
}

// arrival returns the first output time that shows source time s or a later one.
func (m *timeMap) arrival(s float64) float64 { return m.spanOf(s).output(s) }

// landing is arrival, except that the end of a span lands on that span's last
// moment even if the shape waits there, so that pins and the duration hold.
func (m *timeMap) landing(s float64) float64 {
	if s >= m.end().s {
		return m.end().t
	}
	sp := m.spanOf(s)
	if s >= sp.to.s && s > sp.from.s {
		return sp.to.t
	}
	return sp.output(s)
}

// departure returns the last output time that shows source time s.
func (m *timeMap) departure(s float64) float64 {
	t := m.arrival(s)
	rounding := 1e-14 * m.end().s
	if i := sort.Search(len(m.knots), func(i int) bool { return m.knots[i].s > s+rounding }) - 1; i >= 0 && m.knots[i].s >= s-rounding {
		return max(t, m.knots[i].t)
	}
	return t
}

func (sp *span) source(t float64) float64 {
	if t <= sp.from.t {
		return sp.from.s
	}
	if t >= sp.to.t {
		return sp.to.s
	}
	alpha := (t - sp.from.t) / (sp.to.t - sp.from.t)
	progress, _ := sp.shape.at(alpha)
	s := sp.from.s + progress*(sp.to.s-sp.from.s)
	// Where a shape has stopped for good, any last stretch without motion is past.
	if sp.measure != nil && (progress < 1 || alpha < firstReach(sp.shape, 1)) {
		s = sp.measure.inverse(min(sp.m0+progress*(sp.m1-sp.m0), sp.m1*(1-1e-15)))
	}
	return min(max(s, sp.from.s), sp.to.s)
}

func (sp *span) output(s float64) float64 {
	if s <= sp.from.s {
		return sp.from.t
	}
	progress := (s - sp.from.s) / (sp.to.s - sp.from.s)
	if sp.measure != nil {
		progress = (sp.measure.at(s) - sp.m0) / (sp.m1 - sp.m0)
	}
	return min(sp.from.t+firstReach(sp.shape, progress)*(sp.to.t-sp.from.t), sp.to.t)
}

// knotsBetween returns the knots on the way from a to b, without those two.
func (m *timeMap) knotsBetween(a, b point) []point {
	knots := m.knots
	knots = knots[sort.Search(len(knots), func(i int) bool { return knots[i].t >= a.t && knots[i].s >= a.s && knots[i] != a }):]
	n := 0
	for n < len(knots) && knots[n].t <= b.t && knots[n].s <= b.s && knots[n] != b {
		n++
	}
	return knots[:n]
}

// between returns the point at a fraction of the output time from a to b.
func (m *timeMap) between(a, b point, fraction float64) point {
	t := a.t + fraction*(b.t-a.t)
	return point{t, min(max(m.source(t), a.s), b.s)}
}

// slope returns the map's one-sided slope at p, and whether it has none.
func (m *timeMap) slope(p, other point) (rate float64, steep bool) {
	if end := m.end(); m.even {
		return end.s / end.t, false
	}
	const reach = 1.0 / 2048
	h := reach * (other.t - p.t)
	near, far := (m.towards(p, other, reach)-p.s)/h, (m.towards(p, other, 2*reach)-p.s)/(2*h)
	return max(0, 2*near-far), near > 1.05*far
}

// towards returns the source time at a fraction of the output time from p to other.
func (m *timeMap) towards(p, other point, fraction float64) float64 {
	if other.t < p.t {
		return m.between(other, p, 1-fraction).s
	}
	return m.between(p, other, fraction).s
}

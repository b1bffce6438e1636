package acceptance

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"sort"
	"strconv"
	"testing"
)

// timeSlack is how good time itself must be, as a fraction of the duration.
const timeSlack = 1e-6

type point struct{ output, source float64 }

// A timeMap takes output time to source time. Output time starts after lead,
// which is the length of a kept rest frame.
type timeMap struct {
	start, end     float64 // source times; start is the later one in reverse
	duration, lead float64
	sourceSlack    float64
	knots          []point // the ends and the pins
	inside         func(t float64) float64
	tabulated      bool // read from --time-map, whose own error adds to the slack
}

func (m timeMap) source(t float64) float64 {
	switch {
	case t <= 0:
		return m.start
	case t >= m.duration:
		return m.end
	}
	return m.inside(t)
}

// output is the first time at which the source moment s has been reached.
func (m timeMap) output(s float64) float64 {
	return bisect(0, m.duration, func(t float64) bool { return (m.source(t)-s)*(m.end-m.start) >= 0 })
}

func (m timeMap) slack() float64 { return timeSlack * m.duration }

// kept returns the part of the source that plays, in the source's order.
func (m timeMap) kept() (from, to float64) { return min(m.start, m.end), max(m.start, m.end) }

// window returns the source times that the output may show at time t.
func (m timeMap) window(t float64) (low, high float64) {
	slack, margin := m.slack(), 0.0
	if m.tabulated {
		slack, margin = 2*slack, m.sourceSlack
	}
	before, now, after := m.source(t-slack), m.source(t), m.source(t+slack)
	return min(before, after, now-m.sourceSlack) - margin, max(before, after, now+m.sourceSlack) + margin
}

// expectedMap works out what a request means for a clip. Where there is no
// closed form, only the ends, the duration and the knots hold.
func expectedMap(r request, doc *document, c *clip) timeMap {
	whole := c.duration()
	m := timeMap{end: whole, sourceSlack: timeSlack * whole}
	if r.trimmed() {
		m.start, m.end = whole*r.trim[0]/100, whole*r.trim[1]/100
	}
	if r.startAtZero {
		m.start = max(m.start, c.firstKey())
	}
	if r.keepRest {
		m.start, m.lead = max(m.start, 1/doc.bvh.rate), 1/cmp.Or(r.fps, doc.bvh.rate)
	}
	if r.reverse {
		m.start, m.end = m.end, m.start
	}

	natural := math.Abs(m.end - m.start)
	var ramped func(float64) float64
	if r.ramp != nil {
		natural, ramped = rampMap(r.ramp, whole, m.start, m.end)
	}
	m.duration = natural / cmp.Or(r.speed, 1)
	if r.duration != 0 {
		m.duration = r.duration - m.lead - r.heldBefore(math.Inf(1))
	}
	m.knots = knots(r, c, m)
	unpinned := []float64{0} // when the ramp alone reaches each knot
	for i := 1; ramped != nil && i < len(m.knots)-1; i++ {
		unpinned = append(unpinned, timeMap{start: m.start, end: m.end, duration: natural, inside: ramped}.output(m.knots[i].source))
	}
	unpinned = append(unpinned, natural)
	m.inside = func(t float64) float64 {
		i, alpha := locate(m.knots, t)
		if ramped != nil {
			return ramped(lerp(unpinned[i], unpinned[i+1], alpha))
		}
		return lerp(m.knots[i].source, m.knots[i+1].source, r.shape.span(i)(alpha))
	}
	return m.holding(r.holds, whole)
}

func knots(r request, c *clip, m timeMap) []point {
	points := []point{{0, m.start}, {m.duration, m.end}}
	for _, pin := range r.pins {
		points = append(points, point{pin[1]/100*(m.duration+m.lead+r.heldBefore(math.Inf(1))) - m.lead - r.heldBefore(pin[0]), pin[0] / 100 * c.duration()})
	}
	if r.pinKeys {
		for _, s := range c.keyTimes() {
			if fraction := (s - m.start) / (m.end - m.start); fraction > 0 && fraction < 1 {
				points = append(points, point{fraction * m.duration, s})
			}
		}
	}
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.output, b.output) })
	return points
}

// locate returns the span that holds output time t, and how far along it t is.
func locate(points []point, t float64) (span int, alpha float64) {
	span = sort.Search(len(points)-2, func(i int) bool { return points[i+1].output > t })
	length := points[span+1].output - points[span].output
	if length == 0 {
		return span, 1
	}
	return span, min(max((t-points[span].output)/length, 0), 1)
}

// rampMap solves ds/dt = rate(s), which is exponential where the rate is linear.
func rampMap(ramp [][2]float64, whole, start, end float64) (duration float64, source func(float64) float64) {
	stops := []float64{start, end}
	var rates []point // borrows the polyline: output is the moment, source the rate
	for _, p := range ramp {
		rates = append(rates, point{p[0] / 100 * whole, p[1]})
		stops = append(stops, p[0]/100*whole)
	}
	rate := func(s float64) float64 { return polyline(rates).at(s) }
	stops = sortedSet(stops)
	direction := 1.0
	if start > end {
		direction = -1
		slices.Reverse(stops)
	}
	growth := func(i int) float64 { return (rate(stops[i+1]) - rate(stops[i])) / math.Abs(stops[i+1]-stops[i]) }
	arrivals := []point{{0, start}}
	for i := range len(stops) - 1 {
		if g := growth(i); g != 0 {
			duration += math.Log(rate(stops[i+1])/rate(stops[i])) / g
		} else {
			duration += math.Abs(stops[i+1]-stops[i]) / rate(stops[i])
		}
		arrivals = append(arrivals, point{duration, stops[i+1]})
	}
	return duration, func(t float64) float64 {
		i, _ := locate(arrivals, t)
		elapsed := t - arrivals[i].output
		if g := growth(i); g != 0 {
			elapsed = math.Expm1(g*elapsed) / g
		}
		return stops[i] + direction*rate(stops[i])*elapsed
	}
}

type polyline []point

func (p polyline) at(t float64) float64 {
	if len(p) == 1 {
		return p[0].source
	}
	i, alpha := locate(p, t)
	return p[i].source + alpha*(p[i+1].source-p[i].source)
}

// readTimeMaps reads a --time-map file, by clip.
func readTimeMaps(t *testing.T, path string) map[string]polyline {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil || len(rows) == 0 || !slices.Equal(rows[0], []string{"file", "clip", "output_time", "source_time"}) {
		t.Fatalf("the time map starts with %.60q (error: %v)", data, err)
	}
	maps := map[string]polyline{}
	for _, row := range rows[1:] {
		maps[row[1]] = append(maps[row[1]], point{must(strconv.ParseFloat(row[2], 64)), must(strconv.ParseFloat(row[3], 64))})
	}
	return maps
}

// following returns the map that the table describes.
func (m timeMap) following(table polyline) timeMap {
	m.tabulated = true
	m.inside = func(t float64) float64 { return table.at(t + m.lead) }
	return m
}

// checkTable holds a --time-map table to all that is known of the map.
func checkTable(table polyline, m timeMap, closedForm bool) error {
	if m.lead > 0 {
		table = slices.DeleteFunc(slices.Clone(table), func(p point) bool { return p.output < m.lead-m.slack() })
	}
	if len(table) == 0 {
		return fmt.Errorf("the time map has no rows")
	}
	for i := 1; i < len(table); i++ {
		if a, b := table[i-1], table[i]; b.output < a.output || (b.source-a.source)*(m.end-m.start) < 0 {
			return fmt.Errorf("the time map runs backward from %v to %v", a, b)
		}
	}
	first, last := table[0], table[len(table)-1]
	if math.Abs(first.output-m.lead) > m.slack()+1e-12 || math.Abs(last.output-m.lead-m.duration) > m.slack()+1e-12 ||
		math.Abs(first.source-m.start) > m.sourceSlack || math.Abs(last.source-m.end) > m.sourceSlack {
		return fmt.Errorf("the time map runs from %v to %v, want %v to %v",
			first, last, point{m.lead, m.start}, point{m.lead + m.duration, m.end})
	}
	for _, knot := range m.knots {
		if low, high := m.following(table).window(knot.output); knot.source < low || knot.source > high {
			return fmt.Errorf("the time map shows source %.9g at %.9g s, want the pin %.9g", table.at(knot.output+m.lead), knot.output, knot.source)
		}
	}
	for i := 1; closedForm && i < len(table); i++ {
		for _, u := range []float64{0.25, 0.5, 1} {
			t, s := lerp(table[i-1].output, table[i].output, u)-m.lead, lerp(table[i-1].source, table[i].source, u)
			if low, high := m.window(t); s < low || s > high {
				return fmt.Errorf("the time map shows source %.9g at %.9g s, want %.9g", s, t, m.source(t))
			}
		}
	}
	return nil
}

package retime

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/timebase"
)

// A pin lands a source moment on an output time.
type pin struct {
	text           string
	source, target timebase.Moment
	point          point
}

func parsePins(entries []string) (pins []pin, keys bool, err error) {
	for _, text := range entries {
		if strings.TrimSpace(text) == "keys" {
			keys = true
			continue
		}
		p := pin{text: text}
		source, target, aimed := strings.Cut(text, "=")
		if p.source, err = timebase.ParseMoment(source); err == nil && aimed {
			p.target, err = timebase.ParseMoment(target)
		}
		if err != nil {
			return nil, false, fmt.Errorf("--pin %s: %w; a pin is SRC, SRC=DST or keys", text, err)
		}
		pins = append(pins, p)
	}
	return pins, keys, nil
}

// pinPoints returns the ends of the spans: the start, the pins and the end. Their
// times leave out the holds. A pin without a target stays where unpinned puts it.
func (j *job) pinPoints(end point, unpinned func(s float64) float64) ([]point, error) {
	if doubt := commaDoubt("--pin", j.Pins); doubt != "" {
		j.warn(warning.Request, "%s", doubt)
	}
	points, err := j.placePins(end, unpinned)
	return points, withCommaDoubt(err, "--pin", j.Pins)
}

func (j *job) placePins(end point, unpinned func(s float64) float64) ([]point, error) {
	pins := make([]pin, 0, len(j.pins))
	for _, p := range j.pins {
		var err error
		if p.point, err = j.placePin(p, end, unpinned); err != nil {
			return nil, fmt.Errorf("--pin %s: %w", p.text, err)
		}
		if p.point != (point{}) && p.point != end {
			pins = append(pins, p)
		}
	}
	if j.pinKeys {
		pins = append(pins, keyPins(j.channels, pins, end, unpinned)...)
	}
	slices.SortStableFunc(pins, func(a, b pin) int { return cmp.Compare(a.point.s, b.point.s) })
	pins = slices.CompactFunc(pins, func(a, b pin) bool { return a.point == b.point })

	points := []point{{}}
	for i, p := range pins {
		if before := points[i]; i > 0 && p.point.s == before.s {
			return nil, fmt.Errorf("%s and %s pin one moment to two times; keep one", j.describe(pins[i-1]), j.describe(p))
		} else if i > 0 && p.point.t <= before.t && j.holds.until(p.point.s) > j.holds.until(before.s) {
			return nil, fmt.Errorf("%s and %s leave no time for the motion between them, as holds take %s there",
				j.describe(pins[i-1]), j.describe(p), formatSeconds(j.holds.until(p.point.s)-j.holds.until(before.s)))
		} else if i > 0 && p.point.t <= before.t {
			return nil, fmt.Errorf("%s and %s are out of order: they land at %s and %s of the output, and time cannot run backward",
				j.describe(pins[i-1]), j.describe(p), formatSeconds(before.t+j.lead+j.holds.until(before.s)), formatSeconds(p.point.t+j.lead+j.holds.until(before.s)))
		}
		points = append(points, p.point)
	}
	return append(points, end), nil
}

func (j *job) describe(p pin) string {
	if p.text == "" {
		return "the key at " + formatSeconds(j.sourceTime(p.point.s))
	}
	return "--pin " + p.text
}

func (j *job) placePin(p pin, end point, unpinned func(s float64) float64) (at point, err error) {
	if at.s, err = j.cutTime(p.source); err != nil || end.s == 0 {
		return point{}, err
	}
	whole, earlier := j.lead+end.t+j.holds.total(), j.holds.until(at.s)
	later := j.holds.total() - earlier
	if at.t = unpinned(at.s); p.target.Given() {
		if at.t, err = p.target.Seconds(whole, j.outputRate); err != nil {
			return at, err
		}
		if at.s == end.s {
			at.t = orEnd(p.target, at.t, whole)
		}
		at.t -= j.lead + earlier
	}
	near := timebase.Slack * end.t
	switch {
	case at.s == 0 && math.Abs(at.t) <= near:
		return point{}, nil
	case at.s == end.s && min(math.Abs(at.t-end.t), math.Abs(at.t-end.t-later)) <= near:
		return end, nil
	case at.t > end.t+later+near:
		return at, fmt.Errorf("it lands past the end of the output, at %s; lengthen that with --duration%s",
			formatLike(p.target, whole, j.outputRate), frameHint(p.target, j.outputRate, j.lead, whole))
	case at.s == 0 || at.s == end.s:
		return at, fmt.Errorf("the clip's first and last moments stay at the ends of the output; move the end with --duration")
	case len(j.holds) > 0 && (at.t <= near || at.t >= end.t-near):
		return at, fmt.Errorf("with the holds, it leaves no time for the rest; pick a time inside %s to %s", formatSeconds(j.lead+earlier), formatSeconds(whole-later))
	case at.t <= 0 || at.t >= end.t:
		return at, fmt.Errorf("it lands on an end of the output, which leaves no time for the rest; pick a time inside %s to %s", formatSeconds(j.lead), formatSeconds(j.lead+end.t))
	}
	return at, nil
}

// keyPins pins each key that has no pin yet where it would be unpinned. Keys
// an instant apart, as exporters' rounding and jumps leave them, count as one.
func keyPins(channels []anim.Channel, given []pin, end point, unpinned func(s float64) float64) (pins []pin) {
	near, last := timebase.Slack*end.s, 0.0
	for _, s := range ownKeyTimes(channels) {
		if s-last <= near || end.s-s <= near || slices.ContainsFunc(given, func(p pin) bool { return math.Abs(p.point.s-s) <= near }) {
			continue
		}
		pins, last = append(pins, pin{point: point{unpinned(s), s}}), s
	}
	return pins
}

// pinnedSpans gives each stretch between points its shape and its measure.
func (j *job) pinnedSpans(points []point, m *measure) ([]span, error) {
	spans := make([]span, len(points)-1)
	if j.perSpan && len(j.shapes) != len(spans) && j.length() > 0 {
		what := "--accel has values for %d spans"
		if len(j.Spans) > 0 {
			what = "the recipe has %d spans"
		}
		return nil, fmt.Errorf(what+", but the pins make %d; give one for each span between pins", len(j.shapes), len(spans))
	}
	for i := range spans {
		sp := &spans[i]
		*sp = span{from: points[i], to: points[i+1], shape: even{}}
		if sp.m0, sp.m1 = sp.from.s, sp.to.s; m != nil {
			if sp.m0, sp.m1 = m.at(sp.from.s), m.at(sp.to.s); sp.m1-sp.m0 > wholePrecision*m.total() {
				sp.measure = m // a span without motion paces time instead
			}
		}
		if len(j.shapes) > 0 && j.length() > 0 {
			sp.shape = j.shapes[min(i, len(j.shapes)-1)]
		}
	}
	if len(j.shapes) == 0 && len(spans) > 1 {
		joinSmoothly(spans)
	}
	return spans, nil
}

// joinSmoothly gives the spans the monotone cubic of Fritsch and Butland: the
// speed at a pin is a weighted harmonic mean of the mean speeds on either side.
// At each end the curve straightens out, which keeps it moving.
func joinSmoothly(spans []span) {
	n := len(spans)
	means, speeds := make([]float64, n), make([]float64, n+1)
	for i, sp := range spans {
		means[i] = (sp.m1 - sp.m0) / (sp.to.t - sp.from.t)
	}
	for i := 1; i < n; i++ {
		if a, b := means[i-1], means[i]; a > 0 && b > 0 {
			left, right := spans[i-1].to.t-spans[i-1].from.t, spans[i].to.t-spans[i].from.t
			speeds[i] = 3 * (left + right) / ((left+2*right)/a + (2*left+right)/b)
		}
	}
	speeds[0], speeds[n] = (3*means[0]-speeds[1])/2, (3*means[n-1]-speeds[n-1])/2
	for i := range spans {
		h := hermite{speeds[i] / means[i], speeds[i+1] / means[i]}
		if means[i] > 0 && math.Abs(h.start-1)+math.Abs(h.end-1) > 1e-9 {
			spans[i].shape = h
		}
	}
}

// sharePoints returns the ends of spans that give their own shares.
func (j *job) sharePoints(m *measure, duration float64) []point {
	var time, distance, t, d float64
	for _, s := range j.Spans {
		time, distance = time+s.Time, distance+s.Distance
	}
	points := []point{{}}
	for _, share := range j.Spans {
		t, d = t+share.Time, d+share.Distance
		p := point{t / time * duration, d / distance * j.length()}
		if m != nil && d < distance {
			p.s = m.inverse(d / distance * m.total())
		}
		points = append(points, p)
	}
	return points
}

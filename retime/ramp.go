package retime

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/maths/timebase"
)

// A rampPoint is a playback rate at a source moment.
type rampPoint struct {
	text string
	at   timebase.Moment
	s    float64 // at, in the cut clip
	rate float64
}

// Rates outside this range are slips, and their ratios would overflow.
const slowestRate, fastestRate = 1e-9, 1e9

func parseRamp(entries []string) (points []rampPoint, err error) {
	for _, text := range entries {
		p := rampPoint{text: text}
		at, rate, ok := strings.Cut(text, "=")
		if !ok {
			err = errors.New("want TIME=RATE, as in 1s=1,2s=0.25")
		} else if p.at, err = timebase.ParseMoment(at); err == nil {
			if p.rate, err = strconv.ParseFloat(strings.TrimSpace(rate), 64); err != nil || !(p.rate >= slowestRate && p.rate <= fastestRate) {
				err = errors.New("want a rate above 0, where 1 is the source's speed")
			}
		}
		if err != nil {
			return nil, fmt.Errorf("--ramp %s: %w", text, err)
		}
		points = append(points, p)
	}
	return points, nil
}

// rampSpans lays out a ramp at its natural duration. A rate that is linear in
// source time makes source time exponential in output time.
func (j *job) rampSpans() ([]span, error) {
	points := slices.Clone(j.ramp)
	for i := range points {
		var err error
		if points[i].s, err = j.cutTime(points[i].at); err != nil {
			return nil, fmt.Errorf("--ramp %s: %w", points[i].text, err)
		}
	}
	slices.SortStableFunc(points, func(a, b rampPoint) int { return cmp.Compare(a.s, b.s) })
	for i := 1; i < len(points) && j.length() > 0; i++ {
		if points[i].s == points[i-1].s {
			return nil, fmt.Errorf("--ramp %s and %s are at one moment; give it one rate", points[i-1].text, points[i].text)
		}
	}
	var spans []span
	at, rate := point{}, points[0].rate
	for _, p := range append(points, rampPoint{s: j.length(), rate: points[len(points)-1].rate}) {
		if p.s > at.s {
			sp := span{from: at, to: point{at.t + (p.s-at.s)/rate, p.s}, shape: even{}}
			if growth := math.Log(p.rate / rate); math.Abs(growth) > 1e-12 {
				sp.to.t, sp.shape = at.t+(p.s-at.s)/rate*growth/math.Expm1(growth), exponential(growth)
			}
			spans, at = append(spans, sp), sp.to
		}
		rate = p.rate
	}
	if spans == nil {
		spans = []span{{shape: even{}}}
	}
	return spans, nil
}

// rampThrough cuts a ramp's spans at some points, and scales its rates between each two to meet them.
func rampThrough(ramp *timeMap, points []point) (spans []span) {
	next := 0
	for i := 1; i < len(points); i++ {
		from, to := points[i-1], points[i]
		start := ramp.landing(from.s)
		scale := (to.t - from.t) / (ramp.landing(to.s) - start)
		for at, was := from, start; at.s < to.s; {
			for ramp.spans[next].to.s <= at.s {
				next++
			}
			whole, part := &ramp.spans[next], span{from: at, to: to, shape: even{}}
			now := ramp.landing(min(whole.to.s, to.s))
			if whole.to.s < to.s {
				part.to = point{min(from.t+(now-start)*scale, to.t), whole.to.s}
			}
			if growth, ok := whole.shape.(exponential); ok {
				if growth *= exponential((now - was) / (whole.to.t - whole.from.t)); math.Abs(float64(growth)) > 1e-12 {
					part.shape = growth
				}
			}
			spans, at, was = append(spans, part), part.to, now
		}
	}
	return spans
}

package retime

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/taper/taper/internal/maths/timebase"
)

// A course is the map as far as the options decide it. A measure completes it.
type course struct {
	mapFor func(*measure) (*timeMap, error)
	// pinned are the source times that must be keys.
	pinned []float64
	// duration is that of every map of the course, holds included.
	duration float64
}

// Outside this range of seconds, a duration is a slip and float32 cannot serve it.
const shortestDuration, longestDuration = 1e-9, 1e12

func (j *job) layOut() (err error) {
	if j.holds, err = j.placeHolds(); err != nil {
		return withCommaDoubt(err, "--hold", j.Holds)
	}
	if len(j.ramp) > 0 {
		j.course, err = j.rampCourse()
	} else {
		j.course, err = j.pinnedCourse()
	}
	j.course.duration += j.holds.total()
	for _, h := range j.holds {
		j.course.pinned = append(j.course.pinned, h.s)
	}
	slices.Sort(j.course.pinned)
	j.course.pinned = slices.Compact(j.course.pinned)
	return err
}

// outputDuration returns the length of one pass of the output, less any rest frame and holds, given
// the length that it would have with neither speed nor duration.
func (j *job) outputDuration(natural float64) (float64, error) {
	duration := natural / cmp.Or(j.Speed, 1)
	if passes := float64(max(j.Repeat, 1)); j.GroundSpeed > 0 {
		var err error
		if duration, err = j.groundDuration(); err != nil {
			return 0, err
		}
	} else if j.plan.duration.Given() {
		whole, err := j.plan.duration.Seconds(j.lead+passes*natural, j.outputRate)
		if duration = (whole - j.lead) / passes; err == nil && j.lead > 0 && duration <= 0 {
			err = errors.New("the rest frame takes all of it")
		}
		if held := j.holds.total(); err == nil && held > 0 {
			near := timebase.Slack * whole
			if duration -= held; natural == 0 && duration > -near {
				duration = max(duration, 0)
			} else if duration <= near {
				err = fmt.Errorf("it counts the holds, which take %s and leave no time for the motion", formatSeconds(held))
			}
		}
		if err != nil {
			return 0, fmt.Errorf("--duration %s: %w", j.Duration, err)
		}
	}
	if (duration != 0 || natural != 0) && !(duration >= shortestDuration && duration <= longestDuration) {
		return 0, fmt.Errorf("the output would last %s, which key times cannot hold; check --speed, --duration and --source-fps", formatSeconds(duration))
	}
	return j.wholeFrames(duration), nil
}

func (j *job) rampCourse() (course, error) {
	spans, err := j.rampSpans()
	if err != nil {
		return course{}, err
	}
	natural := spans[len(spans)-1].to.t
	duration, err := j.outputDuration(natural)
	for i := 0; i < len(spans) && natural > 0; i++ {
		spans[i].from.t *= duration / natural
		spans[i].to.t *= duration / natural
	}
	spans[len(spans)-1].to.t = duration
	if err != nil {
		return course{}, err
	}
	c := course{duration: duration}
	if len(j.Pins) > 0 && j.length() > 0 {
		ramp := newTimeMap(spans)
		points, err := j.pinPoints(point{duration, j.length()}, ramp.landing)
		if err != nil {
			return c, err
		}
		spans, c.pinned = rampThrough(ramp, points), innerSources(points)
	}
	c.mapFor = func(*measure) (*timeMap, error) { return newTimeMap(spans), nil }
	return c, nil
}

func innerSources(points []point) (sources []float64) {
	for _, p := range points[1 : len(points)-1] {
		sources = append(sources, p.s)
	}
	return sources
}

func (j *job) pinnedCourse() (c course, err error) {
	if c.duration, err = j.outputDuration(j.length()); err != nil {
		return c, err
	}
	end := point{c.duration, j.length()}
	points, err := j.pinPoints(end, func(s float64) float64 { return s / end.s * end.t })
	if err != nil {
		return c, err
	}
	c.pinned = innerSources(points)
	c.mapFor = func(m *measure) (*timeMap, error) {
		points := points
		if j.shared && j.length() > 0 {
			points = j.sharePoints(m, c.duration)
		}
		spans, err := j.pinnedSpans(points, m)
		if err != nil {
			return nil, err
		}
		return newTimeMap(spans), nil
	}
	return c, nil
}

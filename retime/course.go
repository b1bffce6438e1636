package retime

import (
	"cmp"
	"errors"
	"fmt"
)

// A course is the map as far as the options decide it. A measure completes it.
type course struct {
	mapFor func(*measure) (*timeMap, error)
	// pinned are the source times that must be keys.
	pinned []float64
	// duration is that of every map of the course.
	duration float64
}

// Outside this range of seconds, a duration is a slip and float32 cannot serve it.
const shortestDuration, longestDuration = 1e-9, 1e12

func (j *job) layOut() (err error) {
	if len(j.ramp) > 0 {
		j.course, err = j.rampCourse()
	} else {
		j.course, err = j.pinnedCourse()
	}
	return err
}

// outputDuration returns the length of the output, less any rest frame, given
// the length that it would have with neither speed nor duration.
func (j *job) outputDuration(natural float64) (float64, error) {
	duration := natural / cmp.Or(j.Speed, 1)
	if j.plan.duration.Given() {
		whole, err := j.plan.duration.Seconds(j.lead+natural, j.outputRate)
		if duration = whole - j.lead; err == nil && j.lead > 0 && duration <= 0 {
			err = errors.New("the rest frame takes all of it")
		}
		if err != nil {
			return 0, fmt.Errorf("--duration %s: %w", j.Duration, err)
		}
	}
	if (duration != 0 || natural != 0) && !(duration >= shortestDuration && duration <= longestDuration) {
		return 0, fmt.Errorf("the output would last %s, which key times cannot hold; check --speed, --duration and --source-fps", formatSeconds(duration))
	}
	return duration, nil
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
	return course{mapFor: func(*measure) (*timeMap, error) { return newTimeMap(spans), nil }, duration: duration}, err
}

func (j *job) pinnedCourse() (c course, err error) {
	if c.duration, err = j.outputDuration(j.length()); err != nil {
		return c, err
	}
	points, err := j.pinPoints(j.channels, c.duration)
	if err != nil {
		return c, err
	}
	for _, p := range points[1 : len(points)-1] {
		c.pinned = append(c.pinned, p.s)
	}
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

package svg

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/internal/format/number"
)

// A Timeline is when all the animation of a drawing plays.
type Timeline struct {
	Schedules []*Schedule
	CSS       []*CSSAnimation
	// Length is the end of the last animation. Where some are endless, it is the least
	// time in which those all come round together and the others have started or ended.
	Length float64
	Loops  bool

	byElement map[*Element]*Schedule
}

// Timeline resolves the chains and repeats of the drawing's animation elements.
func (d *Document) Timeline() *Timeline {
	t := &Timeline{byElement: map[*Element]*Schedule{}}
	d.Root.Walk(func(e *Element) {
		if e.IsAnimation() {
			t.byElement[e] = newSchedule(e, len(t.Schedules))
			t.Schedules = append(t.Schedules, t.byElement[e])
		}
	})
	// No round of a chain is longer than all its links together.
	round, start := 0.0, 0.0
	for _, s := range t.Schedules {
		s.link(t.byElement)
		for _, c := range slices.Concat(s.begins, s.ends) {
			if c.on == nil {
				start = max(start, c.offset)
			} else if round += math.Abs(c.offset); !math.IsInf(min(c.on.active, c.on.most), 0) {
				round += max(min(c.on.active, c.on.most), c.on.least)
			}
		}
	}
	within := round + start + 1
	t.resolve(9 * within)
	for _, s := range t.Schedules {
		s.findPeriod(9*within, within)
	}
	t.spreadKept()
	return t
}

// Of returns an animation element's schedule.
func (t *Timeline) Of(e *Element) *Schedule { return t.byElement[e] }

// resolve lets the intervals of chains grow until they agree, up to a horizon.
func (t *Timeline) resolve(horizon float64) {
	const mostWork = 50_000_000
	for work, changed := 0, true; changed; {
		changed = false
		for _, s := range t.Schedules {
			intervals := s.resolve(horizon)
			if work += 1 + len(intervals); slices.Equal(intervals, s.Intervals) {
				continue
			}
			if s.Intervals = intervals; work > mostWork {
				s.Keep("its chain is too long to work out")
			} else {
				changed = true
			}
		}
	}
}

// spreadKept marks what is chained to an element whose times are not known.
func (t *Timeline) spreadKept() {
	for changed := true; changed; {
		changed = false
		for _, s := range t.Schedules {
			for _, c := range slices.Concat(s.begins, s.ends) {
				if c.on != nil && c.on.Kept != "" && s.Kept == "" {
					s.Keep("it is chained to %s, which keeps its timing", c.on.Element)
					changed = true
				}
			}
		}
	}
}

// mostCycles bounds how often the longest loop is repeated to meet the others.
const mostCycles = 60

// Measure sets the length from some schedules and the CSS animations, to at least some
// time, and works the schedules out for two passes of it.
func (t *Timeline) Measure(chosen []*Schedule, least float64) {
	var periods []float64
	end, waiting := least, 0.0
	add := func(period, settled float64) {
		if end = max(end, settled); period > 0 {
			periods = append(periods, period)
		}
	}
	for _, s := range chosen {
		if add(s.Period, s.Settled); len(s.Intervals) == 0 && !math.IsInf(s.Simple, 0) {
			waiting = max(waiting, s.Simple)
		}
	}
	for _, a := range t.CSS {
		add(a.Period, a.Settled)
	}
	if t.Length, t.Loops = cmp.Or(end, waiting), periods != nil; !t.Loops {
		return
	}
	period := commonPeriod(periods)
	t.Length = period * max(1, math.Ceil(end/period-1e-5))
	const adrift = "its loop does not come round with the others"
	for _, s := range chosen {
		if s.Period > 0 && !divides(s.Period, period) {
			s.Keep(adrift)
		}
	}
	for _, a := range t.CSS {
		if a.Period > 0 && !divides(a.Period, period) {
			a.Kept = cmp.Or(a.Kept, adrift)
		}
	}
	if slices.ContainsFunc(chosen, func(s *Schedule) bool { return s.Period > 0 && !math.IsInf(s.Intervals[len(s.Intervals)-1].End, 0) }) {
		t.resolve(3 * t.Length)
	}
}

func divides(part, whole float64) bool { return math.Abs(math.Remainder(whole, part)) <= 1e-6*whole }

// commonPeriod returns the time after which some loops all come round, or else the longest's.
func commonPeriod(periods []float64) float64 {
	longest := slices.Max(periods)
	for cycles := 1.0; cycles <= mostCycles; cycles++ {
		if !slices.ContainsFunc(periods, func(p float64) bool { return !divides(p, cycles*longest) }) {
			return number.Significant(cycles*longest, 12)
		}
	}
	return longest
}

// PlayAtOnce gives a schedule that waits for an event the interval that it would have from 0.
func (s *Schedule) PlayAtOnce() {
	if len(s.Intervals) == 0 {
		s.Intervals, s.Settled = []Interval{{End: s.Simple}}, s.Simple
	}
}

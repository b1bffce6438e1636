package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// A Step is the move from one drawing to the next: one frame, or several on twos.
type Step struct {
	// From and To are frames.
	From, To int
	// Speed is per second. It is 0 for a hold.
	Speed float64
}

// A Span is the stretch between two key frames.
type Span struct {
	// From and To are frames.
	From, To int
	// Acceleration is the slope of the speed, relative to its mean, over a time
	// from -1 to 1.
	Acceleration float64
	// Hold says that nothing moves, or next to nothing. Its acceleration is 0.
	Hold  bool
	Steps []Step
}

// The labels of spans, and the accelerations that divide them.
const (
	Accelerate = "accelerate"
	Even       = "even"
	Decelerate = "decelerate"

	slowing, quickening = -0.10, 0.11
)

// Label returns Accelerate, Even or Decelerate.
func (s *Span) Label() string {
	switch {
	case s.Acceleration < slowing:
		return Decelerate
	case s.Acceleration > quickening:
		return Accelerate
	}
	return Even
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	values = slices.Clone(values)
	slices.Sort(values)
	return values[len(values)/2]
}

// moves tells a frame that differs from the last from one that repeats it but for
// rounding, by the distances within a second on either side.
func (m *Motion) moves(frame int) bool {
	reach := 1 + int(min(float64(len(m.Times))/m.Duration(), 1e9))
	from, to := max(frame-reach, 0), min(frame+reach, len(m.Times)-1)
	return m.Covered[frame]-m.Covered[frame-1] > 3e-3*(m.Covered[to]-m.Covered[from])/float64(to-from)
}

// Steps returns the motion with each run of repeated frames counted once. A run
// much longer than the usual one is a hold.
func (m *Motion) Steps() (steps []Step) {
	last := len(m.Times) - 1
	changes, gaps := make([]int, 0, last), make([]float64, 0, last)
	for k := 1; k <= last; k++ {
		if m.moves(k) {
			if changes = append(changes, k); len(changes) > 1 {
				gaps = append(gaps, float64(k-changes[len(changes)-2]))
			}
		}
	}
	cadence, at := max(1, int(median(gaps))), 0
	shortestHold := max(3, 2*cadence-1)
	steps = slices.Grow(steps, len(changes))
	for _, k := range changes {
		if k-cadence-at >= shortestHold {
			steps, at = append(steps, Step{at, k - cadence, 0}), k-cadence
		}
		steps, at = append(steps, Step{at, k, (m.Covered[k] - m.Covered[at]) / (m.Times[k] - m.Times[at])}), k
	}
	if last-at >= shortestHold || len(steps) == 0 && last > 0 {
		return append(steps, Step{at, last, 0})
	} else if at < last {
		steps[len(steps)-1].To = last // the last drawing's own exposure
	}
	return steps
}

// DefaultMinSpan has Spans look for spans of usualSpan seconds, and take shorter
// ones where the motion is too quick for those.
const (
	DefaultMinSpan = -1.0
	usualSpan      = 1.0 / 6
)

// Spans finds the key frames and returns the spans between them, which cover the
// motion. Unless holds leave less, each lasts minSpan seconds and three frames.
func (m *Motion) Spans(minSpan float64) (spans []Span) {
	steps := m.Steps()
	if len(steps) == 0 {
		return nil
	}
	s := stretch{Motion: m, minSpan: minSpan, top: topSpeed(steps), faithful: minSpan*rounding <= usualSpan}
	if s.brief = minSpan == DefaultMinSpan; s.brief {
		s.minSpan = usualSpan
	}
	s.noise = relativeNoise(steps, stillShare*s.top)
	holdEnds := m.holdEnds(steps, s.top)
	for from, to := 0, 0; from < len(steps); from = to {
		if to = holdEnds[from]; to > 0 {
			spans = append(spans, Span{From: steps[from].From, To: steps[to-1].To, Hold: true, Steps: steps[from:to]})
			continue
		}
		for to = from; to < len(steps) && holdEnds[to] == 0; {
			to++
		}
		s.steps = steps[from:to]
		start := 0
		for _, end := range s.segment() {
			spans, start = append(spans, m.newSpan(s.steps[start:end])), end
		}
	}
	return spans
}

// SpansUpTo is Spans for a view of a long motion in no more than about so many.
func (m *Motion) SpansUpTo(count int) []Span {
	if share := m.Duration() / float64(count); share > usualSpan {
		return m.Spans(share)
	}
	return m.Spans(DefaultMinSpan)
}

// SpansAt returns the spans between some key frames, given in order, and the ends.
func (m *Motion) SpansAt(keys []int) (spans []Span) {
	steps, start := m.Steps(), 0
	for i, step := range steps {
		next, _ := slices.BinarySearch(keys, step.From+1)
		if i+1 == len(steps) || next < len(keys) && keys[next] <= step.To || step.Speed == 0 || steps[i+1].Speed == 0 {
			spans, start = append(spans, m.newSpan(steps[start:i+1])), i+1
		}
	}
	return spans
}

func (m *Motion) newSpan(steps []Step) Span {
	s := Span{From: steps[0].From, To: steps[len(steps)-1].To, Steps: steps}
	if s.Hold = steps[0].Speed == 0; len(steps) > 1 {
		times, speeds := m.Normalised(&s)
		_, s.Acceleration = stat.LinearRegression(times, speeds, nil, false)
	}
	return s
}

// Normalised returns the steps of a span of two or more, with times from -1 to 1
// and speeds whose mean is 1.
func (m *Motion) Normalised(s *Span) (times, speeds []float64) {
	steps := withoutOddEnds(s.Steps)
	first, last := m.Times[steps[0].From], m.Times[steps[len(steps)-1].From]
	sum := 0.0
	times, speeds = make([]float64, 0, len(steps)), make([]float64, 0, len(steps))
	for _, step := range steps {
		sum += step.Speed
	}
	for _, step := range steps {
		times, speeds = append(times, 2*(m.Times[step.From]-first)/(last-first)-1), append(speeds, step.Speed*float64(len(steps))/sum)
	}
	return times, speeds
}

// withoutOddEnds drops a first or last step that is far out of line with all the
// rest: one that a key between frames splits, or the leap from a reference pose.
func withoutOddEnds(steps []Step) []Step {
	const leap = 6
	n := len(steps)
	if n < 7 {
		// So few steps show nothing usual, but for a leap.
		if n > 3 && !slices.ContainsFunc(steps[1:], func(s Step) bool { return leap*s.Speed > steps[0].Speed }) {
			return steps[1:]
		}
		return steps
	}
	change := func(k int) float64 { return math.Abs(steps[k].Speed - steps[k-1].Speed) }
	changes := make([]float64, 0, n)
	for k := 2; k < n-1; k++ {
		changes = append(changes, max(change(k), 0.02*steps[k].Speed))
	}
	slices.Sort(changes)
	usual := changes[max(len(changes)-3, len(changes)/2)] // one spike makes the two greatest
	from, to := 0, n
	if change(1) > max(4*usual, spike*change(2)) {
		from++
	}
	if change(n-1) > max(4*usual, spike*change(n-2)) {
		to--
	}
	return steps[from:to]
}

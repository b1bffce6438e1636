package analysis

import (
	"cmp"
	"math"
	"slices"
)

// Key frames are found as the cheapest way to cut the speed into pieces, each a
// constant, a line, an exponential, or a cubic that mostly rises or falls. A piece
// costs its squared relative error, in units of the noise, plus a price for its
// freedom and for any jump from the piece before. The search is a dynamic
// programme that drops the starts that can no longer win.
const (
	keyPrice   = 7.0
	jumpPrice  = 7.0
	slopePrice = 3.0
	cubicPrice = 14.0 // about that of a second line, so that a corner stays a corner
	// leastNoise keeps clean motion from being cut at every slight bend. It holds
	// at filmRate; more frames a second do not make a bend more real.
	leastNoise = 0.02
	filmRate   = 24
	// spike is how many times the noise a step may stand out from its neighbours.
	spike = 3
	// mostStarts bounds the work for each step, where pruning cannot.
	mostStarts = 160
)

// relativeNoise estimates the jitter of a speed as a share of it, from second
// differences, which a steady acceleration does not touch.
func relativeNoise(steps []Step) float64 {
	var bends []float64
	for k := 2; k < len(steps); k++ {
		if a, b, c := steps[k-2].Speed, steps[k-1].Speed, steps[k].Speed; min(a, b, c) > 0 {
			bends = append(bends, 3*math.Abs(a-2*b+c)/(a+b+c))
		}
	}
	const medianOfNormal = 0.6745
	return median(bends) / medianOfNormal / math.Sqrt(6)
}

// A sample is a step's speed at its middle, with the weight of its error.
type sample struct{ time, speed, weight, log, logWeight float64 }

func (m *Motion) samples(steps []Step, noise float64) []sample {
	perSecond := float64(len(steps)) / (m.Times[steps[len(steps)-1].To] - m.Times[steps[0].From])
	variance := max(noise*noise, leastNoise*leastNoise*max(1, perSecond/filmRate))
	samples, reach := make([]sample, len(steps)), int(min(perSecond/2, 1e9))+1
	speed := func(k int) float64 { return steps[min(max(k, 0), len(steps)-1)].Speed }
	for k, step := range steps {
		middle := max(min(k, len(steps)-2), 1)
		a, b, c := speed(middle-1), speed(middle), speed(middle+1)
		own := a + b + c - min(a, b, c) - max(a, b, c)
		// Near a stop, an error counts against the speed all around instead.
		from, to := steps[max(k-reach, 0)].From, steps[min(k+reach, len(steps)-1)].To
		around := 0.2 * (m.Covered[to] - m.Covered[from]) / (m.Times[to] - m.Times[from])
		weight := 1 / (variance * (own*own + around*around))
		// A lone spike, as a marker's glitch or a cut corner makes, counts for little.
		if off := (step.Speed - own) * (step.Speed - own) * weight; off > spike*spike {
			weight *= spike * spike / off * min(1, 2*spike*spike/off)
		}
		samples[k] = sample{(m.Times[step.From] + m.Times[step.To]) / 2, step.Speed, weight, math.Log(step.Speed), weight * own * own}
	}
	return samples
}

// A start is a place where the last piece may begin.
type start struct {
	index       int
	origin      float64  // its time, from which the sums count
	arriving    estimate // the speed of the piece before; without one, the variance is infinite
	plain, logs sums
	total       float64 // the cost of everything up to now
	doomed      int     // the step from which it is no use, or 0
}

func (s *start) add(p sample) {
	s.plain.add(p.time-s.origin, p.speed, p.weight)
	s.logs.add(p.time-s.origin, p.log, p.logWeight)
}

// cost returns that of the best piece from the start to a time, and its speed there.
func (s *start) cost(count int, time float64) (least float64, leaving estimate) {
	var plain, logs fit
	least = math.Inf(1)
	try := func(f *fit, terms int, price float64) {
		cost := f.residual(terms) + price
		if cost >= least {
			return
		}
		first, last := f.at(0, terms), f.at(time-s.origin, terms)
		if f == &logs {
			first, last = first.exp(), last.exp()
		}
		gap := first.value - s.arriving.value
		if cost += min(jumpPrice, gap*gap/(first.variance+s.arriving.variance)); cost < least {
			least, leaving = cost, last
		}
	}
	plain.solve(&s.plain, min(count, 4))
	logs.solve(&s.logs, min(count, 2))
	if try(&plain, 1, 0); count >= 2 {
		try(&plain, 2, slopePrice)
		try(&logs, 2, slopePrice+1)
	}
	if count >= 7 && math.Abs(plain.gains[1]) >= math.Abs(plain.gains[2]) { // a hump or a dip is two spans
		try(&plain, 4, slopePrice+cubicPrice)
	}
	return least, leaving
}

// segment cuts steps that all move into spans, and returns where each ends.
func (m *Motion) segment(steps []Step, minSpan, noise float64) []int {
	samples, n := m.samples(steps, noise), len(steps)
	cheapest, previous := make([]float64, n+1), make([]int, n+1)
	starts, ready := []start{{origin: m.Times[steps[0].From], arriving: estimate{0, math.Inf(1)}}}, 0
	for end := 1; end <= n; end++ {
		cheapest[end] = math.Inf(1)
		now := m.Times[steps[end-1].To]
		var arriving estimate
		for i := range starts {
			s := &starts[i]
			s.add(samples[end-1])
			cost, leaving := s.cost(end-s.index, now)
			if s.total = cheapest[s.index] + cost; s.total+keyPrice < cheapest[end] && (m.longEnough(steps[s.index:end], minSpan) || s.index == 0 && end == n) {
				cheapest[end], previous[end], arriving = s.total+keyPrice, s.index, leaving
			}
		}
		for i := range starts {
			if s := &starts[i]; s.doomed == 0 && s.total > cheapest[end]+3*(keyPrice+jumpPrice) {
				s.doomed = end
			}
		}
		// A start is beaten only once the one that beats it has a span long enough.
		starts = slices.DeleteFunc(starts, func(s start) bool {
			return s.doomed > 0 && s.doomed < end && m.longEnough(steps[s.doomed:end], minSpan)
		})
		if len(starts) > mostStarts {
			slices.SortStableFunc(starts, func(a, b start) int { return cmp.Compare(a.total, b.total) })
			starts = starts[:mostStarts/2]
		}
		// Under a long minimum, nearby starts differ too little to be worth trying.
		if end < n && !math.IsInf(cheapest[end], 1) && samples[end].time-samples[ready].time > minSpan/32 {
			starts, ready = append(starts, start{index: end, origin: now, arriving: arriving}), end
		}
	}
	var ends []int
	for end := n; end > 0; end = previous[end] {
		ends = append(ends, end)
	}
	slices.Reverse(ends)
	for i, from := 0, 0; i+1 < len(ends); i, from = i+1, ends[i] {
		ends[i] = from + m.turningPoint(steps[from:ends[i+1]], ends[i]-from, minSpan)
	}
	return ends
}

func (m *Motion) longEnough(steps []Step, minSpan float64) bool {
	return len(steps) >= 2 && m.Times[steps[len(steps)-1].To]-m.Times[steps[0].From] >= minSpan*(1-1e-6)
}

// turningPoint moves the cut between a slowing span and a quickening one, or the
// reverse, to where the speed turns. At a smooth turn, such as the top of a throw,
// cuts all around cost much the same, but an animator's key is at the turn.
func (m *Motion) turningPoint(steps []Step, cut int, minSpan float64) int {
	before, after := m.newSpan(steps[:cut]), m.newSpan(steps[cut:])
	if before.Label() == Even || after.Label() == Even || before.Label() == after.Label() {
		return cut
	}
	depth := func(cut int) float64 { return before.Acceleration * (steps[cut-1].Speed + steps[cut].Speed) }
	turn := cut
	for _, way := range []int{-1, 1} {
		for turn+way > 0 && turn+way < len(steps) && depth(turn+way) > depth(turn) {
			turn += way
		}
	}
	// One step is within what noise or a jump in speed can do.
	if max(turn-cut, cut-turn) > 1 && m.longEnough(steps[:turn], minSpan) && m.longEnough(steps[turn:], minSpan) {
		return turn
	}
	return cut
}

package analysis

import (
	"cmp"
	"math"
	"slices"
)

// Key frames are found as the cheapest way to cut the speed into pieces, each a
// constant, a line, an exponential, or a cubic that mostly rises or falls. A piece
// costs its squared relative error, in units of the noise, plus a price for its
// freedom and for any jump from the piece before, and one for any fault (see
// stretch). The search is a dynamic programme that drops the starts that can no longer win.
const (
	keyPrice   = 6.5
	jumpPrice  = 4.5
	slopePrice = 5.5
	cubicPrice = 15.0 // about that of a second line, so that a corner stays a corner
	// leastNoise keeps clean motion from being cut at every slight bend. It holds
	// at filmRate; more frames a second do not make a bend more real.
	leastNoise = 0.02
	// mostNoise, likewise, keeps the shape of quick motion from being taken for jitter.
	mostNoise = 0.08
	filmRate  = 24
	// spike is how many times the noise a step may stand out from its neighbours.
	spike = 3
	// mostStarts bounds the work for each step, where pruning cannot.
	mostStarts = 160
)

// relativeNoise estimates the jitter of a speed as a share of it, from second
// differences, which a steady acceleration does not touch. It leaves out what is still.
func relativeNoise(steps []Step, still float64) float64 {
	var bends []float64
	for k := 2; k < len(steps); k++ {
		if a, b, c := steps[k-2].Speed, steps[k-1].Speed, steps[k].Speed; min(a, b, c) > still {
			bends = append(bends, 3*math.Abs(a-2*b+c)/(a+b+c))
		}
	}
	const medianOfNormal = 0.6745
	return median(bends) / medianOfNormal / math.Sqrt(6)
}

// A sample is a step's speed at its middle, with the weight of its error.
type sample struct{ time, speed, weight, log, logWeight float64 }

func (s *stretch) samples() []sample {
	m, steps := s.Motion, s.steps
	perSecond := float64(len(steps)) / m.seconds(steps)
	finer := max(1, perSecond/filmRate)
	variance := min(max(s.noise*s.noise, leastNoise*leastNoise*finer), mostNoise*mostNoise*finer)
	samples, reach := make([]sample, len(steps)), int(min(perSecond/2, 1e9))+1
	speed := func(k int) float64 { return steps[min(max(k, 0), len(steps)-1)].Speed }
	for k, step := range steps {
		middle := max(min(k, len(steps)-2), 1)
		a, b, c := speed(middle-1), speed(middle), speed(middle+1)
		own := a + b + c - min(a, b, c) - max(a, b, c)
		// Near a stop, an error counts against the speed all around instead.
		from, to := steps[max(k-reach, 0)].From, steps[min(k+reach, len(steps)-1)].To
		around := 0.2 * (m.Covered[to] - m.Covered[from]) / (m.Times[to] - m.Times[from])
		around = max(around, stillShare*s.top)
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
	course
	origin      float64  // its time, from which the sums count
	arriving    estimate // the speed of the piece before; without one, the variance is infinite
	plain, logs sums
	added       int     // the step before which the sums end
	bound       float64 // under which the cost of the piece cannot fall as it grows
	total       float64 // the least that everything up to now costs
	doomed      int     // the step from which it is no use, or 0
}

// catchUp brings the sums to the end of some samples.
func (s *start) catchUp(samples []sample) {
	for _, p := range samples[s.added:] {
		s.plain.add(p.time-s.origin, p.speed, p.weight)
		s.logs.add(p.time-s.origin, p.log, p.logWeight)
	}
	s.added = len(samples)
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
	s.bound = min(plain.residual(1), slopePrice)
	if count >= 4 {
		s.bound = min(plain.residual(1), plain.residual(2)+slopePrice, logs.residual(2)+slopePrice+1, plain.residual(4)+slopePrice+cubicPrice)
	}
	if try(&plain, 1, 0); count >= 2 {
		try(&plain, 2, slopePrice)
		try(&logs, 2, slopePrice+1)
	}
	if count >= 7 && math.Abs(plain.gains[1]) >= math.Abs(plain.gains[2]) { // a hump or a dip is two spans
		try(&plain, 4, slopePrice+cubicPrice)
	}
	return least, leaving
}

// segment cuts the steps into spans, and returns where each ends.
func (s *stretch) segment() []int {
	s.survey()
	previous := s.search()
	var ends []int
	for end := len(s.steps); end > 0; end = previous[end] {
		ends = append(ends, end)
	}
	slices.Reverse(ends)
	for i, from := 0, 0; i+1 < len(ends); i, from = i+1, ends[i] {
		if i+2 < len(ends) {
			if crest := s.crest(from, ends[i], ends[i+1], ends[i+2]); crest > 0 {
				ends = slices.Replace(ends, i, i+2, crest)
			}
		}
		ends[i] = s.turningPoint(from, ends[i], ends[i+1])
	}
	return s.joined(ends)
}

// joined drops each cut that only parts one smooth rise or fall, which no single piece fits.
func (s *stretch) joined(ends []int) (kept []int) {
	from := 0
	for i, cut := range ends {
		if i+1 < len(ends) && s.smoothAt(cut) {
			to := ends[i+1]
			before, after, whole := s.newSpan(s.steps[from:cut]), s.newSpan(s.steps[cut:to]), s.newSpan(s.steps[from:to])
			if label := whole.Label(); label != Even && label == before.Label() && label == after.Label() && s.faults(from, to) == 0 {
				continue
			}
		}
		kept, from = append(kept, cut), cut
	}
	return kept
}

// smoothAt reports whether the speed bends evenly through a cut. Jitter, a jump or
// an abrupt change of acceleration makes the bend change by as much as its own size.
func (s *stretch) smoothAt(cut int) bool {
	const reach = 3
	if cut < reach || cut+reach > len(s.steps) {
		return false
	}
	bend := func(k int) float64 { return s.steps[k-1].Speed - 2*s.steps[k].Speed + s.steps[k+1].Speed }
	size, change := math.Abs(bend(cut-reach+1)), 0.0
	for k := cut - reach + 2; k < cut+reach-1; k++ {
		size, change = max(size, math.Abs(bend(k))), max(change, math.Abs(bend(k)-bend(k-1)))
	}
	return change <= 0.6*size+1e-4*s.top
}

// search returns where the last span starts in the cheapest cut of the steps before each.
func (s *stretch) search() (previous []int) {
	steps, samples, n := s.steps, s.samples(), len(s.steps)
	cheapest, previous := make([]float64, n+1), make([]int, n+1)
	starts, ready := []*start{{course: newCourse(0), origin: s.Times[steps[0].From], arriving: estimate{0, math.Inf(1)}}}, 0
	var spare []*start
	for end := 1; end <= n; end++ {
		cheapest[end] = math.Inf(1)
		now := s.Times[steps[end-1].To]
		var arriving estimate
		try := func(from *start) {
			s.follow(&from.course, end-1)
			before := cheapest[from.from] + s.lasting(&from.course, end)
			if from.total = before + from.bound; from.total+keyPrice >= cheapest[end] {
				return
			}
			price := keyPrice + s.passing(&from.course, end)
			if from.total+price >= cheapest[end] {
				return
			}
			from.catchUp(samples[:end])
			cost, leaving := from.cost(end-from.from, now)
			if from.total = before + cost; from.total+price < cheapest[end] {
				cheapest[end], previous[end], arriving = from.total+price, from.from, leaving
			}
		}
		// The last winner goes first, since most others then need no fit to be ruled out.
		first := slices.IndexFunc(starts, func(from *start) bool { return from.from == previous[end-1] })
		if first >= 0 {
			try(starts[first])
		}
		for i, from := range starts {
			if i != first {
				try(from)
			}
		}
		starts = slices.DeleteFunc(starts, func(from *start) bool {
			if from.doomed == 0 && from.total > cheapest[end]+3*(keyPrice+jumpPrice) {
				from.doomed = end
			}
			// A start is beaten only once the one that beats it has a span long enough.
			beaten := from.doomed > 0 && from.doomed < end && s.longEnough(steps[from.doomed:end], s.minSpan)
			if beaten {
				spare = append(spare, from)
			}
			return beaten
		})
		if len(starts) > mostStarts {
			for _, from := range starts {
				from.catchUp(samples[:end])
				cost, _ := from.cost(end-from.from, now)
				from.total = cheapest[from.from] + s.lasting(&from.course, end) + cost
			}
			slices.SortStableFunc(starts, func(a, b *start) int { return cmp.Compare(a.total, b.total) })
			starts, spare = starts[:mostStarts/2], append(spare, starts[mostStarts/2:]...)
		}
		// Under a long minimum, nearby starts differ too little to be worth trying.
		if end < n && !math.IsInf(cheapest[end], 1) && samples[end].time-samples[ready].time > s.minSpan/32 {
			if len(spare) == 0 {
				spare = append(spare, new(start))
			}
			next := spare[len(spare)-1]
			*next = start{course: newCourse(end), added: end, origin: now, arriving: arriving}
			starts, spare, ready = append(starts, next), spare[:len(spare)-1], end
		}
	}
	return previous
}

func (m *Motion) longEnough(steps []Step, minSpan float64) bool {
	return len(steps) >= 2 && m.seconds(steps) >= minSpan*rounding
}

// turningPoint moves the cut between a slowing span and a quickening one, or the
// reverse, to where the speed turns. At a smooth turn, such as the top of a throw,
// cuts all around cost much the same, but an animator's key is at the turn.
func (s *stretch) turningPoint(from, cut, to int) int {
	before, after := s.newSpan(s.steps[from:cut]), s.newSpan(s.steps[cut:to])
	if before.Label() == Even || after.Label() == Even || before.Label() == after.Label() {
		return cut
	}
	depth := func(cut int) float64 { return before.Acceleration * (s.steps[cut-1].Speed + s.steps[cut].Speed) }
	turn := cut
	for _, way := range []int{-1, 1} {
		for turn+way > from && turn+way < to && depth(turn+way) > depth(turn) {
			turn += way
		}
	}
	// One step is within what noise or a jump in speed can do, but much of a quick span.
	quick := !s.longEnough(s.steps[from:cut], s.minSpan) || !s.longEnough(s.steps[cut:to], s.minSpan)
	if (quick || max(turn-cut, cut-turn) > 1 || s.smoothAt(turn)) && s.faults(from, turn)+s.faults(turn, to) < s.faults(from, cut)+s.faults(cut, to)+shortPrice/2 {
		return turn
	}
	return cut
}

// crest returns the one cut that can stand for the two around a brief even span, if that
// span is only the rounded top of a hill; or 0.
func (s *stretch) crest(from, first, second, to int) int {
	if s.longEnough(s.steps[first:second], 1.5*s.minSpan) || s.slope(from, first) < quickening || s.slope(second, to) > slowing ||
		math.Abs(s.slope(first, second)) > quickening {
		return 0
	}
	height := func(cut int) float64 { return s.steady[cut-1] + s.steady[cut] }
	crest := first
	for cut := first; cut <= second; cut++ {
		if height(cut) > height(crest) {
			crest = cut
		}
	}
	rounded := height(crest) > (1+leastNoise)*max(height(first), height(second))
	if rounded && s.faults(from, crest)+s.faults(crest, to) <= s.faults(from, first)+s.faults(second, to) {
		return crest
	}
	return 0
}

package analysis

import (
	"cmp"
	"math"
	"slices"
)

// Key frames are found as the cheapest way to cut the speed into pieces, each a
// constant, a line or a cubic that mostly rises or falls. A piece costs its
// squared relative error, in units of the noise, plus a price for its freedom.
// The search is the pruned dynamic programme of Killick, Fearnhead and Eckley.
const (
	keyPrice   = 11.0
	slopePrice = 3.0
	cubicPrice = 13.0 // nearly that of a second line, so that a corner stays a corner
	// leastNoise keeps clean motion from being cut at every slight bend. It holds
	// at filmRate; more frames a second do not make a bend more real.
	leastNoise = 0.02
	filmRate   = 24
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
type sample struct{ time, speed, weight float64 }

func (m *Motion) samples(steps []Step, noise float64) []sample {
	perSecond := float64(len(steps)) / (m.Times[steps[len(steps)-1].To] - m.Times[steps[0].From])
	variance := max(noise*noise, leastNoise*leastNoise*max(1, perSecond/filmRate))
	samples, reach := make([]sample, len(steps)), int(min(perSecond/2, 1e9))+1
	speed := func(k int) float64 { return steps[min(max(k, 0), len(steps)-1)].Speed }
	for k, step := range steps {
		a, b, c := speed(k-1), speed(k), speed(k+1)
		own := a + b + c - min(a, b, c) - max(a, b, c)
		// Near a stop, an error counts against the speed all around instead.
		from, to := steps[max(k-reach, 0)].From, steps[min(k+reach, len(steps)-1)].To
		around := 0.2 * (m.Covered[to] - m.Covered[from]) / (m.Times[to] - m.Times[from])
		samples[k] = sample{(m.Times[step.From] + m.Times[step.To]) / 2, b, 1 / (variance * (own*own + around*around))}
	}
	return samples
}

// A start is a place where the last piece may begin, with that piece's sums.
type start struct {
	index   int
	origin  float64    // the time that the sums count from
	powers  [7]float64 // of weight × timeⁱ
	moments [4]float64 // of weight × timeⁱ × speed
	squares float64
	total   float64 // the cost of everything up to now
	doomed  int     // the step from which it is no use, or 0
}

func (s *start) add(p sample) {
	x, term := p.time-s.origin, p.weight
	for i := range s.powers {
		if s.powers[i] += term; i < len(s.moments) {
			s.moments[i] += term * p.speed
		}
		term *= x
	}
	s.squares += p.weight * p.speed * p.speed
}

// cost fits polynomials of rising degree by Cholesky's method, in which each new
// term takes its own share off the error.
func (s *start) cost(count int) float64 {
	var factor [4][4]float64
	var gains [4]float64
	terms := min(count, 2)
	if count >= 7 {
		terms = 4
	}
	for i := range terms {
		gains[i] = s.moments[i]
		for j := 0; j <= i; j++ {
			sum := s.powers[i+j]
			for k := range j {
				sum -= factor[i][k] * factor[j][k]
			}
			if j < i {
				factor[i][j] = sum / factor[j][j]
				gains[i] -= factor[i][j] * gains[j]
			} else {
				factor[i][i] = math.Sqrt(max(sum, 1e-13*s.powers[2*i]))
			}
		}
		gains[i] /= factor[i][i]
	}
	level := s.squares - gains[0]*gains[0]
	line := level - gains[1]*gains[1]
	best := min(level, line+slopePrice)
	if math.Abs(gains[1]) >= math.Abs(gains[2]) { // a hump or a dip is two spans
		best = min(best, line-gains[2]*gains[2]-gains[3]*gains[3]+slopePrice+cubicPrice)
	}
	return best
}

// segment cuts steps that all move into spans, and returns where each ends.
func (m *Motion) segment(steps []Step, minSpan, noise float64) []int {
	samples, n := m.samples(steps, noise), len(steps)
	longEnough := func(from, to int) bool {
		return to-from >= 2 && m.Times[steps[to-1].To]-m.Times[steps[from].From] >= minSpan*(1-1e-6)
	}
	cheapest, previous := make([]float64, n+1), make([]int, n+1)
	starts, ready := []start{{origin: samples[0].time}}, 0
	for end := 1; end <= n; end++ {
		cheapest[end] = math.Inf(1)
		for i := range starts {
			s := &starts[i]
			s.add(samples[end-1])
			if s.total = cheapest[s.index] + s.cost(end-s.index); s.total+keyPrice < cheapest[end] && (longEnough(s.index, end) || s.index == 0 && end == n) {
				cheapest[end], previous[end] = s.total+keyPrice, s.index
			}
		}
		for i := range starts {
			if s := &starts[i]; s.doomed == 0 && s.total > cheapest[end]+3*keyPrice {
				s.doomed = end
			}
		}
		// A start is beaten only once the one that beats it has a span long enough.
		starts = slices.DeleteFunc(starts, func(s start) bool { return s.doomed > 0 && s.doomed < end && longEnough(s.doomed, end) })
		if len(starts) > mostStarts {
			slices.SortStableFunc(starts, func(a, b start) int { return cmp.Compare(a.total, b.total) })
			starts = starts[:mostStarts/2]
		}
		// Under a long minimum, nearby starts differ too little to be worth trying.
		if end < n && !math.IsInf(cheapest[end], 1) && samples[end].time-samples[ready].time > minSpan/32 {
			starts, ready = append(starts, start{index: end, origin: samples[end].time}), end
		}
	}
	var ends []int
	for end := n; end > 0; end = previous[end] {
		ends = append(ends, end)
	}
	slices.Reverse(ends)
	return ends
}

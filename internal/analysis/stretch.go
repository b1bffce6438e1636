package analysis

import "math"

// What a span is charged for a fault. Each outweighs any fit, and the faults before it.
const (
	shortPrice  = 1e4
	untruePrice = 1e5 // for each step
	missedPrice = 1e5 // for each valley or corner inside
)

// briefest is the least that a span lasts, in seconds, however quick the motion.
const briefest = 0.05

// A stretch is the steps between two holds, and what their spans must respect.
type stretch struct {
	*Motion
	steps   []Step
	minSpan float64
	// brief lets a span be shorter than minSpan where the speed needs it.
	brief bool
	// faithful makes faults count. A broad view cannot be free of them.
	faithful   bool
	top, noise float64
	steady     []float64
	plain      float64 // the share by which a steady speed must change to have a trend
	// marks has, for each step, the mark that a span passes by taking it in.
	marks []mark
	// sums and moments are those of the speeds before each step, the latter times their index.
	sums, moments []float64
}

// A mark is a valley or a corner. A span passes it if it starts before the step from, unless
// the span is an even floor that stays under a speed.
type mark struct {
	from  int
	floor float64
}

// survey finds the features of the steps.
func (s *stretch) survey() {
	n := len(s.steps)
	reach := max(1, int(min(float64(n)/s.seconds(s.steps)/filmRate+0.01, 50)))
	s.steady, s.marks = steadySpeeds(s.steps, reach), make([]mark, n)
	if s.plain = 0.25; reach > 1 {
		s.plain = 0.3 // since more jitter is left; both are short of the third that is promised
	}
	s.sums, s.moments = make([]float64, n+1), make([]float64, n+1)
	for k, step := range s.steps {
		speed := step.Speed
		if (k == 0 || k == n-1) && speed > 2*s.steady[k] { // the leap from a reference pose
			speed = s.steady[k]
		}
		s.sums[k+1], s.moments[k+1] = s.sums[k]+speed, s.moments[k]+speed*float64(k)
	}
	for _, k := range s.corners(s.steps, s.top) {
		s.marks[k] = mark{from: k}
	}
	for _, low := range s.valleys(s.steps, s.top) {
		if s.drawn && s.steady[low] > 2*s.steps[low].Speed {
			continue // one step cuts a corner
		}
		// The key frame may be at either end of the lowest step, or of one nearby that is much like it.
		from, to, floor := low, low+1, flatFloor*s.steps[low].Speed
		for from > max(low-reach, 0) && s.steps[from-1].Speed < floor {
			from--
		}
		for to < min(low+1+reach, n-1) && s.steps[to].Speed < floor {
			to++
		}
		if s.marks[to].from == 0 {
			s.marks[to] = mark{from, floor}
		}
	}
}

// slope returns the acceleration of some steps, as if all lasted alike.
func (s *stretch) slope(from, to int) float64 {
	n := float64(to - from)
	return 6 * ((s.moments[to]-s.moments[from])/(s.sums[to]-s.sums[from]) - float64(from+to-1)/2) / (n + 1)
}

// A course is what the speed has done since a span's first step.
type course struct {
	trend
	from   int
	passed int     // how many marks
	floor  float64 // the lowest of theirs
}

func newCourse(from int) course {
	return course{trend: trend{least: math.Inf(1)}, from: from, floor: math.Inf(1)}
}

// follow takes step k into a course.
func (s *stretch) follow(c *course, k int) {
	c.add(s.steady[k], s.top, s.plain)
	if mark := s.marks[k]; mark.from > c.from {
		c.passed, c.floor = c.passed+1, min(c.floor, mark.floor)
	}
}

// lasting returns the price of the faults that no further step can mend.
func (s *stretch) lasting(c *course, end int) (price float64) {
	if s.faithful && c.most > c.floor {
		price += missedPrice * float64(c.passed)
	}
	if s.faithful && c.rises && c.falls {
		price += untruePrice * float64(end-c.from)
	}
	return price
}

// passing returns the price of the other faults of a span that ends before a step.
func (s *stretch) passing(c *course, end int) (price float64) {
	if steps := s.steps[c.from:end]; !s.longEnough(steps, s.minSpan) && len(steps) < len(s.steps) {
		switch {
		case !s.brief || !s.longEnough(steps, briefest):
			return math.Inf(1)
		case c.rises != c.falls && s.longEnough(steps, s.minSpan/2):
			price = keyPrice
		default:
			price = shortPrice
		}
	}
	if !s.faithful || end-c.from < 2 {
		return price
	}
	const margin = 0.01
	slope := s.slope(c.from, end)
	even, half := slowing <= slope && slope <= quickening, (end-c.from)/2
	gain := s.sums[end] - s.sums[end-half] - (s.sums[c.from+half] - s.sums[c.from]) // of the second half over the first
	if c.rises && !c.falls && slope < quickening+margin || c.falls && !c.rises && slope > slowing-margin || !even && gain*slope <= 0 {
		price += untruePrice * float64(end-c.from)
	}
	if c.most <= c.floor && !even {
		price += missedPrice * float64(c.passed)
	}
	return price
}

// faults returns the price of all that is wrong with a span.
func (s *stretch) faults(from, end int) float64 {
	c := newCourse(from)
	for k := from; k < end; k++ {
		s.follow(&c, k)
	}
	return s.lasting(&c, end) + s.passing(&c, end)
}

package analysis

import (
	"math"
	"slices"
)

// The features of a speed are judged against the clip's top speed, its 95th percentile.
const (
	stillShare = 0.05 // of the top, under which nothing is taken to move
	hillShare  = 0.25 // of the top, which a hill reaches
	// flatFloor is how many times its lowest speed the floor of a valley may reach.
	flatFloor = 1.25
	// In seconds:
	shortestStill = 0.5
	shortestHill  = 0.1
	// rounding keeps a length of so many frames from falling just short of its time.
	rounding = 1 - 1e-6
)

// seconds returns how long some steps last.
func (m *Motion) seconds(steps []Step) float64 {
	return m.Times[steps[len(steps)-1].To] - m.Times[steps[0].From]
}

// topSpeed returns the speed that one frame in twenty exceeds.
func topSpeed(steps []Step) float64 {
	speeds := make([]float64, 0, steps[len(steps)-1].To)
	for _, step := range steps {
		for range step.To - step.From {
			speeds = append(speeds, step.Speed)
		}
	}
	slices.Sort(speeds)
	return speeds[len(speeds)*95/100]
}

// holdEnds returns, for each step that begins a hold, the step after its last; and 0 for the others.
// A hold is a run of repeated frames, or a long enough one of slow frames.
func (m *Motion) holdEnds(steps []Step, top float64) []int {
	ends := make([]int, len(steps))
	slow := func(s Step) bool { return s.Speed < stillShare*top }
	// A stir too brief for a span of its own, which stays slow, belongs to the hold beside it.
	stir := func(gap []Step) bool {
		return len(gap) == 0 || m.seconds(gap) < usualSpan*rounding && !slices.ContainsFunc(gap, func(s Step) bool { return s.Speed >= 2*stillShare*top })
	}
	last := -1 // the first step of the latest hold
	for from, to := 0, 0; from < len(steps); from = max(to, from+1) {
		for to = from; to < len(steps) && slow(steps[to]); {
			to++
		}
		if to == from || m.seconds(steps[from:to]) < shortestStill*rounding {
			continue
		}
		if last < 0 && stir(steps[:from]) {
			last = 0
		} else if last < 0 || !stir(steps[ends[last]:from]) {
			last = from
		}
		ends[last] = to
	}
	if last >= 0 && stir(steps[ends[last]:]) {
		ends[last] = len(steps)
	}
	for k := 0; k < len(steps); k = max(ends[k], k+1) {
		if ends[k] == 0 && steps[k].Speed == 0 {
			ends[k] = k + 1
		}
	}
	return ends
}

// A hill is the speed to one side of a low, as far as it is no lower.
type hill struct {
	reach int // in steps
	peak  float64
}

// hillsBefore returns the hill that leads to each speed. With ties, it goes on past an equal low.
func hillsBefore(speeds []float64, ties bool) []hill {
	hills := make([]hill, len(speeds))
	for k, low := range speeds {
		h := &hills[k]
		for i := k - 1; i >= 0 && (speeds[i] > low || ties && speeds[i] == low); i = k - 1 - h.reach {
			h.reach, h.peak = h.reach+1+hills[i].reach, max(h.peak, speeds[i], hills[i].peak)
		}
	}
	return hills
}

// valleys returns the steps that are under half of the hills on both sides.
func (m *Motion) valleys(steps []Step, top float64) (lows []int) {
	speeds := make([]float64, len(steps))
	for k, step := range steps {
		speeds[k] = step.Speed
	}
	before := hillsBefore(speeds, false)
	slices.Reverse(speeds)
	after := hillsBefore(speeds, true)
	slices.Reverse(after)
	for k, step := range steps {
		a, b := before[k], after[k]
		if peak := min(a.peak, b.peak); peak > 2*step.Speed && peak >= hillShare*top &&
			min(m.seconds(steps[k-a.reach:k]), m.seconds(steps[k+1:k+1+b.reach])) >= shortestHill*rounding {
			lows = append(lows, k)
		}
	}
	return lows
}

// steadySpeeds returns the speeds without jitter: each the median of those within reach steps.
// A reach of one is too coarse for that, since a hill may be three frames wide, so there only a
// lone spike is levelled.
func steadySpeeds(steps []Step, reach int) []float64 {
	steady, around := make([]float64, len(steps)), make([]float64, 0, 2*reach+1)
	change := func(a, b int) float64 {
		return math.Abs(steps[min(max(a, 0), len(steps)-1)].Speed - steps[min(max(b, 0), len(steps)-1)].Speed)
	}
	for k, step := range steps {
		from := max(0, min(k-reach, len(steps)-2*reach-1))
		around = around[:0]
		for _, s := range steps[from:min(from+2*reach+1, len(steps))] {
			around = append(around, s.Speed)
		}
		slices.Sort(around)
		steady[k] = around[len(around)/2]
		usual := max(change(k-2, k-1), change(k+1, k+2))
		if k == 0 || k == len(steps)-1 {
			usual *= 2 // having one side to judge by
		}
		if reach == 1 && math.Abs(step.Speed-steady[k]) < spike*usual {
			steady[k] = step.Speed
		}
	}
	return steady
}

// A trend says whether a speed has plainly risen or fallen, from any moment to a later one:
// by a share of the greater, or of a small hill.
type trend struct {
	least, most  float64
	rises, falls bool
}

func (t *trend) add(speed, top, share float64) {
	t.least, t.most = min(t.least, speed), max(t.most, speed)
	t.rises = t.rises || speed-t.least > share*max(speed, hillShare*top)
	t.falls = t.falls || t.most-speed > share*max(t.most, hillShare*top)
}

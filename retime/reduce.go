package retime

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/solve"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/bake"
)

// fineShare is the part of the budget spent on following a curved map before
// keys are dropped. The rest goes to the dropping, so the error counts once.
const fineShare = 1.0 / 16

// resampleReduced is resample with only the keys that the budgets need. The first
// and last keys stay, and so do those at the pinned source times.
func resampleReduced(channels []anim.Channel, budgets []float64, m *timeMap, pinned []float64) []anim.Channel {
	m = m.sharedBy(channels, bake.Groups(channels))
	out := resample(channels, budgets, m)
	droppable := func(s float64) bool {
		if len(pinned) == 0 {
			return true
		}
		_, found := slices.BinarySearch(pinned, s)
		return !found
	}
	parallel.For(len(channels), 20*(&anim.Clip{Channels: out}).Keys(), func(i int) {
		var reduced anim.Channel
		switch c, budget := channels[i], budgets[i]; {
		case c.Interpolation == anim.Cubic:
			reduced = newFitter(&c, budget, m).dropKeys(mapKeys(&c, m), droppable)
		case c.Interpolation == anim.Step || m.even:
			reduced = reduce(out[i], budget, droppable)
		default:
			fine := resample([]anim.Channel{c}, []float64{fineShare * budget}, m)[0]
			reduced = reduce(fine, (1-fineShare)*budget, droppable)
		}
		if len(reduced.Times) < len(out[i].Times) {
			out[i] = reduced
		}
	})
	return out
}

// reduce drops the keys of a LINEAR or STEP channel that it can do without.
func reduce(c anim.Channel, budget float64, droppable func(s float64) bool) anim.Channel {
	last := len(c.Times) - 1
	r := reducer{channel: &c, budget: budget, sine: math.Sin(min(budget, 1) / 2)}
	kept := make([]int, 1, last+1)
	for a, limit := 0, 0; a < last; kept = append(kept, a) {
		for limit <= a || limit < last && droppable(c.SourceTimes[limit]) {
			limit++
		}
		if c.Interpolation == anim.Step {
			a = r.holdFrom(a, limit)
		} else {
			a = solve.Furthest(a+1, limit, func(b int) bool { return r.spans(a, b) })
		}
	}
	if len(kept) <= last {
		c.Values = timebase.Pick(c.Values, c.Width, kept)
		c.Times, c.SourceTimes = timebase.Pick(c.Times, 1, kept), timebase.Pick(c.SourceTimes, 1, kept)
	}
	return c
}

type reducer struct {
	channel *anim.Channel
	budget  float64
	sine    float64 // of half the budget, as an angle
}

// holdFrom returns the first key after a, up to limit, that changes the value.
func (r *reducer) holdFrom(a, limit int) int {
	b := a + 1
	for b < limit && slices.Equal(r.channel.Value(a), r.channel.Value(b)) {
		b++
	}
	return b
}

// spans reports whether one segment can stand for those from key a to key b.
// The gap between two straight pieces is widest at an end, so keys alone are tested.
func (r *reducer) spans(a, b int) bool {
	c := r.channel
	width := c.Times[b] - c.Times[a]
	if width <= 0 {
		return true // inside a jump
	}
	if c.Property == anim.Rotation {
		return r.spansArc(a, b, width)
	}
	from, to := c.Value(a), c.Value(b)
	for k := a + 1; k < b; k++ {
		u, sum := (c.Times[k]-c.Times[a])/width, 0.0
		for i, v := range c.Value(k) {
			d := float64(from[i]) + u*(float64(to[i])-float64(from[i])) - float64(v)
			sum += d * d
		}
		if sum > r.budget*r.budget {
			return false
		}
	}
	return true
}

// widestTurn keeps a segment clear of a half turn, where rounding picks the way round.
const widestTurn = math.Pi - 0.01

func (r *reducer) spansArc(a, b int, width float64) bool {
	c := r.channel
	before, q, end := space.QOf(c.Values[4*a:]), space.QOf(c.Values[4*a+4:]), space.QOf(c.Values[4*b:])
	allowed := r.sine * r.sine
	if middle := (a + b) / 2; plainlyOff(before, space.QOf(c.Values[4*middle:]), end, (c.Times[middle]-c.Times[a])/width, r.sine) {
		return false
	}
	var arc space.Arc
	if arc.Set(before, end); arc.Turn() > widestTurn {
		return false
	}
	for k := a + 1; k < b; k++ {
		after := space.QOf(c.Values[4*k+4:])
		d := arc.Along((c.Times[k] - c.Times[a]) / width).Inverse().Mul(q).Axis()
		// Two arcs bulge apart between keys, by at most the secant of a quarter of the turn.
		if off := 2 * d.Dot(d); off > allowed*(1+math.Abs(q.Dot(before))) || off > allowed*(1+math.Abs(q.Dot(after))) {
			return false
		}
		before, q = q, after
	}
	return true
}

// plainlyOff reports, without a root or an angle, that q is further than some sine from a
// fraction of the way along an arc. Most tries end so. It says no wherever it is in doubt.
func plainlyOff(from, q, to space.Q, u, sine float64) bool {
	const near = 1e-6 // of a squared length to 1
	chord := to.Add(from.Scale(-1))
	square := chord.Dot(chord)
	if square > 0.1 || math.Abs(from.Dot(from)-1) > near || math.Abs(to.Dot(to)-1) > near {
		return false
	}
	// The chord's point is off the arc's by under a fiftieth of its length cubed.
	p := from.Add(chord.Scale(u))
	d := p.Inverse().Mul(q).Axis()
	return d.Dot(d) > 1.03*sine*sine+50*square*(square*square/2500+near*near)
}

package retime

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hugemem"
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
		_, found := slices.BinarySearch(pinned, s)
		return !found
	}
	fixed := func(c anim.Channel) []int {
		if len(pinned) == 0 {
			return nil
		}
		return fixedKeys(&c, droppable)
	}
	var arena hugemem.Arena
	parallel.For(len(channels), 20*(&anim.Clip{Channels: out}).Keys(), func(i int) {
		var reduced anim.Channel
		switch c, budget := channels[i], budgets[i]; {
		case c.Interpolation == anim.Cubic:
			reduced = newFitter(&c, budget, m).dropKeys(mapKeys(&c, m), droppable)
		case c.Interpolation == anim.Step || m.even:
			reduced = reduce(out[i], budget, fixed(out[i]), &arena)
		default:
			fine := resample([]anim.Channel{c}, []float64{fineShare * budget}, m)[0]
			reduced = reduce(fine, (1-fineShare)*budget, fixed(fine), &arena)
		}
		if len(reduced.Times) < len(out[i].Times) {
			out[i] = reduced
		}
	})
	return out
}

func fixedKeys(c *anim.Channel, droppable func(s float64) bool) (keys []int) {
	for k, s := range c.SourceTimes {
		if !droppable(s) {
			keys = append(keys, k)
		}
	}
	return keys
}

// reduce drops the keys of a LINEAR or STEP channel that it can do without, but no fixed one.
func reduce(c anim.Channel, budget float64, fixed []int, arena *hugemem.Arena) anim.Channel {
	last := len(c.Times) - 1
	r := reducer{channel: &c, budget: budget, sine: math.Sin(min(budget, 1) / 2)}
	kept, a := make([]int, 1, last+1), 0
	for _, limit := range append(fixed, last) {
		if a < limit && slices.Equal(c.Values[a*c.Width:limit*c.Width], c.Values[(a+1)*c.Width:(limit+1)*c.Width]) {
			kept, a = append(kept, limit), limit
		}
		for ; a < limit; kept = append(kept, a) {
			switch {
			case c.Interpolation == anim.Step:
				a = r.holdFrom(a, limit)
			case a+1 == limit || c.Property == anim.Rotation && r.plainlyNeeds(a+1):
				a++
			default:
				a = solve.Furthest(a+1, limit, func(b int) bool { return r.spans(a, b) })
			}
		}
	}
	if len(kept) <= last {
		c.Values = picked(arena, c.Values, c.Width, kept)
		c.Times, c.SourceTimes = picked(arena, c.Times, 1, kept), picked(arena, c.SourceTimes, 1, kept)
	}
	return c
}

func picked[T float32 | float64](arena *hugemem.Arena, values []T, stride int, kept []int) []T {
	if values == nil {
		return nil
	}
	return timebase.AppendPicked(hugemem.Room[T](arena, stride*len(kept)), values, stride, kept)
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

// plainlyNeeds reports, without a root or an angle, that a rotation's key is too far from the
// arc between its neighbours. Most tries end so. It says no wherever it is in doubt.
func (r *reducer) plainlyNeeds(k int) bool {
	const near = 1e-6 // of a squared length to 1
	times, values := r.channel.Times[k-1:k+2], r.channel.Values[4*k-4:4*k+8]
	from, q, to := space.QOf(values), space.QOf(values[4:]), space.QOf(values[8:])
	chord := to.Add(from.Scale(-1))
	square := chord.Dot(chord)
	if square > 0.1 || math.Abs(from.Dot(from)-1) > near || math.Abs(to.Dot(to)-1) > near || times[2] <= times[0] {
		return false
	}
	// The chord's point is off the arc's by under a fiftieth of its length cubed.
	p := from.Add(chord.Scale((times[1] - times[0]) / (times[2] - times[0])))
	along := p.Dot(q)
	return p.Dot(p)*q.Dot(q)-along*along > 1.03*r.sine*r.sine+50*square*(square*square*(1.0/2500)+near*near)+1e-14
}

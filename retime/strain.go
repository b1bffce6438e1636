package retime

import (
	"math"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
)

// Between dense keys the map is nearly straight, and a cubic segment needs only
// its tangents scaled. A bound on the error of that proves it for most segments,
// from work that is done on the map alone, once for all channels with those keys.

// A strain is how unevenly the map plays the interval after a key.
type strain struct {
	leave, arrive float64 // the map's slopes at the two ends
	// amount, times a segment's top speed per interval, bounds its error.
	amount float64
}

// strainsOf measures the intervals between keys at some source and output times.
func strainsOf(sources, times []float64, m *timeMap) []strain {
	const tangentWeight = 4.0 / 27 // the most that a Hermite tangent moves its curve
	strains := make([]strain, len(times)-1)
	parallel.Blocks(len(strains), 2048, 50*len(strains), func(_, from, to int) {
		for k := from; k < to; k++ {
			a, b := point{times[k], sources[k]}, point{times[k+1], sources[k+1]}
			strains[k].amount = math.Inf(1)
			if b.t-a.t <= m.instant() || b.s <= a.s {
				continue
			}
			leave, steepStart := m.slope(a, b)
			arrive, steepEnd := m.slope(b, a)
			if mean := (b.s - a.s) / (b.t - a.t); !steepStart && !steepEnd {
				uneven := math.Abs(leave/mean-1) + math.Abs(arrive/mean-1)
				strains[k] = strain{leave, arrive, m.bend(a, b)/(b.s-a.s) + tangentWeight*uneven}
			}
		}
	})
	return strains
}

// bearable reports whether the segment after key k surely stays within a budget
// when nothing but its tangents is changed.
func (s strain) bearable(c *anim.Channel, k int, budget float64) bool {
	// The derivative is a quadratic Bézier curve, no longer than its longest control.
	w, span := c.Width, c.Times[k+1]-c.Times[k]
	v := c.Values[(3*k+1)*w:]
	var first, middle, last float64
	for i := range w {
		out, in := span*float64(v[w+i]), span*float64(v[2*w+i])
		between := 3*(float64(v[3*w+i])-float64(v[i])) - out - in
		first, middle, last = first+out*out, middle+between*between, last+in*in
	}
	speed := math.Sqrt(max(first, middle, last))
	if c.Property != anim.Rotation {
		return speed*s.amount <= budget
	}
	// So slow a curve stays 3/4 long, where a distance d is an angle below 4.3 d.
	return speed <= 0.5 && 4.3*speed*s.amount <= budget && space.IsUnit(c.Value(k)) && space.IsUnit(c.Value(k+1))
}

package retime

import (
	"math"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
)

// An extent is the size of a channel's values.
type extent struct {
	spread    float64 // the widest range of one component
	magnitude float64 // the largest absolute value
}

func extentOf(c *anim.Channel) extent {
	if c.Property == anim.Rotation {
		return extent{1, 1}
	}
	var e extent
	stride, first := c.Stride(), c.Value(0)
	offset := (stride - c.Width) / 2
	for j := range c.Width {
		lo, hi := first[j], first[j]
		for i := offset + j; i < len(c.Values); i += stride {
			if v := c.Values[i]; v < lo {
				lo = v
			} else if v > hi {
				hi = v
			}
		}
		e.spread, e.magnitude = max(e.spread, float64(hi)-float64(lo)), max(e.magnitude, float64(hi), -float64(lo))
	}
	if c.Interpolation == anim.Cubic {
		e.includeSwings(c)
	}
	return e
}

// includeSwings allows for the size of the motion that the tangents alone make.
func (e *extent) includeSwings(c *anim.Channel) {
	cursor, value, slope := c.Cursor(), make([]float64, c.Width), make([]float64, c.Width)
	for k := range len(c.Times) - 1 {
		for _, u := range [...]float64{0.25, 0.75} {
			cursor.Slope(k, u, value, slope)
			for _, v := range value {
				e.magnitude = max(e.magnitude, math.Abs(v))
			}
		}
	}
}

// budgetOf returns the error that resampling may add to a source channel: the
// promised one, less room for rounding the new times and values to float32.
func budgetOf(c *anim.Channel, tolerance float64) float64 {
	if c.Property == anim.Discrete {
		return 0
	}
	e := extentOf(c)
	promised := max(tolerance*min(1, e.spread), noise*e.magnitude)
	if c.Property == anim.Angle {
		promised = max(tolerance*180/math.Pi, noise*e.magnitude)
	}
	return max(0.98*promised-1.5e-7*e.magnitude, 1e-30)
}

// difference returns the angle or the distance between two values of a channel.
func difference(c *anim.Channel, a, b []float64) float64 {
	if c.Property == anim.Rotation {
		return space.QuatOf(a).Angle(space.QuatOf(b))
	}
	return space.Distance(a, b)
}

// changes reports whether a channel strays from its value at one time by more
// than a margin before another.
func changes(c *anim.Channel, from, to, margin float64) bool {
	cursor := c.Cursor()
	start, value := make([]float64, c.Width), make([]float64, c.Width)
	cursor.At(from, start)
	k, _ := cursor.Seek(from)
	for ; from < to && k < len(c.Times); k++ {
		next := min(max(from, c.Times[k]), to)
		for _, u := range [...]float64{0.3, 0.7, 1} {
			if cursor.At(from+u*(next-from), value); difference(c, start, value) > margin {
				return true
			}
		}
		from = next
	}
	return false
}

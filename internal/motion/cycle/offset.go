package cycle

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/bake"
)

// spanning returns a channel that has keys at 0 and at some length.
func spanning(c anim.Channel, length float64) anim.Channel {
	if c.Times[len(c.Times)-1] < length {
		c = bake.HeldUntil(c, length)
	}
	if c.Times[0] > 0 {
		first := slices.Clone(c.Value(0))
		c.Times, c.Values = slices.Insert(slices.Clone(c.Times), 0, 0), slices.Concat(make([]float32, c.Stride()), c.Values)
		if copy(c.Value(0), first); c.Interpolation == anim.Cubic {
			clear(c.Values[c.Stride():][:c.Width])
		}
	}
	return c
}

// freedom returns how many numbers a change to a channel has. That of a rotation is a
// vector along its axis, as long as its angle.
func freedom(c *anim.Channel) int {
	if c.Property == anim.Rotation {
		return 3
	}
	return c.Width
}

// change returns what takes one value of a channel to another.
func change(c *anim.Channel, from, to []float64) []float64 {
	by := make([]float64, freedom(c))
	if c.Property != anim.Rotation {
		for i := range by {
			by[i] = to[i] - from[i]
		}
		return by
	}
	q := space.QuatOf(to).Mul(space.QuatOf(from).Inverse()).Near(space.NoRotation)
	if sine := (space.Vec{q[0], q[1], q[2]}).Len(); sine > 0 {
		*(*space.Vec)(by) = space.Vec{q[0], q[1], q[2]}.Scale(2 * math.Atan2(sine, q[3]) / sine)
	}
	return by
}

func turnBy(by []float64) space.Quat {
	angle := space.Vec(by).Len()
	if angle == 0 {
		return space.NoRotation
	}
	sin, cos := math.Sincos(angle / 2)
	return space.Quat{by[0] * sin / angle, by[1] * sin / angle, by[2] * sin / angle, cos}
}

// offset returns a channel with each key, and its tangents, changed by an amount that has some slope.
func offset(c anim.Channel, amount func(t float64, by, slope []float64)) anim.Channel {
	c.Values = slices.Clone(c.Values)
	by, slope, w := make([]float64, freedom(&c)), make([]float64, freedom(&c)), c.Width
	for k, t := range c.Times {
		amount(t, by, slope)
		value, tangents := c.Value(k), [][]float32(nil)
		if c.Interpolation == anim.Cubic {
			tangents = [][]float32{c.Values[3*k*w:][:w], c.Values[(3*k+2)*w:][:w]}
		}
		if c.Property == anim.Rotation {
			turn := turnBy(by)
			q := turn.Mul(space.QuatOf(value))
			for _, tangent := range tangents {
				turn.Mul(space.QuatOf(tangent)).Add(space.Quat{slope[0] / 2, slope[1] / 2, slope[2] / 2}.Mul(q)).Store(tangent)
			}
			q.Store(value)
			continue
		}
		for i := range value {
			value[i] = float32(float64(value[i]) + by[i])
			for _, tangent := range tangents {
				tangent[i] += float32(slope[i])
			}
		}
	}
	return c
}

func norm(v []float64) float64 { return space.Distance(v, make([]float64, len(v))) }

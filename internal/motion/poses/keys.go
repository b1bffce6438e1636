package poses

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
)

// Turned returns a rotation with one turn applied after it and another before. That is
// linear, so it is exact for any interpolation.
func Turned(c anim.Channel, after, before space.Quat) anim.Channel {
	c.Values = slices.Clone(c.Values)
	for v := range slices.Chunk(c.Values, 4) {
		after.Mul(space.QuatOf(v)).Mul(before).Store(v)
	}
	return c
}

// Moved returns a channel of vectors under a transform.
func Moved(c anim.Channel, m *space.Affine) anim.Channel {
	c.Values = slices.Clone(c.Values)
	for i := 0; i < len(c.Values); i += 3 {
		v := c.Values[i : i+3]
		p := m.Turn(space.Vec{float64(v[0]), float64(v[1]), float64(v[2])})
		if tangent := c.Interpolation == anim.Cubic && i/3%3 != 1; !tangent {
			p = p.Add(m.Column(3))
		}
		v[0], v[1], v[2] = float32(p[0]), float32(p[1]), float32(p[2])
	}
	return c
}

// Distance returns the angle or the distance between two values of a channel.
func Distance(c *anim.Channel, a, b []float64) float64 {
	if c.Property == anim.Rotation {
		return space.QuatOf(a).Angle(space.QuatOf(b))
	}
	return space.Distance(a, b)
}

// Mix writes the value that lies a share of the way from one to another.
func Mix(c *anim.Channel, dst, a, b []float64, share float64) {
	if c.Property == anim.Rotation {
		arc := space.NewArc(space.QuatOf(a), space.QuatOf(b))
		*(*space.Quat)(dst) = arc.At(share)
		return
	}
	for i := range dst {
		dst[i] = a[i] + share*(b[i]-a[i])
	}
}

// Follow returns a channel like c, with linear keys at some rising times and wherever
// else it needs them to be within a tolerance of a value. That is radians for a rotation,
// and otherwise a share of the value's range, or a distance if that exceeds 1.
func Follow(c anim.Channel, times []float64, tolerance float64, value func(t float64, dst []float64)) anim.Channel {
	at := func(t float64) []float64 {
		v := make([]float64, c.Width)
		value(t, v)
		return v
	}
	values, spread, size := make([][]float64, len(times)), 0.0, 0.0
	for k, t := range times {
		values[k] = at(t)
		spread, size = max(spread, space.Distance(values[k], values[0])), max(size, slices.Max(values[k]), -slices.Min(values[k]))
	}
	if c.Property == anim.Angle {
		tolerance *= 180 / math.Pi
	} else if c.Property != anim.Rotation {
		tolerance = max(tolerance*min(1, spread), 1e-6*size, 1e-12)
	}
	c.Interpolation, c.Times, c.Values, c.SourceTimes = anim.Linear, nil, nil, nil
	add := func(t float64, v []float64) {
		c.Times = append(c.Times, t)
		for _, x := range v {
			c.Values = append(c.Values, float32(x))
		}
	}
	line, instant := make([]float64, c.Width), 0.3*timebase.Slack*times[len(times)-1]
	var split func(start, end float64, from, to []float64)
	split = func(start, end float64, from, to []float64) {
		strays := func(u float64) bool {
			Mix(&c, line, from, to, u)
			return Distance(&c, line, at(start+u*(end-start))) > 0.9*tolerance
		}
		if end-start > instant && (strays(0.5) || strays(0.2) || strays(0.8)) {
			middle := at((start + end) / 2)
			split(start, (start+end)/2, from, middle)
			split((start+end)/2, end, middle, to)
		} else {
			add(end, to)
		}
	}
	add(times[0], values[0])
	for k := 1; k < len(times); k++ {
		split(times[k-1], times[k], values[k-1], values[k])
	}
	if c.Property == anim.Rotation {
		space.Align(c.Values)
	}
	return c
}

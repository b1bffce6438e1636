package anim

import (
	"sort"

	"github.com/taper/taper/internal/maths/space"
)

// A Cursor plays a channel. It remembers its place, so times that rise cost
// nothing to find, but any order is right. It is not safe for concurrent use.
type Cursor struct {
	channel *Channel
	key     int
	arc     space.Arc
	arcKey  int // the key that arc starts at, plus one
}

// Cursor returns a cursor at the start of the channel.
func (c *Channel) Cursor() Cursor { return Cursor{channel: c} }

// Seek returns the last key at or before t, or the first key, and how far t is
// from there to the next key, from 0 up to but not including 1.
func (r *Cursor) Seek(t float64) (key int, fraction float64) {
	times := r.channel.Times
	last := len(times) - 1
	if t <= times[0] {
		r.key = 0
		return 0, 0
	}
	if !(t < times[last]) {
		r.key = last
		return last, 0
	}
	k := r.key
	if t < times[k] || k+8 <= last && t >= times[k+8] {
		k = sort.Search(last, func(i int) bool { return times[i+1] > t })
	}
	for t >= times[k+1] {
		k++
	}
	r.key = k
	return k, (t - times[k]) / (times[k+1] - times[k])
}

// At writes the value at time t to dst, which has the channel's width. A
// rotation is of unit length.
func (r *Cursor) At(t float64, dst []float64) {
	c := r.channel
	k, u := r.Seek(t)
	switch {
	case u == 0 && c.Property == Rotation:
		space.QOf(c.Value(k)).Unit().Put(dst)
		return
	case u == 0 || c.Interpolation == Step:
		for i, v := range c.Value(k) {
			dst[i] = float64(v)
		}
	case c.Interpolation == Cubic:
		c.hermite(k, u, dst, nil)
	case c.Property == Rotation:
		r.arcAt(k).Along(u).Put(dst)
		return
	default:
		b := c.Value(k + 1)
		for i, a := range c.Value(k) {
			dst[i] = float64(a) + u*(float64(b[i])-float64(a))
		}
	}
	if c.Property == Rotation {
		space.QOf(dst).Unit().Put(dst)
	}
}

// Slope writes the value and its rate of change per second, at a fraction from
// 0 to 1 of the way from a key to the next. Unlike At it can tell the two sides
// of a key apart, and it leaves a cubic rotation at the length the curve gives.
func (r *Cursor) Slope(key int, fraction float64, value, slope []float64) {
	c := r.channel
	if key+1 == len(c.Times) || c.Interpolation == Step {
		for i, v := range c.Value(key) {
			value[i], slope[i] = float64(v), 0
		}
		return
	}
	perSecond := 1 / (c.Times[key+1] - c.Times[key])
	switch {
	case c.Interpolation == Cubic:
		c.hermite(key, fraction, value, slope)
	case c.Property == Rotation:
		arc := r.arcAt(key)
		*(*space.Quat)(value), *(*space.Quat)(slope) = arc.At(fraction), arc.Slope(fraction).Scale(perSecond)
	default:
		b := c.Value(key + 1)
		for i, a := range c.Value(key) {
			change := float64(b[i]) - float64(a)
			value[i], slope[i] = float64(a)+fraction*change, change*perSecond
		}
	}
}

func (r *Cursor) arcAt(key int) *space.Arc {
	if r.arcKey != key+1 {
		v := r.channel.Values[4*key:]
		r.arc.Set(space.QOf(v), space.QOf(v[4:]))
		r.arcKey = key + 1
	}
	return &r.arc
}

// hermite evaluates a cubic segment, and its slope unless that is nil. It works
// from the change between the keys, so that a hold is exactly still.
func (c *Channel) hermite(key int, u float64, value, slope []float64) {
	w, span := c.Width, c.Times[key+1]-c.Times[key]
	v := c.Values[(3*key+1)*w:]
	for i := range w {
		from, out, in := float64(v[i]), float64(v[w+i]), float64(v[2*w+i])
		change := float64(v[3*w+i]) - from
		value[i] = from + u*u*(3-2*u)*change + span*u*(1-u)*((1-u)*out-u*in)
		if slope != nil {
			slope[i] = 6*u*(1-u)*change/span + (1-u)*(1-3*u)*out + u*(3*u-2)*in
		}
	}
}

package bake

import (
	"slices"
	"sort"

	"github.com/taper/taper/anim"
)

// AppendKeyAt appends the numbers of a new key at a time that has none.
func AppendKeyAt(values []float32, c *anim.Channel, cursor *anim.Cursor, t float64, scratch []float64) []float32 {
	k, u := cursor.Seek(t)
	value, slope := scratch[:c.Width], scratch[c.Width:2*c.Width]
	if cursor.Slope(k, u, value, slope); u == 0 {
		clear(slope)
	}
	parts := [][]float64{value}
	if c.Interpolation == anim.Cubic {
		parts = [][]float64{slope, value, slope}
	} else if u == 0 || c.Interpolation == anim.Step || slices.Equal(c.Value(k), c.Value(k+1)) {
		return append(values, c.Value(k)...)
	}
	for _, part := range parts {
		for _, v := range part {
			values = append(values, float32(v))
		}
	}
	return values
}

// Trimmed returns the part of a channel from one time to another, starting at 0.
func Trimmed(c anim.Channel, from, to float64) anim.Channel {
	n, stride := len(c.Times), c.Stride()
	first := sort.SearchFloat64s(c.Times, from)
	end := sort.Search(n, func(i int) bool { return c.Times[i] > to })
	if from == 0 && end == n {
		return c
	}
	cutStart := first > 0 && (first == end || c.Times[first] > from)
	cutEnd := end < n && (first == end || c.Times[end-1] < to)
	if first == end && (from == to || first == 0 || first == n) {
		cutStart, cutEnd = true, false // one pose: nothing changes in what is kept
	}
	times, values := make([]float64, 0, end-first+2), c.Values[first*stride:end*stride]
	cursor, scratch := c.Cursor(), make([]float64, 2*c.Width)
	if cutStart {
		times = append(times, 0)
		values = append(AppendKeyAt(make([]float32, 0, len(values)+2*stride), &c, &cursor, from, scratch), values...)
	}
	for _, t := range c.Times[first:end] {
		times = append(times, t-from)
	}
	if cutEnd {
		times = append(times, to-from)
		if !cutStart {
			values = slices.Clip(values)
		}
		values = AppendKeyAt(values, &c, &cursor, to, scratch)
	}
	c.Times, c.Values = times, values
	return c
}

// WithKeysAt returns a channel that has a key at each of some rising times that
// falls among its own.
func WithKeysAt(c anim.Channel, at []float64) anim.Channel {
	var (
		times   []float64
		values  []float32
		copied  int
		cursor  = c.Cursor()
		scratch = make([]float64, 2*c.Width)
		stride  = c.Stride()
	)
	for _, t := range at {
		k, u := cursor.Seek(t)
		if u == 0 {
			continue
		}
		times = append(append(times, c.Times[copied:k+1]...), t)
		values = AppendKeyAt(append(values, c.Values[copied*stride:(k+1)*stride]...), &c, &cursor, t, scratch)
		copied = k + 1
	}
	if times != nil {
		c.Times, c.Values = append(times, c.Times[copied:]...), append(values, c.Values[copied*stride:]...)
	}
	return c
}

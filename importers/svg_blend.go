package importers

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/svg"
)

// blendChannel follows a lone "to" that starts from other animations with keys.
func blendChannel(b *svg.Blend, length, tolerance float64) anim.Channel {
	c := anim.Channel{Node: -1, Property: anim.Other, Interpolation: anim.Linear, Values: b.At(0, 0), Times: []float64{0}}
	c.Width = len(c.Values)
	add := func(t float64, value []float32) {
		if n := len(c.Times); t > c.Times[n-1] || !slices.Equal(value, c.Value(n-1)) {
			c.Times, c.Values = append(c.Times, max(t, c.Times[n-1]+1e-10*length)), append(c.Values, value...)
		}
	}
	var split func(from, to float64)
	split = func(from, to float64) {
		middle := (from + to) / 2
		start, end := b.At(from, middle), b.At(to, middle)
		strays := func(u float64) bool {
			for i, x := range b.At(from+u*(to-from), middle) {
				size := max(math.Abs(float64(start[i])), math.Abs(float64(end[i])))
				if math.Abs(float64(x-start[i])-u*float64(end[i]-start[i])) > max(0.9*tolerance*min(1, size), 1e-6*size, 1e-9) {
					return true
				}
			}
			return false
		}
		if to-from > 1e-6*length && (strays(0.5) || strays(0.2) || strays(0.8)) {
			split(from, middle)
			split(middle, to)
		} else {
			add(to, end)
		}
	}
	breaks := b.Breaks(length)
	for i, to := range breaks[1:] {
		add(breaks[i], b.At(breaks[i], (breaks[i]+to)/2))
		split(breaks[i], to)
	}
	return c
}

// Package rounding readies a retimed clip for compression: it says how far each
// channel may be rounded, and has channels share key times where that saves bytes.
package rounding

import "github.com/taper/taper/anim"

// Share is the part of the error allowed that goes to rounding. Retiming gets the rest.
const Share = 0.25

// finest is the part of a channel's magnitude that reading and retiming may spend, whatever the tolerance.
const finest = 1.1e-6

// A Budget has what a tolerance lets rounding do to the channels of a clip.
type Budget struct {
	tolerance float64
	source    map[drive]float64
}

// A drive is a property of a node.
type drive struct {
	node     int
	property anim.Property
}

// NewBudget takes the measure of a clip before it is retimed.
func NewBudget(clip *anim.Clip, tolerance float64) Budget {
	b := Budget{tolerance, map[drive]float64{}}
	for _, c := range clip.Channels {
		b.source[drive{c.Node, c.Property}] = of(&c, tolerance)
	}
	return b
}

// Allowed returns how far each channel of the retimed clip may move.
func (b Budget) Allowed(clip *anim.Clip) []float64 {
	allowed := make([]float64, len(clip.Channels))
	for i, c := range clip.Channels {
		allowed[i] = min(of(&c, b.tolerance), b.source[drive{c.Node, c.Property}])
	}
	return allowed
}

// of returns what the tolerance allows a channel, less what retiming may spend.
func of(c *anim.Channel, tolerance float64) float64 {
	spread, magnitude := 1.0, 1.0
	if c.Property != anim.Rotation {
		spread, magnitude = 0, 0
		for j := range c.Width {
			lo, hi := c.Value(0)[j], c.Value(0)[j]
			for k := range c.Times {
				lo, hi = min(lo, c.Value(k)[j]), max(hi, c.Value(k)[j])
			}
			spread, magnitude = max(spread, float64(hi)-float64(lo)), max(magnitude, float64(hi), -float64(lo))
		}
	}
	whole := tolerance * min(1, spread)
	return max(0, min(Share*whole, whole-finest*magnitude))
}

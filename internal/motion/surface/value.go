package surface

import (
	"slices"

	"github.com/taper/taper/anim"
)

// A Value is a number that a clip may change. The zero value is always 0.
type Value struct {
	// Rest and DrivenBy, which may be nil, are as a Morph's.
	Rest     float64
	DrivenBy func(c *anim.Channel) (component int, gain float64)

	from []Value
	work func([]float64) float64
}

// Fixed returns a value that no clip changes.
func Fixed(x float64) Value { return Value{Rest: x} }

// Derived returns a value that is worked out from others.
func Derived(work func([]float64) float64, from ...Value) Value { return Value{from: from, work: work} }

// Least returns the least of one or more values.
func Least(from ...Value) Value { return Derived(slices.Min[[]float64], from...) }

// Value returns what the offsets are multiplied by.
func (m *Morph) Value() Value {
	return Derived(func(x []float64) float64 { return m.Weight(x[0]) }, Value{Rest: m.Rest, DrivenBy: m.DrivenBy})
}

// Players returns, for one goroutine, each of some values over the time of a clip, and whether that drives it.
func Players(clip *anim.Clip, values []Value) (players []func(t float64) float64, driven []bool) {
	channels := weightChannels(clip)
	players, driven = make([]func(float64) float64, len(values)), make([]bool, len(values))
	for i := range values {
		players[i] = values[i].player(channels, &driven[i])
	}
	return players, driven
}

func (v *Value) player(channels []*anim.Channel, driven *bool) func(t float64) float64 {
	if v.work != nil {
		players, numbers := make([]func(float64) float64, len(v.from)), make([]float64, len(v.from))
		for i := range v.from {
			players[i] = v.from[i].player(channels, driven)
		}
		return func(t float64) float64 {
			for i, play := range players {
				numbers[i] = play(t)
			}
			return v.work(numbers)
		}
	}
	for i := len(channels) - 1; i >= 0 && v.DrivenBy != nil; i-- {
		if component, gain := v.DrivenBy(channels[i]); component >= 0 {
			*driven = true
			cursor, numbers := channels[i].Cursor(), make([]float64, channels[i].Width)
			return func(t float64) float64 {
				cursor.At(t, numbers)
				return numbers[component] * gain
			}
		}
	}
	return func(float64) float64 { return v.Rest }
}

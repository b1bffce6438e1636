package retime

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/solve"
	"github.com/taper/taper/internal/motion/bake"
)

// straighten turns cubics into LINEAR channels, and returns what is left of the
// budgets. It spends half, unless what follows is exact.
func straighten(channels []anim.Channel, budgets []float64, exact bool) ([]anim.Channel, []float64) {
	channels, budgets = slices.Clone(channels), slices.Clone(budgets)
	share := 0.5
	if exact {
		share = 0.9
	}
	parallel.For(len(channels), 200*(&anim.Clip{Channels: channels}).Keys(), func(i int) {
		if c := &channels[i]; c.Interpolation == anim.Cubic {
			// Errors are sampled, and the peak may lie between samples.
			*c = bare(bake.WithKeysAt(*c, corners(c, 0.9*share*budgets[i])))
			budgets[i] *= 1 - share
		}
	})
	shareTimes(channels)
	return channels, budgets
}

// corners returns the times between its keys at which a cubic needs more, for
// straight lines to follow it within a budget.
func corners(c *anim.Channel, budget float64) (times []float64) {
	const steps = 1 << 13 // the places for a corner between two keys
	w := c.Width
	line := anim.Channel{Property: c.Property, Interpolation: anim.Linear, Width: w, Times: []float64{0, 1}, Values: make([]float32, 2*w)}
	cursor, want, got := c.Cursor(), make([]float64, w), make([]float64, w)
	follows := func(from, to float64) bool {
		for end, t := range [...]float64{from, to} {
			cursor.At(t, want)
			for i, v := range want {
				line.Values[end*w+i] = float32(v)
			}
		}
		along := line.Cursor()
		for _, u := range [...]float64{0.5, 0.21, 0.79, 0.36, 0.64} {
			cursor.At(from+u*(to-from), want)
			if along.At(u, got); difference(c, got, want) > budget {
				return false
			}
		}
		return true
	}
	for k := range len(c.Times) - 1 {
		from, to := c.Times[k], c.Times[k+1]
		at := func(step int) float64 { return from + (to-from)*float64(step)/steps }
		for a := 0; a < steps && !follows(at(a), to); {
			if a = solve.Furthest(a+1, steps, func(b int) bool { return follows(at(a), at(b)) }); a < steps {
				times = append(times, at(a))
			}
		}
	}
	return times
}

package analysis

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A path that turns back at full speed, as linear keys make it, leaves no mark on the
// speed. So each frame also records whether the motion keeps its heading.

// onward is positive if a move follows on from the one before within about 75°, and grows with both.
func onward(dot, before, after float64) float64 { return dot - 0.25*before*after }

// A heading follows the moves of one channel.
type heading struct {
	move     []float64
	length   float64
	rotation bool
}

// turn takes the next move, which may change the sign of to, and returns how far it goes onward.
func (h *heading) turn(from, to []float64) float64 {
	if h.rotation && floats.Dot(from, to) < 0 {
		floats.Scale(-1, to) // the same rotation, by the short way
	}
	dot, square, before := 0.0, 0.0, h.length
	for i := range to {
		move := to[i] - from[i]
		dot, square, h.move[i] = dot+move*h.move[i], square+move*move, move
	}
	h.length = math.Sqrt(square)
	return onward(dot, before, h.length)
}

// corners returns the steps that set off in a new direction. Jitter does so time and
// again, or slowly, and is left out.
func (m *Motion) corners(steps []Step, top float64) (corners []int) {
	turns := func(k int) bool {
		return m.onward != nil && !m.drawn && k > 0 && k < len(steps) && steps[k].To == steps[k].From+1 && m.onward[steps[k].To] < 0
	}
	for k := range steps {
		if !turns(k) {
			continue
		}
		lone, fastest := true, [2]float64{}
		for side, way := range [2]int{-1, 1} {
			for i := k + side - 1; i >= 0 && i < len(steps) && m.seconds(steps[min(i, k):max(i+1, k)]) <= max(shortestHill, 2/m.FPS)/rounding; i += way {
				lone, fastest[side] = lone && (i == k || !turns(i)), max(fastest[side], steps[i].Speed)
			}
		}
		if lone && min(fastest[0], fastest[1]) > 2*stillShare*top {
			corners = append(corners, k)
		}
	}
	return corners
}

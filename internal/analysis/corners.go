package analysis

import (
	"gonum.org/v1/gonum/floats"
)

// A path that turns back at full speed, as linear keys make it, leaves no mark on the
// speed. So each frame also records whether the motion keeps its heading.

// onward is positive if a move follows on from the one before within about 75°, and grows with both.
func onward(dot, before, after float64) float64 { return dot - 0.25*before*after }

// A heading follows the moves of one channel. A frame's move may come in parts, around jumps.
type heading struct {
	move, before []float64
	rotation     bool
}

// add takes a part of this frame's move, and may change the sign of to.
func (h *heading) add(from, to []float64) {
	if h.rotation && floats.Dot(from, to) < 0 {
		floats.Scale(-1, to) // the same rotation, by the short way
	}
	floats.Add(h.move, to)
	floats.Sub(h.move, from)
}

// turn ends a frame, and returns how far its move goes onward from the last one made.
func (h *heading) turn() float64 {
	length := floats.Norm(h.move, 2)
	if length == 0 {
		return 0
	}
	on := onward(floats.Dot(h.move, h.before), floats.Norm(h.before, 2), length)
	h.move, h.before = h.before, h.move
	clear(h.move)
	return on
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

package analysis

import (
	"slices"

	"github.com/taper/taper/anim"
)

// A STEP key is either a drawing of animation on twos, whose step is the motion,
// or a jump amid smooth motion, which has no length, as in a retime.

// longestDrawing is how long, in seconds, stepped animation holds a pose: on fours at 24 fps.
const longestDrawing = 4.1 / 24

// jumpsOf returns in order the times at which a clip's STEP transforms change, or
// nil if any of them changes as often as stepped animation does.
func jumpsOf(clip *anim.Clip) (jumps []float64) {
	for i := range clip.Channels {
		c := &clip.Channels[i]
		if c.Interpolation != anim.Step || c.Node < 0 || c.Property == anim.Weights {
			continue
		}
		first, brief := len(jumps), 0
		for k := 1; k < len(c.Times); k++ {
			if slices.Equal(c.Value(k-1), c.Value(k)) {
				continue
			}
			if len(jumps) > first && c.Times[k]-jumps[len(jumps)-1] <= longestDrawing {
				brief++
			}
			jumps = append(jumps, c.Times[k])
		}
		if brief > 2 && 2*brief > len(jumps)-first {
			return nil
		}
	}
	slices.Sort(jumps)
	return slices.Compact(jumps)
}

// walk visits the moments from the frame before k to k itself: each side of any
// jump between them, and the frame. Moved is false on the far side of a jump.
func (m *Motion) walk(k int, jumps []float64, visit func(moment float64, moved bool)) {
	if k > 0 {
		next, at := slices.BinarySearch(jumps, m.moment(k-1))
		if at {
			next++
		}
		for ; next < len(jumps) && jumps[next] <= m.moment(k); next++ {
			visit(jumps[next]*(1-1e-12), true)
			visit(jumps[next], false)
		}
	}
	visit(m.moment(k), k > 0)
}

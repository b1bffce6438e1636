// Package restframe recognises the reference pose that some motion capture has
// as its frame 0.
package restframe

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

// Warning is for a request that treats a reference pose as motion.
const Warning = "frame 0 is far from the frames after it, and counts as motion; if it is a reference pose, add --keep-rest-frame"

// following is how many steps show the pace of the motion itself.
const following = 10

// Found reports whether a framed clip leaps from frame 0 by a visible part of the
// skeleton's size, and three times as far as in the next ten frames together. From a
// pose with most joints unturned, three times as far as in any one of them is enough.
func Found(nodes []anim.Node, clip *anim.Clip) bool {
	steps := min(int(math.Round(clip.Duration()*clip.FPS))-1, following)
	if !clip.Framed || steps < 1 {
		return false
	}
	rig, at := skeleton.NewRig(nodes, clip), make([]space.Vec, len(nodes))
	size, moves := 0.0, make([]float64, steps+2)
	for frame := range moves {
		rig.Pose(float64(frame) / clip.FPS)
		for i := range nodes {
			now := space.Vec(rig.Position(i))
			if moves[frame], at[i] = moves[frame]+now.Sub(at[i]).Len(), now; frame == 0 {
				size += now.Sub(rig.Position(0)).Len()
			}
		}
	}
	leap, after := moves[1], 0.0
	for _, move := range moves[2:] {
		after += move
	}
	return steps == following && leap > 0.02*size && leap > 3*after ||
		leap > 0.1*size && leap > 3*slices.Max(moves[2:]) && startsUnturned(clip)
}

// startsUnturned reports whether frame 0 turns most joints of a figure by less than
// 10°, and frame 1 turns more of them.
func startsUnturned(clip *anim.Clip) bool {
	var joints int
	var turned [2]int
	for i := range clip.Channels {
		if c := &clip.Channels[i]; c.Property == anim.Rotation && len(c.Times) > 1 {
			joints++
			for k := range turned {
				if math.Abs(float64(c.Value(k)[3])) < math.Cos(10*math.Pi/360) {
					turned[k]++
				}
			}
		}
	}
	return joints >= fewestJoints && 2*turned[0] < joints && turned[1] > turned[0]
}

// fewestJoints tells a figure from a prop, which may well snap into action.
const fewestJoints = 10

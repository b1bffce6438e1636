package moved

import (
	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

// A Start is where a node's origin is when its clip begins.
type Start struct {
	at space.Vec
	// slack is how far the float32 rounding of the joints above it can carry it.
	slack float64
}

// Starts poses a rig at time 0, and returns the starts of some of its nodes.
func Starts(rig *skeleton.Rig, all []anim.Node, nodes []int) []Start {
	const noise = 1e-6
	rig.Pose(0)
	starts := make([]Start, len(nodes))
	for i, node := range nodes {
		starts[i].at = rig.Position(node)
		for ; node >= 0; node = all[node].Parent {
			starts[i].slack = max(starts[i].slack, noise*space.Vec(rig.Position(node)).Len())
		}
	}
	return starts
}

// Left reports whether an origin has got to a place by motion, and not by the jitter of a joint that turns about itself.
func (s *Start) Left(at space.Vec) bool { return s.at.Sub(at).Len() > s.slack }

package skeleton_test

import (
	"fmt"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/skeleton"
)

// A shoulder turns 60° about z in two seconds, and carries a hand 2 units away.
func Example() {
	nodes := []anim.Node{anim.NewNode("Shoulder", -1), anim.NewNode("Hand", 0)}
	nodes[1].Translation = [3]float64{2, 0, 0}
	q := skeleton.Order{2}.Quaternion([]float64{60})
	raise := anim.Clip{Channels: []anim.Channel{{
		Node: 0, Property: anim.Rotation, Interpolation: anim.Linear, Width: 4,
		Times:  []float64{0, 2},
		Values: []float32{0, 0, 0, 1, 0, 0, float32(q[2]), float32(q[3])},
	}}}

	rig := skeleton.NewRig(nodes, &raise)
	rig.Pose(1)
	fmt.Printf("%.3f\n", rig.Position(1))
	// Output: [1.732 1.000 0.000]
}

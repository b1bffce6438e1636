package skeleton

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/taper/taper/anim"
)

func TestRigComposesThroughScaledParents(t *testing.T) {
	const hand, arm, root, prop = 0, 1, 2, 3 // children before their parents
	nodes := []anim.Node{anim.NewNode("hand", arm), anim.NewNode("arm", root), anim.NewNode("root", -1), anim.NewNode("prop", -1)}
	nodes[root].Rotation = [4]float64{0, 0, math.Sqrt2 / 2, math.Sqrt2 / 2} // x to y
	nodes[root].Scale = [3]float64{2, 3, 4}
	nodes[root].Translation = [3]float64{10, 0, 0}
	nodes[arm].Rotation = [4]float64{math.Sqrt2 / 2, 0, 0, math.Sqrt2 / 2} // y to z
	nodes[hand].Translation = [3]float64{0, 1, 0}
	clip := anim.Clip{Channels: []anim.Channel{{
		Node: arm, Property: anim.Translation, Interpolation: anim.Linear, Width: 3,
		Times: []float64{0, 2}, Values: []float32{0, 0, 0, 2, 0, 0},
	}}}
	want := [3][4]float64{{0, 0, 3, 10}, {2, 0, 0, 2}, {0, 4, 0, 4}}

	for name, rig := range map[string]*Rig{"all nodes": NewRig(nodes, &clip), "only the hand": NewRig(nodes, &clip, hand)} {
		rig.Pose(2)
		rig.Pose(1)
		for i, row := range rig.Matrix(hand) {
			if !floats.EqualApprox(row[:], want[i][:], 1e-12) {
				t.Errorf("%s: row %d is %v, want %v", name, i, row, want[i])
			}
		}
		if q := rig.Rotation(hand); !floats.EqualApprox(q[:], []float64{0.5, 0.5, 0.5, 0.5}, 1e-12) {
			t.Errorf("%s: rotation %v, want a third of a turn about the diagonal", name, q)
		}
	}

	rig := NewRig(nodes, &clip)
	for node, want := range map[int]bool{hand: true, arm: true, root: false, prop: false} {
		if rig.Moves(node) != want {
			t.Errorf("Moves(%s) = %v", nodes[node].Name, !want)
		}
	}
	if rest := NewRig(nodes, nil).Position(hand); !floats.EqualApprox(rest[:], []float64{10, 0, 4}, 1e-12) {
		t.Errorf("the hand rests at %v, want [10 0 4]", rest)
	}
}

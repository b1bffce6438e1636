package retime

import (
	"math/rand/v2"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
)

func TestObjectsMeasuredApartAddUp(t *testing.T) {
	const length = 10.0
	random, clip := rand.New(rand.NewPCG(1, 2)), &anim.Clip{}
	var nodes []anim.Node
	var measured []int
	for object := range 61 { // each with keys of its own, and a child; the last is still
		node := len(nodes)
		for _, parent := range []int{-1, node} {
			measured = append(measured, len(nodes))
			nodes = append(nodes, anim.Node{Parent: parent, Translation: [3]float64{1, 0, 0}, Rotation: space.NoRotation, Scale: [3]float64{1, 1, 1}})
		}
		at := func() []float64 {
			return []float64{3 * random.Float64(), 4 + 2*random.Float64(), 7 + 3*random.Float64()}
		}
		if object < 60 {
			clip.Channels = append(clip.Channels, travel(node, anim.Linear, at(), 0, 0, 0, random.Float32(), 1, 0, 0, 2, 1), spin(node, at(), 0, 100*random.Float64(), 20))
		}
	}
	keys := measureKeys(clip, length)
	parts := partsOf(nodes, clip, measured, len(keys))
	if len(parts) != 61 {
		t.Fatalf("%d parts, want one for each object", len(parts))
	}
	got, want := measureParts(nodes, parts, length), measureOrigins(nodes, clip, measured, keys)
	for s := 0.0; s <= length; s += 0.013 {
		near(t, "progress", got.at(s)/want.total(), want.at(s)/want.total(), wholePrecision)
	}
	if nodes, clip = capture(2000); partsOf(nodes, clip, []int{0, 1, 3, 4}, 2000) != nil {
		t.Error("a chain on shared keys is measured in parts, which spares nothing")
	}
}

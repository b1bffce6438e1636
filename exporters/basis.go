package exporters

import (
	"fmt"
	"math"
	"slices"

	"github.com/taper/taper/anim"
)

// A basis changes units and axes. It rewrites every node's own transform, so no
// scaled or turned parent is left above the skeleton.
type basis struct {
	scale float64
	zUp   bool
}

// change rewrites the x, y and z of a value, or of a tangent, as the change is
// linear. It reports whether float32 can hold the result.
func change[F float32 | float64](b basis, property anim.Property, v []F) bool {
	if b.zUp {
		// A quarter turn about x. It takes a rotation's axis along, and only swaps scales.
		if v[1], v[2] = v[2], v[1]; property != anim.Scale {
			v[2] = 0 - v[2]
		}
	}
	for i := 0; i < 3 && property == anim.Translation; i++ {
		x := float64(v[i]) * b.scale
		if math.Abs(x) > math.MaxFloat32 {
			return false
		}
		v[i] = F(x)
	}
	return true
}

func (b basis) overflow() error {
	return fmt.Errorf("at --unit-scale %v, lengths are too large for float32; use a smaller scale", b.scale)
}

func (b basis) nodes(nodes []anim.Node) ([]anim.Node, error) {
	nodes = slices.Clone(nodes)
	for i := range nodes {
		n := &nodes[i]
		change(b, anim.Rotation, n.Rotation[:])
		change(b, anim.Scale, n.Scale[:])
		if !change(b, anim.Translation, n.Translation[:]) {
			return nil, b.overflow()
		}
	}
	return nodes, nil
}

// values returns a channel's values in the new basis: its own, if they are the same.
func (b basis) values(c *anim.Channel) ([]float32, error) {
	if !b.zUp && (b.scale == 1 || c.Property != anim.Translation) {
		return c.Values, nil
	}
	values := slices.Clone(c.Values)
	for v := range slices.Chunk(values, c.Width) {
		if !change(b, c.Property, v) {
			return nil, b.overflow()
		}
	}
	return values, nil
}

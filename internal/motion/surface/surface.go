// Package surface holds the meshes of a file as its nodes move them, whatever its format.
package surface

import (
	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/space"
)

// A Mesh is one piece of surface, as one node shows it. Meshes may share their slices.
type Mesh struct {
	// Node holds the mesh, and moves it unless it has Bones.
	Node int
	// Positions has three numbers for each vertex, in the frame of Node or of the bind pose.
	Positions []float32

	// Each vertex of a skinned mesh has Influences entries in Joints, which are indices
	// into Bones, and in Weights, which are not negative and add up to 1.
	Bones      []Bone
	Influences int
	Joints     []uint32
	Weights    []float32

	Morphs []Morph

	// Look reads what it takes to draw the mesh, anew on each call. The warnings name what is missing.
	Look func() ([]Part, warning.List)
	// Like is equal in meshes whose Look gives the same, or is nil.
	Like any
}

// Vertices returns how many the mesh has.
func (m *Mesh) Vertices() int { return len(m.Positions) / 3 }

// A Bone moves vertices with a node.
type Bone struct {
	Node int
	// Bind takes a vertex into the node's frame.
	Bind space.Affine
}

// A Morph adds offsets, times a weight, to the positions before they are skinned.
type Morph struct {
	// Offsets has three numbers for each vertex, or is nil if it moves none.
	Offsets []float32
	// Rest is the weight while no channel drives it.
	Rest float64
	// DrivenBy returns which number of a channel's values is the weight, once multiplied
	// by gain; or -1.
	DrivenBy func(c *anim.Channel) (component int, gain float64)
	// Through, unless it is nil, makes the true weight a line through two or more points,
	// each a driven weight and the true one. It is for shapes with in-betweens.
	Through [][2]float64
}

// Weight returns what the offsets are multiplied by when Rest or a channel gives some weight.
func (m *Morph) Weight(driven float64) float64 {
	if m.Through == nil {
		return driven
	}
	k := 1
	for k < len(m.Through)-1 && m.Through[k][0] < driven {
		k++
	}
	a, b := m.Through[k-1], m.Through[k]
	return a[1] + (b[1]-a[1])*(driven-a[0])/(b[0]-a[0])
}

// A Source is the Source of a document that can have meshes.
type Source interface {
	// Surfaces reads them on the first call. The warnings name those that cannot be read.
	Surfaces() ([]Mesh, warning.List)
}

// Of returns the meshes of a document, in its units.
func Of(doc *anim.Document) ([]Mesh, warning.List) {
	if source, ok := doc.Source.(Source); ok {
		return source.Surfaces()
	}
	return nil, nil
}

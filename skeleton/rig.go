// Package skeleton turns channels into poses: world transforms through a
// hierarchy of joints, rotations to and from Euler angles, and the coordinates
// that tie a drawing to a 2-D skeleton.
package skeleton

import (
	"cmp"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
)

// A Rig poses a document's nodes by one clip. It is not safe for concurrent
// use; make one for each goroutine.
type Rig struct {
	joints  []joint // parents first
	drivers []driver
	// One of these has each node's place in joints, plus one: the map if the rig is a small part of its scene.
	slot   []int32
	sparse map[int]int32
}

type joint struct {
	parent      int // a place in joints, or -1
	moves       bool
	translation space.Vec
	rotation    space.Quat
	scale       space.Vec
	world       space.Affine
}

type driver struct {
	cursor anim.Cursor
	target []float64
}

// NewRig returns a rig in the rest pose. Parents must be in range and form no
// cycle, as the importers ensure. If only names some nodes, the rig poses just
// those and their ancestors. A nil clip moves nothing.
func NewRig(nodes []anim.Node, clip *anim.Clip, only ...int) *Rig {
	r := &Rig{joints: make([]joint, 0, cmp.Or(len(only), len(nodes)))}
	if len(only) > 0 && len(nodes) > 256*len(only) {
		r.sparse = map[int]int32{}
	} else {
		r.slot = make([]int32, len(nodes))
	}
	for _, node := range only {
		r.add(nodes, node)
	}
	if len(only) == 0 {
		for node := range nodes {
			r.add(nodes, node)
		}
	}
	if clip != nil {
		for i := range clip.Channels {
			r.connect(&clip.Channels[i])
		}
	}
	for i := range r.joints {
		j := &r.joints[i]
		j.moves = j.moves || j.parent >= 0 && r.joints[j.parent].moves
		r.place(j)
	}
	return r
}

func (r *Rig) add(nodes []anim.Node, node int) int {
	if node < 0 {
		return -1
	}
	if r.at(node) < 0 {
		n := &nodes[node]
		parent := r.add(nodes, n.Parent)
		if place := int32(len(r.joints)) + 1; r.sparse != nil {
			r.sparse[node] = place
		} else {
			r.slot[node] = place
		}
		r.joints = append(r.joints, joint{parent: parent, translation: n.Translation, rotation: n.Rotation, scale: n.Scale})
	}
	return r.at(node)
}

// at returns a node's place in joints, or -1.
func (r *Rig) at(node int) int {
	if uint(node) < uint(len(r.slot)) {
		return int(r.slot[node]) - 1
	}
	return int(r.sparse[node]) - 1
}

func (r *Rig) connect(c *anim.Channel) {
	if r.at(c.Node) < 0 {
		return
	}
	j := &r.joints[r.at(c.Node)]
	var target []float64
	switch c.Property {
	case anim.Translation:
		target = j.translation[:]
	case anim.Rotation:
		target = j.rotation[:]
	case anim.Scale:
		target = j.scale[:]
	default:
		return
	}
	j.moves = true
	r.drivers = append(r.drivers, driver{c.Cursor(), target})
}

func (r *Rig) place(j *joint) {
	if j.parent < 0 {
		j.world = space.Compose(j.translation, j.rotation, j.scale)
	} else {
		j.world.Place(&r.joints[j.parent].world, &j.translation, space.QOf(j.rotation[:]), &j.scale)
	}
}

// Pose sets the rig to time t of its clip, in seconds.
func (r *Rig) Pose(t float64) {
	for i := range r.drivers {
		d := &r.drivers[i]
		d.cursor.At(t, d.target)
	}
	for i := range r.joints {
		if j := &r.joints[i]; j.moves {
			r.place(j)
		}
	}
}

// Moves reports whether the clip drives a node or one of its ancestors.
func (r *Rig) Moves(node int) bool { return r.at(node) >= 0 && r.joints[r.at(node)].moves }

// Position returns the world position of a node's origin in the current pose.
func (r *Rig) Position(node int) [3]float64 { return r.joints[r.at(node)].world.Column(3) }

// Rotation returns a node's world rotation in the current pose, as a unit
// quaternion: the product of its own and its ancestors', scale aside.
func (r *Rig) Rotation(node int) [4]float64 {
	q := space.NoRotation
	for i := r.at(node); i >= 0; i = r.joints[i].parent {
		q = r.joints[i].rotation.Mul(q)
	}
	return q.Unit()
}

// Matrix returns the top three rows of a node's world matrix in the current pose.
func (r *Rig) Matrix(node int) [3][4]float64 { return r.joints[r.at(node)].world }

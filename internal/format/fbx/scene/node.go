package scene

import (
	"math"
	"slices"

	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

// A Part is a property that places a node.
type Part int

// The parts.
const (
	Translation Part = iota
	Rotation
	Scaling
	PreRotation
	PostRotation
	RotationOffset
	RotationPivot
	ScalingOffset
	ScalingPivot
	partCount
)

// PartNames are the names of the properties.
var PartNames = [partCount]string{
	"Lcl Translation", "Lcl Rotation", "Lcl Scaling", "PreRotation", "PostRotation", "RotationOffset", "RotationPivot", "ScalingOffset", "ScalingPivot",
}

// Parts are the values of those properties.
type Parts [partCount]space.Vec

// The ways in which a node inherits its parent's scale, by their InheritType.
const (
	byAxis      = 0 // axis by axis, after all rotations
	byMatrix    = 1
	compensated = 2 // all but the parent's own
)

// orders has each RotationOrder. FBX names the innermost axis first, and an Order the outermost.
var orders = []skeleton.Order{{2, 1, 0}, {1, 2, 0}, {0, 2, 1}, {2, 0, 1}, {1, 0, 2}, {0, 1, 2}}

// A Node is a model.
type Node struct {
	*Object
	Index  int
	Parent *Node
	Rest   Parts

	order skeleton.Order
	// turned says that the order and the rotations before and after count.
	turned  bool
	inherit int
}

// IsJoint reports whether the node is part of a skeleton.
func (n *Node) IsJoint() bool { return n.Kind == "LimbNode" || n.Kind == "Limb" || n.Kind == "Root" }

func (s *Scene) readNodes() error {
	for _, o := range s.Objects {
		if o.Name != "Model" {
			continue
		}
		n := &Node{Object: o, Index: len(s.Nodes), order: orders[0], turned: o.Number("RotationActive", 0) != 0, inherit: int(o.Number("InheritType", byAxis))}
		n.Rest[Scaling] = space.Vec{1, 1, 1}
		for part, name := range PartNames {
			if n.Rest[part] = o.Vector(name, n.Rest[part]); !(n.Rest[part].Len() < 1e30) {
				return s.Errorf(o.Record, "the %s of %q is %v; export the file again", name, o.Title, n.Rest[part])
			}
		}
		if order := o.Number("RotationOrder", 0); n.turned && order >= 0 && order < float64(len(orders)) {
			n.order = orders[int(order)]
		}
		s.Nodes, o.node = append(s.Nodes, n), n
	}
	for _, n := range s.Nodes {
		if i := slices.IndexFunc(n.Owners, func(l Link) bool { return l.Name == "Model" && l.Property == "" }); i >= 0 {
			n.Parent = n.Owners[i].node
		}
	}
	return nil
}

// quaternion returns the rotation of the angles about x, y and z, in degrees.
func quaternion(order skeleton.Order, v space.Vec) space.Quat {
	return order.Quaternion([]float64{v[order[0]], v[order[1]], v[order[2]]})
}

// angles undoes quaternion, with the solution nearest to some angles.
func angles(order skeleton.Order, q space.Quat, near space.Vec) (v space.Vec) {
	found := []float64{near[order[0]], near[order[1]], near[order[2]]}
	order.Nearest(q, found)
	for i, axis := range order {
		v[axis] = found[i]
	}
	return v
}

func times(a, b space.Vec) space.Vec { return space.Vec{a[0] * b[0], a[1] * b[1], a[2] * b[2]} }

// reciprocal takes a scale of nothing for a very small one.
func reciprocal(v space.Vec) space.Vec {
	for i, x := range v {
		v[i] = 1 / math.Copysign(max(math.Abs(x), 1e-6), x)
	}
	return v
}

// rotation returns the whole of a node's own rotation.
func (n *Node) rotation(p *Parts) space.Quat {
	q := quaternion(n.order, p[Rotation])
	if n.turned && p[PreRotation] != (space.Vec{}) {
		q = quaternion(orders[0], p[PreRotation]).Mul(q)
	}
	if n.turned && p[PostRotation] != (space.Vec{}) {
		q = q.Mul(quaternion(orders[0], p[PostRotation]).Inverse())
	}
	return q
}

// pivotShift returns how far the pivots and offsets move a node's origin.
func (n *Node) pivotShift(p *Parts) space.Vec {
	shift := p[RotationOffset].Add(p[RotationPivot])
	if arm := p[ScalingOffset].Add(p[ScalingPivot]).Sub(times(p[Scaling], p[ScalingPivot])).Sub(p[RotationPivot]); arm != (space.Vec{}) {
		return shift.Add(n.rotation(p).Rotate(arm))
	}
	return shift
}

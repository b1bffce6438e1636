package scene

import (
	"math"
	"slices"

	"github.com/taper/taper/internal/maths/space"
)

// A Rig is the scene's nodes as a hierarchy of plain transforms: scale, rotation,
// translation, with y up. FBX can pass scale on in ways that those cannot. Where
// that shows, a node gets a carrier above it, which moves it and undoes the
// parent's scale.
type Rig struct {
	*Scene
	// Carried lists those nodes. Their carriers follow the scene's own nodes, in this order.
	Carried []*Node
	carrier map[*Node]int
}

// NewRig returns the hierarchy that can show all of some takes. Its nodes must
// form no cycle.
func NewRig(s *Scene, takes []*Playback) *Rig {
	for _, p := range takes {
		p.connect()
	}
	r := &Rig{Scene: s, carrier: map[*Node]int{}}
	uneven := map[*Node]bool{}
	for _, n := range s.Nodes {
		if n.Parent == nil || n.inherit == byMatrix {
			continue
		}
		for _, above := range scaleChain(n.Parent) {
			if _, known := uneven[above]; !known {
				uneven[above] = isUneven(nil, above) || slices.ContainsFunc(takes, func(p *Playback) bool { return isUneven(p, above) })
			}
			if uneven[above] {
				r.carrier[n], r.Carried = len(s.Nodes)+len(r.Carried), append(r.Carried, n)
				break
			}
		}
	}
	return r
}

// scaleChain returns the nodes whose scales multiply along a node's own axes: it, and
// those that it inherits from axis by axis.
func scaleChain(n *Node) []*Node {
	chain := []*Node{n}
	for ; n.Parent != nil && n.inherit != byMatrix; n = n.Parent {
		if n.inherit != compensated {
			chain = append(chain, n.Parent)
		}
	}
	return chain
}

func isUneven(p *Playback, n *Node) bool {
	scale, last := p.reader(n, Scaling), 0.0
	for _, t := range append(KeyTimes(scale.splines()), 0) {
		for _, v := range [...]space.Vec{scale.at(t, On), scale.at((t+last)/2, On)} {
			if max(math.Abs(v[0]-v[1]), math.Abs(v[0]-v[2])) > 1e-5*v.Len() {
				return true
			}
		}
		last = t
	}
	return false
}

// KeyTimes returns, in order and once each, the times at which any spline has a key.
func KeyTimes(splines []Spline) (all []float64) {
	lists := 0
	for i, s := range splines {
		if i == 0 || !slices.EqualFunc(s, splines[i-1], func(a, b Key) bool { return a.Time == b.Time }) {
			for k := range s {
				all = append(all, s[k].Time)
			}
			lists++
		}
	}
	if lists > 1 {
		slices.Sort(all)
	}
	return slices.Compact(all)
}

// Len returns the number of nodes, with the carriers.
func (r *Rig) Len() int { return len(r.Nodes) + len(r.Carried) }

// Node returns the scene's node for an index, and whether the index is of its carrier.
func (r *Rig) Node(index int) (n *Node, carries bool) {
	if index < len(r.Nodes) {
		return r.Nodes[index], false
	}
	return r.Carried[index-len(r.Nodes)], true
}

// Parent returns the index of a node's parent, or -1.
func (r *Rig) Parent(index int) int {
	n, carries := r.Node(index)
	if carrier, carried := r.carrier[n]; carried && !carries {
		return carrier
	} else if n.Parent == nil {
		return -1
	}
	return n.Parent.Index
}

// A Motion is the translation, the rotation or the scale of a node over time. It
// is for one goroutine.
type Motion struct {
	// At returns a rotation, or a vector in the first three numbers.
	At func(t float64, side Side) space.Quat
	// Splines are those that it follows, and Driven says that the take gives it a value at all.
	Splines []Spline
	Driven  bool
}

func (m *Motion) follow(r *reader) *reader {
	m.Splines, m.Driven = append(m.Splines, r.splines()...), m.Driven || len(r.feeds) > 0
	return r
}

// parts returns a function that gives a node's parts, of which only some are played.
func (m *Motion) parts(p *Playback, n *Node, played ...Part) func(float64, Side) *Parts {
	parts := n.Rest
	var readers []*reader
	for _, part := range played {
		if r := m.follow(p.reader(n, part)); len(r.feeds) > 0 {
			readers = append(readers, r)
		}
	}
	return func(t float64, side Side) *Parts {
		for _, r := range readers {
			parts[r.part] = r.at(t, side)
		}
		return &parts
	}
}

// scales returns a function that gives the product of some nodes' scales.
func (m *Motion) scales(p *Playback, nodes ...*Node) func(float64, Side) space.Vec {
	readers := make([]*reader, len(nodes))
	for i, n := range nodes {
		readers[i] = m.follow(p.reader(n, Scaling))
	}
	return func(t float64, side Side) space.Vec {
		product := space.Vec{1, 1, 1}
		for _, r := range readers {
			product = times(product, r.at(t, side))
		}
		return product
	}
}

func vector(v space.Vec) space.Quat { return space.Quat{v[0], v[1], v[2]} }

// Motion returns the Translation, Rotation or Scaling of a node in a take, or at
// rest if that is nil.
func (r *Rig) Motion(p *Playback, index int, part Part) *Motion {
	n, carries := r.Node(index)
	_, carried := r.carrier[n]
	m := &Motion{}
	switch {
	case part == Translation && carried != carries:
		m.At = func(float64, Side) space.Quat { return space.Quat{} }
	case part == Translation:
		r.translate(m, p, n)
	case part == Rotation && carries:
		m.At = func(float64, Side) space.Quat { return space.NoRotation }
	case part == Rotation:
		parts, upright := m.parts(p, n, Rotation, PreRotation, PostRotation), r.uprightOf(n)
		m.At = func(t float64, side Side) space.Quat { return upright.Mul(n.rotation(parts(t, side))) }
	default:
		r.scale(m, p, n, carried, carries)
	}
	return m
}

// uprightOf returns the turn that a node takes on for the sake of the axes: only a root does.
func (r *Rig) uprightOf(n *Node) space.Quat {
	if n.Parent == nil {
		return r.upright
	}
	return space.NoRotation
}

func (r *Rig) translate(m *Motion, p *Playback, n *Node) {
	played := []Part{Translation, RotationOffset}
	for _, pivot := range []Part{RotationPivot, ScalingOffset, ScalingPivot} {
		if n.Rest[pivot] != (space.Vec{}) || len(p.reader(n, pivot).feeds) > 0 {
			played = []Part{Translation, Rotation, Scaling, PreRotation, PostRotation, RotationOffset, RotationPivot, ScalingOffset, ScalingPivot}
		}
	}
	parts := m.parts(p, n, played...)
	m.At = func(t float64, side Side) space.Quat {
		now := parts(t, side)
		v := now[Translation].Add(n.pivotShift(now))
		if n.Parent == nil && (r.upright != space.NoRotation || r.handedness < 0) {
			v = r.upright.Rotate(v).Scale(r.handedness)
		}
		return vector(v)
	}
}

func (r *Rig) scale(m *Motion, p *Playback, n *Node, carried, carries bool) {
	own, undone, sign := []*Node{n}, []*Node(nil), 1.0
	switch {
	case carries:
		own, undone = nil, scaleChain(n.Parent)
	case carried:
		own = scaleChain(n)
	case n.Parent == nil:
		sign = r.handedness
	case n.inherit == compensated:
		undone = []*Node{n.Parent}
	}
	over, under := m.scales(p, own...), m.scales(p, undone...)
	m.At = func(t float64, side Side) space.Quat {
		return vector(times(over(t, side), reciprocal(under(t, side))).Scale(sign))
	}
}

// Package figure finds the stick figure in a document: which nodes make its
// skeleton, which links between them are bones, and how it looks from a side.
package figure

import (
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/fbx/scene"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/skeleton"
)

// EndSiteKey is the member of a glTF node's extras that marks a BVH End Site.
const EndSiteKey = "bvhEndSite"

// A Figure is a forest of joints, in depth-first order.
type Figure []Joint

// A Joint is a node that belongs to a figure.
type Joint struct {
	// Node is an index into the document's nodes.
	Node int
	// Parent is an index into the figure, or -1.
	Parent int
	// Leaf says that no joint has this one as its parent.
	Leaf bool
	// End says that the joint only marks the tip of its parent, as an End Site does.
	End bool
	// Bone says that the link from the parent is part of a body, and is drawn.
	Bone bool
	Side Side
}

// Of returns the figure that a clip moves. In a glTF that is the animated nodes,
// the joints of their skins or VRMA humanoid, and the nodes that join them, and in
// an FBX likewise. In any other document it is every node.
func Of(doc *anim.Document, clip *anim.Clip) Figure {
	b := builder{doc: doc, children: Children(doc.Nodes), driven: make([]bool, len(doc.Nodes)), changes: make([]bool, len(doc.Nodes)), rig: skeleton.NewRig(doc.Nodes, clip)}
	for i := range clip.Channels {
		if c := &clip.Channels[i]; poses.IsTransform(c) {
			b.driven[c.Node], b.changes[c.Node] = true, b.changes[c.Node] || len(c.Times) > 1
		}
	}
	b.findMembers()
	for i := range doc.Nodes {
		if doc.Nodes[i].Parent < 0 {
			b.add(i, -1)
		}
	}
	b.findBones(clip)
	return b.figure
}

// Children returns the children of each node.
func Children(nodes []anim.Node) [][]int {
	children := make([][]int, len(nodes))
	for i := range nodes {
		if parent := nodes[i].Parent; parent >= 0 {
			children[parent] = append(children[parent], i)
		}
	}
	return children
}

// Nodes returns the node of each joint.
func (f Figure) Nodes() []int {
	nodes := make([]int, len(f))
	for i := range f {
		nodes[i] = f[i].Node
	}
	return nodes
}

type builder struct {
	doc      *anim.Document
	rig      *skeleton.Rig
	children [][]int
	// For each node: a channel drives it; one with several keys does; it is wanted
	// for itself; it or a descendant is wanted.
	driven, changes, member, leads []bool
	figure                         Figure
}

func (b *builder) findMembers() {
	nodes := b.doc.Nodes
	b.member, b.leads = make([]bool, len(nodes)), make([]bool, len(nodes))
	switch source := b.doc.Source.(type) {
	case *original.GLTF:
		b.findGLTFMembers(source)
	case *original.FBX:
		b.findFBXMembers(source)
	}
	all := !slices.Contains(b.member, true)
	for i := range nodes {
		b.member[i] = b.member[i] || all && !nodes[i].Control
		for n := i; b.member[i] && n >= 0 && !b.leads[n]; n = nodes[n].Parent {
			b.leads[n] = true
		}
	}
}

func (b *builder) findGLTFMembers(source *original.GLTF) {
	nodes := b.doc.Nodes
	for i := range nodes {
		b.member[i] = b.driven[i] && !nodes[i].Control
	}
	still := !slices.Contains(b.member, true)
	var humanoid []*jsontree.Value // a VRMA has this in place of a skin
	for _, bone := range source.Root.Get("extensions", "VRMC_vrm_animation", "humanoid", "humanBones").Members() {
		humanoid = append(humanoid, bone.Get("node"))
	}
	skeletons := [][]*jsontree.Value{humanoid}
	for _, skin := range source.List("skins") {
		skeletons = append(skeletons, skin.Get("joints").Items())
	}
	for _, items := range skeletons {
		var joints []int
		for _, item := range items {
			if node := item.Index(); node >= 0 && node < len(nodes) {
				joints = append(joints, node)
			}
		}
		if still || slices.ContainsFunc(joints, b.rig.Moves) {
			for _, node := range joints {
				b.member[node] = true
			}
		}
	}
	for i := range nodes {
		b.member[i] = b.member[i] || b.isEnd(i) && b.member[nodes[i].Parent]
	}
}

// findFBXMembers takes the skeletons that move, or all if none does, and any other
// node that moves by itself.
func (b *builder) findFBXMembers(source *original.FBX) {
	tops, moves := make([]*scene.Node, len(source.Nodes)), map[*scene.Node]bool{}
	for i, n := range source.Nodes {
		if b.member[i] = b.changes[i]; n.IsJoint() {
			for tops[i] = n; tops[i].Parent != nil && tops[i].Parent.IsJoint(); {
				tops[i] = tops[i].Parent
			}
			moves[tops[i]] = moves[tops[i]] || b.rig.Moves(i)
		}
	}
	still := !slices.Contains(b.member, true)
	for i, top := range tops {
		b.member[i] = b.member[i] || top != nil && (still || moves[top])
	}
	for i, n := range source.Carried {
		carrier := len(source.Nodes) + i
		b.member[n.Index] = b.member[n.Index] || b.changes[carrier]
		b.member[carrier] = b.member[n.Index]
	}
}

// add appends the joints at and below a node. Above the first member or fork
// there is nothing to join, so those nodes are passed over.
func (b *builder) add(node, parent int) {
	if !b.leads[node] {
		return
	}
	branches := 0
	for _, child := range b.children[node] {
		if b.leads[child] {
			branches++
		}
	}
	if parent >= 0 || b.member[node] || branches > 1 {
		j := Joint{Node: node, Parent: parent, Leaf: branches == 0, End: parent >= 0 && b.isEnd(node), Side: sideOf(b.doc.Nodes[node].Name)}
		if j.Side == Centre && parent >= 0 {
			j.Side = b.figure[parent].Side
		}
		parent, b.figure = len(b.figure), append(b.figure, j)
	}
	for _, child := range b.children[node] {
		b.add(child, parent)
	}
}

// isEnd knows an End Site by its source, or by the name that Taper and Blender
// give one.
func (b *builder) isEnd(node int) bool {
	n := &b.doc.Nodes[node]
	if n.Parent < 0 || b.driven[node] || len(b.children[node]) > 0 {
		return false
	}
	switch source := b.doc.Source.(type) {
	case *original.BVH:
		return node < len(source.Joints) && source.Joints[node].EndSite
	case *original.GLTF:
		if source.Root.Get("nodes").At(node).Get("extras", EndSiteKey).Raw() == "true" {
			return true
		}
	}
	return strings.EqualFold(n.Name, b.doc.Nodes[n.Parent].Name+"_End")
}

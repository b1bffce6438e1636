// Package moved finds the nodes of a scene that a clip has to do with.
package moved

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/lineage"
)

// Nodes returns, in order, the nodes whose transforms some channels drive and those
// below them. Work on these alone spares a clip the rest of a large scene.
func Nodes(nodes []anim.Node, channels []anim.Channel) (moved []int) {
	for i := range channels {
		if c := &channels[i]; c.Node >= 0 && c.Node < len(nodes) && (c.Property == anim.Translation || c.Property == anim.Rotation || c.Property == anim.Scale) {
			moved = append(moved, c.Node)
		}
	}
	if children := lineage.Of(nodes); children != nil {
		return withDescendants(moved, children)
	}
	const unknown, still, moving = 0, 1, 2
	states := make([]uint8, len(nodes))
	for _, node := range moved {
		states[node] = moving
	}
	moved = moved[:0]
	for i := range nodes {
		top := i
		for states[top] == unknown && nodes[top].Parent >= 0 {
			top = nodes[top].Parent
		}
		state := max(states[top], still)
		for n := i; n != top; n = nodes[n].Parent {
			states[n] = state
		}
		if state == moving {
			moved = append(moved, i)
		}
	}
	return moved
}

func withDescendants(queue []int, children lineage.Children) []int {
	seen := map[int]bool{}
	for i := 0; i < len(queue); i++ {
		if node := queue[i]; !seen[node] {
			seen[node], queue = true, append(queue, children[node]...)
		}
	}
	slices.Sort(queue)
	return slices.Compact(queue)
}

// Hold makes work on a clip of a large scene take time in proportion to the nodes that it
// moves. The document's nodes must not be written into until release.
func Hold(doc *anim.Document) (release func()) {
	if len(doc.Clips) < 16 || doc.CheckNodes() != nil {
		return func() {}
	}
	return lineage.Hold(doc.Nodes, func(n *anim.Node) int { return n.Parent })
}

// A Part is a clip on no more of a hierarchy than it needs.
type Part struct {
	Nodes    []anim.Node
	Channels []anim.Channel
	// Origins has the index of each node in the whole hierarchy, in order.
	Origins []int
}

// PartOf returns the part that has the nodes that some channels drive or move, one
// more node unless that is -1, and all above them.
func PartOf(nodes []anim.Node, channels []anim.Channel, also int) *Part {
	p := &Part{Channels: slices.Clone(channels)}
	needed, seen := append(Nodes(nodes, channels), also), map[int]bool{}
	for i := range channels {
		needed = append(needed, channels[i].Node)
	}
	for _, node := range needed {
		for ; node >= 0 && !seen[node]; node = nodes[node].Parent {
			seen[node], p.Origins = true, append(p.Origins, node)
		}
	}
	slices.Sort(p.Origins)
	p.Nodes = make([]anim.Node, len(p.Origins))
	for i, node := range p.Origins {
		p.Nodes[i] = nodes[node]
		p.Nodes[i].Parent = p.Index(nodes[node].Parent)
	}
	for i := range p.Channels {
		p.Channels[i].Node = p.Index(channels[i].Node)
	}
	return p
}

// Index returns where the part has a node of the whole hierarchy, or -1.
func (p *Part) Index(node int) int {
	if i, found := slices.BinarySearch(p.Origins, node); found {
		return i
	}
	return -1
}

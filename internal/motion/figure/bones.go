package figure

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/poses"
)

// How far a joint may slide in its parent's frame, as a share of their greatest
// distance, before the link is a tether and not a bone. The stricter limit is for
// a root on the floor that only carries the hips.
const (
	mostSlide        = 0.5
	mostCarriedSlide = 0.01
)

func (b *builder) findBones(clip *anim.Clip) {
	slides, lengths := make([]float64, len(b.doc.Nodes)), make([]float64, len(b.doc.Nodes))
	for i := range lengths {
		lengths[i] = space.Vec(b.doc.Nodes[i].Translation).Len()
	}
	for i := range clip.Channels {
		if c := &clip.Channels[i]; poses.IsTransform(c) && c.Property == anim.Translation {
			slides[c.Node], lengths[c.Node] = slide(c)
		}
	}
	f := b.figure
	branches, inBody := make([]int, len(f)), make([]bool, len(f))
	for _, j := range f {
		if j.Parent >= 0 {
			branches[j.Parent]++
		}
	}
	for i, j := range f {
		if j.Parent < 0 {
			continue
		}
		limit, above := mostSlide, f[j.Parent].Node
		if !inBody[j.Parent] && branches[j.Parent] == 1 {
			limit = mostCarriedSlide
		}
		f[i].Bone = slides[j.Node] <= limit && (inBody[j.Parent] || b.member[above])
		inBody[i] = f[i].Bone && (inBody[j.Parent] || branches[j.Parent] > 1 || b.rig.Moves(above))
		if !inBody[j.Parent] && !f[i].Bone {
			// What hangs from a tether starts the body; all above it is scaffolding.
			for k := j.Parent; k >= 0 && branches[k] == 1; k = f[k].Parent {
				f[k].Bone = false
			}
		}
	}
	f.dropPointBodies(lengths)
}

// dropPointBodies unlinks each body whose bones all have no length, so that it
// is drawn as a lone node.
func (f Figure) dropPointBodies(lengths []float64) {
	top, solid := make([]int, len(f)), make([]bool, len(f))
	for i, j := range f {
		if top[i] = i; j.Bone {
			top[i] = top[j.Parent]
			solid[top[i]] = solid[top[i]] || lengths[j.Node] > 0
		}
	}
	for i := range f {
		f[i].Bone = f[i].Bone && solid[top[i]]
	}
}

// slide returns a translation's greatest length, and its range as a share of that.
func slide(c *anim.Channel) (share, longest float64) {
	var box Box
	for k := 0; k < len(c.Times); k += 1 + len(c.Times)/1000 {
		v := c.Value(k)
		p := space.Vec{float64(v[0]), float64(v[1]), float64(v[2])}
		box.Add(p)
		longest = max(longest, p.Len())
	}
	if longest == 0 {
		return 0, 0
	}
	return box.Size() / longest, longest
}

// Unfolded returns the nodes in a rest pose that shows the bones as a clip does.
// A bone whose own rest is far from where its channel holds it, as when an OFFSET
// is zero, takes its longest key.
func (f Figure) Unfolded(nodes []anim.Node, clip *anim.Clip) []anim.Node {
	nodes = slices.Clone(nodes)
	isBone := make([]bool, len(nodes))
	for _, j := range f {
		isBone[j.Node] = j.Bone
	}
	for i := range clip.Channels {
		c := &clip.Channels[i]
		if !poses.IsTransform(c) || c.Property != anim.Translation || !isBone[c.Node] {
			continue
		}
		var longest space.Vec
		for k := range c.Times {
			v := c.Value(k)
			if p := (space.Vec{float64(v[0]), float64(v[1]), float64(v[2])}); p.Len() > longest.Len() {
				longest = p
			}
		}
		if longest.Sub(nodes[c.Node].Translation).Len() > mostSlide*longest.Len() {
			nodes[c.Node].Translation = longest
		}
	}
	return nodes
}

// Strokes returns lines that draw each bone once, as lists of joints. All bones
// of a stroke are of the side of its last joint. A leaf with no bone is a stroke
// by itself.
func (f Figure) Strokes() [][]int {
	var strokes [][]int
	for i, j := range f {
		last := len(strokes) - 1
		switch {
		case !j.Bone && j.Leaf:
			strokes = append(strokes, []int{i})
		case !j.Bone:
		case j.Parent == i-1 && f[j.Parent].Bone && f[j.Parent].Side == j.Side:
			strokes[last] = append(strokes[last], i)
		default:
			strokes = append(strokes, []int{j.Parent, i})
		}
	}
	return strokes
}

package cycle

import (
	"cmp"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/poses"
)

// fewestJoints is how many moving nodes make a jointed figure, which has a size of its own.
const fewestJoints = 4

// findFigures finds the figures that travel beside the root's, and what follows each. A
// figure has at least a quarter of the nodes of the largest, so a loose foot or a prop is none.
func (g *Gait) findFigures() {
	carried := make([]int, len(g.Nodes))
	moves := make([]bool, len(g.Nodes))
	for _, node := range g.moving() {
		moves[node] = true
		for n := node; n >= 0; n = g.Nodes[n].Parent {
			carried[n]++
		}
	}
	var tops []int
	for i := range g.Clip.Channels {
		if c := &g.Clip.Channels[i]; poses.IsTransform(c) && c.Property == anim.Translation {
			tops = append(tops, c.Node)
		}
	}
	slices.SortStableFunc(tops, func(a, b int) int { return cmp.Compare(carried[b], carried[a]) })
	var found []figure
	whole := g.Size
	if g.Root >= 0 {
		found = append(found, figure{Root: g.Root, Size: whole})
	}
	for _, node := range tops {
		if 4*carried[node] < carried[tops[0]] {
			break
		}
		if g.inLineWith(found, node) {
			continue
		}
		way := g.way(node)
		if way == 0 {
			continue
		}
		// Figures that stand far apart make too large a whole for any to have been taken for the root.
		size, parent := g.sizeBelow(node, carried[node]), g.Nodes[node].Parent
		apart := size < whole/2 && way > leastGoing*size && (parent < 0 || !moves[parent])
		if way > leastTravel*size && (g.Root >= 0 || apart) {
			found = append(found, figure{Root: node, Size: size})
		}
	}
	if len(found) == 0 {
		return
	}
	if len(found) > 1 {
		found[0].Size = g.sizeBelow(found[0].Root, carried[found[0].Root])
	}
	g.figure, g.others = found[0], found[1:]
	for _, node := range poses.Followers(g.Nodes, g.Clip, g.Root, g.Up, g.Length) {
		if !g.inLineWith(g.others, node) {
			g.Followers = append(g.Followers, node)
		}
	}
	for i := range g.others {
		if f := &g.others[i]; carried[f.Root] >= fewestJoints {
			for _, node := range poses.Followers(g.Nodes, g.Clip, f.Root, g.Up, g.Length) {
				if !g.inLineWith(found, node) {
					g.adopt(f, node)
				}
			}
		}
	}
}

// inLineWith reports whether a node is the root of one of some figures, or above or below one.
func (g *Gait) inLineWith(figures []figure, node int) bool {
	return slices.ContainsFunc(figures, func(f figure) bool {
		return poses.Carries(g.Nodes, f.Root, node) || poses.Carries(g.Nodes, node, f.Root)
	})
}

// adopt makes a node the follower of a figure, unless it follows a nearer one.
func (g *Gait) adopt(f *figure, node int) {
	at := func(node int) poses.Stance { return poses.StanceAt(g.Nodes, g.Clip, node, 0) }
	if owner := g.figureOf(node); owner != nil {
		i := slices.Index(owner.Followers, node)
		if i < 0 || at(owner.Root).At.Sub(at(node).At).Len() <= at(f.Root).At.Sub(at(node).At).Len() {
			return
		}
		owner.Followers = slices.Delete(owner.Followers, i, i+1)
	}
	f.Followers = append(f.Followers, node)
}

// sizeBelow returns the size of what a node carries or, if that is too few nodes to have one, of everything.
func (g *Gait) sizeBelow(node, carried int) float64 {
	if carried < fewestJoints {
		return g.Size
	}
	var own anim.Clip
	for i := range g.Clip.Channels {
		if c := &g.Clip.Channels[i]; poses.IsTransform(c) && poses.Carries(g.Nodes, node, c.Node) {
			own.Channels = append(own.Channels, *c)
		}
	}
	return cmp.Or(poses.Size(g.Nodes, &own), g.Size)
}

// way returns how far over the ground a node's own translation takes it by the end.
func (g *Gait) way(node int) float64 {
	var first, last space.Vec
	cursor := g.Clip.Channels[poses.Find(g.Clip.Channels, node, anim.Translation)].Cursor()
	cursor.At(0, first[:])
	if cursor.At(g.Length, last[:]); first == last {
		return 0
	}
	frame := poses.ParentFrame(g.Nodes, g.Clip, node)
	return g.flat(frame.Turn(last.Sub(first))).Len()
}

// Figures returns a gait for each figure that travels, the root's first. All have the whole clip.
func (g *Gait) Figures() (figures []*Gait) {
	for _, f := range append([]figure{g.figure}, g.others...) {
		if one := *g; f.Root >= 0 {
			one.figure, one.others = f, nil
			figures = append(figures, &one)
		}
	}
	return figures
}

// figureOf returns the figure that carries a node, or nil.
func (g *Gait) figureOf(node int) *figure {
	for ; node >= 0; node = g.Nodes[node].Parent {
		if g.leads(node) {
			return &g.figure
		}
		for i := range g.others {
			if g.others[i].leads(node) {
				return &g.others[i]
			}
		}
	}
	return nil
}

// leads reports whether a node is the root or a follower.
func (f *figure) leads(node int) bool {
	return f.Root >= 0 && (node == f.Root || slices.Contains(f.Followers, node))
}

// Carries reports whether a node is the root or a follower, or below one.
func (g *Gait) Carries(node int) bool { return g.figureOf(node) == &g.figure }

// own returns the moving nodes that are no other figure's.
func (g *Gait) own() []int {
	return slices.DeleteFunc(g.moving(), func(node int) bool {
		f := g.figureOf(node)
		return f != nil && f != &g.figure
	})
}

// Travellers returns the roots and their followers.
func (g *Gait) Travellers() (nodes []int) {
	for _, f := range g.Figures() {
		nodes = append(append(nodes, f.Root), f.Followers...)
	}
	return nodes
}

// Package cycle makes motion repeat: it finds a stretch whose ends match, closes the
// seam, takes the travel out, and measures the speed over the ground.
package cycle

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/skeleton"
)

// A Gait is a clip on its nodes, with what is known of how it gets about.
type Gait struct {
	Nodes []anim.Node
	Clip  *anim.Clip
	// Length is the clip's, which its keys may not reach, and Step that of a frame.
	Length, Step float64
	// Root is the node that travels, or -1, and Up the axis that the ground lies across.
	Root, Up int
	// Followers go with the root though they are not below it, as feet that are keyed apart do.
	Followers []int
	// Size is the figure's, and above 0.
	Size float64
}

// NewGait finds the root of some channels, unless one is given.
func NewGait(nodes []anim.Node, channels []anim.Channel, length, rate float64, root, up int) *Gait {
	g := &Gait{Nodes: nodes, Clip: &anim.Clip{Channels: channels}, Length: length, Root: root, Up: up}
	if g.Step = min(1/cmp.Or(rate, timebase.DefaultRate), length/8); root < 0 {
		g.Root = poses.Root(nodes, up, g.Clip)
	}
	if g.Size = poses.Size(nodes, g.Clip); g.Size == 0 && g.Root >= 0 {
		path := g.rootPath(g.times(64))
		for _, p := range path {
			g.Size = max(g.Size, p.Sub(path[0]).Len()/4)
		}
	}
	if g.Size = cmp.Or(g.Size, 1); g.Root >= 0 {
		g.Followers = poses.Followers(nodes, g.Clip, g.Root, up, length)
	}
	return g
}

// With returns the gait of the same figure with other channels.
func (g Gait) With(channels []anim.Channel) *Gait {
	g.Clip = &anim.Clip{Channels: channels}
	return &g
}

// times returns at least some evenly spaced times over the clip, and one for each frame up to a bound.
func (g *Gait) times(least int) []float64 {
	const most = 200_000
	steps := least
	if g.Step > 0 {
		steps = int(min(max(math.Round(g.Length/g.Step), float64(least)), most))
	}
	times := make([]float64, steps+1)
	for k := range times {
		times[k] = g.Length * float64(k) / float64(steps)
	}
	return times
}

func (g *Gait) rootPath(times []float64) []space.Vec {
	rig, path := skeleton.NewRig(g.Nodes, g.Clip, g.Root), make([]space.Vec, len(times))
	for k, t := range times {
		rig.Pose(t)
		path[k] = rig.Position(g.Root)
	}
	return path
}

// moving returns the nodes whose places the clip changes.
func (g *Gait) moving() (nodes []int) {
	rig := skeleton.NewRig(g.Nodes, g.Clip)
	for i := range g.Nodes {
		if rig.Moves(i) && !g.Nodes[i].Control {
			nodes = append(nodes, i)
		}
	}
	return nodes
}

func (g *Gait) flat(v space.Vec) space.Vec {
	v[g.Up] = 0
	return v
}

// Stride returns the move over the ground from the clip's start to its end.
func (g *Gait) Stride() poses.Stride {
	if g.Root < 0 {
		return poses.Stride{Up: g.Up}
	}
	return poses.StrideBetween(poses.StanceAt(g.Nodes, g.Clip, g.Root, 0), poses.StanceAt(g.Nodes, g.Clip, g.Root, g.Length), g.Up)
}

// Seam returns the farthest that a node is from its first place at the end, the root's travel aside.
func (g *Gait) Seam() (farthest float64) {
	first, last := skeleton.NewRig(g.Nodes, g.Clip), skeleton.NewRig(g.Nodes, g.Clip)
	first.Pose(0)
	last.Pose(g.Length)
	stride := g.Stride()
	for _, node := range g.moving() {
		at := space.Vec(first.Position(node))
		if g.carries(node) {
			at = space.AxisAngle(g.Up, stride.Turn).Rotate(at).Add(stride.Shift)
		}
		farthest = max(farthest, at.Sub(last.Position(node)).Len())
	}
	return farthest
}

// carries reports whether a node is the root or a follower, or below one.
func (g *Gait) carries(node int) bool {
	return slices.ContainsFunc(g.Travellers(), func(above int) bool { return poses.Carries(g.Nodes, above, node) })
}

// Travellers returns the root, if there is one, and its followers.
func (g *Gait) Travellers() []int {
	if g.Root < 0 {
		return nil
	}
	return append([]int{g.Root}, g.Followers...)
}

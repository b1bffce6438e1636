package poses

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

// Up returns the axis that --source-up names.
func Up(name string) int {
	if name == "z" {
		return 2
	}
	return 1
}

// Size returns how far apart the nodes that a clip moves are at its start.
func Size(nodes []anim.Node, clip *anim.Clip) float64 {
	rig := skeleton.NewRig(nodes, clip)
	rig.Pose(0)
	var low, high space.Vec
	first := true
	for i := range nodes {
		if p := rig.Position(i); rig.Moves(i) && !nodes[i].Control {
			for axis, x := range p {
				if first {
					low[axis], high[axis] = x, x
				}
				low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
			}
			first = false
		}
	}
	return high.Sub(low).Len()
}

// leastTravel is the share of a figure's size that tells travel from sway.
const leastTravel = 0.1

// Root returns the topmost node that travels over the ground in any of some clips, or -1.
// A limb that is keyed apart from its body, as a foot often is, is never the root.
func Root(nodes []anim.Node, up int, clips ...*anim.Clip) int {
	root, least := -1, math.MaxInt
	for _, clip := range clips {
		size, limb := Size(nodes, clip), limbs(nodes, clip)
		for i := range clip.Channels {
			c, depth := &clip.Channels[i], 0
			if !IsTransform(c) || c.Property != anim.Translation {
				continue
			}
			for n := c.Node; n >= 0; n = nodes[n].Parent {
				depth++
			}
			if depth < least && !limb(c.Node) && reach(nodes, c, up) > leastTravel*size {
				root, least = c.Node, depth
			}
		}
	}
	return root
}

// limbs returns a test for the nodes that are on a branch with far less of what moves than another has.
func limbs(nodes []anim.Node, clip *anim.Clip) func(node int) bool {
	rig, carried := skeleton.NewRig(nodes, clip), make([]int, len(nodes))
	for i := range nodes {
		for n := i; n >= 0 && rig.Moves(i) && !nodes[i].Control; n = nodes[n].Parent {
			carried[n]++
		}
	}
	largestChild := make([]int, len(nodes)+1) // by parent, from -1
	for i := range nodes {
		largestChild[nodes[i].Parent+1] = max(largestChild[nodes[i].Parent+1], carried[i])
	}
	return func(node int) bool {
		for n := node; n >= 0; n = nodes[n].Parent {
			if largestChild[nodes[n].Parent+1] > 2*carried[n] {
				return true
			}
		}
		return false
	}
}

// Followers returns the topmost nodes outside a root that go where it goes over a clip of some length.
func Followers(nodes []anim.Node, clip *anim.Clip, root, up int, length float64) (followers []int) {
	first, last := skeleton.NewRig(nodes, clip), skeleton.NewRig(nodes, clip)
	first.Pose(0)
	last.Pose(length)
	way := func(node int) space.Vec {
		v := space.Vec(last.Position(node)).Sub(first.Position(node))
		v[up] = 0
		return v
	}
	led := way(root)
	if led.Len() <= leastTravel*Size(nodes, clip) {
		return nil
	}
	follows := func(node int) bool { return node == root || way(node).Sub(led).Len() < led.Len()/2 }
	for i := range clip.Channels {
		c := &clip.Channels[i]
		if !IsTransform(c) || c.Property != anim.Translation || c.Node == root || !follows(c.Node) {
			continue
		}
		above := nodes[c.Node].Parent
		for above >= 0 && !follows(above) {
			above = nodes[above].Parent
		}
		if above < 0 && !slices.Contains(followers, c.Node) && !Carries(nodes, c.Node, root) {
			followers = append(followers, c.Node)
		}
	}
	return followers
}

// Carries reports whether a node is another, or above it.
func Carries(nodes []anim.Node, above, node int) bool {
	for node >= 0 && node != above {
		node = nodes[node].Parent
	}
	return node >= 0
}

// reach returns how far over the ground a translation takes its node from where it starts.
func reach(nodes []anim.Node, c *anim.Channel, up int) (farthest float64) {
	frame, first := ParentFrame(nodes, nil, c.Node), c.Value(0)
	for k := range c.Times {
		v := c.Value(k)
		step := frame.Turn(space.Vec{float64(v[0] - first[0]), float64(v[1] - first[1]), float64(v[2] - first[2])})
		step[up] = 0
		farthest = max(farthest, step.Len())
	}
	return farthest
}

// ParentFrame returns the world matrix of a node's parent at the start of a clip, or at rest.
func ParentFrame(nodes []anim.Node, clip *anim.Clip, node int) space.Affine {
	parent := nodes[node].Parent
	if parent < 0 {
		return space.Identity
	}
	rig := skeleton.NewRig(nodes, clip, parent)
	rig.Pose(0)
	return rig.Matrix(parent)
}

// A Stance is where a node is in the world, and how it is turned.
type Stance struct {
	At     space.Vec
	Turned space.Quat
}

// StanceAt returns a node's at a time of a clip.
func StanceAt(nodes []anim.Node, clip *anim.Clip, node int, t float64) Stance {
	rig := skeleton.NewRig(nodes, clip, node)
	rig.Pose(t)
	return Stance{rig.Position(node), rig.Rotation(node)}
}

// A Stride is a move over the ground: a turn about the up axis, and then a shift.
type Stride struct {
	Up    int
	Turn  float64
	Shift space.Vec
}

// StrideBetween returns the one that puts a node over where it is in another stance, facing that way.
func StrideBetween(from, to Stance, up int) Stride {
	s := Stride{Up: up}
	// A node that has tumbled faces no way in particular.
	if q := to.Turned.Mul(from.Turned.Inverse()); q[up]*q[up]+q[3]*q[3] > 0.5 {
		s.Turn = math.Remainder(2*math.Atan2(q[up], q[3]), 2*math.Pi)
	}
	s.Shift = to.At.Sub(space.AxisAngle(up, s.Turn).Rotate(from.At))
	s.Shift[up] = 0
	return s
}

// Take returns a clip's channels with a node, and all below it, moved by the stride.
func (s Stride) Take(nodes []anim.Node, clip *anim.Clip, node int) []anim.Channel {
	channels, frame := slices.Clone(clip.Channels), ParentFrame(nodes, clip, node)
	local, back := space.Compose(s.Shift, space.AxisAngle(s.Up, s.Turn), space.Vec{1, 1, 1}), frame.Inverse()
	var move space.Affine
	move.SetProduct(&local, &frame)
	move.SetProduct(&back, &move)
	i := Drive(&channels, nodes, node, anim.Translation)
	channels[i] = Moved(channels[i], &move)
	if s.Turn != 0 {
		_, turn, _ := move.Decompose()
		i = Drive(&channels, nodes, node, anim.Rotation)
		channels[i] = Turned(channels[i], turn, space.NoRotation)
	}
	return channels
}

package exporters

import (
	"slices"
	"sync"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/figure"
	"github.com/taper/taper/skeleton"
)

// A jointTrack is a joint's motion in the frame of its parent, in a skeleton
// that has no scale and whose rest pose has no rotation.
type jointTrack struct {
	offset space.Vec
	// positions has one for each frame, or is nil if the joint stays at its offset.
	positions []space.Vec
	strays    sync.Once
	// turns has each frame's rotation, until its three angles take its place.
	turns []space.Quat
}

func (t *jointTrack) position(frame int) space.Vec {
	if t.positions == nil {
		return t.offset
	}
	return t.positions[frame]
}

func (t *jointTrack) angles(frame int) space.Vec { return space.Vec(t.turns[frame][:3]) }

// settle makes an offset of a position that differs from the rest pose but never changes.
func (t *jointTrack) settle(slack float64) {
	if t.positions != nil && !slices.ContainsFunc(t.positions, func(p space.Vec) bool { return p.Sub(t.positions[0]).Len() > slack }) {
		t.offset, t.positions = t.positions[0], nil
	}
}

// trackJoints works back from world transforms, so that whatever lies above or
// between the joints, they end up where the source has them.
func trackJoints(nodes []anim.Node, fig figure.Figure, t *take, slack float64) []jointTrack {
	members, frames := fig.Nodes(), len(t.frames)
	orient := orientation(nodes)
	rest := skeleton.NewRig(nodes, nil, members...)
	tracks, unbind := make([]jointTrack, len(fig)), make([]space.Quat, len(fig))
	for i, j := range fig {
		tracks[i].offset = rest.Position(j.Node)
		if j.Parent >= 0 {
			tracks[i].offset = tracks[i].offset.Sub(rest.Position(members[j.Parent]))
		}
		unbind[i], tracks[i].turns = orient(rest, j.Node).Inverse(), make([]space.Quat, frames)
	}
	work := 16 * frames * len(fig)
	parallel.Blocks(frames, 512, work, func(_, from, to int) {
		rig, world := skeleton.NewRig(nodes, &t.Clip, members...), make([]space.Quat, len(fig))
		for frame := from; frame < to; frame++ {
			rig.Pose(t.frames[frame])
			for i, j := range fig {
				world[i] = orient(rig, j.Node).Mul(unbind[i])
				p, q := space.Vec(rig.Position(j.Node)), world[i]
				if j.Parent >= 0 {
					back := world[j.Parent].Inverse()
					p, q = back.Rotate(p.Sub(rig.Position(members[j.Parent]))), back.Mul(q)
				}
				track := &tracks[i]
				if track.turns[frame] = q; p.Sub(track.offset).Len() > slack {
					track.strays.Do(func() { track.positions = slices.Repeat([]space.Vec{track.offset}, frames) })
					track.positions[frame] = p
				}
			}
		}
	})
	parallel.For(len(fig), work, func(i int) {
		tracks[i].settle(slack)
		var angles space.Vec // each frame starts from the last, which keeps the curves continuous
		for frame, q := range tracks[i].turns {
			newOrder.Nearest(q, angles[:])
			copy(tracks[i].turns[frame][:], angles[:])
		}
	})
	return tracks
}

// orientation returns the way to read world rotations. A negative scale turns
// all that is below it, which only the matrix shows; but the product of the
// rotations also survives a scale of zero, so it serves wherever it can.
func orientation(nodes []anim.Node) func(rig *skeleton.Rig, node int) space.Quat {
	if !slices.ContainsFunc(nodes, func(n anim.Node) bool { return slices.Min(n.Scale[:]) < 0 }) {
		return func(rig *skeleton.Rig, node int) space.Quat { return rig.Rotation(node) }
	}
	return func(rig *skeleton.Rig, node int) space.Quat {
		m := space.Affine(rig.Matrix(node))
		_, q, _ := m.Decompose()
		return q
	}
}

package original

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/fbx/scene"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
)

// Tracing returns the tolerance that the file was read with.
func (f *FBX) Tracing() float64 { return f.Tolerance }

// RoleOf reports whether a channel is a curve that moves nodes, and how.
func (f *FBX) RoleOf(c *anim.Channel) (surface.Role, bool) {
	h, ok := c.Source.(FBXCurve)
	if !ok || h.File != f {
		return surface.Role{}, false
	}
	target := h.track().Target()
	n := f.Placed(target)
	if n == nil {
		return surface.Role{Node: -1}, target.Object != nil && target.Name == "AnimationLayer"
	}
	role := surface.Role{Node: n.Index, Property: anim.Translation}
	switch scene.Part(slices.Index(scene.PartNames[:], target.Property)) {
	case scene.Rotation, scene.PreRotation, scene.PostRotation:
		role.Property = anim.Rotation
	case scene.Scaling:
		role.Property = anim.Scale
	default:
		role.Node, _ = h.Feeds()
	}
	role.Arm = n.Rest[scene.RotationPivot].Len() + n.Rest[scene.ScalingOffset].Len() + 2*n.Rest[scene.ScalingPivot].Len()
	return role, true
}

// Compose plays each take with the curves that some channels hold.
func (f *FBX) Compose(channels []anim.Channel) surface.Composition {
	splines := map[int]map[int]scene.Spline{}
	for i := range channels {
		if _, moves := f.RoleOf(&channels[i]); moves {
			h := channels[i].Source.(FBXCurve)
			if splines[h.Take] == nil {
				splines[h.Take] = map[int]scene.Spline{}
			}
			splines[h.Take][h.Track] = scene.PlainSpline(&channels[i])
		}
	}
	rig, takes := scene.RigWith(f.Scene, f.Carried), map[int]*scene.Playback{}
	for take, own := range splines {
		takes[take] = scene.Replay(f.Takes[take], own)
	}
	return func(c *anim.Channel) func(float64) space.Quat {
		p := takes[f.takeBehind(c)]
		if p == nil {
			return nil
		}
		m := rig.Motion(p, c.Node, poseParts[c.Property])
		return func(t float64) space.Quat { return m.At(t, scene.On) }
	}
}

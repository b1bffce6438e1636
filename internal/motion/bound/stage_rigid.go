package bound

import (
	"math"
	"slices"

	"github.com/taper/taper/internal/maths/space"
)

// A rigidStage is a stage for a part with rigid joints. Their error is then a turn and a shift of
// the whole world, which is the same for all that is true below them.
type rigidStage struct {
	*block
	bones []bone
	path  [][]drift // by depth

	joint, kind int
	limit       float64
	drifts      []drift
	// For each time: how the parent faces, and the error at the joint's origin.
	facings []space.Q
	shifts  []space.V
}

// A bone is a joint in its true poses.
type bone struct {
	translations, rotations []space.Q
	spots                   []spot
	// outer is the size of the parent. Its own points are within radius of their centre, and those below it within reach.
	outer, radius, reach float64
	end                  int
}

// A spot is a bone at one time, in the world.
type spot struct {
	// centre is that of its own points, and tip the farthest point at or below it.
	centre, origin, tip space.V
	facing              space.Q
}

func (r *rigidStage) sample(b *block) {
	n := len(b.times)
	r.block, r.bones, r.facings, r.shifts = b, resized(r.bones, len(b.joints)), resized(r.facings, n), resized(r.shifts, n)
	top := levelOf(&r.path, 0, n)
	for k := range top {
		top[k] = drift{turn: space.Q{W: 1}}
	}
	for i := range r.joints {
		r.place(i)
	}
	for i, j := range slices.Backward(r.joints) {
		if j.parent < 0 {
			break
		}
		parents, spots := r.bones[j.parent].spots, r.bones[i].spots
		for k := range spots {
			above, tip := &parents[k], spots[k].tip
			if own, other := tip.Sub(above.origin), above.tip.Sub(above.origin); own.Dot(own) > other.Dot(other) {
				above.tip = tip
			}
		}
	}
}

// place finds a bone's poses, after its parent's.
func (r *rigidStage) place(joint int) {
	j, b, n, size := &r.joints[joint], &r.bones[joint], len(r.times), r.sizes[joint+1]
	b.translations, b.rotations, b.spots = resized(b.translations, n), resized(b.rotations, n), resized(b.spots, n)
	b.outer, b.radius, b.reach, b.end = r.sizes[j.parent+1], size*j.hull.radius, size*(j.reach+j.hull.centre.Len()), j.end
	shift, turn := r.newTrack(j, translation, r.channels, r.still), r.newTrack(j, rotation, r.channels, r.still)
	centre, above := space.VOf(j.hull.centre[:]).Scale(size), &spot{facing: space.Q{W: 1}}
	shift.play(r.times, b.translations)
	turn.play(r.times, b.rotations)
	for k := range r.times {
		if j.parent >= 0 {
			above = &r.bones[j.parent].spots[k]
		}
		s, origin, facing := &b.spots[k], above.origin, above.facing
		if offset := b.translations[k].Axis().Scale(b.outer); offset != (space.V{}) {
			origin = origin.Add(offset).Add(swing(facing, offset))
		}
		if !turn.unturned() {
			facing = facing.Mul(b.rotations[k])
		}
		if s.origin, s.facing = origin, facing; centre != (space.V{}) {
			origin = origin.Add(facing.Rotate(centre))
		}
		s.centre, s.tip = origin, origin
	}
}

func (r *rigidStage) enter(joint, depth int) {
	r.joint, r.drifts = joint, levelOf(&r.path, depth+1, len(r.times))
	copy(r.drifts, r.path[depth])
}

func (r *rigidStage) aim(kind int, looks []int, truth, aims []space.Q) {
	r.kind, r.limit = kind, r.limits[r.joint][kind]
	b, parent, soft := &r.bones[r.joint], r.joints[r.joint].parent, aimSoft*r.Size
	for n, k := range looks {
		d, s := &r.drifts[k], &b.spots[k]
		shift := d.shift.Add(swing(d.turn, s.origin))
		if r.facings[k], r.shifts[k] = d.turn, shift; parent >= 0 {
			r.facings[k] = d.turn.Mul(r.bones[parent].spots[k].facing)
		}
		if kind != rotation {
			truth[n], aims[n] = b.translations[k], b.translations[k]
			continue
		}
		tip := s.tip.Sub(s.origin)
		by := d.turn.Axis().Scale(-2 * undoGain * d.turn.W).Add(shift.Cross(tip).Scale(aimGain / (tip.Dot(tip) + soft*soft + 1e-30)))
		truth[n], aims[n] = b.rotations[k], turned(b.rotations[k], s.facing.Inverse().Rotate(by))
	}
}

// errorOf returns the turn that a value makes about the joint's origin, and the shift of that.
func (r *rigidStage) errorOf(k int, value space.Q) (turn space.Q, shift space.V) {
	b := &r.bones[r.joint]
	if r.kind == rotation {
		return r.facings[k].Mul(value).Mul(b.spots[k].facing.Inverse()), r.shifts[k]
	}
	return r.drifts[k].turn, r.shifts[k].Add(r.facings[k].Rotate(value.Axis().Sub(b.translations[k].Axis()).Scale(b.outer)))
}

func (r *rigidStage) put(k int, value space.Q) {
	turn, shift := r.errorOf(k, value)
	r.drifts[k].turn, r.drifts[k].shift = turn, shift.Sub(swing(turn, r.bones[r.joint].spots[k].origin))
}

func (r *rigidStage) fits(k int, value space.Q) bool {
	turn, shift := r.errorOf(k, value)
	top, limit := &r.bones[r.joint].spots[k], r.limit
	if off := shift.Add(swing(turn, top.tip.Sub(top.origin))); off.Dot(off) > limit*limit {
		return false
	}
	stretch := 2 * math.Sqrt(turn.Axis().Dot(turn.Axis()))
	for i, end := r.joint, r.bones[r.joint].end; i < end; i++ {
		b := &r.bones[i]
		s := &b.spots[k]
		off := shift.Add(swing(turn, s.centre.Sub(top.origin)))
		switch room := limit - math.Sqrt(off.Dot(off)); {
		case stretch*b.reach <= room:
			i = b.end - 1
		case stretch*b.radius <= room:
		case room < 0:
			return false
		default:
			back := s.facing.Inverse()
			axis := back.Rotate(turn.Axis())
			if s.centre != s.origin {
				off = shift.Add(swing(turn, s.origin.Sub(top.origin)))
			}
			var own slip
			own.setRigid(space.Q{X: axis.X, Y: axis.Y, Z: axis.Z, W: turn.W}, back.Rotate(off), r.sizes[i+1])
			if r.joints[i].hull.worst(&own, limit, limit) > limit {
				return false
			}
		}
	}
	return true
}

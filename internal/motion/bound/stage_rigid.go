package bound

import (
	"math"

	"github.com/taper/taper/internal/maths/space"
)

// A rigidStage is a stage for a part with rigid joints. Their error is then a turn and a shift of
// the whole world, which is the same for all that is true below them.
type rigidStage struct {
	*block
	bones []bone
	path  [][]drift // by depth
	// rotations and points are the memory of the bones' lists.
	rotations []space.Q
	points    []space.V

	joint, kind int
	limit       float64
	drifts      []drift
	// For each time: how the parent faces, the error at the joint's origin, and the way from there to its tip.
	facings      []space.Q
	shifts, arms []space.V
}

// A bone is a joint in its true poses. Bones share the lists in which they do not differ.
type bone struct {
	// translations and rotations may be nil where they are at rest.
	translations, rotations []space.Q
	// These are in the world. A centre is that of its own points.
	facings          []space.Q
	origins, centres []space.V
	// tips has, for each stint, the bone at or below it whose centre is farthest.
	tips []int
	// outer is the size of the parent. Its own points are within radius of their centre, and those below it within reach.
	outer, radius, reach float64
	end                  int
}

// A stint is the count of times for which a tip is kept.
const stint = 16

// cutOff returns the start of a list, and leaves the rest.
func cutOff[T any](list *[]T, n int) (start []T) {
	start, *list = (*list)[:n], (*list)[n:]
	return start
}

func (r *rigidStage) sample(b *block) {
	n := len(b.times)
	r.block, r.bones = b, resized(r.bones, len(b.joints))
	r.facings, r.shifts, r.arms = resized(r.facings, n), resized(r.shifts, n), resized(r.arms, n)
	r.rotations, r.points = resized(r.rotations, n*(3*len(b.joints)+1)), resized(r.points, n*(2*len(b.joints)+1))
	rotations, points := r.rotations, r.points
	top, base := levelOf(&r.path, 0, n), bone{facings: cutOff(&rotations, n), origins: cutOff(&points, n)}
	for k := range top {
		top[k], base.facings[k], base.origins[k] = drift{turn: space.Q{W: 1}}, space.Q{W: 1}, space.V{}
	}
	r.place(0, &base, &rotations, &points)
	for i := 1; i < len(r.joints); i++ {
		r.place(i, &r.bones[r.joints[i].parent], &rotations, &points)
	}
	for i := len(r.joints) - 1; i > 0; i-- {
		above := &r.bones[r.joints[i].parent]
		for s, tip := range r.bones[i].tips {
			k := min(s*stint+stint/2, n-1)
			if own, other := r.bones[tip].centres[k].Sub(above.origins[k]), r.bones[above.tips[s]].centres[k].Sub(above.origins[k]); own.Dot(own) > other.Dot(other) {
				above.tips[s] = tip
			}
		}
	}
}

// place finds a bone's poses, in lists that it cuts from some memory.
func (r *rigidStage) place(joint int, above *bone, rotations *[]space.Q, points *[]space.V) {
	j, b, n, size := &r.joints[joint], &r.bones[joint], len(r.times), r.sizes[joint+1]
	*b = bone{
		facings: above.facings, origins: above.origins, tips: resized(b.tips, (n+stint-1)/stint),
		outer: r.sizes[j.parent+1], radius: size * j.hull.radius, reach: size * (j.reach + j.hull.centre.Len()), end: j.end,
	}
	for s := range b.tips {
		b.tips[s] = joint
	}
	// carry returns points that are at an offset from others, in frames that face some way.
	carry := func(from []space.V, facings []space.Q, offset space.V) []space.V {
		if offset == (space.V{}) {
			return from
		}
		to := cutOff(points, n)
		for k := range to {
			to[k] = from[k].Add(facings[k].Rotate(offset))
		}
		return to
	}
	if shift := r.newTrack(j, translation, r.channels, r.still); shift.channel == nil {
		b.origins = carry(above.origins, above.facings, shift.rest.Axis().Scale(b.outer))
	} else {
		b.translations, b.origins = cutOff(rotations, n), cutOff(points, n)
		shift.play(r.times, b.translations)
		for k := range b.origins {
			b.origins[k] = above.origins[k].Add(above.facings[k].Rotate(b.translations[k].Axis().Scale(b.outer)))
		}
	}
	if turn := r.newTrack(j, rotation, r.channels, r.still); !turn.unturned() {
		b.rotations, b.facings = cutOff(rotations, n), cutOff(rotations, n)
		turn.play(r.times, b.rotations)
		for k := range b.facings {
			b.facings[k] = above.facings[k].Mul(b.rotations[k])
		}
	}
	b.centres = carry(b.origins, b.facings, space.VOf(j.hull.centre[:]).Scale(size))
}

func (r *rigidStage) enter(joint, depth int) {
	r.joint, r.drifts = joint, levelOf(&r.path, depth+1, len(r.times))
	copy(r.drifts, r.path[depth])
}

func (r *rigidStage) aim(kind int, looks []int, truth, aims []space.Q) {
	r.kind, r.limit = kind, r.limits[r.joint][kind]
	b, parent, soft := &r.bones[r.joint], r.joints[r.joint].parent, aimSoft*r.Size
	for n, k := range looks {
		d, origin := &r.drifts[k], b.origins[k]
		shift, arm := d.shift.Add(swing(d.turn, origin)), r.bones[b.tips[k/stint]].centres[k].Sub(origin)
		if r.facings[k], r.shifts[k], r.arms[k] = d.turn, shift, arm; parent >= 0 {
			r.facings[k] = d.turn.Mul(r.bones[parent].facings[k])
		}
		if kind != rotation {
			truth[n], aims[n] = b.translations[k], b.translations[k]
			continue
		}
		half := d.turn.Axis().Scale(-undoGain * d.turn.W).Add(shift.Cross(arm).Scale(aimGain / 2 / (arm.Dot(arm) + soft*soft + 1e-30)))
		half = b.facings[k].Inverse().Rotate(half)
		truth[n], aims[n] = b.rotations[k], b.rotations[k].Mul(space.Q{X: half.X, Y: half.Y, Z: half.Z, W: 1 - half.Dot(half)/2})
	}
}

// errorOf returns the turn that a value makes about the joint's origin, and the shift of that.
func (r *rigidStage) errorOf(k int, value space.Q) (turn space.Q, shift space.V) {
	b := &r.bones[r.joint]
	if r.kind == rotation {
		return r.facings[k].Mul(value).Mul(b.facings[k].Inverse()), r.shifts[k]
	}
	return r.drifts[k].turn, r.shifts[k].Add(r.facings[k].Rotate(value.Axis().Sub(b.translations[k].Axis()).Scale(b.outer)))
}

func (r *rigidStage) put(k int, value space.Q) {
	turn, shift := r.errorOf(k, value)
	r.drifts[k].turn, r.drifts[k].shift = turn, shift.Sub(swing(turn, r.bones[r.joint].origins[k]))
}

func (r *rigidStage) fits(k int, value space.Q) bool {
	turn, shift := r.errorOf(k, value)
	limit, twice := r.limit, turn.Axis().Scale(2)
	// These are swing, written out since it is too long to be inlined.
	across := twice.Cross(r.arms[k])
	if off := shift.Add(across.Scale(turn.W)).Add(turn.Axis().Cross(across)); off.Dot(off) > limit*limit {
		return false
	}
	bones, stretch := r.bones[:r.bones[r.joint].end], math.Sqrt(twice.Dot(twice))
	for i, origin := r.joint, &bones[r.joint].origins[k]; i < len(bones); i++ {
		b := &bones[i]
		across := twice.Cross(b.centres[k].Sub(*origin))
		off := shift.Add(across.Scale(turn.W)).Add(turn.Axis().Cross(across))
		square, all, own := off.Dot(off), limit-stretch*b.reach, limit-stretch*b.radius
		switch {
		case square <= all*math.Abs(all):
			i = b.end - 1
		case square <= own*math.Abs(own):
		case square > limit*limit || !r.holds(i, k, turn, shift):
			return false
		}
	}
	return true
}

// holds reports whether an error at the joint keeps the points of one bone within the limit.
func (r *rigidStage) holds(bone, k int, turn space.Q, shift space.V) bool {
	b := &r.bones[bone]
	back := b.facings[k].Inverse()
	axis := back.Rotate(turn.Axis())
	shift = back.Rotate(shift.Add(swing(turn, b.origins[k].Sub(r.bones[r.joint].origins[k]))))
	var off slip
	off.setRigid(space.Q{X: axis.X, Y: axis.Y, Z: axis.Z, W: turn.W}, shift, r.sizes[bone+1])
	return r.joints[bone].hull.worst(&off, r.limit, r.limit) <= r.limit
}

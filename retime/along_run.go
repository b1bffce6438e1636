package retime

import (
	"slices"

	"github.com/taper/taper/internal/maths/space"
)

// A run holds a dense clip's joints in the world over some key intervals, in so many poses for
// each and one more at the end. Posing a joint for many moments at once is faster
// than for one at a time, which always waits for its parent.
type run struct {
	*denseClip
	steps int
	// first and count are the intervals held, and key is the one in use.
	first, count, key int
	// trails has the world first, and then the joints.
	trails []trail
}

// A trail is a joint in the poses of a run. One that adds nothing to its parent's has the same slices.
type trail struct {
	at     []space.V
	facing []space.Q
}

func (d *denseClip) newRun(steps int) run {
	r := run{denseClip: d, steps: steps, first: -1, key: -1, trails: make([]trail, 1+len(d.joints))}
	poses := 1 + steps*r.longest()
	r.trails[0] = trail{make([]space.V, poses), slices.Repeat([]space.Q{{W: 1}}, poses)}
	for i := range d.joints {
		j, t := &d.joints[i], &r.trails[1+i]
		if *t = r.trails[1+j.parent]; j.shifts() {
			t.at = make([]space.V, poses)
		}
		if j.turns() {
			t.facing = make([]space.Q, poses)
		}
	}
	return r
}

// longest is the most intervals whose poses stay in the processor's cache.
func (r *run) longest() int { return max(1, min(32, 2048/len(r.joints))/r.steps) }

func (j *denseJoint) shifts() bool { return j.translations != nil || j.translation != space.V{} }

func (j *denseJoint) turns() bool {
	return j.inner && (j.rotations != nil || j.rotation.Axis() != space.V{})
}

// has reports whether a time is in the interval in use.
func (r *run) has(t float64) bool { return r.key >= 0 && t >= r.keys[r.key] && t <= r.keys[r.key+1] }

// seek goes to the interval of a time, and reports whether that starts a new run, which
// is then to be posed. Runs grow while they follow one another.
func (r *run) seek(t float64) (fresh bool) {
	if r.key++; r.key+1 == len(r.keys) || !r.has(t) {
		after, _ := slices.BinarySearch(r.keys, t)
		r.key = min(max(after, 1), len(r.keys)-1) - 1
	}
	end := r.first + r.count
	if r.key >= r.first && r.key < end {
		return false
	} else if r.key != end {
		r.count = 0
	}
	r.first, r.count = r.key, min(1+2*r.count, r.longest(), len(r.keys)-1-r.key)
	return true
}

// pose places the joints. The two functions give a joint's keyed values in each pose, as if it had no parent.
func (r *run) pose(translations func(j *denseJoint, offsets []space.V), rotations func(joint int, own []space.Q)) {
	poses := 1 + r.steps*r.count
	for i := range r.joints {
		j := &r.joints[i]
		at, facing, above := r.trails[1+i].at[:poses], r.trails[1+i].facing[:poses], &r.trails[1+j.parent]
		if j.shifts() {
			if j.translations != nil {
				translations(j, at)
			} else {
				fill(at, j.translation.Scale(j.outer))
			}
			space.Carry(above.at, above.facing, at)
		}
		if j.turns() {
			if j.rotations != nil {
				rotations(i, facing)
			} else {
				fill(facing, j.rotation)
			}
			space.Chain(above.facing, facing)
		}
	}
}

// path returns a joint's places over the interval in use.
func (r *run) path(joint int) []space.V { return r.trails[1+joint].at[r.steps*(r.key-r.first):] }

func fill[T any](list []T, value T) {
	for i := range list {
		list[i] = value
	}
}

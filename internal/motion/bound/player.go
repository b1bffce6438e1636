package bound

import (
	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/poses"
)

// A pose is a joint's transform in its parent's frame.
type pose struct {
	translation space.Vec
	rotation    space.Quat
	scale       space.Vec
}

// place sets a matrix to the pose, under a parent's.
func (p *pose) place(m, above *space.Affine) {
	m.Place(above, &p.translation, space.QOf(p.rotation[:]), &p.scale)
}

// placeWith is place with another value for one part.
func (p *pose) placeWith(m, above *space.Affine, kind int, value space.Q) {
	if kind == rotation {
		m.Place(above, &p.translation, value, &p.scale)
		return
	}
	other := *p
	other.set(kind, value)
	other.place(m, above)
}

// get returns a part. One of three numbers is the axis.
func (p *pose) get(kind int) space.Q {
	if kind == rotation {
		return space.QOf(p.rotation[:])
	}
	v := p.part(kind)
	return space.Q{X: v[0], Y: v[1], Z: v[2]}
}

func (p *pose) set(kind int, value space.Q) {
	if v := p.part(kind); kind == rotation {
		value.Put(v)
	} else {
		v[0], v[1], v[2] = value.X, value.Y, value.Z
	}
}

func (p *pose) part(kind int) []float64 {
	switch kind {
	case translation:
		return p.translation[:]
	case rotation:
		return p.rotation[:]
	}
	return p.scale[:]
}

// A player poses one part. It is for one goroutine.
type player struct {
	*part
	poses   []pose
	world   []space.Affine
	drivers []driver
}

type driver struct {
	joint, kind int
	cursor      anim.Cursor
	step        bool
	// composed, if not nil, plays in place of the cursor.
	composed func(t float64) space.Quat
}

// stillOf says which channels are Still.
func stillOf(channels []anim.Channel) []bool {
	still := make([]bool, len(channels))
	for i := range channels {
		still[i] = Still(&channels[i])
	}
	return still
}

func (f *Figure) newPlayer(p *part, channels []anim.Channel, still []bool, compose poses.Composition) *player {
	pl := &player{part: p, poses: make([]pose, len(p.joints)), world: make([]space.Affine, len(p.joints))}
	for i, j := range p.joints {
		n := &f.nodes[j.node]
		pl.poses[i] = pose{n.Translation, n.Rotation, n.Scale}
		for kind, c := range j.channels {
			if c < 0 {
				continue
			}
			d := driver{joint: i, kind: kind, cursor: channels[c].Cursor(), step: channels[c].Interpolation == anim.Step}
			if compose != nil {
				d.composed = compose(&channels[c])
			}
			if d.cursor.At(0, pl.poses[i].part(kind)); d.composed != nil || !still[c] {
				pl.drivers = append(pl.drivers, d)
			}
		}
	}
	return pl
}

// play sets the poses. STEP channels are copied without error, and so are taken from the
// result's player, if there is one: rounding a time could put the two on either side of a key.
func (pl *player) play(t float64, result *player) {
	for i := range pl.drivers {
		if d := &pl.drivers[i]; d.composed != nil {
			value := d.composed(t)
			copy(pl.poses[d.joint].part(d.kind), value[:])
		} else if d.step && result != nil {
			copy(pl.poses[d.joint].part(d.kind), result.poses[d.joint].part(d.kind))
		} else {
			d.cursor.At(t, pl.poses[d.joint].part(d.kind))
		}
	}
}

func (pl *player) pose(t float64, result *player) {
	pl.play(t, result)
	for i := range pl.joints {
		above := &pl.base
		if parent := pl.joints[i].parent; parent >= 0 {
			above = &pl.world[parent]
		}
		pl.poses[i].place(&pl.world[i], above)
	}
}

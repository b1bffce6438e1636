package bound

import (
	"math"
	"slices"

	"github.com/taper/taper/internal/maths/space"
)

// An affineStage is a stage for any part. It works in matrices.
type affineStage struct {
	*block
	// For each joint and time: its pose, the true one as a matrix, and its limb.
	poses  [][]pose
	locals [][]space.Affine
	limbs  [][]limb
	path   [][]placing // by depth

	joint, kind int
	limit       float64
	above, own  []placing
}

// A placing is where a joint is at one time, and where it should be.
type placing struct{ got, want space.Affine }

// A limb is a joint at one time, with all below it, in its own frame.
type limb struct {
	// tip is its farthest point, and ball holds them all.
	tip  space.V
	ball ball
}

func (f *affineStage) enter(joint, depth int) {
	f.joint, f.above, f.own = joint, f.path[depth], levelOf(&f.path, depth+1, len(f.times))
	for k := range f.own {
		f.own[k].want.SetProduct(&f.above[k].want, &f.locals[joint][k])
		f.own[k].got.SetProduct(&f.above[k].got, &f.locals[joint][k])
	}
}

func (f *affineStage) aim(kind int, looks []int, truth, aims []space.Q) {
	f.kind, f.limit = kind, f.limits[f.joint][kind]
	soft := aimSoft * f.Size
	for n, k := range looks {
		got, want := &f.own[k].got, &f.own[k].want
		truth[n] = f.poses[f.joint][k].get(kind)
		aims[n] = truth[n]
		x, y, z := want.Axis(0), want.Axis(1), want.Axis(2)
		square := max(x.Dot(x), y.Dot(y), z.Dot(z))
		if kind != rotation || !(square > 1e-30) {
			continue
		}
		dx, dy, dz, shift := got.Axis(0).Sub(x), got.Axis(1).Sub(y), got.Axis(2).Sub(z), got.Axis(3).Sub(want.Axis(3))
		turn := space.V{X: y.Dot(dz) - z.Dot(dy), Y: z.Dot(dx) - x.Dot(dz), Z: x.Dot(dy) - y.Dot(dx)}.Scale(undoGain / 2 / square)
		inside, tip := space.V{X: x.Dot(shift), Y: y.Dot(shift), Z: z.Dot(shift)}, f.limbs[f.joint][k].tip
		aims[n] = turned(aims[n], turn.Add(inside.Cross(tip).Scale(aimGain/(square*(tip.Dot(tip)+1e-30)+soft*soft))))
	}
}

func (f *affineStage) fits(k int, value space.Q) bool {
	var off slip
	f.poses[f.joint][k].placeWith(&off.Affine, &f.above[k].got, f.kind, value)
	off.setDifference(&off.Affine, &f.own[k].want)
	return f.within(f.joint, k, &off)
}

func (f *affineStage) put(k int, value space.Q) {
	p := &f.poses[f.joint][k]
	p.set(f.kind, value)
	p.place(&f.own[k].got, &f.above[k].got)
}

func (f *affineStage) sample(b *block) {
	f.block = b
	pl, n := f.newPlayer(f.part, f.channels, f.still, nil), len(f.times)
	f.poses, f.locals, f.limbs = resized(f.poses, len(f.joints)), resized(f.locals, len(f.joints)), resized(f.limbs, len(f.joints))
	for i := range f.joints {
		f.poses[i], f.locals[i], f.limbs[i] = resized(f.poses[i], n), resized(f.locals[i], n), resized(f.limbs[i], n)
		alone := limb{space.VOf(f.joints[i].hull.centre[:]), f.joints[i].hull.ball}
		for k := range n {
			f.poses[i][k], f.limbs[i][k] = pl.poses[i], alone
		}
	}
	for _, d := range pl.drivers {
		for k, t := range f.times {
			d.cursor.At(t, f.poses[d.joint][k].part(d.kind))
		}
	}
	top := levelOf(&f.path, 0, n)
	for k := range top {
		top[k] = placing{f.base, f.base}
	}
	for i, j := range slices.Backward(f.joints) {
		for k := range f.times {
			m, p, own := &f.locals[i][k], &f.poses[i][k], &f.limbs[i][k]
			if m.SetPose(&p.translation, space.QOf(p.rotation[:]), &p.scale); j.parent < 0 {
				continue
			}
			above := &f.limbs[j.parent][k]
			if tip := m.Apply(own.tip); tip.Dot(tip) > above.tip.Dot(above.tip) {
				above.tip = tip
			}
			above.ball.hold(m.Apply(space.VOf(own.ball.centre[:])), own.ball.radius*max(math.Abs(p.scale[0]), math.Abs(p.scale[1]), math.Abs(p.scale[2])))
		}
	}
}

// within reports whether no point at or below a joint is off by more than the limit at a time,
// if the joint has some slip, which need not be measured, and those below it are true.
func (f *affineStage) within(joint, k int, s *slip) bool {
	j, l := &f.joints[joint], &f.limbs[joint][k]
	if tip := s.Apply(l.tip); tip.Dot(tip) > f.limit*f.limit {
		return false
	}
	if s.measure(); s.at(&l.ball.centre)+s.stretch*l.ball.radius <= f.limit {
		return true
	} else if j.hull.worst(s, f.limit, f.limit) > f.limit {
		return false
	}
	var below slip
	for child := joint + 1; child < j.end; child = f.joints[child].end {
		if below.SetProduct(&s.Affine, &f.locals[child][k]); !f.within(child, k, &below) {
			return false
		}
	}
	return true
}

package bound

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
)

// Joints are rigid where their scales are still, positive and the same along each axis, as a
// skeleton's mostly are. Quaternions then do the work of matrices, in far less time.

// uneven is the share by which axes may differ. A measured error is off by as small a share of itself.
const uneven = 4e-6

// rigidSizes returns the world scale of a part's base and then of each joint, or nil if they are not rigid.
func (f *Figure) rigidSizes(p *part, channels []anim.Channel, still []bool) []float64 {
	x, y, z := p.base.Axis(0), p.base.Axis(1), p.base.Axis(2)
	square := x.Dot(x)
	if f.composed || !(max(math.Abs(y.Dot(y)-square), math.Abs(z.Dot(z)-square), math.Abs(x.Dot(y)), math.Abs(y.Dot(z)), math.Abs(z.Dot(x))) < uneven*square) {
		return nil
	}
	sizes := append(make([]float64, 0, len(p.joints)+1), math.Sqrt(square))
	for i := range p.joints {
		j := &p.joints[i]
		for kind, c := range j.channels {
			if c >= 0 && !still[c] && (kind == scale || channels[c].Interpolation != anim.Linear) {
				return nil
			}
		}
		s := f.newTrack(j, scale, channels, still).rest
		if !(max(math.Abs(s.Y-s.X), math.Abs(s.Z-s.X)) < uneven*s.X) {
			return nil
		}
		sizes = append(sizes, sizes[j.parent+1]*s.X)
	}
	return sizes
}

// A drift is a turn about the origin and then a shift, which take points from their true places.
type drift struct {
	turn  space.Q
	shift space.V
}

// swing returns how far a turn moves a point.
func swing(turn space.Q, p space.V) space.V {
	x, y, z := 2*(turn.Y*p.Z-turn.Z*p.Y), 2*(turn.Z*p.X-turn.X*p.Z), 2*(turn.X*p.Y-turn.Y*p.X)
	return space.V{X: turn.W*x + turn.Y*z - turn.Z*y, Y: turn.W*y + turn.Z*x - turn.X*z, Z: turn.W*z + turn.X*y - turn.Y*x}
}

// A rigidPair is a joint as a result plays it and as its source does.
type rigidPair struct {
	gotShift, gotTurn, wantShift, wantTurn track
	// errors has a drift for each time, in the joint's own frame but at the world's scale.
	errors [batch]drift
}

// rigidGauge is affineGauge for rigid joints.
func (f *Figure) rigidGauge(p *part, c *Comparison, stillResult, stillSource []bool, sizes []float64) gauge {
	pairs := make([]rigidPair, len(p.joints)+1)
	for n := range batch {
		pairs[0].errors[n].turn.W = 1
	}
	for i := range p.joints {
		j, own := &p.joints[i], &pairs[i+1]
		own.gotShift, own.gotTurn = f.newTrack(j, translation, c.Result, stillResult), f.newTrack(j, rotation, c.Result, stillResult)
		own.wantShift, own.wantTurn = f.newTrack(j, translation, c.Source, stillSource), f.newTrack(j, rotation, c.Source, stillSource)
	}
	return func(times, shown, errors []float64) {
		for i := range p.joints {
			parent := p.joints[i].parent
			pairs[i+1].compare(&pairs[parent+1], sizes[parent+1], times, shown)
		}
		for i := range slices.Backward(p.joints) { // the ends are mostly the worst, which spares the rest a close look
			p.joints[i].hull.raise(errors, pairs[i+1].errors[:], sizes[i+1])
		}
	}
}

// compare finds the errors under a parent of some size.
func (r *rigidPair) compare(above *rigidPair, outer float64, times, shown []float64) {
	var got, want [batch]space.Q
	own, outside := r.errors[:len(times)], above.errors[:len(times)]
	switch offset := r.gotShift.rest.Axis().Scale(outer); {
	case r.gotShift.channel != nil || r.wantShift.channel != nil || r.gotShift.rest != r.wantShift.rest:
		r.gotShift.play(times, got[:])
		r.wantShift.play(shown, want[:])
		for n := range own {
			d, offset := &outside[n], got[n].Axis().Scale(outer)
			own[n].turn, own[n].shift = d.turn, d.shift.Add(offset.Sub(want[n].Axis().Scale(outer))).Add(swing(d.turn, offset))
		}
	case offset == space.V{}:
		copy(own, outside)
	default:
		twice := offset.Scale(2)
		for n := range own {
			turn := outside[n].turn
			across := turn.Axis().Cross(twice)
			own[n].turn, own[n].shift = turn, outside[n].shift.Add(across.Scale(turn.W)).Add(turn.Axis().Cross(across))
		}
	}
	if r.gotTurn.unturned() && r.wantTurn.unturned() {
		return
	}
	r.gotTurn.play(times, got[:])
	r.wantTurn.play(shown, want[:])
	for n := range own {
		d, q := &own[n], want[n]
		across := q.Axis().Cross(d.shift).Scale(2)
		d.shift = d.shift.Sub(across.Scale(q.W)).Add(q.Axis().Cross(across))
		d.turn = d.turn.Mul(got[n])
	}
	for n := range own {
		own[n].turn = want[n].Inverse().Mul(own[n].turn)
	}
}

// raise makes each error at least that of the hull's points, at some scale, under a drift.
func (h *hull) raise(errors []float64, drifts []drift, size float64) {
	var off slip
	reach := 2 * size * (h.centre.Len() + h.radius)
	for n, other := range errors {
		d := &drifts[n]
		if room := other - reach*math.Sqrt(d.turn.Axis().Dot(d.turn.Axis())); !(d.shift.Dot(d.shift) <= room*math.Abs(room)) {
			off.setRigid(d.turn, d.shift, size)
			errors[n] = h.worst(&off, other, math.Inf(1))
		}
	}
}

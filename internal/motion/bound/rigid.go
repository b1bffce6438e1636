package bound

import (
	"math"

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

// A track plays a transform that is LINEAR or at rest. One of three numbers is the axis.
type track struct {
	rest   space.Q
	cursor anim.Cursor
	values []float32 // nil at rest
	turns  bool
}

func (f *Figure) newTrack(j *joint, kind int, channels []anim.Channel, still []bool) track {
	n := &f.nodes[j.node]
	tr, rest := track{turns: kind == rotation}, pose{n.Translation, n.Rotation, n.Scale}
	if c := j.channels[kind]; c >= 0 {
		tr.cursor = channels[c].Cursor()
		if tr.cursor.At(0, rest.part(kind)); !still[c] {
			tr.values = channels[c].Values
		}
	}
	if tr.rest = rest.get(kind); tr.turns {
		tr.rest = tr.rest.Unit()
	}
	return tr
}

func (tr *track) at(t float64) space.Q {
	if tr.values == nil {
		return tr.rest
	}
	return tr.play(t)
}

func (tr *track) play(t float64) space.Q {
	k, u := tr.cursor.Seek(t)
	switch {
	case tr.turns && u == 0:
		return space.QOf(tr.values[4*k:]).Trued()
	case tr.turns:
		return space.Slerp(space.QOf(tr.values[4*k:]), space.QOf(tr.values[4*k+4:]), u)
	}
	v := space.VOf(tr.values[3*k:])
	if u > 0 {
		v = v.Add(space.VOf(tr.values[3*k+3:]).Sub(v).Scale(u))
	}
	return space.Q{X: v.X, Y: v.Y, Z: v.Z}
}

// A rigidPair is a joint as a result plays it and as its source does.
type rigidPair struct {
	gotShift, gotTurn, wantShift, wantTurn track
	// outer is the size of the parent, and reach the distance of its own farthest point.
	outer, reach float64
	// turn and shift are its error, in its own frame but at the world's scale.
	turn  space.Q
	shift space.V
}

// rigidGauge is affineGauge for rigid joints.
func (f *Figure) rigidGauge(p *part, c *Comparison, stillResult, stillSource []bool, sizes []float64) gauge {
	pairs := make([]rigidPair, len(p.joints)+1)
	pairs[0].turn.W = 1
	for i := range p.joints {
		j := &p.joints[i]
		pairs[i+1] = rigidPair{
			gotShift: f.newTrack(j, translation, c.Result, stillResult), gotTurn: f.newTrack(j, rotation, c.Result, stillResult),
			wantShift: f.newTrack(j, translation, c.Source, stillSource), wantTurn: f.newTrack(j, rotation, c.Source, stillSource),
			outer: sizes[j.parent+1], reach: sizes[i+1] * (j.hull.centre.Len() + j.hull.radius),
		}
	}
	var off slip
	likely := 0 // the joint that was last the worst, which spares most of the others a close look
	look := func(i int, other float64) float64 {
		own := &pairs[i+1]
		if math.Sqrt(own.shift.Dot(own.shift))+2*own.reach*math.Sqrt(own.turn.Axis().Dot(own.turn.Axis())) <= other {
			return other
		}
		off.setRigid(own.turn, own.shift, sizes[i+1])
		worst := p.joints[i].hull.worst(&off, other, math.Inf(1))
		if worst > other {
			likely = i
		}
		return worst
	}
	return func(t, other float64) float64 {
		shown := c.shown(t)
		for i := range p.joints {
			own, above := &pairs[i+1], &pairs[p.joints[i].parent+1]
			got, want := own.gotShift.at(t).Axis().Scale(own.outer), own.wantShift.at(shown).Axis().Scale(own.outer)
			shift := above.shift.Add(got.Sub(want)).Add(swing(above.turn, got))
			if q, back := own.gotTurn.at(t), own.wantTurn.at(shown).Inverse(); q.Axis() == (space.V{}) && back.Axis() == (space.V{}) {
				own.turn, own.shift = above.turn, shift
			} else {
				own.turn, own.shift = back.Mul(above.turn.Mul(q)), shift.Add(swing(back, shift))
			}
		}
		other = look(likely, other)
		for i := range p.joints {
			other = look(i, other)
		}
		return other
	}
}

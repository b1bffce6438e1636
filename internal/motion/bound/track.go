package bound

import (
	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
)

// A track plays a transform that is LINEAR or at rest, at many times in one go. One of three numbers is the axis.
type track struct {
	rest    space.Q
	channel *anim.Channel // nil at rest
	cursor  anim.Cursor
}

func (f *Figure) newTrack(j *joint, kind int, channels []anim.Channel, still []bool) (tr track) {
	n := &f.nodes[j.node]
	rest := pose{n.Translation, n.Rotation, n.Scale}
	if c := j.channels[kind]; c >= 0 {
		tr.cursor = channels[c].Cursor()
		if tr.cursor.At(0, rest.part(kind)); !still[c] {
			tr.channel = &channels[c]
		}
	}
	if tr.rest = rest.get(kind); kind == rotation {
		tr.rest = tr.rest.Unit()
	}
	return tr
}

func (tr *track) unturned() bool { return tr.channel == nil && tr.rest.Axis() == space.V{} }

func (tr *track) play(times []float64, out []space.Q) {
	if tr.channel == nil {
		for n := range times {
			out[n] = tr.rest
		}
		return
	}
	keys, values, turns, k := tr.channel.Times, tr.channel.Values, tr.channel.Property == anim.Rotation, 0
	for n, t := range times {
		var u float64
		switch {
		case k+1 < len(keys) && t == keys[k+1]:
			k++
		case k+1 < len(keys) && t > keys[k] && t < keys[k+1]:
			u = (t - keys[k]) / (keys[k+1] - keys[k])
		default:
			k, u = tr.cursor.Seek(t)
		}
		switch {
		case turns && u == 0:
			out[n] = space.QOf(values[4*k:]).Trued()
		case turns:
			out[n] = space.Slerp(space.QOf(values[4*k:]), space.QOf(values[4*k+4:]), u)
		default:
			v := space.VOf(values[3*k:])
			if u > 0 {
				v = v.Add(space.VOf(values[3*k+3:]).Sub(v).Scale(u))
			}
			out[n] = space.Q{X: v.X, Y: v.Y, Z: v.Z}
		}
	}
}

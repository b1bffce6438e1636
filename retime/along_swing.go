package retime

import (
	"math"

	"github.com/taper/taper/internal/maths/space"
)

// A swing is a joint of a dense clip in a key interval that turns too far for parabolas.
// Its rates are per interval.
type swing struct {
	arc space.Arc
	// own is how it spins in its parent's frame, as an axis as long as the angle.
	own space.V
	// These are in the world, at one moment.
	facing         space.Q
	spin, velocity space.V
}

// speed returns the sum of the measured joints' speeds, at a fraction of the interval.
func (g *denseGauge) speed(u float64) (sum float64) {
	if g.swings == nil {
		g.swings = make([]swing, len(g.joints))
	}
	fresh, world := g.swung != g.key+1, swing{facing: space.Q{W: 1}}
	g.swung = g.key + 1
	for i := range g.joints {
		j, s, above := &g.joints[i], &g.swings[i], &world
		if j.parent >= 0 {
			above = &g.swings[j.parent]
		}
		offset, velocity := j.translation, above.velocity
		if j.translations != nil {
			a := space.VOf(j.translations[3*g.key:])
			way := space.VOf(j.translations[3*g.key+3:]).Sub(a)
			offset, velocity = a.Add(way.Scale(u)), velocity.Add(above.facing.Rotate(way.Scale(j.outer)))
		}
		if offset != (space.V{}) {
			velocity = velocity.Add(above.spin.Cross(above.facing.Rotate(offset.Scale(j.outer))))
		}
		s.velocity, sum = velocity, sum+j.count*math.Sqrt(velocity.Dot(velocity))
		switch {
		case !j.inner:
		case j.rotations == nil:
			s.facing, s.spin = above.facing.Mul(j.rotation), above.spin
		default:
			if fresh {
				s.arc.Set(space.QOf(j.rotations[4*g.key:]), space.QOf(j.rotations[4*g.key+4:]))
				s.own = s.arc.Spin()
			}
			s.facing, s.spin = above.facing.Mul(s.arc.Along(u)), above.spin.Add(above.facing.Rotate(s.own))
		}
	}
	return sum
}

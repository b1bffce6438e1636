package retime

import (
	"math"
	"slices"

	"github.com/taper/taper/internal/maths/space"
)

// The speed of a dense clip of cubics wavers from key to key, so its measure takes many
// readings of each interval. They are read from a quintic through six poses of each joint.

// The poses are at Chebyshev's places, in an interval from -1 to 1.
const outerPlace, innerPlace = 0.8090169943749475, 0.30901699437494745

var posePlaces = [6]float64{-1, -outerPlace, -innerPlace, innerPlace, outerPlace, 1}

// A splineGauge holds the paths of the joints over one key interval.
type splineGauge struct {
	*denseClip
	exact  gauge
	key    int
	rough  bool // too much so for quintics
	states []splineState
	// speeds are those of the measured joints, squared, as polynomials.
	speeds [][9]float64
}

// A splineState is a joint in the world, in each of the poses.
type splineState struct {
	at     [6]space.V
	facing [6]space.Q
}

// splineGauge returns a gauge for a clip of cubics, which asks another where it would not be precise.
func (d *denseClip) splineGauge(exact gauge) gauge {
	if d == nil {
		return exact
	}
	return (&splineGauge{denseClip: d, exact: exact, key: -1, states: make([]splineState, len(d.joints))}).read
}

func (g *splineGauge) read(from, to float64) (sum float64) {
	t, keys := (from+to)/2, g.keys
	if g.key < 0 || t < keys[g.key] || t > keys[g.key+1] {
		after, _ := slices.BinarySearch(keys, t)
		g.fit(min(max(after, 1), len(keys)-1) - 1)
	}
	if g.rough {
		return g.exact(from, to)
	}
	half := (keys[g.key+1] - keys[g.key]) / 2
	x := (t-keys[g.key])/half - 1
	xx := x * x
	for i := range g.speeds {
		p := &g.speeds[i]
		sum += math.Sqrt(math.Abs(p[0] + xx*(p[2]+xx*(p[4]+xx*(p[6]+xx*p[8]))) + x*(p[1]+xx*(p[3]+xx*(p[5]+xx*p[7])))))
	}
	return sum * (to - from) / half
}

// fit finds the paths after a key.
func (g *splineGauge) fit(key int) {
	g.key, g.speeds = key, g.speeds[:0]
	g.rough = !g.pose()
	var length, doubt float64
	for i := range g.joints {
		count := g.joints[i].count
		if count == 0 {
			continue
		}
		p := &g.states[i].at
		_, e1, e2 := parabolaInSquare(p[5].Add(p[0]), p[4].Add(p[1]), p[3].Add(p[2]))
		o0, o1, o2 := parabolaInSquare(p[5].Sub(p[0]), p[4].Sub(p[1]).Scale(1/outerPlace), p[3].Sub(p[2]).Scale(1/innerPlace))
		a, b, c, d, e := o0.Scale(0.5*count), e1.Scale(count), o1.Scale(1.5*count), e2.Scale(2*count), o2.Scale(2.5*count)
		g.speeds = append(g.speeds, [9]float64{
			a.Dot(a), 2 * a.Dot(b), 2*a.Dot(c) + b.Dot(b), 2 * (a.Dot(d) + b.Dot(c)), 2*(a.Dot(e)+b.Dot(d)) + c.Dot(c),
			2 * (b.Dot(e) + c.Dot(d)), 2*c.Dot(e) + d.Dot(d), 2 * d.Dot(e), e.Dot(e),
		})
		// What a quintic misses is well below its last Chebyshev term.
		chord := p[5].Sub(p[0]).Scale(count)
		length, doubt = length+math.Sqrt(chord.Dot(chord)+b.Dot(b)), doubt+math.Sqrt(e.Dot(e))/80
	}
	g.rough = g.rough || !(doubt <= min(wholePrecision*float64(len(g.keys)), 1e-3)*length)
}

// parabolaInSquare returns the coefficients, in x squared, of the parabola with some values at the places above 0.
func parabolaInSquare(end, outer, inner space.V) (constant, linear, square space.V) {
	const a, b = outerPlace * outerPlace, innerPlace * innerPlace
	low, high := outer.Sub(inner).Scale(1/(a-b)), end.Sub(outer).Scale(1/(1-a))
	square = high.Sub(low).Scale(1 / (1 - b))
	linear = low.Sub(square.Scale(a + b))
	return inner.Sub(linear.Scale(b)).Sub(square.Scale(b * b)), linear, square
}

// pose places the joints, and reports whether no rotation is so short that it could spin unseen.
func (g *splineGauge) pose() bool {
	var world splineState
	var rise, leave, arrive [6]float64
	span := g.keys[g.key+1] - g.keys[g.key]
	for n, x := range posePlaces {
		u := (x + 1) / 2
		world.facing[n], rise[n], leave[n], arrive[n] = space.Q{W: 1}, u*u*(3-2*u), span*u*(1-u)*(1-u), -span*u*u*(1-u)
	}
	for i := range g.joints {
		j, s, above := &g.joints[i], &g.states[i], &world
		if j.parent >= 0 {
			above = &g.states[j.parent]
		}
		switch {
		case j.translations != nil:
			v := j.translations[9*g.key+3:]
			from, out, in, to := space.VOf(v), space.VOf(v[3:]), space.VOf(v[6:]), space.VOf(v[9:])
			for n := range s.at {
				offset := from.Add(to.Sub(from).Scale(rise[n])).Add(out.Scale(leave[n])).Add(in.Scale(arrive[n]))
				s.at[n] = above.at[n].Add(above.facing[n].Rotate(offset.Scale(j.outer)))
			}
		case j.translation == space.V{}:
			s.at = above.at
		default:
			offset := j.translation.Scale(j.outer)
			for n := range s.at {
				s.at[n] = above.at[n].Add(above.facing[n].Rotate(offset))
			}
		}
		switch {
		case !j.inner:
		case j.rotations != nil:
			v := j.rotations[12*g.key+4:]
			from, out, in := space.QOf(v), space.QOf(v[4:]), space.QOf(v[8:])
			change := space.QOf(v[12:]).Add(from.Scale(-1))
			for n := range s.facing {
				q := from.Add(change.Scale(rise[n])).Add(out.Scale(leave[n])).Add(in.Scale(arrive[n]))
				square := q.Dot(q)
				if square < 0.8 {
					return false
				}
				s.facing[n] = above.facing[n].Mul(q).Scale(1 / math.Sqrt(square))
			}
		case j.rotation.Axis() == space.V{}:
			s.facing = above.facing
		default:
			for n := range s.facing {
				s.facing[n] = above.facing[n].Mul(j.rotation)
			}
		}
	}
	return true
}

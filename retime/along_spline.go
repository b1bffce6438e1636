package retime

import (
	"math"

	"github.com/taper/taper/internal/maths/space"
)

// The speed of a dense clip of cubics wavers from key to key, so its measure takes many
// readings of each interval. They are read from a quintic through six poses of each joint.

// The poses are at Chebyshev's places, in an interval from -1 to 1.
const outerPlace, innerPlace = 0.8090169943749475, 0.30901699437494745

var innerShares = [...]shares{sharesAt((1 - outerPlace) / 2), sharesAt((1 - innerPlace) / 2), sharesAt((1 + innerPlace) / 2), sharesAt((1 + outerPlace) / 2)}

// A splineGauge holds the paths of the joints over one key interval.
type splineGauge struct {
	run
	exact gauge
	rough bool // too much so for quintics
	// short says, of each interval of the run, that a rotation is so short that it could spin unseen.
	short []bool
	// speeds are those of the measured joints, squared, as polynomials.
	speeds [][9]float64
}

// splineGauge returns a gauge for a clip of cubics, which asks another where it would not be precise.
func (d *denseClip) splineGauge(exact gauge) gauge {
	if d == nil {
		return exact
	}
	g := &splineGauge{run: d.newRun(len(innerShares) + 1), exact: exact}
	g.short = make([]bool, g.longest())
	return g.read
}

func (g *splineGauge) read(from, to float64) (sum float64) {
	t, keys := (from+to)/2, g.keys
	if !g.has(t) {
		g.fit(t)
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

// fit finds the paths around a time.
func (g *splineGauge) fit(t float64) {
	if g.seek(t) {
		clear(g.short)
		g.pose(g.translations, g.rotations)
	}
	g.speeds, g.rough = g.speeds[:0], g.short[g.key-g.first]
	var length, doubt float64
	for i := range g.joints {
		count := g.joints[i].count
		if count == 0 {
			continue
		}
		p := (*[6]space.V)(g.path(i))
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

func (g *splineGauge) translations(j *denseJoint, offsets []space.V) {
	for n := range g.count {
		key := g.first + n
		v, span := j.translations[9*key+3:], g.keys[key+1]-g.keys[key]
		from, out, in, to := space.VOf(v), space.VOf(v[3:]).Scale(span), space.VOf(v[6:]).Scale(span), space.VOf(v[9:])
		six := (*[6]space.V)(offsets[g.steps*n:])
		for i, s := range &innerShares {
			six[1+i] = from.Add(to.Sub(from).Scale(s.rise)).Add(out.Scale(s.leave)).Add(in.Scale(s.arrive)).Scale(j.outer)
		}
		six[0], six[5] = from.Scale(j.outer), to.Scale(j.outer)
	}
}

func (g *splineGauge) rotations(joint int, own []space.Q) {
	values := g.joints[joint].rotations
	from := space.QOf(values[12*g.first+4:])
	own[0] = from.Unit()
	for n := range g.count {
		key := g.first + n
		v, span := values[12*key+8:], g.keys[key+1]-g.keys[key]
		out, in, to := space.QOf(v).Scale(span), space.QOf(v[4:]).Scale(span), space.QOf(v[8:])
		change, six := to.Add(from.Scale(-1)), (*[6]space.Q)(own[g.steps*n:])
		short := from.Dot(from) < 0.8 || to.Dot(to) < 0.8
		for i := range innerShares {
			s := &innerShares[i]
			q := from.Add(change.Scale(s.rise)).Add(out.Scale(s.leave)).Add(in.Scale(s.arrive))
			square := q.Dot(q)
			six[1+i], short = q.Scale(1/math.Sqrt(square)), short || square < 0.8
		}
		six[5], from, g.short[n] = to.Unit(), to, g.short[n] || short
	}
}

package retime

import (
	"math"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/solve"
	"github.com/taper/taper/internal/maths/space"
)

// A grid is the map between two keys, at close steps. The channels that share those keys
// end and test their segments on its marks, so the map is read once for all of them.
type grid struct {
	m     *timeMap
	key   int // or -1
	marks []mark
}

type mark struct {
	point
	// A source's value here is its first, plus these shares of its change and of its tangents.
	rise, leave, arrive float64
	// slopes are the map's before and after the mark: NaN until asked for, or infinite.
	slopes [2]float64
}

// The sides of a mark.
const arriving, leaving = 0, 1

const (
	// gridSteps is the least count in an interval, and pieceSteps that between two knots.
	gridSteps, pieceSteps = 32, 4
	// segmentSteps is the least count in which the peak of a segment's error is seen.
	segmentSteps = 8
	// A grid repays so many channels, and an interval with no more knots than this.
	gridChannels, gridKnots = 4, 64
)

// lay makes the grid that from key k, at a, to the next, and reports whether it is of use.
func (g *grid) lay(k int, a, b point) bool {
	if g.key == k {
		return len(g.marks) > 0
	}
	g.key, g.marks = k, g.marks[:0]
	knots, span := g.m.knotsBetween(a, b), b.s-a.s
	if len(knots) > gridKnots || b.t-a.t <= g.m.instant() || span <= 0 {
		return false
	}
	add := func(p point) {
		u := (p.s - a.s) / span
		g.marks = append(g.marks, mark{p, u * u * (3 - 2*u), span * u * (1 - u) * (1 - u), -span * u * u * (1 - u), [2]float64{math.NaN(), math.NaN()}})
	}
	from := a
	for i := 0; i <= len(knots); i++ {
		to := b
		if i < len(knots) {
			to = knots[i]
		}
		first := len(g.marks)
		add(from)
		steps := max(pieceSteps, math.Ceil(gridSteps*(to.t-from.t)/(b.t-a.t)))
		for step := 1.0; step < steps; step++ {
			add(g.m.between(from, to, step/steps))
		}
		// Between knots the map is smooth, and its neighbours give a mark's slope.
		for n, next := len(g.marks)-1, to; n > first && to.t-from.t > g.m.instant(); n, next = n-1, g.marks[n].point {
			slope := (next.s - g.marks[n-1].s) / (next.t - g.marks[n-1].t)
			g.marks[n].slopes = [2]float64{slope, slope}
		}
		from = to
	}
	add(b)
	return true
}

// slope returns the map's at a mark, on one side.
func (g *grid) slope(i, side int) float64 {
	p := &g.marks[i]
	if math.IsNaN(p.slopes[side]) {
		p.slopes[side] = math.Inf(1)
		if other := g.marks[i+2*side-1].point; other.t != p.t {
			if slope, steep := g.m.slope(p.point, other); !steep {
				p.slopes[side] = slope
			}
		}
	}
	return p.slopes[side]
}

// coverOn adds keys on the marks of a grid while segments fit between them, and returns the
// last key's place. That falls short of the end where the map is too sharp for the grid.
func (f *fitter) coverOn(g *grid) point {
	f.sampleOn(g)
	at, last := 0, len(g.marks)-1
	set := func(from, to int, own bool) bool {
		return f.endOn(g, from, leaving, own) && f.endOn(g, to, arriving, own)
	}
	fits := func(from, to int, own bool) bool { return set(from, to, own) && f.followsOn(g, from, to) }
	for at < last {
		middle, reach := (at+last)/2, last
		switch {
		// A rotation's own tangents serve only the whole of its curve.
		case at == 0 && fits(at, last, true), fits(at, last, false):
		case middle-at >= segmentSteps && fits(middle, last, false) && fits(at, middle, false):
			// One key is the fewest there can be, which spares the search.
			f.emit(g.marks[middle].point)
			set(middle, last, false)
		default:
			// The rest must be long enough to test, too.
			least, most := at+segmentSteps, last-segmentSteps
			if reach = solve.Bisect(least-1, most+1, func(i int) bool { return fits(at, i, false) }); reach < least {
				return g.marks[at].point
			}
			set(at, reach, false)
		}
		f.emit(g.marks[reach].point)
		at = reach
	}
	return g.marks[at].point
}

// sampleOn finds the source's value at each mark. A rotation is not of unit length.
func (f *fitter) sampleOn(g *grid) {
	w := f.source.Width
	if n := w * len(g.marks); len(f.samples) < n {
		f.samples = make([]float64, 2*n)
	}
	v := f.source.Values[(3*g.key+1)*w:]
	for i := range w {
		from, out, in, change := float64(v[i]), float64(v[w+i]), float64(v[2*w+i]), float64(v[3*w+i])-float64(v[i])
		for n := range g.marks {
			p := &g.marks[n]
			f.samples[n*w+i] = from + p.rise*change + p.leave*out + p.arrive*in
		}
	}
}

// endOn sets up an end of a segment that lies on one side of a mark, unless the map is steep there.
func (f *fitter) endOn(g *grid, i, side int, own bool) bool {
	value, tangent, other := f.from, f.leave, len(g.marks)-1
	if side == arriving {
		value, tangent, other = f.to, f.arrive, 0
	}
	slope := g.slope(i, side)
	f.tangentAt(g.marks[i].point, g.marks[other].point, own, value, tangent)
	for n := range tangent {
		tangent[n] *= slope
	}
	return !math.IsInf(slope, 0)
}

// followsOn tests the segment last set up, between two marks, at those that it passes.
func (f *fitter) followsOn(g *grid, from, to int) bool {
	marks := g.marks[from : to+1]
	start, width := marks[0].t, marks[len(marks)-1].t-marks[0].t
	if width <= g.m.instant() {
		return false
	}
	w, perSecond := f.source.Width, 1/width
	samples := f.samples[from*w:]
	if f.source.Property == anim.Rotation {
		q, leave, arrive := space.QOf(f.from), space.QOf(f.leave).Scale(width), space.QOf(f.arrive).Scale(width)
		change := space.QOf(f.to).Add(q.Scale(-1))
		cube := leave.Add(arrive).Add(change.Scale(-2))
		square := change.Add(leave.Add(cube).Scale(-1))
		// From the middle on first, where it fails most often.
		for _, part := range [2][2]int{{len(marks) / 2, len(marks) - 1}, {1, len(marks) / 2}} {
			for n := part[0]; n < part[1]; n++ {
				u := (marks[n].t - start) * perSecond
				got, want := cube.Scale(u).Add(square).Scale(u).Add(leave).Scale(u).Add(q), space.QOf(samples[4*n:])
				// The part of the miss that is across the source's value, against the part along it.
				miss, length := got.Add(want.Scale(-1)), want.Dot(want)
				along := miss.Dot(want)
				if !(miss.Dot(miss)*length-along*along < f.tangent*(length+along)*(length+along)) {
					return false
				}
			}
		}
		return true
	}
	for n := 1; n < len(marks)-1; n++ {
		u, square := (marks[n].t-start)*perSecond, 0.0
		for i, from := range f.from {
			miss := from + u*u*(3-2*u)*(f.to[i]-from) + width*u*(1-u)*((1-u)*f.leave[i]-u*f.arrive[i]) - samples[n*w+i]
			square += miss * miss
		}
		if square > f.budget*f.budget {
			return false
		}
	}
	return true
}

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
	key   int
	marks []mark // or none, where the map is too steep or too knotted
	// all are the places of the marks, and few those that sparse gives for the whole.
	all, few []int
}

type mark struct {
	point
	// These give a source's value here, with its span taken in.
	shares
	// stray are what one segment with the source's own tangents has beyond those.
	stray shares
	// slopes are the map's before and after the mark: infinite where it is steep.
	slopes [2]float64
}

// shares are how much of its change, and of its tangents times its span, a cubic has added to its first value.
type shares struct{ rise, leave, arrive float64 }

func sharesAt(u float64) shares {
	return shares{u * u * (3 - 2*u), u * (1 - u) * (1 - u), -u * u * (1 - u)}
}

// The sides of a mark.
const arriving, leaving = 0, 1

const (
	// gridSteps is the least count in an interval, and pieceSteps that between two knots.
	gridSteps, pieceSteps = 32, 4
	// segmentSteps is the least count in which the peak of a segment's error is seen.
	segmentSteps = 8
	// clearFit is the share of the budget, squared, below which the marks between those need no test.
	clearFit = 0.6
	// A grid repays so many channels, and an interval with no more knots than this.
	gridChannels, gridKnots = 4, 64
)

// lay adds the marks from key k, at a, to the next.
func (g *grid) lay(m *timeMap, k int, a, b point, s strain) {
	knots, span, width := m.knotsBetween(a, b), b.s-a.s, b.t-a.t
	if g.key = k; len(knots) > gridKnots || math.IsInf(s.amount, 0) {
		return
	}
	add := func(p point) {
		own, whole := sharesAt((p.s-a.s)/span), sharesAt((p.t-a.t)/width)
		own.leave, own.arrive = span*own.leave, span*own.arrive
		stray := shares{whole.rise - own.rise, width*s.leave*whole.leave - own.leave, width*s.arrive*whole.arrive - own.arrive}
		g.marks = append(g.marks, mark{point: p, shares: own, stray: stray})
	}
	add(a)
	from := a
	for i := 0; i <= len(knots); i++ {
		to, first := b, len(g.marks)-1
		if i < len(knots) {
			to = knots[i]
		}
		steps := max(pieceSteps, math.Ceil(gridSteps*(to.t-from.t)/width))
		for step := 1.0; step < steps; step++ {
			add(m.between(from, to, step/steps))
		}
		add(to)
		findSlopes(g.marks[first:], (to.t-from.t)/steps)
		from = to
	}
	g.marks[0].slopes[leaving], g.marks[len(g.marks)-1].slopes[arriving] = s.leave, s.arrive
	for n := len(g.all); n < len(g.marks); n++ {
		g.all = append(g.all, n)
	}
	if g.few = g.sparse(g.few[:0], 0, len(g.marks)-1); g.few == nil || !g.resolves() {
		g.marks = g.marks[:0]
	}
}

// resolves reports whether the map is nearly straight over each step that takes up any part of the source.
// Beside a place where it is vertical, it is not, and an error could peak unseen.
func (g *grid) resolves() bool {
	least := (g.marks[len(g.marks)-1].s - g.marks[0].s) / (2 * gridSteps)
	for n := 1; n < len(g.marks); n++ {
		a, b := &g.marks[n-1], &g.marks[n]
		if steep, flat := max(a.slopes[leaving], b.slopes[arriving]), min(a.slopes[leaving], b.slopes[arriving]); b.s-a.s > least && steep > 1.6*flat {
			return false
		}
	}
	return true
}

// sparse appends the places of a few marks between two, which leave no wide gap in either time.
// Where the map is steep, most of the source passes between marks that are close in the output.
// It returns nil if all the marks would still leave a gap in which an error could peak unseen.
func (g *grid) sparse(few []int, from, to int) []int {
	const gap, widest = 1.3 / segmentSteps, 2.0 / segmentSteps
	last := g.marks[from].point
	t, s := gap*(g.marks[to].t-last.t), gap*(g.marks[to].s-last.s)
	for n := from; n < to; n++ {
		p, next := g.marks[n].point, &g.marks[n+1]
		if next.t-last.t <= t && next.s-last.s <= s {
			continue
		} else if next.t-p.t > widest/gap*t || next.s-p.s > widest/gap*s {
			return nil
		} else if n > from {
			few, last = append(few, n), p
		}
	}
	return few
}

// findSlopes takes differences over a smooth piece of the map, whose marks are a step apart.
func findSlopes(marks []mark, step float64) {
	slope := func(rise float64) float64 {
		if step <= 0 {
			return math.Inf(1)
		}
		return max(0, rise/(2*step))
	}
	end := func(near, far float64) float64 {
		if near > 1.25*far {
			return math.Inf(1)
		}
		return slope(3*near - far)
	}
	last := len(marks) - 1
	for n := 1; n < last; n++ {
		both := slope(marks[n+1].s - marks[n-1].s)
		marks[n].slopes = [2]float64{both, both}
	}
	marks[0].slopes[leaving] = end(marks[1].s-marks[0].s, marks[2].s-marks[1].s)
	marks[last].slopes[arriving] = end(marks[last].s-marks[last-1].s, marks[last-1].s-marks[last-2].s)
}

// wholeOn tests one segment with the source's own tangents, at a small part of the cost of followsOn.
// It may neither say that the segment fits nor that it is hopeless.
func (f *fitter) wholeOn(g *grid) (fits, hopeless bool) {
	w, last := f.source.Width, len(g.marks)-1
	v := f.source.Values[(3*g.key+1)*w:][:4*w]
	// The miss is a sum of three vectors, so its square follows from their products.
	var cc, co, ci, oo, oi, ii float64
	for i := range w {
		change, out, in := float64(v[3*w+i])-float64(v[i]), float64(v[w+i]), float64(v[2*w+i])
		cc, co, ci, oo, oi, ii = cc+change*change, co+2*change*out, ci+2*change*in, oo+out*out, oi+2*out*in, ii+in*in
	}
	allowed, across := f.budget*f.budget, true
	if f.source.Property == anim.Rotation {
		// So slow a curve stays 0.95 long. Tangents that lengthen it make a miss that is not all a turn.
		span, from, to := g.marks[last].s-g.marks[0].s, space.QOf(v), space.QOf(v[12:])
		if !(cc+span*span*(oo+ii) < 0.01 && math.Abs(from.Dot(from)-1) < 0.005 && math.Abs(to.Dot(to)-1) < 0.005) {
			return false, false
		}
		out, in := from.Dot(space.QOf(v[4:])), to.Dot(space.QOf(v[8:]))
		allowed, across = 0.9*f.tangent/(1+f.tangent), out*out+in*in <= 0.01*(oo+ii)
	}
	worst := 0.0
	for _, places := range [...][]int{g.few, g.all[1:last]} {
		for _, n := range places {
			s := &g.marks[n].stray
			worst = max(worst, s.rise*(s.rise*cc+s.leave*co+s.arrive*ci)+s.leave*(s.leave*oo+s.arrive*oi)+s.arrive*s.arrive*ii)
		}
		if !(worst <= allowed) || worst < clearFit*allowed {
			break
		}
	}
	return worst <= allowed, across && worst > 1.2*allowed
}

// coverOn adds keys on the marks of a grid while segments fit between them, and returns the
// last key's place. That falls short of the end where the map is too sharp for the grid.
// Split says that one segment will not do.
func (f *fitter) coverOn(g *grid, split bool) point {
	at, last := 0, len(g.marks)-1
	set := func(from, to int, own bool) bool {
		return f.endOn(g, from, leaving, own) && f.endOn(g, to, arriving, own)
	}
	fits := func(from, to int, own bool) bool { return set(from, to, own) && f.followsOn(g, from, to) }
	for at < last {
		middle, reach := (at+last)/2, last
		switch {
		// A rotation's own tangents serve only the whole of its curve.
		case at == 0 && !split && (fits(at, last, true) || f.source.Property == anim.Rotation && fits(at, last, false)):
		case at > 0 && fits(at, last, false):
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

// endOn sets up an end of a segment that lies on one side of a mark, unless the map is steep there.
func (f *fitter) endOn(g *grid, i, side int, own bool) bool {
	p, value, tangent, other := &g.marks[i], f.from, f.leave, len(g.marks)-1
	if side == arriving {
		value, tangent, other = f.to, f.arrive, 0
	}
	slope := p.slopes[side]
	if f.source.Property == anim.Rotation && f.turnOn(g, i, slope, own, value, tangent) {
		return !math.IsInf(slope, 0)
	}
	f.tangentAt(p.point, g.marks[other].point, own, value, tangent)
	for n := range tangent {
		tangent[n] *= slope
	}
	return !math.IsInf(slope, 0)
}

// turnOn is a quick tangentAt for a rotation, times a slope. It declines one of an odd length.
func (f *fitter) turnOn(g *grid, i int, slope float64, own bool, value, tangent []float64) bool {
	v := f.source.Values[12*g.key+4:]
	q, dq, in, end := space.QOf(v), space.QOf(v[4:]), space.QOf(v[8:]), space.QOf(v[12:])
	inner := i > 0 && i < len(g.marks)-1
	if inner {
		p, perSecond := &g.marks[i], 1/(g.marks[len(g.marks)-1].s-g.marks[0].s)
		u, change := (p.s-g.marks[0].s)*perSecond, end.Add(q.Scale(-1))
		q, dq = q.Add(change.Scale(p.rise)).Add(dq.Scale(p.leave)).Add(in.Scale(p.arrive)),
			change.Scale(6*u*(1-u)*perSecond).Add(dq.Scale((1-u)*(1-3*u))).Add(in.Scale(u*(3*u-2)))
	} else if i > 0 {
		q, dq = end, in
	}
	square := q.Dot(q)
	if !(math.Abs(square-1) < 0.005) {
		return false
	}
	if !own {
		dq = dq.Add(q.Scale(-q.Dot(dq) / square))
	}
	if inner {
		shrink := 1 / math.Sqrt(square)
		q, slope = q.Scale(shrink), slope*shrink
	}
	q.Put(value)
	dq.Scale(slope).Put(tangent)
	return true
}

// followsOn tests the segment last set up, between two marks, at those that it passes.
func (f *fitter) followsOn(g *grid, from, to int) bool {
	if g.marks[to].t-g.marks[from].t <= f.m.instant() {
		return false
	}
	// A few marks settle most segments: those that fail, and those well within the budget.
	var room [4 * segmentSteps]int
	if few := g.sparse(room[:0], from, to); few == nil {
		return false
	} else if 3*len(few) < 2*(to-from) {
		if worst := f.missOn(g, from, to, few); !(worst <= 1) || worst < clearFit {
			return worst < 1
		}
	}
	return f.missOn(g, from, to, g.all[from+1:to]) <= 1
}

// missOn returns the square of that segment's error as a share of the budget: the worst at
// some of its marks, or the first that is too much.
func (f *fitter) missOn(g *grid, from, to int, places []int) (worst float64) {
	marks, w := g.marks, f.source.Width
	start, width := marks[from].t, marks[to].t-marks[from].t
	v, perSecond := f.source.Values[(3*g.key+1)*w:], 1/width
	if f.source.Property != anim.Rotation {
		for n := 0; n < len(places) && worst <= 1; n++ {
			p := &marks[places[n]]
			u, square := (p.t-start)*perSecond, 0.0
			for i, from := range f.from {
				want := float64(v[i]) + p.rise*(float64(v[3*w+i])-float64(v[i])) + p.leave*float64(v[w+i]) + p.arrive*float64(v[2*w+i])
				miss := from + u*u*(3-2*u)*(f.to[i]-from) + width*u*(1-u)*((1-u)*f.leave[i]-u*f.arrive[i]) - want
				square += miss * miss
			}
			worst = max(worst, square/(f.budget*f.budget))
		}
		return worst
	}
	q, leave, arrive := space.QOf(f.from), space.QOf(f.leave).Scale(width), space.QOf(f.arrive).Scale(width)
	change := space.QOf(f.to).Add(q.Scale(-1))
	cube := leave.Add(arrive).Add(change.Scale(-2))
	square := change.Add(leave.Add(cube).Scale(-1))
	first, out, in := space.QOf(v), space.QOf(v[4:]), space.QOf(v[8:])
	rise := space.QOf(v[12:]).Add(first.Scale(-1))
	for n := 0; n < len(places) && worst <= 1; n++ {
		p := &marks[places[n]]
		u, want := (p.t-start)*perSecond, first.Add(rise.Scale(p.rise)).Add(out.Scale(p.leave)).Add(in.Scale(p.arrive))
		// The part of the miss that is across the source's value, against the part along it.
		miss, length := cube.Scale(u).Add(square).Scale(u).Add(leave).Scale(u).Add(q).Add(want.Scale(-1)), want.Dot(want)
		along := miss.Dot(want)
		worst = max(worst, (miss.Dot(miss)*length-along*along)/(f.tangent*(length+along)*(length+along)))
	}
	return worst
}

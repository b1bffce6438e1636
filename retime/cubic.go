package retime

import (
	"math"
	"runtime"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hugemem"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/solve"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
)

// resampleCubic retimes, in place, CUBICSPLINE channels that share their keys,
// whose output times are given.
func resampleCubic(channels []*anim.Channel, times, budgets []float64, m *timeMap) {
	fitters := make([]*fitter, len(channels))
	parallel.For(len(channels), 5*len(channels)*len(times), func(i int) {
		c, exact := channels[i], m.even
		for k := 0; exact && c.Property == anim.Rotation && k < len(times); k++ {
			exact = space.IsUnit(c.Value(k))
		}
		if exact {
			*c = scaleCubic(*c, times, m)
		} else {
			fitters[i] = newFitter(c, budgets[i], m)
		}
	})
	if fitters = slices.DeleteFunc(fitters, func(f *fitter) bool { return f == nil }); len(fitters) > 0 {
		keepKeys(fitters, times, m)
	}
	for _, f := range fitters {
		*f.source = f.out
	}
}

// scaleCubic moves the keys through an even map, which only scales the tangents.
func scaleCubic(c anim.Channel, times []float64, m *timeMap) anim.Channel {
	c.SourceTimes, c.Times = c.Times, times
	if end := m.end(); end.s != end.t && end.s > 0 {
		c.Values = slices.Clone(c.Values)
		for i, v := range c.Values {
			if i/c.Width%3 != 1 {
				c.Values[i] = float32(float64(v) * end.s / end.t)
			}
		}
	}
	return c
}

// A fitter covers a retimed curve with the longest Hermite segments that fit.
type fitter struct {
	source *anim.Channel
	cursor anim.Cursor
	m      *timeMap
	budget float64
	bounds []bounds
	out    anim.Channel
	// The ends of the segment last tried.
	from, to, leave, arrive []float64
	scratch                 [2][]float64
	// tangent is the square of the tangent of half the budget, for a rotation.
	tangent float64
	// stored says whether an end of that segment is a rotation of the source's own.
	stored bool
	stops  []point
}

func newFitter(c *anim.Channel, budget float64, m *timeMap) *fitter {
	// Errors are sampled, and the peak may lie between samples.
	f := &fitter{source: c, cursor: c.Cursor(), m: m, budget: 0.9 * budget, bounds: boundsKept(c), out: *c}
	f.tangent = math.Pow(math.Tan(min(f.budget, math.Pi)/2), 2)
	f.out.Times, f.out.Values, f.out.SourceTimes = nil, nil, nil
	for _, v := range []*[]float64{&f.from, &f.to, &f.leave, &f.arrive, &f.scratch[0], &f.scratch[1]} {
		*v = make([]float64, c.Width)
	}
	return f
}

// keepKeys fits sources whose keys all stay and land at the given times.
func keepKeys(fitters []*fitter, times []float64, m *timeMap) {
	sources := fitters[0].source.Times
	strains := strainsOf(sources, times, m)
	// The channels of a team go through the keys side by side, to share a memo of the map.
	teams, room := len(fitters), len(times)+len(times)/64
	if m.measured() {
		teams, room = min(teams, runtime.GOMAXPROCS(0)), room+len(times)/2
	}
	var arena hugemem.Arena
	parallel.For(teams, len(fitters)*len(times), func(team int) {
		own := m
		if m.measured() {
			own = m.remembering()
		}
		for i := team; i < len(fitters); i += teams {
			f := fitters[i]
			f.m, f.out.Times, f.out.SourceTimes, f.out.Values = own, hugemem.Room[float64](&arena, room), hugemem.Room[float64](&arena, room), hugemem.Room[float32](&arena, room*f.source.Stride())
			f.begin(times)
		}
	})
	// Grids are laid for one stretch of keys at a time.
	var grids []grid
	stretch := max(1, len(strains))
	if m.measured() && len(fitters) >= gridChannels {
		stretch = min(stretch, 256)
		grids = make([]grid, stretch)
	}
	for first := 0; first < len(strains); first += stretch {
		some := strains[first:min(first+stretch, len(strains))]
		parallel.For(min(len(some), len(grids)), 500*len(some), func(n int) {
			k, s := first+n, some[n]
			grids[n].marks = grids[n].marks[:0]
			if slices.ContainsFunc(fitters, func(f *fitter) bool { return !s.bearable(f.source, k, f.budget) }) {
				grids[n].lay(m, k, point{times[k], sources[k]}, point{times[k+1], sources[k+1]}, s)
			}
		})
		parallel.For(teams, 20*len(fitters)*len(some), func(team int) {
			g := &grid{}
			for n, s := range some {
				if grids != nil {
					g = &grids[n]
				}
				for i := team; i < len(fitters); i += teams {
					fitters[i].keepKey(first+n, times, s, g)
				}
			}
		})
	}
}

// keepKey fits the source from key k to the next.
func (f *fitter) keepKey(k int, times []float64, s strain, g *grid) {
	c := f.source
	a, b := point{times[k], c.Times[k]}, point{times[k+1], c.Times[k+1]}
	fits, hopeless := s.bearable(c, k, f.budget), false
	if !fits && len(g.marks) > 0 {
		fits, hopeless = f.wholeOn(g)
	}
	if fits {
		w := c.Width
		v := c.Values[(3*k+1)*w:]
		for i := range w {
			f.from[i], f.leave[i], f.arrive[i], f.to[i] = float64(v[i]), s.leave*float64(v[w+i]), s.arrive*float64(v[2*w+i]), float64(v[3*w+i])
		}
		if f.bounds == nil || !f.confine(b.t-a.t) {
			f.emit(b)
			return
		}
	} else if len(g.marks) > 0 && f.bounds == nil {
		if a = f.coverOn(g, hopeless); a == b {
			return
		}
	}
	f.stops = f.stopsTo(append(f.stops[:0], a), b)
	f.cover(f.stops)
}

// dropKeys is keepKeys, except that the source keys that droppable accepts may go.
func (f *fitter) dropKeys(times []float64, droppable func(s float64) bool) anim.Channel {
	stops := []point{f.begin(times)}
	for k := 1; k < len(times); k++ {
		key := point{times[k], f.source.Times[k]}
		if stops = f.stopsTo(stops, key); k == len(times)-1 || !droppable(key.s) || f.betweenJumps(k) {
			f.cover(stops)
			stops = append(stops[:0], key)
		}
	}
	return f.out
}

// betweenJumps reports whether a key's value shows only on its own instant, which is often a frame.
func (f *fitter) betweenJumps(k int) bool {
	return f.source.Times[k+1]-f.source.Times[k-1] <= timebase.Slack*f.m.end().s
}

// begin adds the first key and returns its place on the map.
func (f *fitter) begin(times []float64) point {
	p := point{times[0], f.source.Times[0]}
	f.end(p, p, true, f.to, f.arrive)
	f.emit(p)
	return p
}

// stopsTo appends the map's knots on the way to a key, and the key.
func (f *fitter) stopsTo(stops []point, key point) []point {
	return append(append(stops, f.m.knotsBetween(stops[len(stops)-1], key)...), key)
}

// cover adds keys from the first of stops, which has one, to the last. The curve
// is smooth between stops, so a segment ends on one unless going on gains much.
func (f *fitter) cover(stops []point) {
	for len(stops) > 1 {
		a, last := stops[0], len(stops)-1
		if last <= 64 && f.fits(a, stops[1:last], stops[last]) {
			f.emit(stops[last])
			return
		}
		reach := solve.Furthest(0, last, func(i int) bool { return (i < last || last > 64) && f.fits(a, stops[1:i], stops[i]) })
		b := stops[reach]
		if reach < last && (reach == 0 || b.t-a.t > f.m.instant()) { // a jump stays as sharp as it is
			b = f.stretch(a, stops[1:reach+1], b, stops[reach+1])
		}
		f.fits(a, stops[1:max(1, reach)], b)
		f.emit(b)
		stops = stops[reach:]
		stops[0] = b
	}
}

// stretch looks between a stop that fits and the next, which does not, for a
// better end to the segment from a.
func (f *fitter) stretch(a point, passed []point, good, bad point) point {
	stop := good
	for bad.t-good.t > (good.t-a.t)/32 {
		if try := f.m.between(good, bad, 0.5); f.fits(a, passed, try) {
			good = try
		} else {
			bad = try
		}
	}
	if good.t-a.t < 1.2*(stop.t-a.t) {
		return stop
	}
	return good
}

// fits sets up the segment from a to b, past some stops, and tests it.
func (f *fitter) fits(a point, passed []point, b point) bool {
	// A rotation's own tangents keep its own curve; those of the normalised curve
	// serve better for a part of it.
	for _, own := range []bool{true, false} {
		f.stored = false
		f.end(a, b, own, f.from, f.leave)
		f.end(b, a, own, f.to, f.arrive)
		if b.t-a.t <= f.m.instant() {
			return true
		}
		if f.confine(b.t - a.t); f.follows(a, passed, b) {
			return true
		}
		if !f.stored {
			break
		}
	}
	return false
}

// tangentAt finds the value at p and its tangent in source time, on the side of another point.
func (f *fitter) tangentAt(p, other point, own bool, value, tangent []float64) {
	k, u := f.cursor.Seek(p.s)
	stored := u == 0 && f.source.Property == anim.Rotation && space.IsUnit(f.source.Value(k))
	f.stored = f.stored || stored
	if u == 0 && k > 0 && other.s < p.s {
		k, u = k-1, 1
	}
	f.cursor.Slope(k, u, value, tangent)
	if f.source.Property == anim.Rotation {
		q, dq := space.QOf(value), space.QOf(tangent)
		if square := q.Dot(q); !stored && square > 0 {
			shrink := 1 / math.Sqrt(square)
			q, dq = q.Scale(shrink), dq.Scale(shrink)
		} else if !stored {
			q = q.Unit()
		}
		if !own || !stored {
			dq = dq.Add(q.Scale(-q.Dot(dq) / q.Dot(q)))
		}
		q.Put(value)
		dq.Put(tangent)
	}
}

// end is tangentAt in output time.
func (f *fitter) end(p, other point, own bool, value, tangent []float64) {
	f.tangentAt(p, other, own, value, tangent)
	if math.Abs(other.t-p.t) <= f.m.instant() {
		clear(tangent)
		return
	}
	slope, steep := f.m.slope(p, other)
	if !steep {
		for i := range tangent {
			tangent[i] *= slope
		}
		return
	}
	// The map's slope is infinite, though the curve's need not be: use secants.
	near, far, h := f.scratch[0], f.scratch[1], (other.t-p.t)/8
	f.cursor.At(f.m.towards(p, other, 1.0/8), near)
	f.cursor.At(f.m.towards(p, other, 2.0/8), far)
	for i := range tangent {
		tangent[i] = (4*near[i] - 3*value[i] - far[i]) / (2 * h)
	}
}

// probes are where a segment is tested: closer near the ends, where the error
// of a steep start peaks. The middle comes first, since it fails most often.
var probes = [...]float64{0.5, 0.3, 0.7, 0.4, 0.6, 0.21, 0.79, 0.13, 0.87, 0.07, 0.93, 0.025, 0.975, 0.005, 0.995}

func (f *fitter) follows(a point, passed []point, b point) bool {
	for _, u := range probes {
		if !f.near(a, b, f.m.between(a, b, u)) {
			return false
		}
	}
	from := a
	for i := 0; i <= len(passed) && len(passed) > 0; i++ {
		to := b
		if i < len(passed) {
			to = passed[i]
		}
		if !f.nearBetween(a, b, from, to, 2) || !f.near(a, b, to) {
			return false
		}
		from = to
	}
	return true
}

// nearBetween is near at the middle of a smooth piece of the map, and so on in its halves: for some
// levels, and then wherever the map is so steep that much of the source would pass untested.
func (f *fitter) nearBetween(a, b, from, to point, levels int) bool {
	if levels <= 0 && (to.s-from.s <= (b.s-a.s)/12 || to.t-from.t <= f.m.instant()) {
		return true
	}
	middle := f.m.between(from, to, 0.5)
	return f.near(a, b, middle) && f.nearBetween(a, b, from, middle, levels-1) && f.nearBetween(a, b, middle, to, levels-1)
}

// near reports whether the segment from a to b is within the budget at p.
func (f *fitter) near(a, b, p point) bool {
	got, want, width := f.scratch[0], f.scratch[1], b.t-a.t
	u := (p.t - a.t) / width
	if f.source.Property == anim.Rotation && f.source.Interpolation == anim.Cubic {
		if k, v := f.cursor.Seek(p.s); k+1 < len(f.source.Times) {
			return f.nearTurn(u, width, k, v)
		}
	}
	for i, from := range f.from {
		got[i] = from + u*u*(3-2*u)*(f.to[i]-from) + width*u*(1-u)*((1-u)*f.leave[i]-u*f.arrive[i])
	}
	f.cursor.At(p.s, want)
	return !(difference(f.source, got, want) > f.budget)
}

// nearTurn is near for a rotation, at fraction u of the segment and v of the source's after
// key k. Most of the time of a fit goes here, so it finds neither lengths nor the angle.
func (f *fitter) nearTurn(u, width float64, k int, v float64) bool {
	from, to, leave, arrive := (*[4]float64)(f.from), (*[4]float64)(f.to), (*[4]float64)(f.leave), (*[4]float64)(f.arrive)
	rise, out, in := u*u*(3-2*u), width*u*(1-u)*(1-u), width*u*(1-u)*u
	got := func(i int) float64 { return from[i] + rise*(to[i]-from[i]) + out*leave[i] - in*arrive[i] }
	x, y, z, w := got(0), got(1), got(2), got(3)

	s, span := (*[16]float32)(f.source.Values[12*k+4:]), f.source.Times[k+1]-f.source.Times[k]
	rise, out, in = v*v*(3-2*v), span*v*(1-v)*(1-v), span*v*(1-v)*v
	want := func(i int) float64 {
		return float64(s[i]) + rise*(float64(s[12+i])-float64(s[i])) + out*float64(s[4+i]) - in*float64(s[8+i])
	}
	a, b, c, d := want(0), want(1), want(2), want(3)
	if a == 0 && b == 0 && c == 0 && d == 0 {
		d = 1
	}
	dx, dy, dz, dot := w*a-x*d-y*c+z*b, w*b+x*c-y*d-z*a, w*c-x*b+y*a-z*d, x*a+y*b+z*c+w*d
	return !(dx*dx+dy*dy+dz*dz > f.tangent*dot*dot)
}

// emit closes the segment last set up with a key at b.
func (f *fitter) emit(b point) {
	out, w := &f.out, f.source.Width
	at := len(out.Values)
	out.Values = slices.Grow(out.Values, 3*w)[:at+3*w]
	for i, arrive := range f.arrive {
		if at > 0 {
			out.Values[at-w+i] = float32(f.leave[i])
		}
		out.Values[at+i], out.Values[at+w+i], out.Values[at+2*w+i] = float32(arrive), float32(f.to[i]), float32(arrive)
	}
	out.Times, out.SourceTimes = append(out.Times, b.t), append(out.SourceTimes, b.s)
}

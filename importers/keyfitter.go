package importers

import (
	"math"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
)

// A keyFitter turns a value that is smooth piece by piece into keys. Values of
// any width up to four are held as a space.Quat, and times as shares of a duration.
type keyFitter struct {
	channel         anim.Channel
	tolerance       float64
	begin, duration float64
	// instant is the share that a jump takes: far within the slack of any trim.
	instant float64
	// probes are where a segment is tested, as shares of it.
	probes []float64
	at     float64    // the time of the last key
	last   space.Quat // and its value
}

var closeProbes = []float64{0.02, 0.12, 0.25, 0.5, 0.75, 0.88, 0.98}

func newKeyFitter(c anim.Channel, cubic bool, tolerance, begin, duration float64) *keyFitter {
	if c.Interpolation = anim.Linear; cubic {
		c.Interpolation = anim.Cubic
	}
	return &keyFitter{channel: c, probes: closeProbes, tolerance: tolerance, begin: begin, duration: duration, instant: 1e-10 * (begin + duration) / duration}
}

// A piece is a cubic Hermite segment, with tangents per unit of its own width.
type piece struct{ from, leave, arrive, to space.Quat }

func (p *piece) at(u float64) space.Quat {
	return p.from.Add(p.to.Add(p.from.Scale(-1)).Scale(u * u * (3 - 2*u))).Add(p.leave.Scale(u * (1 - u) * (1 - u))).Add(p.arrive.Scale(-u * u * (1 - u)))
}

func gap(a, b space.Quat) float64 { return space.Distance(a[:], b[:]) }

// cover adds keys from one time to another, after a jump if the value starts elsewhere.
func (f *keyFitter) cover(start, end float64, value func(time float64) space.Quat) {
	first := f.near(value(start))
	switch {
	case len(f.channel.Times) == 0:
		f.emit(start, piece{to: first})
	case end-f.at < 2*f.instant:
		return
	case gap(first, f.last) > f.tolerance/4:
		f.emit(f.at+f.instant, piece{to: first})
	}
	f.extend(end, value)
}

// near puts a rotation in the hemisphere of the last key.
func (f *keyFitter) near(v space.Quat) space.Quat {
	if f.channel.Property == anim.Rotation {
		return v.Near(f.last)
	}
	return v
}

// reserve makes room for some keys.
func (f *keyFitter) reserve(keys int) {
	f.channel.Times, f.channel.Values = make([]float64, 0, keys), make([]float32, 0, keys*f.channel.Stride())
}

// extend adds keys from the last one up to a time.
func (f *keyFitter) extend(end float64, value func(time float64) space.Quat) {
	// The error grows as a known power of the width, which guides each next try.
	order := 2.0
	if f.channel.Interpolation == anim.Cubic {
		order = 4
	}
	for width := end - f.at; f.at < end; {
		stop := f.at + width
		if parts := math.Ceil((end - f.at) / width); parts <= 1 {
			stop = end
		} else if parts < 4 {
			stop = f.at + (end-f.at)/parts
		}
		p, miss := f.try(stop, value)
		tried := stop - f.at
		if !(miss > f.tolerance) {
			f.emit(stop, p)
		} else if tried <= 2*f.instant {
			f.emit(stop, piece{to: p.to})
		}
		if width = 4 * tried; miss > 0 {
			width = max(tried*min(4, max(0.1, 0.92*math.Pow(f.tolerance/miss, 1/order))), f.instant)
		}
	}
}

// try returns the segment from the last key to a time, and how far it strays. A
// cubic is put through four points, which needs no derivative and so minds no cusp.
func (f *keyFitter) try(stop float64, value func(float64) space.Quat) (p piece, miss float64) {
	sample := func(u float64) space.Quat { return f.near(value(f.at + u*(stop-f.at))) }
	p.from, p.to = f.last, f.near(value(stop))
	change := p.to.Add(p.from.Scale(-1))
	if p.leave, p.arrive = change, change; f.channel.Interpolation == anim.Cubic {
		a, b := sample(0.3).Add(p.at(0.3).Scale(-1)), sample(0.7).Add(p.at(0.7).Scale(-1))
		const scale = 1 / (0.3 * 0.7 * (0.7*0.7 - 0.3*0.3))
		p.leave = change.Add(a.Scale(0.7 * scale)).Add(b.Scale(-0.3 * scale))
		p.arrive = change.Add(a.Scale(0.3 * scale)).Add(b.Scale(-0.7 * scale))
	}
	for _, u := range f.probes {
		miss = max(miss, 1.1*gap(p.at(u), sample(u)))
	}
	return p, miss
}

// emit ends a segment with a key.
func (f *keyFitter) emit(time float64, p piece) {
	c := &f.channel
	parts := append(make([]space.Quat, 0, 4), p.to)
	if c.Interpolation == anim.Cubic && len(c.Times) == 0 {
		parts = append(parts[:0], space.Quat{}, p.to, space.Quat{})
	} else if c.Interpolation == anim.Cubic {
		perSecond := 1 / ((time - f.at) * f.duration)
		c.Values = c.Values[:len(c.Values)-c.Width]
		parts = append(parts[:0], p.leave.Scale(perSecond), p.arrive.Scale(perSecond), p.to, space.Quat{})
	}
	for _, part := range parts {
		for _, v := range part[:c.Width] {
			c.Values = append(c.Values, float32(v))
		}
	}
	c.Times, f.at, f.last = append(c.Times, f.begin+time*f.duration), time, p.to
}

package retime

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
)

// bounds are the least and the greatest value that a curve may take.
type bounds struct{ lo, hi float64 }

// boundsOf returns those of one component of a cubic: its range, widened to hold
// its keys. A curve may go half way from the keys to an open limit.
func boundsOf(c *anim.Channel, component int) bounds {
	least, most := math.Inf(1), math.Inf(-1)
	for k := range c.Times {
		v := float64(c.Value(k)[component])
		least, most = min(least, v), max(most, v)
	}
	lo, hi := c.Range.Min, c.Range.Max
	if c.Range.Open {
		lo, hi = (lo+least)/2, (hi+most)/2
	}
	return bounds{min(lo, least), max(hi, most)}
}

// A cubicSegment is one component of a cubic between two keys, as four control values.
type cubicSegment [4]float64

func segmentOf(c *anim.Channel, key, component int) cubicSegment {
	w, third := c.Width, (c.Times[key+1]-c.Times[key])/3
	v := c.Values[(3*key+1)*w+component:]
	from, to := float64(v[0]), float64(v[3*w])
	return cubicSegment{from, from + third*float64(v[w]), to - third*float64(v[2*w]), to}
}

// hold reports whether a curve stays within the bounds, as its ends do.
func (b bounds) hold(p cubicSegment) bool {
	if min(p[1], p[2]) >= b.lo && max(p[1], p[2]) <= b.hi {
		return true
	}
	// The curve turns where x u² + 2y u + z is zero.
	x, y, z := p[3]-p[0]+3*(p[1]-p[2]), p[0]-2*p[1]+p[2], p[1]-p[0]
	q := -y - math.Copysign(math.Sqrt(y*y-x*z), y)
	for _, u := range [...]float64{q / x, z / q} {
		if v := p[0] + u*(3*z+u*(3*y+u*x)); u > 0 && u < 1 && (v < b.lo || v > b.hi) {
			return false
		}
	}
	return true
}

// limit flattens a slope until its control value, some seconds from a key's value,
// is within the bounds. A curve stays between its control values.
func (b bounds) limit(slope, value float32, seconds float64) float32 {
	const rounding = 1e-6
	v := float64(value)
	control := v + float64(slope)*seconds
	if within := min(max(control, b.lo), b.hi); within != control {
		return float32((within - v) / seconds * (1 - rounding))
	}
	return slope
}

// rangedWidth counts the components of a channel that are curves with a range.
func rangedWidth(c *anim.Channel) int {
	if c.Interpolation != anim.Cubic || c.Property == anim.Rotation || c.Range == (anim.Range{}) {
		return 0
	}
	return c.Width
}

func staysInRange(c *anim.Channel) bool {
	for i := range rangedWidth(c) {
		b := boundsOf(c, i)
		for k := range len(c.Times) - 1 {
			if !b.hold(segmentOf(c, k, i)) {
				return false
			}
		}
	}
	return true
}

// easeIntoRange flattens, in place, the keys on either side of each part of a new
// curve that leaves its range. Both tangents of a key stay equal.
func easeIntoRange(c *anim.Channel) {
	w, last := c.Width, len(c.Times)-1
	for i := range rangedWidth(c) {
		b, eased := boundsOf(c, i), make([]bool, last+1)
		suspects := make([]int, last)
		for k := range suspects {
			suspects[k] = k
		}
		// Each round finds all before it changes any, so that a reversed clip gets the same curve.
		for len(suspects) > 0 {
			leaving := slices.DeleteFunc(suspects, func(k int) bool { return k < 0 || k == last || b.hold(segmentOf(c, k, i)) })
			suspects = nil
			for _, k := range leaving {
				for n := k; n <= k+1; n++ {
					if eased[n] {
						continue
					}
					key := c.Values[3*n*w+i:]
					slope := b.limit(key[0], key[w], (c.Times[max(n-1, 0)]-c.Times[n])/3)
					slope = b.limit(slope, key[w], (c.Times[min(n+1, last)]-c.Times[n])/3)
					key[0], key[2*w], eased[n], suspects = slope, slope, true, append(suspects, n-1, n)
				}
			}
		}
	}
}

// trimToRange takes back, by as little as it can, the overshoot of a fitted curve.
func trimToRange(c *anim.Channel) {
	if staysInRange(c) {
		return
	}
	c.Values = slices.Clone(c.Values)
	w := c.Width
	for i := range w {
		b := boundsOf(c, i)
		for k := range len(c.Times) - 1 {
			v := c.Values[(3*k+1)*w+i:]
			v[w], v[2*w] = b.trim(v[0], v[w], v[2*w], v[3*w], c.Times[k+1]-c.Times[k])
		}
	}
}

// trim flattens the slopes of a segment until it is within the bounds.
func (b bounds) trim(from, leave, arrive, to float32, seconds float64) (out, in float32) {
	third := seconds / 3
	safeLeave, safeArrive := b.limit(leave, from, third), b.limit(arrive, to, -third)
	out, in = leave, arrive
	for step := float32(1) / (1 << 20); step <= 1; step *= 2 {
		if b.hold(cubicSegment{float64(from), float64(from) + third*float64(out), float64(to) - third*float64(in), float64(to)}) {
			break
		}
		out, in = (1-step)*leave+step*safeLeave, (1-step)*arrive+step*safeArrive
	}
	return out, in
}

// boundsKept returns the bounds of each component, if the channel has a range and stays in it.
func boundsKept(c *anim.Channel) (all []bounds) {
	if staysInRange(c) {
		for i := range rangedWidth(c) {
			all = append(all, boundsOf(c, i))
		}
	}
	return all
}

// confine trims the segment that is set up, so that it is tested as it will be
// written, and reports whether that changed it.
func (f *fitter) confine(seconds float64) (changed bool) {
	for i, b := range f.bounds {
		leave, arrive := float32(f.leave[i]), float32(f.arrive[i])
		if out, in := b.trim(float32(f.from[i]), leave, arrive, float32(f.to[i]), seconds); out != leave || in != arrive {
			f.leave[i], f.arrive[i], changed = float64(out), float64(in), true
		}
	}
	return changed
}

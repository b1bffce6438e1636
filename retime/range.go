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
			v, third := c.Values[(3*k+1)*w+i:], (c.Times[k+1]-c.Times[k])/3
			leave, arrive := v[w], v[2*w]
			safeLeave, safeArrive := b.limit(leave, v[0], third), b.limit(arrive, v[3*w], -third)
			for step := float32(1) / (1 << 20); step <= 1 && !b.hold(segmentOf(c, k, i)); step *= 2 {
				v[w], v[2*w] = (1-step)*leave+step*safeLeave, (1-step)*arrive+step*safeArrive
			}
		}
	}
}

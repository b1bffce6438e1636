package bound

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
)

// Instants are the times at which a part's points are looked at while it is thinned.
type instants struct {
	all, keys []float64
	// inner has, for each joint and transform, those between its keys.
	inner [][3][]float64
}

func (p *part) instants(channels []anim.Channel, still []bool, onKeys bool) *instants {
	in := &instants{inner: make([][3][]float64, len(p.joints))}
	var lists [][]float64
	for _, i := range p.driving(false) {
		lists = append(lists, channels[i].Times)
	}
	in.keys = union(lists)
	parallel.For(len(p.joints), len(lists)*len(in.keys), func(i int) {
		for kind, c := range p.joints[i].channels {
			if c >= 0 && !onKeys && !still[c] {
				in.inner[i][kind] = innerTimes(&channels[c])
			}
		}
	})
	lists = lists[:0]
	for _, own := range in.inner {
		for _, times := range own {
			if times != nil {
				lists = append(lists, times)
			}
		}
	}
	in.all = merged(in.keys, union(lists))
	return in
}

// innerTimes returns the moment before each jump, and enough times between keys where points do not move in straight lines.
func innerTimes(c *anim.Channel) (times []float64) {
	const gentle = 0.15 // radians
	for k := 1; k < len(c.Times); k++ {
		from, to, pieces := c.Times[k-1], c.Times[k], 1.0
		switch {
		case c.Interpolation == anim.Step:
			times = append(times, math.Nextafter(to, 0))
		case c.Interpolation == anim.Cubic:
			pieces = 4
		case c.Property == anim.Rotation:
			if a, b := c.Values[4*k-4:], c.Values[4*k:]; math.Abs(space.QOf(a).Dot(space.QOf(b))) < 1-gentle*gentle/8 {
				for turn := space.QuatOf(a).Angle(space.QuatOf(b)); pieces*gentle < turn; {
					pieces *= 2 // so that channels share them
				}
			}
		}
		for n := 1.0; n < pieces; n++ {
			times = append(times, from+(to-from)*n/pieces)
		}
	}
	return times
}

// matter says, for each joint in turn, which of some instants bear on it: the keys of all, and the
// inner times of those above and below it. A joint has all that any below it has.
func (in *instants) matter(p *part, times []float64) []bool {
	n := len(times)
	marks := make([]bool, n*len(p.joints))
	mark := func(joint int, list []float64) {
		next, _ := slices.BinarySearch(list, times[0])
		for k := 0; next < len(list) && list[next] <= times[n-1]; next++ {
			for times[k] < list[next] {
				k++
			}
			marks[joint*n+k] = true
		}
	}
	mark(0, in.keys)
	for i, j := range p.joints {
		if j.parent >= 0 {
			copy(marks[i*n:][:n], marks[j.parent*n:])
		}
		for _, list := range in.inner[i] {
			mark(i, list)
		}
	}
	for i := len(p.joints) - 1; i > 0; i-- {
		above := marks[p.joints[i].parent*n:][:n]
		for k, marked := range marks[i*n:][:n] {
			above[k] = above[k] || marked
		}
	}
	return marks
}

package retime

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
)

// An addition is a new key, and the source key that it follows.
type addition struct {
	after int
	point
}

// A layout is key times that several channels may share.
type layout struct {
	times, sources []float64
	added          []bool // for each key; nil if all are the source's
}

func (l *layout) key(k int) point { return point{l.times[k], l.sources[k]} }

// with returns the layout with some keys added.
func (l *layout) with(added []addition) *layout {
	if len(added) == 0 {
		return l
	}
	n := len(l.times) + len(added)
	out := &layout{make([]float64, 0, n), make([]float64, 0, n), make([]bool, n)}
	copied := 0
	for _, a := range added {
		out.times = append(append(out.times, l.times[copied:a.after+1]...), a.t)
		out.sources = append(append(out.sources, l.sources[copied:a.after+1]...), a.s)
		out.added[len(out.times)-1], copied = true, a.after+1
	}
	out.times, out.sources = append(out.times, l.times[copied:]...), append(out.sources, l.sources[copied:]...)
	return out
}

// chooseLayouts gives each channel keys that meet its needs: its own, or a set
// that it shares with others where that is worth the extra keys.
func chooseLayouts(channels []*anim.Channel, plain *layout, needs [][]need, m *timeMap) []*layout {
	layouts := slices.Repeat([]*layout{plain}, len(channels))
	neediest := leastNeeds(needs, len(plain.times))
	if len(neediest) == 0 {
		return layouts
	}
	tracings := traceNeeds(neediest, plain, m)
	common := place(neediest, tracings, m)
	work := len(channels) * (len(plain.times) + len(common))
	own := make([][]addition, len(channels))
	parallel.For(len(channels), work, func(i int) { own[i] = place(needs[i], tracings, m) })

	var sharers []int
	if m.measured() {
		sharers, common = inStep(channels, own, func(members []int) []addition {
			var theirs [][]need
			for _, i := range members {
				theirs = append(theirs, needs[i])
			}
			return place(leastNeeds(theirs, len(plain.times)), tracings, m)
		})
	} else {
		sharers = thrifty(channels, own, len(common))
	}
	shared := plain.with(common)
	for _, i := range sharers {
		layouts[i], own[i] = shared, nil
	}
	parallel.For(len(channels), work, func(i int) {
		if own[i] != nil {
			layouts[i], own[i] = plain.with(own[i]), nil
		}
	})
	return layouts
}

// thrifty returns the channels for which the values of the common keys cost less
// than times of their own.
func thrifty(channels []*anim.Channel, own [][]addition, common int) (sharers []int) {
	const accessorCost = 24 // in numbers
	for i, c := range channels {
		count, extra := len(c.Times)+len(own[i]), common-len(own[i])
		if len(own[i]) > 0 && extra*c.Width <= count+accessorCost && 4*extra <= count {
			sharers = append(sharers, i)
		}
	}
	return sharers
}

// inStep returns as many moving transforms as can afford to share one set of
// added keys, and that set. Joints with keys of their own drift in and out of
// step within the tolerance, which makes a planted foot shiver and its path
// longer than the one that was measured. The neediest are the first to be left
// out: they move too fast for that to show.
func inStep(channels []*anim.Channel, own [][]addition, placeFor func(members []int) []addition) (members []int, common []addition) {
	const mostExtra = 0.7 // of the keys needed; the promise is twice the fewest
	spare := 0.0
	for i, c := range channels {
		spare += mostExtra * float64(len(c.Times)+len(own[i]))
		constant := slices.Equal(c.Values[c.Width:], c.Values[:len(c.Values)-c.Width])
		if c.Node >= 0 && c.Property != anim.Weights && !constant {
			members = append(members, i)
		}
	}
	slices.SortStableFunc(members, func(a, b int) int { return len(own[b]) - len(own[a]) })
	for left := 0; len(members) > 0; {
		common = placeFor(members)
		extra := 0
		for _, i := range members {
			extra += len(common) - len(own[i])
		}
		if float64(extra) <= spare {
			return members, common
		}
		drop := min(1+left/2, len(members))
		members, left = members[drop:], left+drop
	}
	return nil, nil
}

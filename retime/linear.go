package retime

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/bake"
)

// Between two keys a LINEAR channel moves at one speed, along a line or an arc.
// Its error is therefore that speed times the error in source time, and fitting
// the channel is fitting a polyline to the map. That work is done on the map
// alone, once for all channels with the same keys.

// A need is the error in source time that a channel can bear after a key.
type need struct {
	key       int
	tolerance float64
}

// A tracing is the map after one key, closely enough for the neediest channel.
type tracing struct {
	least float64
	line  []point
}

// traceShare is the part of the neediest channel's tolerance that tracing uses.
const traceShare = 1.0 / 16

// resampleLinear retimes, in place, LINEAR channels that share their keys, whose
// output times are given.
func resampleLinear(channels []*anim.Channel, times, budgets []float64, m *timeMap) {
	plain := &layout{times: times, sources: channels[0].Times}
	needs := findNeeds(channels, plain, budgets, m)
	layouts, work := chooseLayouts(channels, plain, needs, m), 0
	for _, l := range layouts {
		work += 2 * len(l.added)
	}
	parallel.For(len(channels), work, func(i int) {
		c, l := channels[i], layouts[i]
		c.Values = valuesWith(c, l)
		c.Times, c.SourceTimes = l.times, l.sources
	})
}

// findNeeds lists, for each channel, the intervals where the map bends too much.
func findNeeds(channels []*anim.Channel, plain *layout, budgets []float64, m *timeMap) [][]need {
	needs := make([][]need, len(channels))
	if m.even {
		return needs
	}
	bends := make([]float64, len(plain.times)-1) // as shares of their intervals
	parallel.Blocks(len(bends), 2048, 20*len(bends), func(_, from, to int) {
		for k := from; k < to; k++ {
			bends[k] = m.bend(plain.key(k), plain.key(k+1)) / (plain.sources[k+1] - plain.sources[k])
		}
	})
	parallel.For(len(channels), len(channels)*len(bends), func(i int) {
		c, budget := channels[i], budgets[i]
		for k, bend := range bends {
			if c.Property == anim.Rotation && bend*math.Pi <= budget {
				continue
			}
			if distance := keyDistance(c, k, budget/bend); distance*bend > budget {
				needs[i] = append(needs[i], need{k, budget / distance * (c.Times[k+1] - c.Times[k])})
			}
		}
	})
	return needs
}

// keyDistance returns the distance or angle from a key to the next. It may
// return 0 in place of one that is surely below enough.
func keyDistance(c *anim.Channel, k int, enough float64) float64 {
	a, b := c.Value(k), c.Value(k+1)
	if c.Property != anim.Rotation {
		return space.Distance(a, b)
	}
	if chord := space.QOf(a).Add(space.QOf(b).Scale(-1)); math.Pi*math.Pi*chord.Dot(chord) <= enough*enough {
		return 0
	}
	return space.QuatOf(a).Angle(space.QuatOf(b))
}

// leastNeeds returns the least of some channels' needs after each key.
func leastNeeds(needs [][]need, keys int) (neediest []need) {
	var least []float64
	for _, list := range needs {
		for _, n := range list {
			if least == nil {
				least = make([]float64, keys)
			}
			if least[n.key] == 0 || n.tolerance < least[n.key] {
				least[n.key] = n.tolerance
			}
		}
	}
	for k, tolerance := range least {
		if tolerance > 0 {
			neediest = append(neediest, need{k, tolerance})
		}
	}
	return neediest
}

// traceNeeds traces the map after each key that has a need.
func traceNeeds(neediest []need, plain *layout, m *timeMap) []tracing {
	tracings := make([]tracing, len(plain.times))
	parallel.Blocks(len(neediest), 64, 200*len(neediest), func(_, from, to int) {
		line := make([]point, 0, 128)
		for _, n := range neediest[from:to] {
			line = m.trace(line[:0], plain.key(n.key), plain.key(n.key+1), traceShare*n.tolerance)
			tracings[n.key] = tracing{n.tolerance, slices.Clone(line)}
		}
	})
	return tracings
}

// place chooses the keys that meet some needs.
func place(needs []need, tracings []tracing, m *timeMap) (added []addition) {
	added = make([]addition, 0, 2*len(needs))
	var points []point
	for _, n := range needs {
		t := &tracings[n.key]
		points = simplify(points[:0], t.line, n.tolerance-traceShare*t.least, m.leeway())
		for _, p := range points {
			added = append(added, addition{n.key, p})
		}
	}
	return added
}

// valuesWith returns a channel's values at the keys of a layout.
func valuesWith(c *anim.Channel, l *layout) []float32 {
	if l.added == nil {
		return c.Values
	}
	w := c.Width
	values := make([]float32, 0, len(l.added)*w)
	cursor, scratch := c.Cursor(), make([]float64, 2*w)
	rest, run := c.Values, 0 // the source's values still to copy, and how many are due
	for k, added := range l.added {
		if !added {
			run += w
			continue
		}
		values = bake.AppendKeyAt(append(values, rest[:run]...), c, &cursor, l.sources[k], scratch)
		rest, run = rest[run:], 0
	}
	return append(values, rest...)
}

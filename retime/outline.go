package retime

import (
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
)

// A measure of many objects has a knot at the keys of each, and most knots bend the
// map by next to nothing. Channels that each walked them all would take the square
// of their number, so they share outlines: polylines through the map's points.

// An outline is within some source time of the map.
type outline struct {
	within float64
	line   func() []point
}

// outlined returns a map that traces by outlines, each drawn when it is first needed.
func (m *timeMap) outlined() *timeMap {
	const levels, block = 10, 512
	out := *m
	out.outlines = make([]outline, levels)
	for level := range levels {
		within := math.Ldexp(m.end().s, -14-2*level)
		out.outlines[level] = outline{within, sync.OnceValue(func() []point {
			pieces := make([][]point, parallel.BlockCount(len(m.knots)-1, block))
			parallel.Blocks(len(m.knots)-1, block, 50*len(m.knots), func(b, from, to int) {
				line := m.trace(nil, m.knots[from], m.knots[to], within/4)
				pieces[b] = append(simplify(nil, line, 3*within/4, 0), m.knots[to])
			})
			return slices.Concat(pieces...)
		})}
	}
	return &out
}

// between returns the corners of an outline on the way from a to b. With those two, which
// may lie off it, they are within twice as much of the map.
func (o *outline) between(a, b point) []point {
	line := o.line()
	line = line[sort.Search(len(line), func(i int) bool { return line[i].t >= a.t && line[i].s >= a.s && line[i] != a }):]
	return line[:sort.Search(len(line), func(i int) bool { return line[i].t > b.t || line[i].s > b.s || line[i] == b })]
}

// outlineFor returns the coarsest outline that can stand for the map within a tolerance, or nil.
func (m *timeMap) outlineFor(tolerance float64) *outline {
	for i := range m.outlines {
		if 2*m.outlines[i].within <= tolerance {
			return &m.outlines[i]
		}
	}
	return nil
}

// bend is the map's, by way of the outline.
func (o *outline) bend(a, b point) float64 {
	worst := 0.0
	for _, p := range o.between(a, b) {
		worst = max(worst, offChord(a, b, p))
	}
	return worst + 2*o.within
}

// sharedBy returns the map with outlines, if some groups of channels gain by them.
func (m *timeMap) sharedBy(channels []anim.Channel, groups [][]int) *timeMap {
	const gain = 16
	keys := 0
	for _, group := range groups {
		keys += len(channels[group[0]].Times)
	}
	if len(groups) < gain || len(groups)*len(m.knots) < gain*keys || !m.measured() || m.outlines != nil {
		return m
	}
	return m.outlined()
}

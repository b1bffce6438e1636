package retime

import (
	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
)

// Where objects each have their own key times, reading all of them between any two
// keys would take the square of their number. So each is measured alone, and the
// measures are added.

// A part is the measured nodes that the same channels move.
type part struct {
	clip  anim.Clip
	nodes []int
}

// partsOf returns the parts of some nodes, if measuring them apart spares much.
// Together they have so many keys.
func partsOf(nodes []anim.Node, clip *anim.Clip, measured []int, keys int) (parts []part) {
	const gain = 4
	if keys < gain*fewestCells {
		return nil
	}
	drivers := map[int][]anim.Channel{}
	for _, c := range clip.Channels {
		if c.Node >= 0 {
			drivers[c.Node] = append(drivers[c.Node], c)
		}
	}
	index, work := map[int]int{}, 0
	for _, node := range measured {
		driven := node
		for driven >= 0 && drivers[driven] == nil {
			driven = nodes[driven].Parent
		}
		if _, ok := index[driven]; !ok {
			index[driven], parts = len(parts), append(parts, part{})
			own, cells, depth := &parts[len(parts)-1].clip, fewestCells, 0
			for n := driven; n >= 0; n = nodes[n].Parent {
				own.Channels, depth = append(own.Channels, drivers[n]...), depth+1
			}
			cells += own.Keys()
			if work += cells * depth; gain*work > keys*len(measured) {
				return nil
			}
		}
		p := &parts[index[driven]]
		p.nodes = append(p.nodes, node)
	}
	return parts
}

// measureParts is originMeasure for one or more parts.
func measureParts(nodes []anim.Node, parts []part, length float64) *measure {
	measures := make([]*measure, len(parts))
	work := 100 * fewestCells * len(parts)
	parallel.For(len(parts), work, func(i int) {
		p := &parts[i]
		measures[i] = measureOrigins(nodes, &p.clip, p.nodes, measureKeys(&p.clip, length))
	})
	for len(measures) > 1 {
		sums := make([]*measure, (len(measures)+1)/2)
		measures = append(measures, nil)
		parallel.For(len(sums), work, func(i int) { sums[i] = measures[2*i].plus(measures[2*i+1]) })
		measures = sums
	}
	if measures[0] == nil {
		return nil
	}
	return withLength(measures[0])
}

// plus returns the sum of two measures of the same stretch, of which either may be nil.
func (m *measure) plus(other *measure) *measure {
	if m == nil {
		return other
	} else if other == nil {
		return m
	}
	n := len(m.cells) + len(other.cells)
	sum := &measure{make([]float64, 1, n+1), make([]float64, 1, n+1), make([]cell, 0, n)}
	for i, k, from := 0, 0, 0.0; i < len(m.cells) && k < len(other.cells); {
		to := min(m.edges[i+1], other.edges[k+1])
		if to > from {
			var c cell
			m.addPiece(&c, i, from, to)
			other.addPiece(&c, k, from, to)
			sum.extend(&c, to)
		}
		if m.edges[i+1] == to {
			i++
		}
		if from = to; other.edges[k+1] == to {
			k++
		}
	}
	return sum
}

// addPiece adds to a cell the piece of cell i between two source times.
func (m *measure) addPiece(sum *cell, i int, from, to float64) {
	c, start, end := m.cells[i], m.edges[i], m.edges[i+1]
	// De Casteljau's steps only mix the coefficients, so none turns negative.
	for level, u := 1, (to-start)/(end-start); level < len(c) && to < end; level++ {
		for n := len(c) - 1; n >= level; n-- {
			c[n] = (1-u)*c[n-1] + u*c[n]
		}
	}
	for level, u := 1, (from-start)/(to-start); level < len(c) && from > start; level++ {
		for n := range len(c) - level {
			c[n] = (1-u)*c[n] + u*c[n+1]
		}
	}
	share := (to - from) / (end - start)
	for n := range c {
		sum[n] += share * c[n]
	}
}

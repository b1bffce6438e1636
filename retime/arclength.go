package retime

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/solve"
	"github.com/taper/taper/internal/maths/timebase"
)

// A measure is a table of the progress made by each source time, and its
// inverse. Within a cell the speed is the quartic through five Gauss-Legendre
// samples, so a whole cell's length is that quadrature's.
type measure struct {
	edges  []float64 // of the cells; one more than there are cells
	before []float64 // the progress at each edge
	cells  []cell
}

// A cell holds its speed, per unit of its own width, as Bernstein coefficients.
// None is negative, so progress never falls.
type cell [5]float64

// A gauge returns the distance between the states at two close source times.
type gauge func(from, to float64) float64

const (
	// fewestCells keeps a brief feature from hiding between one cell's samples.
	fewestCells = 64
	// A cell is split until what its quartic may miss is below these shares of
	// the whole length and of its own.
	wholePrecision = 1e-7
	ownPrecision   = 1e-2
	// A key interval slower than this share of the mean speed is rounding noise.
	stillness = 1e-5
)

// A draft is a cell and an estimate of its error.
type draft struct {
	start, end float64
	cell       cell
	doubt      float64
}

// newMeasure integrates a gauge from the first of keys to the last. The motion
// is smooth between keys, and a jump at one has no length. newGauge is called
// once for each goroutine; work is the cost of one reading, in numbers.
func newMeasure(keys []float64, work int, newGauge func() gauge) *measure {
	duration := keys[len(keys)-1]
	drafts, owners := firstDrafts(keys)
	const block = 256
	work *= 10 * len(drafts)
	// A gauge is slow to come back to an interval, so cells are split at once, by a guess at the whole length.
	gauges := sync.Pool{New: func() any { return newGauge() }}
	guess, blocks := guessLength(drafts, duration, &gauges), make([][]draft, parallel.BlockCount(len(drafts), block))
	parallel.Blocks(len(drafts), block, work, func(b, from, to int) {
		g := gauges.Get().(gauge)
		defer gauges.Put(g)
		blocks[b] = make([]draft, 0, (to-from)*9/8)
		for i := from; i < to; i++ {
			d := &drafts[i]
			if d.end-d.start > timebase.Slack*duration {
				*d = sampleCell(g, d.start, d.end)
			}
			blocks[b] = refine(blocks[b], g, *d, guess, max(timebase.Slack*duration, (d.end-d.start)/12))
		}
	})

	total, lengths := 0.0, make([]float64, len(keys))
	for i := range drafts {
		lengths[owners[i]] += drafts[i].cell.length()
		total += drafts[i].cell.length()
	}
	parallel.Blocks(len(drafts), block, work, func(b, from, _ int) {
		g, i, cells := gauges.Get().(gauge), from, blocks[b]
		defer gauges.Put(g)
		var parts []draft
		for n := 0; n < len(cells); n += len(parts) {
			d := cells[n]
			if k := owners[i]; lengths[k]*duration <= stillness*total*(keys[k+1]-keys[k]) {
				d.cell, d.doubt = cell{}, 0
			}
			parts = refine(parts[:0], g, d, total, timebase.Slack*duration)
			if cells = slices.Replace(cells, n, n+1, parts...); d.end == drafts[i].end {
				i++
			}
		}
		blocks[b] = cells
	})
	return tabulate(blocks)
}

// guessLength reads a few of many cells, and errs on the short side. It is infinite if it cannot tell.
func guessLength(drafts []draft, duration float64, gauges *sync.Pool) float64 {
	const samples = 64
	if len(drafts) < 32*samples {
		return math.Inf(1)
	}
	g, sum := gauges.Get().(gauge), 0.0
	defer gauges.Put(g)
	for i := range samples {
		if d := drafts[(2*i+1)*len(drafts)/(2*samples)]; d.end-d.start > timebase.Slack*duration {
			d = sampleCell(g, d.start, d.end)
			sum += d.cell.length()
		}
	}
	return cmp.Or(0.9*sum*float64(len(drafts))/samples, math.Inf(1))
}

// firstDrafts cuts the key intervals into cells, and says whose each is.
func firstDrafts(keys []float64) (drafts []draft, owners []int) {
	drafts, owners = make([]draft, 0, len(keys)+fewestCells), make([]int, 0, len(keys)+fewestCells)
	for k, start := range keys[:len(keys)-1] {
		width := keys[k+1] - start
		parts := max(1, math.Ceil(width/keys[len(keys)-1]*fewestCells))
		for part := range int(parts) {
			drafts = append(drafts, draft{start: start + width*float64(part)/parts, end: start + width*float64(part+1)/parts})
			owners = append(owners, k)
		}
		drafts[len(drafts)-1].end = keys[k+1]
	}
	return drafts, owners
}

func sampleCell(g gauge, start, end float64) draft {
	const reach = 1e-4 // half the stretch over which a speed is read, in cell widths
	width := end - start
	var c [5]float64 // Legendre coefficients
	for i, x := range solve.GaussNodes {
		s := start + width*(x+1)/2
		from, to := s-reach*width, s+reach*width
		v := solve.GaussWeights[i] * g(from, to) * width / (to - from)
		xx := x * x
		for n, p := range [5]float64{1, x, (3*xx - 1) / 2, x * (5*xx - 3) / 2, (xx*(35*xx-30) + 3) / 8} {
			c[n] += (float64(n) + 0.5) * p * v
		}
	}
	d := draft{start: start, end: end, cell: cell{
		c[0] - c[1] + c[2] - c[3] + c[4],
		c[0] - c[1]/2 - c[2]/2 + 2*c[3] - 4*c[4],
		c[0] - c[2] + 6*c[4],
		c[0] + c[1]/2 - c[2]/2 - 2*c[3] - 4*c[4],
		c[0] + c[1] + c[2] + c[3] + c[4],
	}}
	// Both an odd and an even coefficient count, so that no symmetry can hide a bend.
	d.doubt = math.Abs(c[4]) + math.Abs(c[3])/4
	for i, b := range d.cell {
		if b < 0 {
			d.cell[i], d.doubt = 0, d.doubt-b
		}
	}
	return d
}

// refine splits a cell until it is precise enough for a whole of some length, or as narrow as allowed.
func refine(done []draft, g gauge, d draft, total, narrowest float64) []draft {
	allowed := min(wholePrecision*total, ownPrecision*d.cell.length()+1e-4*wholePrecision*total)
	if !(d.doubt > allowed) || d.end-d.start <= narrowest {
		return append(done, d)
	}
	// Halving a smooth cell takes its doubt to about a sixteenth, so where that will not do it is cut in three.
	parts := 2.0
	if d.doubt > 16*allowed && d.end-d.start > 2*narrowest {
		parts = 3
	}
	for part, start := 1.0, d.start; part <= parts; part++ {
		end := d.end - (d.end-d.start)*(parts-part)/parts
		done, start = refine(done, g, sampleCell(g, start, end), total, narrowest), end
	}
	return done
}

// tabulate sums the cells, and merges those of a stretch without motion.
func tabulate(blocks [][]draft) *measure {
	n := 0
	for _, drafts := range blocks {
		n += len(drafts)
	}
	m := &measure{make([]float64, 1, n+1), make([]float64, 1, n+1), make([]cell, 0, n)}
	m.edges[0] = blocks[0][0].start
	for _, drafts := range blocks {
		for i := range drafts {
			m.extend(&drafts[i].cell, drafts[i].end)
		}
	}
	return m
}

// extend adds a cell that ends at a source time.
func (m *measure) extend(c *cell, end float64) {
	if n := len(m.cells); n > 0 && *c == (cell{}) && m.cells[n-1] == (cell{}) {
		m.edges[n] = end
		return
	}
	m.edges, m.before, m.cells = append(m.edges, end), append(m.before, m.total()+c.length()), append(m.cells, *c)
}

func (c *cell) length() float64 { return (c[0] + c[1] + c[2] + c[3] + c[4]) / 5 }

// powers returns the speed's coefficients in powers of the fraction of the cell.
func (c *cell) powers() (d0, d1, d2, d3, d4 float64) {
	return c[0], 4 * (c[1] - c[0]), 6 * (c[2] - 2*c[1] + c[0]), 4 * (c[3] - c[0] + 3*(c[1]-c[2])), c[4] + c[0] - 4*(c[3]+c[1]) + 6*c[2]
}

// at returns the length covered by fraction u of the cell, and the speed there.
func (c *cell) at(u float64) (length, speed float64) {
	d0, d1, d2, d3, d4 := c.powers()
	return u * (d0 + u*(d1/2+u*(d2*(1.0/3)+u*(d3/4+u*d4*0.2)))), d0 + u*(d1+u*(d2+u*(d3+u*d4)))
}

func (m *measure) total() float64 { return m.before[len(m.before)-1] }

// at returns the progress made by source time s.
func (m *measure) at(s float64) float64 {
	i := sort.SearchFloat64s(m.edges, s)
	if i == len(m.edges) {
		return m.total()
	}
	if i == 0 || m.edges[i] == s {
		return m.before[i]
	}
	length, _ := m.cells[i-1].at((s - m.edges[i-1]) / (m.edges[i] - m.edges[i-1]))
	return min(m.before[i-1]+length, m.before[i])
}

// inverse returns the last source time at which the progress is this much.
func (m *measure) inverse(progress float64) float64 {
	i := sort.Search(len(m.before), func(i int) bool { return m.before[i] > progress })
	if i == 0 || i == len(m.before) || m.before[i-1] == progress {
		return m.edges[max(0, i-1)]
	}
	c, goal := &m.cells[i-1], progress-m.before[i-1]
	return m.edges[i-1] + c.reach(goal)*(m.edges[i]-m.edges[i-1])
}

// reach returns the share of the cell by which it has some length.
func (c *cell) reach(goal float64) float64 {
	whole := c.length()
	guess := min(1, goal/whole)
	d0, d1, d2, d3, d4 := c.powers()
	// Where the speed is not low, a step of Halley's this short leaves an error of about its cube.
	for u, tries := guess, 0; tries < 4 && u >= 0 && u <= 1; tries++ {
		uu := u * u
		miss := u*d0 - goal + uu*(d1/2+u*(d2*(1.0/3))) + uu*uu*(d3/4+u*(d4*0.2))
		speed, halfRise := d0+u*d1+uu*(d2+u*d3+uu*d4), d1/2+u*d2+uu*(1.5*d3+u*(2*d4))
		if !(speed > whole/4) {
			break
		}
		step := miss * speed / (speed*speed - miss*halfRise)
		if u -= step; math.Abs(step) < 1e-5 {
			return min(max(u, 0), 1)
		}
	}
	return solve.Rising(c.at, goal, 0, 1, guess)
}

// edgesIn returns the edges strictly between two source times.
func (m *measure) edgesIn(from, to float64) []float64 {
	first := sort.Search(len(m.edges), func(i int) bool { return m.edges[i] > from })
	return m.edges[first:max(first, sort.SearchFloat64s(m.edges, to))]
}

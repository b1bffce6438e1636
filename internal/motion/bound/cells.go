package bound

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
)

// cells returns the times between which some channels are smooth, and into how many
// pieces to cut each stretch between them for its error to be a parabola in each.
func (c *Comparison) cells(channels []int) (keys []float64, pieces int) {
	var lists [][]float64
	pieces = 2
	if !c.Even {
		pieces = 4
	}
	for _, i := range channels {
		if lists = append(lists, c.Dense[i].Times, c.Result[i].Times); c.Source[i].Interpolation == anim.Cubic && !Still(&c.Source[i]) {
			pieces = 8
		}
	}
	if keys = union(lists); len(keys) < 500 { // few keys are far apart, and cheap
		pieces *= 2
	}
	return keys, pieces
}

// peak returns the top of an error over the stretches between some times. With steps, any key may be a jump.
func (c *Comparison) peak(keys []float64, pieces int, steps bool, g gauge) float64 {
	if c.OnKeys || len(keys) == 1 {
		_, top := c.read(g, keys, 1)
		return top
	}
	times, starts := c.cut(keys, pieces, steps)
	errors, top := c.read(g, times, 0.5)
	for _, start := range starts {
		for n := start + 1; n < start+pieces; n++ {
			slope, bend := (errors[n+1]-errors[n-1])/2, 2*errors[n]-errors[n-1]-errors[n+1]
			if math.Abs(slope) < bend {
				top = max(top, errors[n]+slope*slope/(2*bend))
			}
		}
	}
	return top
}

// read returns the errors at some times, and their top. One that is under a share of the top so far is raised to that.
func (c *Comparison) read(g gauge, times []float64, share float64) (errors []float64, top float64) {
	errors = make([]float64, len(times))
	shown := make([]float64, batch)
	for from := 0; from < len(times); from += batch {
		to := min(from+batch, len(times))
		for n := from; n < to; n++ {
			errors[n], shown[n-from] = share*top, c.shown(times[n])
		}
		g(times[from:to], shown[:to-from], errors[from:to])
		top = max(top, slices.Max(errors[from:to]))
	}
	return errors, top
}

// cut returns the ends of the pieces of the stretches between some keys, and the first of each stretch.
func (c *Comparison) cut(keys []float64, pieces int, steps bool) (times []float64, starts []int) {
	times, starts = make([]float64, 0, pieces*len(keys)), make([]int, 0, len(keys))
	// Where the source jumps, keys are as close as a file can hold them. Nothing plays between those.
	jump := func(k int) bool {
		return k > 0 && k < len(keys) && keys[k]-keys[k-1] < 1e-6*max(keys[k], 1e-3*keys[len(keys)-1], 0.15*c.Duration)
	}
	for k := 1; k < len(keys); k++ {
		if jump(k) {
			continue
		}
		from, to := keys[k-1], keys[k]
		inset := min(1e-6*to, (to-from)/4)
		if steps || jump(k-1) {
			from += inset
		}
		if steps || jump(k+1) {
			to -= inset
		}
		if k == 1 || steps || jump(k-1) {
			times = append(times, from)
		}
		starts = append(starts, len(times)-1)
		for n := 1; n < pieces; n++ {
			times = append(times, from+(to-from)*float64(n)/float64(pieces))
		}
		times = append(times, to)
	}
	return times, starts
}

package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// mostValues keeps a profile short enough to take in at a glance.
const mostValues = 8

// worstRipple is the share of the top speed past which a ripple is mended however many spans it takes.
const worstRipple = 0.08

// fit returns a part with the shortest profile that is near enough, or else the
// nearest. If none covers the distance between the speeds at its edges, its miss is infinite.
func (p *pace) fit(from, to int, near float64) part {
	best := part{from: from, to: to, miss: math.Inf(1)}
	start, width, length := p.times[from], p.times[to]-p.times[from], p.covered[to]-p.covered[from]
	for count := 2; count <= min(mostValues, to-from+3) && best.miss > near; count++ {
		values := make([]float64, count)
		values[0], values[count-1] = p.edge(from, true), p.edge(to, false)
		fitInner(values, min(to-from, 32), func(alpha float64) float64 { return (p.at(start+alpha*width) - p.covered[from]) / width })
		for i, v := range values {
			values[i] = math.Round(100*v) / 100
		}
		whole := travelled(values, 1)
		// A retime scales the profile to the distance, which would part it from its neighbours.
		if math.Abs(whole-length/width) > 0.005*(1+whole) {
			continue
		}
		if miss := p.miss(from, to, values, near); miss < best.miss {
			if best.miss, best.profile = miss, values; slices.Min(values) == slices.Max(values) {
				best.profile = nil
			}
		}
	}
	if to-from == 1 {
		best.miss = 0
	}
	return best
}

// miss returns the most by which a profile leads or lags. A ripple, where its speed
// changes more from frame to frame than the clip's does, counts as a slight miss too.
// So does any lead or lag beside a fold, where it changes the step as much again.
func (p *pace) miss(from, to int, values []float64, near float64) (miss float64) {
	ripple := min(0.1*p.usual, 0.04*p.top) // which is as bad as being only just near
	whole := travelled(values, 1)
	var lead, surplus, added float64 // the first two by the frame before: of distance, and of speed
	for k := from + 1; k <= to; k++ {
		progress, step := (p.times[k]-p.times[from])/(p.times[to]-p.times[from]), p.times[k]-p.times[k-1]
		if whole > 0 {
			progress = travelled(values, progress) / whole
		}
		off := p.covered[from] + progress*(p.covered[to]-p.covered[from]) - p.covered[k]
		if miss = max(miss, math.Abs(off)); k > 1 {
			added = max(added, p.added(k-1, (off-lead)/step-surplus))
		}
		if k < to && (p.folds(k-1) || p.folds(k)) {
			added = max(added, 2*math.Abs(off)/step)
		}
		lead, surplus = off, (off-lead)/step
	}
	if to < len(p.speeds) {
		added = max(added, p.added(to, -surplus))
	}
	if added > worstRipple*p.top {
		return max(miss, looseShare*added/(worstRipple*p.top))
	}
	return max(miss, min(near*added/ripple, looseShare))
}

// fitInner sets the values between a profile's ends so that it has travelled what is
// wanted at the ends of some even steps, by least squares, and at the last exactly.
// Moments within a step count for less. No value is negative.
func fitInner(values []float64, steps int, want func(alpha float64) float64) {
	const perStep = 4
	moments := perStep * steps
	var free []int
	for i := 1; i < len(values)-1; i++ {
		free = append(free, i)
	}
	unit := make([]float64, len(values))
	for len(free) > 0 {
		a, b := mat.NewDense(moments, len(free), nil), mat.NewVecDense(moments, nil)
		for row := range moments {
			alpha, weight := float64(row+1)/float64(moments), 1.0
			if row == moments-1 {
				weight = 1e4
			} else if (row+1)%perStep > 0 {
				weight = 0.2
			}
			b.SetVec(row, weight*(want(alpha)-travelled(values, alpha)))
			for column, i := range free {
				unit[i] = 1
				a.Set(row, column, weight*travelled(unit, alpha))
				unit[i] = 0
			}
		}
		var x mat.VecDense
		if x.SolveVec(a, b) != nil {
			return
		}
		solved := x.RawVector().Data
		if least := slices.Min(solved); least < 0 {
			column := slices.Index(solved, least)
			free = slices.Delete(free, column, column+1)
			continue
		}
		for column, i := range free {
			values[i] = solved[column]
		}
		return
	}
}

// travelled integrates a profile from 0 to alpha, as a retime does before it scales it:
// a uniform cubic B-spline whose ends are extended by reflection.
func travelled(values []float64, alpha float64) (sum float64) {
	n := len(values) - 1
	for i := 0; i < n && float64(i) < alpha*float64(n); i++ {
		b, c := values[i], values[i+1]
		a, d := 2*b-c, 2*c-b
		if i > 0 {
			a = values[i-1]
		}
		if i+1 < n {
			d = values[i+2]
		}
		x := min(alpha*float64(n)-float64(i), 1)
		sum += x * ((a+4*b+c)/6 + x*((c-a)/4+x*((a-2*b+c)/6+x*(d-a+3*(b-c))/24)))
	}
	return sum / float64(n)
}

package bound

import (
	"math"

	"github.com/taper/taper/internal/maths/space"
)

// widestTurn keeps a step clear of a half turn, where rounding picks the way round.
const widestTurn = math.Pi - 0.1

// reach returns a step to a key, if it finds one that keeps the points within the limit. The
// line is drawn through the aims by least squares, weighted anew toward the worst each round.
func (f *fitter) reach(n, goal int) *step {
	first, last := f.at[f.from.n], f.at[n]
	f.measureTo(last)
	if n == goal {
		s := f.exactly(n, f.from)
		if !f.holds(f.from, n, f.between(f.from.value, s.value), -1) {
			return nil
		}
		return s
	}
	times, start := f.seen[first+1:last+1], f.seen[first]
	offsets, rounds := f.offsets[:len(times)], min(f.effort.rounds, len(times))
	if rounds > 1 {
		f.weights = resized(f.weights, len(times))
		for i := range f.weights {
			f.weights[i] = 1
		}
	}
	sum, total := offsets[len(offsets)-1].sum, offsets[len(offsets)-1].total
	for left := rounds; left > 0 && total > 0; left-- {
		rate, worst, most := sum.Scale(1/total), 0, 0.0
		sum, total = space.V{}, 0
		for i := range offsets {
			since := times[i] - start
			off := offsets[i].way.Sub(rate.Scale(since))
			square := off.Dot(off)
			if square > most {
				worst, most = i, square
			}
			if left > 1 {
				f.weights[i] *= math.Sqrt(square)
				sum, total = sum.Add(offsets[i].way.Scale(f.weights[i]*since)), total+f.weights[i]*since*since
			}
		}
		by := rate.Scale(f.seen[last] - start)
		if !f.holds(f.from, n, by, first+1+worst) {
			continue
		}
		// There must be a way on, which is to the next key as it is.
		s := f.newStep(n, f.moved(f.from.value, by), false, f.from)
		if f.at[n+1] == last+1 || f.holds(s, n+1, f.between(s.value, f.trueAt(n+1)), -1) {
			return s
		}
	}
	return nil
}

// An offset is the way from a step's value to a later aim. It has the sums, up to it, of least squares with even weights.
type offset struct {
	way, sum space.V
	total    float64
}

// measureTo extends the offsets to a time.
func (f *fitter) measureTo(last int) {
	first, known := f.at[f.from.n], len(f.offsets)
	var sum space.V
	var total float64
	if known > 0 {
		sum, total = f.offsets[known-1].sum, f.offsets[known-1].total
	}
	f.offsets = f.offsets[:max(known, last-first)]
	for i := known; i < len(f.offsets); i++ {
		o, way, since := &f.offsets[i], f.between(f.from.value, f.aims[first+1+i]), f.seen[first+1+i]-f.seen[first]
		sum, total = sum.Add(way.Scale(since)), total+since*since
		o.way, o.sum, o.total = way, sum, total
	}
}

// holds reports whether a line from a key keeps the points within the limit. It looks first
// at a time that is likely to fail, if there is one.
func (f *fitter) holds(from *step, n int, by space.V, likely int) bool {
	if f.kind == rotation && by.Dot(by) > widestTurn*widestTurn {
		return false
	}
	first, last := f.at[from.n], f.at[n]
	start, perSecond := f.seen[first], 1/(f.seen[last]-f.seen[first])
	fits := func(k int) bool {
		return f.stage.fits(f.looks[k], f.moved(from.value, by.Scale((f.seen[k]-start)*perSecond)))
	}
	if likely >= 0 && !fits(likely) {
		return false
	}
	for k := last; k > first; k-- {
		if k != likely && !fits(k) {
			return false
		}
	}
	return true
}

// between returns what takes one value to another: for a rotation, an axis as long as the angle.
func (f *fitter) between(from, to space.Q) space.V {
	if f.kind != rotation {
		return to.Axis().Sub(from.Axis())
	}
	q := from.Inverse().Mul(to)
	axis := q.Axis()
	square := axis.Dot(axis)
	ratio := 2 + square*(1.0/3+square*0.15)
	if square > 1e-3 {
		sine := math.Sqrt(square)
		ratio = 2 * math.Atan2(sine, math.Abs(q.W)) / sine
	}
	if q.W < 0 {
		ratio = -ratio
	}
	return axis.Scale(ratio)
}

func (f *fitter) moved(from space.Q, by space.V) space.Q {
	if f.kind != rotation {
		return space.Q{X: from.X + by.X, Y: from.Y + by.Y, Z: from.Z + by.Z}
	}
	return turned(from, by)
}

// turned returns a rotation after a turn in its own frame, about an axis as long as the angle.
func turned(from space.Q, by space.V) space.Q {
	square := by.Dot(by) / 4
	sinc, cos := 1-square*(1.0/6-square*(1.0/120-square*(1.0/5040))), 1-square*(0.5-square*(1.0/24-square*(1.0/720)))
	if square > 0.02 {
		half := math.Sqrt(square)
		sinc, cos = math.Sincos(half)
		sinc /= half
	}
	by = by.Scale(sinc / 2)
	return from.Mul(space.Q{X: by.X, Y: by.Y, Z: by.Z, W: cos})
}

package svg

import (
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/internal/maths/solve"
)

// digitShare is the part of a leeway that goes to rounding values. Splines get the rest.
const digitShare = 0.15

// A keyRun is some keys, joined straight, that one spline may stand for.
type keyRun struct {
	times  []float64
	values [][]float64
	// coarse is how far their chords may be from the curve because float32 allows no finer keys.
	coarse float64
}

// FitSplines returns few of some linear keys, and the keySplines with which those stay within
// a leeway of them all, or "" if lines do. The leeway holds for each pair of numbers, as a point.
func FitSplines(times []float64, values [][]float64, leeway float64) (keptTimes []float64, kept [][]float64, splines string) {
	if leeway <= 0 || len(times) < 3 {
		return times, values, ""
	}
	keptTimes, kept = []float64{times[0]}, [][]float64{values[0]}
	var list []string
	coarse := 0.0
	for _, value := range values {
		coarse = max(coarse, 2e-6*slices.Max(value), -2e-6*slices.Min(value))
	}
	for from := 0; from+1 < len(times); {
		good, bad, best := from+1, len(times), straight
		for good+1 < bad {
			to := min(2*good-from, (good+bad)/2)
			if good == from+1 && from+3 < bad {
				to = from + 3 // four keys can settle a spline where three cannot
			}
			if spline, ok := (keyRun{times[from : to+1], values[from : to+1], coarse}).fit((1 - digitShare) * leeway); ok {
				good, best = to, spline
			} else {
				bad = to
			}
		}
		keptTimes, kept, list, from = append(keptTimes, times[good]), append(kept, values[good]), append(list, best), good
	}
	if slices.ContainsFunc(list, func(spline string) bool { return spline != straight }) {
		splines = strings.Join(list, ";")
	}
	return keptTimes, kept, splines
}

const straight = "0 0 1 1"

// along returns each key's share of the way from the first to the last, the farthest that
// a point is from its place on that line, and the farthest that a point travels.
func (r keyRun) along() (shares []float64, off, length float64) {
	first, last := r.values[0], r.values[len(r.values)-1]
	widest := func(gap func(i int) float64) (most float64) {
		for i := 0; i < len(first); i += 2 {
			x, y := gap(i), 0.0
			if i+1 < len(first) {
				y = gap(i + 1)
			}
			most = max(most, x*x+y*y)
		}
		return math.Sqrt(most)
	}
	for _, value := range r.values {
		share, whole := 0.0, 0.0
		for i, x := range value {
			share, whole = share+(x-first[i])*(last[i]-first[i]), whole+(last[i]-first[i])*(last[i]-first[i])
		}
		if whole > 0 {
			share /= whole
		}
		shares, off = append(shares, share), max(off, widest(func(i int) float64 { return value[i] - first[i] - share*(last[i]-first[i]) }))
	}
	return shares, off, widest(func(i int) float64 { return last[i] - first[i] })
}

// fit returns a spline that follows the run. Its time is even, so that players solve it exactly.
func (r keyRun) fit(allowed float64) (spline string, ok bool) {
	shares, off, length := r.along()
	span := r.times[len(r.times)-1] - r.times[0]
	if off >= allowed || span <= 0 {
		return "", false
	}
	room := (allowed - off) / length
	// Large numbers have keys too far apart to follow their chords. The keys themselves are true, if there are enough to tell.
	byKeys := r.coarse > allowed/2 && len(shares) > 3
	each := func(visit func(u, share, width float64, key bool)) {
		for k, t := range r.times[1:] {
			for part := 0.0; part <= 1; part += 0.125 {
				visit((r.times[k]+part*(t-r.times[k])-r.times[0])/span, shares[k]+part*(shares[k+1]-shares[k]), t-r.times[k], part == 0 || part == 1)
			}
		}
	}
	var aa, ab, bb, ay, by, miss float64
	each(func(u, share, width float64, key bool) { // least squares
		if byKeys && !key {
			return
		}
		a, b, y := 3*u*(1-u)*(1-u), 3*u*u*(1-u), share-u*u*u
		aa, ab, bb, ay, by = aa+width*a*a, ab+width*a*b, bb+width*b*b, ay+width*a*y, by+width*b*y
		miss = max(miss, math.Abs(share-u))
	})
	if miss <= room {
		return straight, true
	}
	y1, y2 := min(max((ay*bb-by*ab)/(aa*bb-ab*ab), 0), 1), min(max((by*aa-ay*ab)/(aa*bb-ab*ab), 0), 1)
	miss = 0
	each(func(u, share, _ float64, key bool) {
		y, _ := solve.UnitBezier(y1, y2, u)
		if gap := math.Abs(share - y); key || !byKeys || !(gap*length <= r.coarse) {
			miss = max(miss, gap)
		}
	})
	if !(miss <= 0.85*room) { // the rest is for the digits, and for what lies between the samples
		return "", false
	}
	decimals := int(min(max(math.Ceil(-math.Log10(0.1*room)), 2), 12))
	return cssFixed(1.0/3, decimals) + " " + cssFixed(y1, decimals) + " " + cssFixed(2.0/3, decimals) + " " + cssFixed(y2, decimals), true
}

// Rounded returns some values with the digits that a leeway needs. The element's own numbers stay whole.
func (v *Values) Rounded(values [][]float64, leeway float64) [][]float64 {
	if leeway <= 0 || v.Numbers == nil || v.colour {
		return values
	}
	own := map[float32]bool{}
	for _, numbers := range v.Numbers {
		for _, x := range numbers {
			own[float32(x)] = true
		}
	}
	scale, rounded := math.Pow(10, math.Ceil(-math.Log10(math.Sqrt2*digitShare*leeway))), make([][]float64, len(values))
	for k, value := range values {
		rounded[k] = slices.Clone(value)
		for i, x := range value {
			if !own[float32(x)] {
				rounded[k][i] = math.Round(x*scale) / scale
			}
		}
	}
	return rounded
}

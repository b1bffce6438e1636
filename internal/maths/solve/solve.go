// Package solve is the numerical work that other packages share: inverting
// rising functions, quadrature and Bézier eases.
package solve

import "math"

// Rising returns the least x from lo to hi at which f, which never falls,
// reaches goal. f gives its value and its slope. Newton steps start at guess and
// stay inside a bracket, so flat stretches and infinite slopes only cost speed.
func Rising(f func(x float64) (value, slope float64), goal, lo, hi, guess float64) float64 {
	precision := (hi - lo) * 1e-15
	x, stride := guess, 2*(hi-lo)
	for range 200 {
		value, slope := f(x)
		if value < goal {
			lo = x
		} else {
			hi = x
		}
		step := (value - goal) / slope
		steep := slope > 0 && !math.IsInf(slope, 0)
		if steep && math.Abs(step) <= precision {
			return x
		}
		if next := x - step; steep && next > lo && next < hi && math.Abs(step) < stride/2 {
			x, stride = next, math.Abs(step)
		} else {
			x, stride = (lo+hi)/2, hi-lo
		}
		if hi-lo <= precision {
			break
		}
	}
	return hi
}

// Furthest returns an index from first to last that fits while the next does
// not, given that first fits. It gallops, so its cost follows the answer's
// distance from first, not the length of the list.
func Furthest(first, last int, fits func(i int) bool) int {
	good, bad := first, last+1
	for stride := 1; good < last; stride *= 2 {
		try := min(good+stride, last)
		if !fits(try) {
			bad = try
			break
		}
		good = try
	}
	return Bisect(good, bad, fits)
}

// Bisect returns an index from good to before bad that fits while the next does not.
// It takes those two on trust, and returns good if there is nothing between them.
func Bisect(good, bad int, fits func(i int) bool) int {
	for bad-good > 1 {
		if try := (good + bad) / 2; fits(try) {
			good = try
		} else {
			bad = try
		}
	}
	return good
}

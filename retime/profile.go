package retime

import (
	"errors"
	"fmt"
	"slices"
)

// newProfile returns the speed profile of Bartels and Hardtke: a uniform cubic
// B-spline over values spread evenly across the span. Each end is extended by
// reflection, so the speed starts at the first value and ends at the last. A closed
// one goes on from its last value to its first, which need not be given again.
func newProfile(values []float64, closed bool) (shape, error) {
	for _, v := range values {
		if v < 0 || !finite(v) {
			return nil, fmt.Errorf("--profile: %v is not a speed of 0 or more", v)
		}
	}
	top := slices.Max(values)
	if top == 0 {
		return nil, errors.New("--profile: all speeds are 0, so nothing would play")
	}
	if slices.Min(values) == top {
		return even{}, nil
	}
	if closed && values[0] != values[len(values)-1] {
		values = append(slices.Clip(values), values[0])
	}
	n := len(values) - 1
	v := make([]float64, n+3)
	for i, value := range values {
		v[i+1] = value / top
	}
	if v[0], v[n+2] = 2*v[1]-v[2], 2*v[n+1]-v[n]; closed {
		v[0], v[n+2] = v[n], v[2]
	}

	var p piecewise
	f := float64(n)
	for i := range n {
		a, b, c, d := v[i], v[i+1], v[i+2], v[i+3]
		p.add(float64(i)/f, [4]float64{(a + 4*b + c) / 6, (c - a) / 2 * f, (a - 2*b + c) / 2 * f * f, (d - a + 3*(b-c)) / 6 * f * f * f})
	}
	return p.normalise(), nil
}

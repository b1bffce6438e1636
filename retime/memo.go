package retime

import "math"

// A memo has the source times that a map last gave. Channels
// that are fitted side by side ask for the same ones again and again.
type memo struct {
	t, s []float64
}

const memoBits = 11

// remembering returns the map with a memo, for one goroutine.
func (m *timeMap) remembering() *timeMap {
	out := *m
	out.memo = &memo{make([]float64, 1<<memoBits), make([]float64, 1<<memoBits)}
	return &out
}

// source is the map's, at a time above 0.
func (r *memo) source(m *timeMap, t float64) float64 {
	i := math.Float64bits(t) * 0x9e3779b97f4a7c15 >> (64 - memoBits)
	if r.t[i] != t {
		r.t[i], r.s[i] = t, m.findSource(t)
	}
	return r.s[i]
}

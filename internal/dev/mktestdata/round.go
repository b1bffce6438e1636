package main

import "math"

// round keeps the given number of decimals and never returns negative zero.
// Every number written passes through it, because fused multiply-adds change
// the last bits from one platform to the next. The threshold sits just off the
// half, where tidy inputs would land exactly and let those bits decide.
func round(x float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Floor(x*scale+0.500137) / scale
}

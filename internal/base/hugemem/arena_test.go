package hugemem

import (
	"slices"
	"testing"
)

func TestAnArenasSlicesDoNotOverlap(t *testing.T) {
	var arena Arena
	var singles [][]float32
	var doubles [][]float64
	for i := range 30 {
		n := 1 + 9999*i
		singles = append(singles, append(Room[float32](&arena, n), slices.Repeat([]float32{float32(i)}, n)...))
		doubles = append(doubles, append(Room[float64](&arena, n), slices.Repeat([]float64{float64(-i)}, n)...))
	}
	for i, a := range singles {
		b := doubles[i]
		if cap(a) != len(a) || cap(b) != len(b) || slices.Min(a) != float32(i) || slices.Max(a) != float32(i) || slices.Min(b) != float64(-i) || slices.Max(b) != float64(-i) {
			t.Errorf("the slices of round %d were written over, or have room to write over others", i)
		}
	}
}

package clips

import "testing"

func TestMapsAreDrawnOnlyUntilTheyAreOutOfStep(t *testing.T) {
	const count = 100
	for _, odd := range []int{0, 1, 5, count - 1, count} {
		var maps Maps
		drawn := 0
		for i := range count {
			maps.Add(func() (output, source []float64) {
				if drawn++; i == odd {
					return []float64{0, 1, 2}, []float64{0, 0.5, 2}
				}
				return []float64{0, 2}, []float64{0, 2}
			})
		}
		if got := maps.OutOfStep(); got != (odd < count) || drawn > 2*(odd+1) {
			t.Errorf("with map %d odd: out of step is %t, after drawing %d", odd, got, drawn)
		}
	}
}

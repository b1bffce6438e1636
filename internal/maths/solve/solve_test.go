package solve

import (
	"math"
	"testing"
)

func TestRisingFindsKnownInverses(t *testing.T) {
	for name, tc := range map[string]struct {
		f          func(x float64) (value, slope float64)
		goal, want float64
	}{
		"no slope at 0":       {func(x float64) (float64, float64) { return x * x * x, 3 * x * x }, 0.008, 0.2},
		"infinite slope at 0": {func(x float64) (float64, float64) { return math.Sqrt(x), 0.5 / math.Sqrt(x) }, 0.1, 0.01},
		"the start of a pause": {func(x float64) (float64, float64) {
			if x < 0.3 {
				return x, 1
			}
			return 0.3, 0
		}, 0.3, 0.3},
	} {
		for _, guess := range []float64{0, 0.5, 1} {
			if got := Rising(tc.f, tc.goal, 0, 1, guess); !(math.Abs(got-tc.want) < 1e-12) {
				t.Errorf("%s, from %v: got %v, want %v", name, guess, got, tc.want)
			}
		}
	}
}

func TestFurthestCostsTheLogOfTheDistance(t *testing.T) {
	const first = 5
	for _, last := range []int{first, 6, 70, 1 << 30} {
		for want := first; want <= min(last, 100); want++ {
			calls := 0.0
			got := Furthest(first, last, func(i int) bool { calls++; return i <= want || i > last })
			if got != want || calls > 2*math.Log2(float64(want-first+1))+2 {
				t.Errorf("up to %d: got %d in %v calls, want %d", last, got, calls, want)
			}
		}
	}
}

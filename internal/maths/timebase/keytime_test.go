package timebase

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSettleRisesStrictlyWithinTheSlack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		// Runs of up to 20 keys that are equal, or nearly so, the first at 0.
		scale := math.Pow10(random.IntN(9) - 4)
		var times []float64
		for run := range 2 + random.IntN(4) {
			at, spacing := float64(run)*scale, float64(random.IntN(3))*1e-9*scale
			for k := range 1 + random.IntN(20) {
				times = append(times, at+float64(k)*spacing)
			}
		}
		duration := times[len(times)-1]
		settled, kept := Settle(times, duration)
		wanted := Pick(times, 1, kept)
		if len(settled) != len(wanted) || settled[0] < 0 || settled[len(settled)-1] != float64(float32(duration)) {
			t.Fatalf("Settle(%v) = %v, %v", times, settled, kept)
		}
		if kept != nil && (kept[0] != 0 || kept[len(kept)-1] != len(times)-1) {
			t.Fatalf("Settle(%v) drops an end: %v", times, kept)
		}
		for i, s := range settled {
			if s != float64(float32(s)) || i > 0 && s <= settled[i-1] || math.Abs(s-wanted[i]) > 1e-6*duration {
				t.Fatalf("Settle(%v): key %d of %v is out of order, not a float32, or far from %v", times, i, settled, wanted[i])
			}
		}
	}
}

func TestSettleCases(t *testing.T) {
	for name, tc := range map[string]struct {
		times, want []float64
		kept        []int
	}{
		"apart":         {[]float64{0, 0.1, 1}, []float64{0, float64(float32(0.1)), 1}, nil},
		"a jump":        {[]float64{0, 0.5, 0.5, 1}, []float64{0, 0.5 - 0x1p-23, 0.5, 1}, nil},
		"a jump at 0":   {[]float64{0, 0, 1}, []float64{0, 0x1p-23, 1}, nil},
		"no length":     {[]float64{0, 0, 0}, []float64{0}, []int{2}},
		"a single time": {[]float64{1}, []float64{1}, nil},
	} {
		if got, kept := Settle(tc.times, slices.Max(tc.times)); !slices.Equal(got, tc.want) || !slices.Equal(kept, tc.kept) {
			t.Errorf("%s: got %v, %v; want %v, %v", name, got, kept, tc.want, tc.kept)
		}
	}
}

func TestPoolSharesOnlyEqualLists(t *testing.T) {
	var pool Pool
	first := pool.Share([]float64{0, 1, 4})
	if equal := pool.Share([]float64{0, 1, 4}); &equal[0] != &first[0] {
		t.Error("equal lists are not shared")
	}
	if sameSum := pool.Share([]float64{0, 2, 3}); sameSum[1] != 2 {
		t.Errorf("[0 2 3] became %v", sameSum)
	}
}

package retime

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/interp"
)

func TestAkimaAgreesWithGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := range 400 {
		times, values := make([]float64, 2+n%9), make([]float64, 2+n%9)
		for k := 1; k < len(times); k++ {
			// Whole numbers make straight runs, where both weights are 0.
			if times[k], values[k] = float64(k), float64(random.IntN(2)); n%2 == 0 {
				times[k], values[k] = times[k-1]+0.1+random.Float64(), random.NormFloat64()
			}
		}
		var want interp.AkimaSpline
		if err := want.Fit(times, values); err != nil {
			t.Fatal(err)
		}
		slopes := make([]float64, len(times))
		akima(times, values, slopes)
		for k, at := range times {
			near(t, "slope", slopes[k], want.PredictDerivative(at), 1e-10)
		}
	}
}

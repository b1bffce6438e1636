package analysis

import (
	"math"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/importers"
)

// risingHand has a root that goes at 2 units a second along x, with a hand that rises from it at 0.5.
const risingHand = "testdata/rising.bvh"

func gaitOf(t *testing.T, doc *anim.Document, from float64) *Gait {
	t.Helper()
	g, err := GaitOf(doc, 0, from, "", "")
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestTheGapCountsInTheFrameThatEndsAtTheSeam(t *testing.T) {
	doc, err := importers.Open(risingHand, importers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for from, gap := range map[float64]float64{0: 0.5, 0.2: 0.4} {
		g := gaitOf(t, doc, from)
		if math.Abs(g.Seam()-gap) > 1e-5 || math.Abs(g.GroundSpeed()-2) > 1e-5 {
			t.Errorf("from %v: seam %v and ground speed %v, want %v and 2", from, g.Seam(), g.GroundSpeed(), gap)
		}
		times, speeds := g.AcrossSeam()
		if len(times) != 6 || times[2] != 0 {
			t.Fatalf("from %v: times %v, want three frames on each side", from, times)
		}
		for k, got := range speeds {
			// Two of the three nodes rise. At the seam they fall back, from a frame before the end.
			want := 0.5 * 2 / 3
			if k == 2 {
				want = (gap - 0.05) / 0.1 * 2 / 3
			}
			if math.Abs(got-want) > 1e-4 {
				t.Errorf("from %v: speed %v at %v s, want %v", from, got, times[k], want)
			}
		}
	}
	g := gaitOf(t, doc, 5)
	if times, _ := g.AcrossSeam(); times != nil || g.Seam() != 0 || g.GroundSpeed() != 0 {
		t.Errorf("past the end: times %v, seam %v, ground speed %v; want none", times, g.Seam(), g.GroundSpeed())
	}
}

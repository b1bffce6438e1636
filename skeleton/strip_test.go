package skeleton_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/taper/taper/skeleton"
)

type points = [][2]float64

func TestStripGivesTheReferenceCoordinates(t *testing.T) {
	s := skeleton.Strip{Core: points{{0, 0}, {4, 1}}, Plus: points{{-1, 3}, {6, 5}}, Minus: points{{0, -1}, {4, 0}}}
	if l, w, inside := s.Locate([2]float64{3, 2.5}); !inside || math.Hypot(l-0.6341622, w-0.5134162) > 1e-7 { // by SciPy
		t.Errorf("got %v, %v, %t", l, w, inside)
	}
	for _, outside := range (points{{-2, 1}, {3, 9}, {7, 1}, {2, -0.6}}) {
		if l, w, inside := s.Locate(outside); inside {
			t.Errorf("%v is inside, at %v, %v", outside, l, w)
		}
	}
}

func TestIntoAStripAndBackIsTheIdentity(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for name, s := range map[string]skeleton.Strip{
		"rectangles":     skeleton.NewStrip(points{{0, 0}, {5, 0}, {9, 0}}, 2),
		"vertical":       skeleton.NewStrip(points{{3, 0}, {3, 5}}, -1),
		"parallelograms": {Core: points{{0, 0}, {4, 1}}, Plus: points{{1, 2}, {5, 3}}, Minus: points{{-2, -1}, {2, 0}}},
		"bent and far":   skeleton.NewStrip(points{{1e5, 0}, {1e5 + 50, 10}, {1e5 + 40, 70}, {1e5 + 90, 90}}, 8),
		"pointed":        {Core: points{{0, 0}, {4, 0}}, Plus: points{{0, 2}, {4, 0}}, Minus: points{{0, -2}, {4, 0}}},
	} {
		if bone := s.Fold(); bone >= 0 {
			t.Errorf("%s folds at bone %d", name, bone)
		}
		for i := range 2000 {
			l, w := r.Float64()*float64(len(s.Core)-1), 2*r.Float64()-1
			if i%3 == 0 { // on an edge
				l = math.Round(l)
			} else if i%5 == 0 {
				w = math.Round(w)
			}
			at := s.At(l, w)
			gotL, gotW, inside := s.Locate(at)
			if back := s.At(gotL, gotW); !inside || math.Hypot(back[0]-at[0], back[1]-at[1]) > 1e-6 || name != "pointed" && math.Hypot(gotL-l, gotW-w) > 1e-9 {
				t.Fatalf("%s: %v, %v comes back as %v, %v (%t)", name, l, w, gotL, gotW, inside)
			}
		}
	}
}

func TestMitresKeepTheirDistanceAndFoldsAreFound(t *testing.T) {
	elbow := points{{0, 0}, {10, 0}, {10, 4}}
	if s := skeleton.NewStrip(elbow, 1); s.Plus[1] != [2]float64{9, 1} || s.Minus[2] != [2]float64{11, 4} || s.Fold() != -1 {
		t.Errorf("got %v", s)
	}
	for want, s := range map[int]skeleton.Strip{
		1: skeleton.NewStrip(elbow, 5),
		0: {Core: points{{0, 0}, {4, 0}}, Plus: points{{0, 1}, {4, 1}}, Minus: points{{0, 2}, {4, 2}}},
	} {
		if got := s.Fold(); got != want {
			t.Errorf("%v folds at %d, want %d", s, got, want)
		}
	}
}

package retime

import (
	"math/rand/v2"
	"testing"

	"github.com/taper/taper/anim"
)

func TestAMemoGivesTheMapsOwnAnswers(t *testing.T) {
	_, report := retimed(t, document(travel(0, anim.Linear, []float64{0, 1, 3}, 0, 0, 0, 5, 0, 0, 5, 1, 0)), Options{Along: "pose", Profile: []float64{1, 25, 1}})
	const times = 3 << memoBits // more than it holds
	m, random := report.timing.m, rand.New(rand.NewPCG(1, 2))
	remembering := m.remembering()
	for range 4 * times {
		at := float64(random.IntN(times+1)) / times * m.end().t
		if got, want := remembering.source(at), m.source(at); got != want {
			t.Fatalf("the memo shows %v at %v, want %v", got, at, want)
		}
	}
}

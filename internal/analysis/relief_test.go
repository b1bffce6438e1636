package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/taper/taper/anim"
)

func labelled(spans []Span) (labels []string) {
	for _, s := range spans {
		label := s.Label()
		if s.Hold {
			label = "hold"
		}
		labels = append(labels, fmt.Sprint(label, " to ", s.To))
	}
	return labels
}

func TestQuickHillsAreNotTakenForJitter(t *testing.T) {
	m := motionOf(24, 1, 4, 9, 8, 3, 1, 0.8, 3, 7, 7, 3, 1)
	want := []string{"accelerate to 3", "decelerate to 6", "accelerate to 9", "decelerate to 12"}
	if got := labelled(m.Spans(DefaultMinSpan)); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	for _, s := range m.Spans(4.0 / 24) {
		if s.To-s.From < 4 {
			t.Errorf("a span of %d frames, where 4 were asked for", s.To-s.From)
		}
	}
}

func TestStandingIsOneHold(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 20))
	steps := make([]float64, 180)
	for k := range steps {
		if steps[k] = 0.04 * r.Float64(); k >= 120 {
			steps[k] = 1
		}
	}
	steps[50], steps[51] = 0.07, 0.08
	want := []string{"hold to 120", "even to 180"}
	if got := labelled(motionOf(60, steps...).Spans(DefaultMinSpan)); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTurningBackAtFullSpeedIsAKeyFrame(t *testing.T) {
	sin, cos := math.Sincos(0.5)
	for property, values := range map[anim.Property][]float32{
		anim.Translation: {0, 0, 0, 1, 0, 0, 0, 0, 0},
		anim.Rotation:    {0, 0, 0, 1, float32(-sin), 0, 0, float32(-cos), 0, 0, 0, 1},
	} {
		for _, frames := range []int{12, 511, 512} { // the last two at the edge of a block
			half := float64(frames) / 24
			c := anim.Channel{Property: property, Interpolation: anim.Linear, Width: len(values) / 3, Times: []float64{0, half, 2 * half}, Values: values}
			m, err := Measure(&anim.Document{Nodes: []anim.Node{anim.NewNode("a", -1)}, Clips: []anim.Clip{{FPS: 24, Channels: []anim.Channel{c}}}}, 0, "")
			if err != nil {
				t.Fatal(err)
			}
			want := []string{fmt.Sprint("even to ", frames), fmt.Sprint("even to ", 2*frames)}
			if got := labelled(m.Spans(DefaultMinSpan)); !slices.Equal(got, want) {
				t.Errorf("%v: got %q, want %q", property, got, want)
			}
		}
	}
}

func TestSpansCoverAnySpeeds(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 20))
	for range 2000 {
		steps := make([]float64, 1+r.IntN(40))
		for k := range steps {
			steps[k] = []float64{0, 1, 1, 0.01, 1e-9, 1e9, r.Float64(), r.ExpFloat64()}[r.IntN(8)]
			if k > 0 && r.IntN(2) == 0 {
				steps[k] = steps[k-1]
			}
		}
		m, at := motionOf([]float64{1, 24, 120}[r.IntN(3)], steps...), 0
		for _, s := range m.Spans([]float64{DefaultMinSpan, 0, 0.1, 1}[r.IntN(4)]) {
			if s.From != at || s.To <= at || math.IsNaN(s.Acceleration) {
				t.Fatalf("%v: %+v follows frame %d", steps, s, at)
			}
			at = s.To
		}
		if at != len(steps) {
			t.Fatalf("%v: the spans end at frame %d", steps, at)
		}
	}
}

package bake

import (
	"slices"
	"testing"

	"github.com/taper/taper/anim"
)

func scalar(interpolation anim.Interpolation, times []float64, values ...float32) anim.Channel {
	return anim.Channel{Node: -1, Property: anim.Other, Interpolation: interpolation, Width: 1, Times: times, Values: values}
}

func TestClipPutsAKeyOnEveryFrame(t *testing.T) {
	for name, tc := range map[string]struct {
		source        anim.Channel
		interpolation anim.Interpolation
		want          []float32
	}{
		"a line":                {scalar(anim.Linear, []float64{0, 1}, 0, 8), anim.Linear, []float32{0, 2, 4, 6, 8}},
		"an end between frames": {scalar(anim.Linear, []float64{0, 0.625}, 0, 5), anim.Linear, []float32{0, 2, 4, 5}},
		"the parabola 16t²":     {scalar(anim.Cubic, []float64{0, 1}, 0, 0, 0, 32, 16, 32), anim.Linear, []float32{0, 1, 4, 9, 16}},
		"a switch rounded late": {scalar(anim.Step, []float64{0, 0.5 + 1e-7, 1}, 1, 2, 3), anim.Step, []float32{1, 1, 2, 2, 3}},
		"a jump on a frame":     {scalar(anim.Linear, []float64{0, 0.5 + 1e-8, 0.5 + 1e-7, 1}, 1, 1, 9, 9), anim.Linear, []float32{1, 1, 9, 9, 9}},
		"no length":             {scalar(anim.Linear, []float64{0}, 7), anim.Linear, []float32{7}},
	} {
		channels, times, _, err := Clip(&anim.Clip{FPS: 4, Channels: []anim.Channel{tc.source}})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got := channels[0]; got.Interpolation != tc.interpolation || !slices.Equal(got.Values, tc.want) || !slices.Equal(got.Times, times) {
			t.Errorf("%s: got %s %v at %v, want %s %v", name, got.Interpolation, got.Values, got.Times, tc.interpolation, tc.want)
		}
	}
}

func TestClipRefusesTooManyFrames(t *testing.T) {
	long := anim.Clip{FPS: 120, Channels: []anim.Channel{scalar(anim.Linear, []float64{0, 1e12}, 0, 1)}}
	if _, _, _, err := Clip(&long); err == nil {
		t.Error("1e12 s at 120 fps is not refused")
	}
}

func TestSourceTimesFollowAnEarlierRetime(t *testing.T) {
	c := scalar(anim.Linear, []float64{0, 1, 2}, 0, 0, 0)
	c.SourceTimes = []float64{8, 4, 3}
	if got, want := SourceTimes(&c, []float64{0, 0.25, 1.5, 2}), []float64{8, 7, 3.5, 3}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

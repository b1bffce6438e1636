package retime

import (
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
)

func TestAHoldIsExactlyStill(t *testing.T) {
	doc := document(scalar(anim.Cubic, []float64{0, 2}, 1, 0, 1, 1, 2, 1), scalar(anim.Step, []float64{0, 1, 2}, 5, 6, 7))
	clip, _ := retimed(t, doc, Options{Holds: []string{"1=12f"}})
	sameKeys(t, clip.Channels[0], []float64{0, 1, 1.5, 2.5}, 1, 0, 1, 1, 1, 0, 0, 1, 1, 1, 2, 1)
	for _, o := range []Options{{}, {Reverse: true}, {FPS: 24}, {Reverse: true, FPS: 24}} {
		o.Holds = []string{"1=0.5"}
		clip, _ = retimed(t, doc, o)
		near(t, "the held STEP value", valueAt(&clip.Channels[1], 1.25)[0], 6, 0)
	}
}

func TestOnTwos(t *testing.T) {
	clip, _ := retimed(t, document(clock(5)), Options{FPS: 1, On: 2})
	sameKeys(t, clip.Channels[0], []float64{0, 2, 4, 5}, 0, 2, 4, 5)
	clip, report := retimed(t, document(clock(5)), Options{FPS: 1, On: 2, Bake: true})
	sameKeys(t, clip.Channels[0], []float64{0, 1, 2, 3, 4, 5}, 0, 0, 2, 2, 4, 5)
	near(t, "the map", mapped(report)(3.5), 2, 0)
}

func TestAScene(t *testing.T) {
	for _, c := range []struct {
		Options
		warns bool
	}{{Options{Duration: "2"}, true}, {Options{Speed: 2}, false}, {Options{Duration: "3", Holds: []string{"0.5=1"}, Together: true}, false}} {
		doc := document(travel(1, anim.Linear, []float64{0, 1}, 0, 0, 0, 1, 0, 0))
		doc.Clips = append(doc.Clips, anim.Clip{Channels: []anim.Channel{travel(2, anim.Linear, []float64{1, 4}, 0, 0, 0, 1, 0, 0)}})
		clip, report := retimed(t, doc, c.Options)
		if slices.ContainsFunc(report.Warnings, func(w string) bool { return strings.Contains(w, "--together") }) != c.warns {
			t.Errorf("%+v: warnings are %q", c.Options, report.Warnings)
		}
		if c.Together {
			sameKeys(t, clip.Channels[0], []float64{0, 0.25, 1.25, 1.5, 3}, 0, 0, 0, 0.5, 0, 0, 0.5, 0, 0, 1, 0, 0, 1, 0, 0)
		}
	}
}

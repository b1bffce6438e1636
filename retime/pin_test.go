package retime

import (
	"fmt"
	"slices"
	"testing"

	"github.com/taper/taper/anim"
)

func TestPinsLandAndAreKeys(t *testing.T) {
	for _, o := range []Options{{}, {Ease: "circ-in-out"}, {Accel: []float64{0.3, -0.3, 0}, AccelGain: 12}, {Along: "pose"}, {Reduce: true}} {
		o.Pins = []string{"0=0", "1s=12f", "1.25=75%", "100%"}
		clip, _ := retimed(t, document(clock(4), travel(0, anim.Linear, []float64{0, 2, 4}, 0, 0, 0, 1, 0, 0, 9, 0, 0)), o)
		for output, source := range map[float64]float32{0.5: 1, 3: 1.25} {
			c := clip.Channels[0]
			if k := slices.Index(c.Times, output); k < 0 || c.Values[k] != source {
				t.Errorf("%+v: no key shows %v s at %v s", o, source, output)
			}
		}
	}
}

func TestPinsAloneJoinSmoothlyAndNeverRunBackward(t *testing.T) {
	_, report := retimed(t, document(clock(4)), Options{Pins: []string{"0.1=2", "3.8=2.2", "3.9=3"}})
	source := report.timing.m.source
	for at := 0.0; at < 3.999; at += 0.001 {
		if source(at+0.001) <= source(at) {
			t.Fatalf("the map stops or turns back at %v s", at)
		}
	}
	for _, at := range []float64{2, 2.2, 3} {
		const h = 1e-7
		near(t, fmt.Sprint("change of speed at ", at), (source(at+h)-2*source(at)+source(at-h))/h, 0, 1e-3)
	}
}

func TestSpansRunInTheOutputsOrder(t *testing.T) {
	o := Options{Reverse: true, Pins: []string{"3=2"}, Spans: []Span{{Ease: "quad-in"}, {Ease: "quad-out"}}}
	_, report := retimed(t, document(clock(4)), o)
	near(t, "halfway through the first span", mapped(report)(1), 3.75, 1e-5)
	near(t, "halfway through the second", mapped(report)(3), 0.75, 1e-5)
}

func TestSpansWithSharesNeedNoPins(t *testing.T) {
	doc := document(travel(0, anim.Linear, []float64{0, 3, 4}, 0, 0, 0, 1, 0, 0, 8, 0, 0))
	o := Options{Along: "pose", Spans: []Span{{Time: 1, Distance: 3}, {Time: 1}, {Time: 2, Distance: 1, Ease: "quad-in"}}}
	clip, _ := retimed(t, doc, o)
	for at, want := range map[float64]float64{0.5: 3, 1: 6, 1.5: 6, 2: 6, 3: 6.5, 4: 8} {
		near(t, fmt.Sprint("x at ", at), valueAt(&clip.Channels[0], at)[0], want, 1e-3)
	}
}

func TestInterpStepWithFPSAnimatesOnTwos(t *testing.T) {
	flag := scalar(anim.Step, []float64{0, 1}, 0, 1)
	flag.Property = anim.Discrete
	clip, _ := retimed(t, document(clock(1), flag), Options{Interp: "step", FPS: 4})
	if sameKeys(t, clip.Channels[0], []float64{0, 0.25, 0.5, 0.75, 1}, 0, 0.25, 0.5, 0.75, 1); clip.Channels[0].Interpolation != anim.Step {
		t.Error("the frames are not held")
	}
	if clip, _ = retimed(t, document(flag), Options{Interp: "akima"}); clip.Channels[0].Interpolation != anim.Step {
		t.Error("a discrete channel is no longer STEP")
	}
}

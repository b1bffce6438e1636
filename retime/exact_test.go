package retime

import (
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/clips"
)

func TestExactRetimesMoveKeys(t *testing.T) {
	linear := scalar(anim.Linear, []float64{1, 2, 4}, 10, 20, 60)
	step := scalar(anim.Step, []float64{0, 1, 4}, 1, 2, 3)
	cubic := scalar(anim.Cubic, []float64{0, 4}, 1, 0, 2, 3, 8, 4)
	for name, c := range map[string]struct {
		source  anim.Channel
		options Options
		times   []float64
		values  []float32
	}{
		"speed":              {linear, Options{Speed: 2}, []float64{0.5, 1, 2}, []float32{10, 20, 60}},
		"duration in frames": {linear, Options{Duration: "48f"}, []float64{0.5, 1, 2}, []float32{10, 20, 60}},
		"start at zero":      {linear, Options{StartAtZero: true}, []float64{0, 1, 3}, []float32{10, 20, 60}},
		"trim":               {linear, Options{Trim: "1500ms:75%"}, []float64{0, 0.5, 1.5}, []float32{15, 20, 40}},
		"trim on keys":       {linear, Options{Trim: "24f:2"}, []float64{0, 1}, []float32{10, 20}},
		"trim of a wait":     {linear, Options{Trim: ":0.5"}, []float64{0, 0.5}, []float32{10, 10}},
		"reverse keeps wait": {linear, Options{Reverse: true}, []float64{0, 2, 3, 4}, []float32{60, 20, 10, 10}},
		"step reversed":      {step, Options{Reverse: true}, []float64{0, 0, 3, 4}, []float32{3, 2, 1, 1}},
		"step eased":         {step, Options{Ease: "quad-in"}, []float64{0, 2, 4}, []float32{1, 2, 3}},
		"cubic faster":       {cubic, Options{Speed: 2}, []float64{0, 2}, []float32{2, 0, 4, 6, 8, 8}},
		"cubic reversed":     {cubic, Options{Reverse: true}, []float64{0, 4}, []float32{-4, 8, -3, -2, 0, -1}},
		"baked":              {linear, Options{FPS: 0.625}, []float64{0, 1.6, 3.2, 4}, []float32{10, 16, 44, 60}},
		"step baked":         {step, Options{FPS: 1}, []float64{0, 1, 2, 3, 4}, []float32{1, 2, 2, 2, 3}},
	} {
		t.Run(name, func(t *testing.T) {
			clip, _ := retimed(t, document(c.source), c.options)
			sameKeys(t, clip.Channels[0], c.times, c.values...)
		})
	}
}

func TestChannelsShareTimesAndConstantsGainNoKeys(t *testing.T) {
	times := []float64{0, 1, 2}
	doc := document(scalar(anim.Linear, times, 0, 1, 2), scalar(anim.Linear, times, 0, 1.1, 2.2), scalar(anim.Linear, times, 5, 5, 5))
	clip, _ := retimed(t, doc, Options{Ease: "sine-in-out"})
	if !timebase.Same(clip.Channels[0].Times, clip.Channels[1].Times) || len(clip.Channels[0].Times) < 10 {
		t.Error("two channels that need about the same keys do not share them")
	}
	sameKeys(t, clip.Channels[2], times, 5, 5, 5)
}

func TestRestFrameIsCopiedAndCounted(t *testing.T) {
	doc := document(scalar(anim.Linear, []float64{0, 0.5, 1, 1.5, 2, 2.5}, -99, 1, 2, 3, 4, 5))
	doc.Clips[0].FPS, doc.Clips[0].Framed = 2, true
	clip, _ := retimed(t, doc, Options{KeepRestFrame: true, Speed: 2, Reverse: true, Bake: true})
	sameKeys(t, clip.Channels[0], []float64{0, 0.5, 1, 1.5}, -99, 5, 3, 1)
	clip, _ = retimed(t, doc, Options{KeepRestFrame: true, Trim: "3f:", Bake: true, SourceFPS: 4})
	sameKeys(t, clip.Channels[0], []float64{0, 0.25, 0.5, 0.75}, -99, 3, 4, 5)
}

func TestSelectByNameThenGlobThenIndex(t *testing.T) {
	doc := &anim.Document{Clips: []anim.Clip{{Name: "2"}, {Name: "arm/walk [a]"}, {Name: "walk"}, {}}}
	for pattern, want := range map[string][]int{"2": {0}, "3": {3}, "arm/walk [a]": {1}, "*walk*": {1, 2}} {
		if got, err := clips.Select(doc, pattern); !slices.Equal(got, want) {
			t.Errorf("%q selects %v (%v), want %v", pattern, got, err, want)
		}
	}
}

func TestRefusalsNameTheCauseAndChangeNothing(t *testing.T) {
	for want, o := range map[string]Options{
		`no clip "clpi"; did you mean "clip"?`:    {Clips: []string{"clpi"}},
		`no node "hnad"; did you mean "hand"?`:    {Along: "node:hnad"},
		`did you mean "quad-in"`:                  {Ease: "qaud-in"},
		"run backward":                            {Ease: "cubic-bezier(0.3,-0.5,0.7,1.5)"},
		"raise --accel-gain":                      {Accel: []float64{0.6}},
		"all speeds are 0":                        {Profile: []float64{0, 0}},
		"each give a shape":                       {Ease: "ease", Profile: []float64{1}},
		"starts after the clip ends":              {Trim: "5:"},
		"is not a time":                           {Duration: "soon"},
		"limit of 500 million":                    {FPS: 1e9},
		"key times cannot hold":                   {Speed: 1e-300},
		"want SRC=TIME":                           {Holds: []string{"1"}},
		"want a rate above 0":                     {Ramp: []string{"1=0"}},
		"0.5 is outside the part that is kept":    {Trim: "1:", Pins: []string{"0.5"}},
		"--pin 1=2 and --pin 2=1 are out of":      {Pins: []string{"2=1", "1=2"}},
		"--pin 1=9: it lands past the end":        {Pins: []string{"1=9"}},
		"values for 3 spans, but the pins make 2": {Pins: []string{"1"}, Accel: []float64{0, 0, 0}},
	} {
		doc := document(clock(3))
		if _, err := Apply(doc, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", o, err, want)
		}
		sameKeys(t, doc.Clips[0].Channels[0], []float64{0, 3}, 0, 3)
	}
}

func TestMotionMadeByTangentsAloneNeedsFewKeys(t *testing.T) {
	// u(1-u)², between two keys of 0.
	clip, _ := retimed(t, document(scalar(anim.Cubic, []float64{0, 1}, 0, 0, 1, 0, 0, 0)), Options{Ease: "quad-in"})
	for at := 0.0; at <= 1; at += 0.01 {
		near(t, "the value", valueAt(&clip.Channels[0], at)[0], at*at*(1-at*at)*(1-at*at), 1e-6*4/27)
	}
	if clip.Keys() > 100 {
		t.Errorf("%d keys", clip.Keys())
	}
}

func TestChannelsThatShareKeysStillShareThem(t *testing.T) {
	first := travel(0, anim.Linear, []float64{0, 1, 2}, 0, 0, 0, 1, 0, 0, 5, 0, 0)
	second := first
	second.Node = 2
	clip, _ := retimed(t, document(first, second), Options{Reverse: true, Ease: "quad-in"})
	if a, b := clip.Channels[0], clip.Channels[1]; &a.Values[0] != &b.Values[0] || a.Node != 0 || b.Node != 2 {
		t.Errorf("got %+v and %+v", a, b)
	}
	near(t, "x half way", valueAt(&clip.Channels[1], 1)[0], 3, 1e-3)
}

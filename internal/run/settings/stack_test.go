package settings

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/retime"
)

func TestLaterLayersWin(t *testing.T) {
	for _, c := range []struct {
		name, members, flags string
		want                 retime.Options
	}{
		{"rule over top", `"rules": [{"speed": 3}], "speed": 2, "fps": 24`, "", retime.Options{Speed: 3, FPS: 24}},
		{"later rule", `"rules": [{"speed": 3, "fps": 24}, {"speed": 4}]`, "", retime.Options{Speed: 4, FPS: 24}},
		{"flag over rule", `"rules": [{"speed": 3, "fps": 24}]`, "speed=5", retime.Options{Speed: 5, FPS: 24}},
		{"toggle off", `"reverse": true`, "reverse=false", retime.Options{}},
		{"lists are replaced", `"pin": ["1s", "2s"]`, "pin=3s", retime.Options{Pins: []string{"3s"}}},
		{"duration over speed", `"speed": 2`, "duration=1s", retime.Options{Duration: "1s"}},
		{"shape over shape", `"accel": 0.2, "accel-gain": 2`, "ease=quad-in", retime.Options{Ease: "quad-in"}},
		{"shape over spans", `"spans": [{"ease": "quad-in"}]`, "accel=0.1", retime.Options{Accel: []float64{0.1}}},
		{"spans over shape", `"ease": "quad-in", "rules": [{"spans": [{}]}]`, "", retime.Options{Spans: []retime.Span{{}}}},
		{"gain stays for accel", `"accel": 0.2, "accel-gain": 2`, "accel=0.1", retime.Options{Accel: []float64{0.1}, AccelGain: 2}},
		{"ramp over pins and measure", `"pin": "1s", "along": "pose"`, "ramp=0=2", retime.Options{Ramp: []string{"0=2"}}},
		{"pin over ramp", `"ramp": "0=2"`, "pin=1s", retime.Options{Pins: []string{"1s"}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			stack := stackOf(t, versioned(c.members), strings.Fields(c.flags)...)
			if err := stack.Validate(); err != nil {
				t.Error(err)
			}
			if diff := cmp.Diff(c.want, stack.ForFile("a.glb").Retime, allFields); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

func TestOneLayerCannotContradictItself(t *testing.T) {
	if _, err := ParseRecipe([]byte(versioned(`"speed": 2, "duration": "1s"`))); err == nil {
		t.Error("a recipe gave both speed and duration")
	}
	if stackOf(t, versioned(`"fps": 24`), "ease=linear", "accel=0.1").Validate() == nil {
		t.Error("flags gave two shapes")
	}
}

func TestRulesMatchTheEndOfAPath(t *testing.T) {
	for _, c := range []struct {
		globs, path string
		want        bool
	}{
		{`"walk*.bvh"`, "walk2.bvh", true},
		{`"walk*.bvh"`, "/takes/day1/walk2.bvh", true},
		{`"walk*.bvh"`, "sidewalk.bvh", false},
		{`"walk*.bvh"`, "Walk.bvh", false},
		{`"hero/*"`, "hero/old/a.glb", false},
		{`"hero/**"`, "assets/hero/old/a.glb", true},
		{`"hero/**"`, "hero/../villain/a.glb", false},
		{`"./hero/*"`, "hero/a.glb", true},
		{`"hero\\*.glb"`, "hero/a.glb", true},
		{`["*.bvh", "*.{glb,gltf}"]`, "a.gltf", true},
	} {
		stack := stackOf(t, versioned(`"rules": [{"reverse": true, "file": `+c.globs+`}]`))
		if got := stack.ForFile(c.path).Retime.Reverse; got != c.want {
			t.Errorf("%s on %s: match is %v", c.globs, c.path, got)
		}
	}
}

func TestRulesMatchClips(t *testing.T) {
	doc := &anim.Document{Clips: []anim.Clip{{Name: "walk"}, {Name: "run"}, {Name: "run fast"}, {Name: "idle"}}}
	stack := stackOf(t, versioned(`"speed": 1, "rules": [
		{"clip": "run*", "speed": 2},
		{"clip": ["absent", 3], "speed": 3},
		{"clip": "run", "file": "hero.glb", "speed": 4}]`))
	for file, want := range map[string][]float64{"hero.glb": {1, 4, 2, 3}, "extra.glb": {1, 2, 2, 3}} {
		var got []float64
		for i := range doc.Clips {
			o := stack.ForClip(file, doc, i).Retime
			if got = append(got, o.Speed); o.Clips != nil {
				t.Errorf("%s: a rule narrowed the retime to %q", file, o.Clips)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: speeds are %v, want %v", file, got, want)
		}
		if speed := stack.ForFile(file).Retime.Speed; speed != 1 {
			t.Errorf("%s: a clip's rule gave the file speed %v", file, speed)
		}
	}
}

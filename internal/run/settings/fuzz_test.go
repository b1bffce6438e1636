package settings

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/retime"
)

// usable holds any settings to this: they are refused, or they give a sound clip.
func usable(t *testing.T, s *Stack) {
	node := anim.NewNode("n", -1)
	doc := &anim.Document{Nodes: []anim.Node{node}, Clips: []anim.Clip{{Name: "c", FPS: 4, Framed: true, Channels: []anim.Channel{
		{Property: anim.Translation, Interpolation: anim.Linear, Width: 3, Times: []float64{0, 0.5, 1, 2}, Values: []float32{0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 3, 0}},
		{Node: -1, Property: anim.Other, Interpolation: anim.Cubic, Width: 1, Times: []float64{0.25, 1.5}, Values: []float32{0, 1, 2, -1, 3, 0}},
		{Node: -1, Property: anim.Discrete, Interpolation: anim.Step, Width: 1, Times: []float64{0, 1}, Values: []float32{0, 1}},
	}}}}
	if s.Validate() != nil {
		return
	}
	options := s.ForClip("a/b.glb", doc, 0).Retime
	rate := options.FPS
	options.FPS = 0
	report, err := retime.ApplyClip(&anim.Document{Nodes: doc.Nodes, Clips: slices.Clone(doc.Clips)}, 0, options)
	if frames := report.Duration * rate; err != nil || frames > 1e4 && frames < 1e9 {
		return // within the limits, but slow
	}
	if options.FPS = rate; rate > 0 && options.Duration != "" {
		options.FPS = min(rate, 1e3/report.Duration)
	}
	if report, err = retime.ApplyClip(doc, 0, options); err != nil {
		return
	}
	output, source := report.TimeMap()
	if err := doc.CheckClip(0); err != nil || !slices.IsSorted(output) || slices.ContainsFunc(source, math.IsNaN) {
		t.Fatalf("%+v: %v; the map is %v to %v", options, err, output, source)
	}
	for _, c := range doc.Clips[0].Channels {
		if slices.ContainsFunc(c.Values, func(v float32) bool { return v-v != 0 }) {
			t.Fatalf("%+v gave the values %v", options, c.Values)
		}
	}
}

func FuzzFlags(f *testing.F) {
	f.Add("trim=1f:90% reverse=1 interp=catmull-rom(0.3) speed=2 profile=0,25,1 along=node:n pin=1s=0.25 tolerance=0.01 reduce=1")
	f.Add("source-fps=30000/1001 keep-rest-frame=1 duration=250ms accel=0.3,-0.4 accel-gain=7 pin=2f fps=23.976 along=pose")
	f.Add("ease=cubic-bezier(0,1,1,0) pin=keys along=each")
	f.Add("ease=trapezoid(0.2,0.8) start-at-zero=1 clip=c*")
	f.Add("ramp=1s=1,2s=0.25 interp=akima")
	f.Fuzz(func(t *testing.T, line string) {
		var s Stack
		for flag := range strings.FieldsSeq(line) {
			name, value, _ := strings.Cut(flag, "=")
			if setting := Find(name); setting != nil && s.Flags.Add(setting, value) != nil {
				return
			}
		}
		usable(t, &s)
	})
}

func FuzzRecipe(f *testing.F) {
	f.Add([]byte(`{"version":1,"speed":2,"profile":[1,25,1],"rules":[{"file":["**/b.*"],"clip":"c","pin":["1s=0.2"],"spans":[{"accel":0.3},{"ease":"ease"}]}]}`))
	f.Add([]byte(`{"version":1,"along":"pose","reduce":true,"spans":[{"time":1,"distance":0},{"time":2,"distance":1,"accel":-0.1,"accel-gain":3}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if recipe, err := ParseRecipe(data); err == nil {
			usable(t, &Stack{Recipe: recipe})
		}
	})
}

package acceptance

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// The values here were worked out independently, with SciPy.
func TestOracleGivesReferenceValues(t *testing.T) {
	t.Parallel()
	compare := func(name string, f func(float64) float64, at, want []float64) {
		for i, x := range at {
			if got := f(x); math.Abs(got-want[i]) > 2e-7 {
				t.Errorf("%s at %g is %.7f, want %.7f", name, x, got, want[i])
			}
		}
	}
	for _, c := range []struct {
		pacing
		want []float64
	}{
		{profile(1, 25, 1), []float64{0.0307636, 0.1534091, 0.5, 0.8465909, 0.9692364}},
		{profile(25, 25, 1, 25, 25), []float64{0.1312421, 0.3157895, 0.5, 0.6842105, 0.8687579}},
		{profile(0, 1), []float64{0.01, 0.0625, 0.25, 0.5625, 0.81}},
		{accel(1, 0.3), []float64{0.0865857, 0.2174765, 0.4417387, 0.6907015, 0.8660225}},
		{accel(1, -0.4), []float64{0.1440634, 0.3114619, 0.53721, 0.7656119, 0.9088506}},
		{accel(12, 0.3), []float64{0, 0, 0.0020178, 0.1997215, 0.5774404}},
		{ease("ease-in-out"), []float64{0.0197225, 0.1291619, 0.5, 0.8708381, 0.9802775}},
		{ease("ease"), []float64{0.0947963, 0.4085106, 0.8024034, 0.960459, 0.9943165}},
		{ease("sine-in-out"), []float64{0.0244717, 0.1464466, 0.5, 0.8535534, 0.9755283}},
		{ease("trapezoid(0.25,0.75)"), []float64{0.0266667, 0.1666667, 0.5, 0.8333333, 0.9733333}},
	} {
		compare(strings.Join(c.flags, " "), c.span(0), []float64{0.1, 0.25, 0.5, 0.75, 0.9}, c.want)
	}

	_, ramp := rampMap([][2]float64{{100.0 / 3, 1}, {200.0 / 3, 0.25}}, 3, 0, 3)
	compare("the ramp", ramp, []float64{1, 1.6266715, 2.8483925, 6.8483925}, []float64{1, 1.5, 2, 3})

	keys := &channel{interpolation: linear, width: 1, times: []float64{0, 0.2, 1, 1.5, 3, 4}, values: []float64{0, 1, 1.5, 4, 3, 3.5}}
	for kind, want := range map[string][]float64{
		"catmull-rom": {0.5546875, 1.25, 2.7903646, 4.2314815, 3.1770833},
		"akima":       {0.609375, 1.278138, 2.8753003, 3.8242761, 3.152185},
	} {
		joined := rejoin(keys, kind, false)
		compare(kind, func(x float64) float64 { return joined.at(x, joined.buffer())[0] }, []float64{0.1, 0.6, 1.25, 2, 3.5}, want)
	}
}

// Each case spoils a good outcome in one way, and names the fault to be found.
func TestOracleRejectsWrongOutput(t *testing.T) {
	t.Parallel()
	gltf, bvh := load(t, writeAwkwardGLB(t)), loadSource(t, fixture("walk.bvh"))
	eased, faster := request{shape: ease("quad-in")}, request{speed: 2}
	moving := func(o *outcome) *channel { return o.output.clips[0].channels[0] }
	for _, c := range []struct {
		name    string
		source  *document
		request request
		spoil   func(o *outcome)
		fault   string
	}{
		{"a slightly different shape", gltf, request{shape: profile(1, 3)},
			func(o *outcome) { o.shape, o.tables = profile(1, 3.05), nil }, "has no key"},
		{"a time map that is off", gltf, request{shape: profile(1, 3)},
			func(o *outcome) { o.shape = profile(1, 3.001) }, "time map shows"},
		{"right on the keys, wrong between them", gltf, request{shape: eased.shape, tolerance: 0.004},
			func(o *outcome) { o.tolerance = 0 }, "off by"},
		{"a value just past the tolerance", gltf, request{fps: 10},
			func(o *outcome) { moving(o).key(5)[0] += 0.0011 }, "off by"},
		{"a duration off by three millionths", gltf, faster,
			func(o *outcome) { o.speed, o.tables = 2*(1+3e-6), nil }, "lasts"},
		{"too many keys", gltf, request{shape: eased.shape, tolerance: 1e-4},
			func(o *outcome) { o.tolerance = 0 }, "more than twice"},
		{"a source key dropped", gltf, faster, func(o *outcome) {
			ch := moving(o)
			ch.times, ch.values = slices.Delete(ch.times, 1, 2), slices.Delete(ch.values, 3, 6)
		}, "has no key"},
		{"STEP turned LINEAR", gltf, faster,
			func(o *outcome) { o.output.clips[0].channels[2].interpolation = linear }, "want STEP"},
		{"paced by the wrong shape", gltf, request{along: "pose", shape: profile(1, 3)},
			func(o *outcome) { o.shape = profile(1, 3.2) }, "of the path"},
		{"a channel paced by the wrong shape", gltf, request{along: "each", shape: profile(1, 3), tolerance: fineTolerance},
			func(o *outcome) { o.shape = profile(1, 3.2) }, "path"},
		{"a clip that was not chosen", gltf, faster,
			func(o *outcome) { o.clip = "another" }, "not chosen"},
		{"a rounded number in extras", gltf, faster, func(o *outcome) {
			o.output.gltf.members["asset"] = []byte(`{"version":"2.0","extras":{"id":9007199254740992,"written":1.50}}`)
		}, `"asset" changed`},
		{"foreign bytes changed", gltf, faster,
			func(o *outcome) { o.output.gltf.view(2)[0]++ }, "view 2"},
		{"a chunk dropped", gltf, faster,
			func(o *outcome) { o.output.gltf.extraChunks = nil }, "chunks"},
		{"a BVH frame out of place", bvh, eased,
			func(o *outcome) { moving(o).key(0)[1] += 0.0011 }, "off by"},
		{"another Euler branch", bvh, faster,
			func(o *outcome) { o.output.bvh.frames[1][7] += 360 }, "lands on source frame"},
	} {
		t.Run(c.name, func(t *testing.T) {
			o := perform(t, c.source, c.request)
			if err := o.verdict(); err != nil {
				t.Fatalf("before it was spoiled: %v", err)
			}
			c.spoil(&o)
			if err := o.verdict(); err == nil || !strings.Contains(err.Error(), c.fault) {
				t.Errorf("the verdict is %v, want a fault with %q", err, c.fault)
			}
		})
	}
}

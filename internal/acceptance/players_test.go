package acceptance

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// slideExtended is the slide with members added to its root.
func slideExtended(members string) slide { return slideWith(`"scenes"`, members+`, "scenes"`) }

func TestThreeJSPutsConvertedJointsWhereTheSourceHasThem(t *testing.T) {
	t.Parallel()
	node := needJudges(t)
	// Both joints rest away from their parents, and both slide.
	arm := slideWith(`{"name": "box",`, `{"name": "hips", "translation": [0, 1, 0], "children": [1]}, {"name": "hand", "translation": [2, 0, 0],`,
		`"channels": [`, `"channels": [{"sampler": 0, "target": {"node": 1, "path": "translation"}}, `).write(t, t.TempDir())
	sources := []string{arm, converted(t, arm, ".fbx"), fixture("walk.glb"), converted(t, fixture("walk.glb"), ".fbx")}
	var jobs []playback
	var outputs []*document
	checkBVHOf(t, load(t, arm), 0)
	for _, source := range sources {
		out := load(t, converted(t, source, ".bvh", "--clip", "0"))
		jobs, outputs = append(jobs, playbackOf(out)), append(outputs, out)
	}
	for i, values := range consult[playback, [][][][]float64](t, node, "play.js", jobs) {
		query, moved := jobs[i].Clips[0], 0
		for k, ch := range query.channels {
			for n := 0; ch.property == "translation" && n < len(query.Times); n++ {
				got, want := values[0][n][k], ch.at(query.Times[n], ch.buffer())
				checkPositions(t, sources[i]+", "+ch.label, [][3]float64{[3]float64(got)}, [][3]float64{[3]float64(want)}, 1e-4)
				moved++
			}
		}
		if moved == 0 {
			t.Errorf("%s has no position channels", outputs[i].path)
		}
	}
}

const vrmaMembers = `"extensionsUsed": ["VRMC_vrm_animation"], "extensions": {"VRMC_vrm_animation": {"specVersion": "1.0",
"humanoid": {"humanBones": {"hips": {"node": 0}}}, "expressions": {"preset": {"aa": {"node": 1}}}}}`

// writeFace writes a slide that turns the hips and opens a mouth, as a VRMA or as plain glTF.
func writeFace(t *testing.T, members string) string {
	t.Helper()
	s := slideExtended(members)
	s.swaps = append(s.swaps, `e-400}}]`, `e-400}, "translation": [0, 1, 0]}, {"name": "aa"}]`, `"node": 0, "path": "translation"`, `"node": 1, "path": "translation"`, `"scenes"`, `"scene": 0, "scenes"`)
	s.numbers = map[int][]float32{slidePlaces: {0, 0, 0, 0.8, 0, 0, 0.3, 0, 0, 0.5, 0, 0}}
	return s.write(t, t.TempDir())
}

func TestThreeVRMPlaysSmoothCurves(t *testing.T) {
	t.Parallel()
	node := needJudges(t)
	type job struct {
		Path  string    `json:"path"`
		Times []float64 `json:"times"`
	}
	vrma, plain, random := writeFace(t, vrmaMembers), writeFace(t, `"extras": {}`), seeded()
	var jobs []job
	var curves []*clip
	for _, flags := range []string{"catmull-rom", "akima --reverse --ease sine-in-out", "smoothstep --speed 2 --reduce"} {
		args := strings.Fields("--interp " + flags)
		curve := load(t, converted(t, plain, ".glb", append(args, "--tolerance", "1e-5")...)).clips[0]
		j := job{Path: converted(t, vrma, ".vrma", append(args, "--tolerance", "1e-3")...)}
		for range 300 {
			j.Times = append(j.Times, random.Float64()*curve.duration())
		}
		jobs, curves = append(jobs, j), append(curves, curve)
	}
	for i, values := range consult[job, [][]float64](t, node, "vrma.js", jobs) {
		mouth, hips := curves[i].channels[0], curves[i].channels[1]
		for n, time := range jobs[i].Times {
			weight, turn := mouth.at(time, mouth.buffer())[0], hips.at(time, hips.buffer())
			normalise(values[n][1:])
			if angle := 2 * math.Acos(min(1, math.Abs(dot(turn, values[n][1:])))); !(math.Abs(values[n][0]-weight) <= 0.8e-3 && angle <= 1e-3) {
				t.Fatalf("job %d, at %g s: three-vrm has %v, want %v and %v", i, time, values[n], weight, turn)
			}
		}
	}
}

func TestVRMNamesAndLaterVersionsAreWarnedOf(t *testing.T) {
	t.Parallel()
	vrma, plain := writeFace(t, vrmaMembers), writeFace(t, `"extras": {}`)
	avatar := writeFace(t, `"extensions": {"VRMC_vrm": {}}`)
	needing := func(version string) string {
		return slideWith(`"version": "2.0"`, `"version": "2.1", "minVersion": "`+version+`"`).write(t, t.TempDir())
	}
	for _, c := range [][3]string{
		{plain, "a.vrma", "plain GLB"}, {plain, "a.VRM", "plain GLB"}, {vrma, "a.vrm", "not an avatar"}, {avatar, "a.vrma", "not a VRM animation"},
		{vrma, "a.vrma", ""}, {avatar, "a.vrm", ""}, {needing("2.1"), "a.glb", "what 2.1 adds"}, {needing("2.0"), "a.glb", ""},
	} {
		if code, stderr := taper(t, "retime", c[0], "-o", filepath.Join(t.TempDir(), c[1])); code != 0 || !strings.Contains(stderr, c[2]) || c[2] == "" && stderr != "" {
			t.Errorf("%s: exit %d, %q; want %q", c[1], code, stderr, c[2])
		}
	}
}

func TestCurvesStayWithinAPointersRange(t *testing.T) {
	t.Parallel()
	for pointer, limits := range map[string][2]float64{"/materials/0/emissiveFactor": {0, 1}, "/cameras/0/perspective/znear": {1e-3, math.Inf(1)}} {
		s := slideWith(`{"node": 0, "path": "translation"}`, `{"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": "`+pointer+`"}}}`)
		s.numbers = map[int][]float32{slidePlaces: {1, 0.01, 0.5, 0.01, 1, 0.99, 0.02, 1, 0.01, 1, 0.01, 0.01}}
		path := s.write(t, t.TempDir())
		for _, flags := range []string{"catmull-rom", "catmull-rom(3) --fps 10", "akima --reverse", "catmull-rom --ease sine-in-out --reduce --tolerance 0.05"} {
			out := load(t, converted(t, path, ".glb", strings.Fields("--interp "+flags)...)).clips[0]
			ch := out.channels[0]
			for n := range 3001 {
				for _, v := range ch.at(out.duration()*float64(n)/3000, ch.buffer()) {
					if !(v >= limits[0] && v <= limits[1]) {
						t.Fatalf("%s with %s reaches %v", pointer, flags, v)
					}
				}
			}
		}
	}
}

func TestAGLBHoldsTheFilesThatExtensionsName(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "lamp.ies"), []byte("IESNA"))
	out := converted(t, slideExtended(`"extensions": {"EXT_lights_ies": {"lights": [{"uri": "lamp.ies"}]}}`).write(t, dir), ".glb")
	if !bytes.Contains(must(os.ReadFile(out)), []byte(`"data:application/x-ies-lm-63;base64,SUVTTkE="`)) || len(must(os.ReadDir(filepath.Dir(out)))) != 1 {
		t.Error("the profile is not embedded")
	}
}

func TestStickFigureDrawsBonesThatChannelsHold(t *testing.T) {
	t.Parallel()
	mesh := func(arm, hand string) []float64 {
		const joint = "%s\n{\nOFFSET %s\nCHANNELS 4 Xposition Yposition Zposition Zrotation\n"
		text := fmt.Sprintf("HIERARCHY\n"+joint+joint+joint, "ROOT hips", "0 0 0", "JOINT arm", arm, "JOINT hand", hand) +
			"End Site\n{\nOFFSET 1 0 0\n}\n}\n}\n}\nMOTION\nFrames: 2\nFrame Time: 0.04\n0 0 0 0 1 2 0 0 3 0 0 0\n0 0 0 9 1 2 0 20 3 0 0 5\n"
		path := filepath.Join(t.TempDir(), "arm.bvh")
		writeFile(t, path, []byte(text))
		g := load(t, converted(t, path, ".glb", "--stick-figure")).gltf
		return append(g.numbers(0), g.numbers(1)...) // the bind matrices and the corners
	}
	if got, want := mesh("0 0 0", "0 0 0"), mesh("1 2 0", "3 0 0"); fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("with offsets of zero the figure is\n%v, want\n%v", got, want)
	}
}

package acceptance

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// bounded retimes under --max-error, and returns the error and the keys that the first clip reports.
func bounded(t *testing.T, input, output string, bound float64, flags ...string) (reported float64, keys int) {
	t.Helper()
	watchProduct()
	args := append([]string{"retime", input, "-o", output, "--json", "--max-error", fmt.Sprint(bound)}, flags...)
	text, err := exec.CommandContext(t.Context(), binary, args...).Output()
	var line struct {
		Clips []struct {
			Keys     int
			MaxError float64 `json:"max_error"`
		}
	}
	if err != nil || json.Unmarshal(text, &line) != nil || len(line.Clips) == 0 {
		t.Fatalf("taper %s: %v\n%s", strings.Join(args, " "), err, text)
	}
	if reported = line.Clips[0].MaxError; reported > bound {
		t.Errorf("it reports an error of %g under a bound of %g", reported, bound)
	}
	return reported, line.Clips[0].Keys
}

func inCorpus(t *testing.T, name string) string {
	t.Helper()
	corpus(t)
	return filepath.Join(os.Getenv("TAPER_CORPUS"), name)
}

// scattered returns some times of a clip that fall anywhere among its keys.
func scattered(count int, duration float64) (times []float64) {
	for i := range count {
		times = append(times, duration*(float64(i)+math.Mod(float64(i)*math.Phi, 1))/float64(count))
	}
	return times
}

// strayOf returns how far a node's origin, or a point at some distance along its axes, is from
// its place. The source is scaled first.
func strayOf(got, want *affine, scale, arm float64) (worst float64) {
	for corner := range 7 {
		square := 0.0
		for row := range 3 {
			off := got[row][3] - scale*want[row][3]
			if corner < 6 {
				off += float64(1-corner%2*2) * arm * (got[row][corner/2] - want[row][corner/2])
			}
			square += off * off
		}
		worst = max(worst, math.Sqrt(square))
	}
	return worst
}

// nodeStray returns the farthest that the nodes of one clip are from those of another.
func nodeStray(out, source *document, got, want *clip, times []float64, shown func(float64) float64, scale, armShare float64) (worst float64) {
	a, b, origins := newStage(out.nodes, got), newStage(source.nodes, want), make([][3]float64, max(len(out.nodes), len(source.nodes)))
	b.origins(0, 0, origins)
	size := 0.0
	for axis := range 3 {
		var along []float64
		for _, p := range origins[:len(source.nodes)] {
			along = append(along, p[axis])
		}
		size = math.Hypot(size, scale*(slices.Max(along)-slices.Min(along)))
	}
	for _, t := range times {
		a.origins(t, t, origins)
		b.origins(shown(t), shown(t), origins)
		for i := range source.nodes {
			worst = max(worst, strayOf(&a.world[i], &b.world[i], scale, armShare*size))
		}
	}
	return worst
}

func checkStray(t *testing.T, stray, reported float64) {
	t.Helper()
	if t.Logf("stray %.4g, reported %.4g", stray, reported); stray > reported {
		t.Errorf("a point is %g from its place, and the error reported is %g", stray, reported)
	}
}

func TestBoundKeepsFewerKeysThanOzz(t *testing.T) {
	for _, test := range []struct {
		file         string
		scale, bound float64
		ozz, most    int
	}{
		{"bvh/cmu_12_01_walk_mixed_eol.bvh", 0.056444, 0.001, 8241, 7400},
		{"bvh/rokoko_jesse_dance.bvh", 0.01, 0.001, 8015, 7400},
		{"bvh/mocopi_jump.bvh", 0.01, 0.001, 10518, 9600},
		{"gltf/khronos_Fox/Fox.gltf", 1, 0.1, 520, 420},
	} {
		t.Run(filepath.Base(test.file), func(t *testing.T) {
			t.Parallel()
			input, output, flags, arm := inCorpus(t, test.file), filepath.Join(t.TempDir(), "out.glb"), []string{"--reduce"}, 0.0
			if test.scale != 1 {
				flags, arm = append(flags, "--unit-scale", fmt.Sprint(test.scale)), 0.02
			}
			reported, keys := bounded(t, input, output, test.bound, flags...)
			source, out := loadSource(t, input), load(t, output)
			if t.Logf("%d keys, %.0f%% under ozz", keys, 100-100*float64(keys)/float64(test.ozz)); keys > test.most || keys != out.clips[0].keyCount() {
				t.Errorf("%d keys are reported and %d written, want at most %d", keys, out.clips[0].keyCount(), test.most)
			}
			times := append(scattered(2000, source.clips[0].duration()), source.clips[0].keyTimes()...)
			checkStray(t, nodeStray(out, source, out.clips[0], source.clips[0], times, func(t float64) float64 { return t }, test.scale, arm), reported)
		})
	}
}

var boundedRequests = []request{
	{reduce: true},
	{shape: ease("sine-in-out")},
	{shape: profile(0.2, 2, 0.5), reverse: true, trim: [2]float64{13, 88}, reduce: true},
	{speed: 0.7, shape: ease("quad-in"), holds: [][2]float64{{41, 0.3}}, pins: [][2]float64{{70, 80}}, reduce: true},
}

func TestBoundHoldsForVerticesInThreeJS(t *testing.T) {
	node := needJudges(t)
	for file, bound := range map[string]float64{
		"khronos_Fox/Fox.gltf": 0.1, "khronos_RiggedFigure/RiggedFigure.gltf": 2e-4, "khronos_AnimatedMorphCube/AnimatedMorphCube.gltf": 0.002,
		"blender_cubic_parent_inverse/06_parent-inverse-anim.gltf": 0.001, "blender_cubic_morph/01_cs_morph.gltf": 0.001,
	} {
		t.Run(filepath.Base(file), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			input := filepath.Join(dir, "in.glb")
			retime(t, inCorpus(t, "gltf/"+file), input)
			source := load(t, input)
			var targets []target
			for i := range source.nodes {
				targets = append(targets, target{i, "vertices"})
			}
			var jobs []playback
			var reported []float64
			for n, r := range boundedRequests {
				output := filepath.Join(dir, fmt.Sprint(n, ".glb"))
				reached, _ := bounded(t, input, output, bound, r.flags()...)
				m := expectedMap(r, source, source.clips[0])
				times, shown := scattered(25, m.duration), []float64(nil)
				for _, at := range times {
					shown = append(shown, m.source(at))
				}
				reported = append(reported, reached)
				jobs = append(jobs, playback{output, []clipQuery{{Times: times, Targets: targets}}}, playback{input, []clipQuery{{Times: shown, Targets: targets}}})
			}
			played := consult[playback, [][][][]float64](t, node, "play.js", jobs)
			moved := false
			for n := range reported {
				worst := 0.0
				for k := range played[2*n][0] {
					got, want := slices.Concat(played[2*n][0][k]...), slices.Concat(played[2*n+1][0][k]...)
					for v := 0; v < len(want); v += 3 {
						worst = max(worst, math.Hypot(math.Hypot(got[v]-want[v], got[v+1]-want[v+1]), got[v+2]-want[v+2]))
					}
				}
				checkStray(t, worst, reported[n])
				moved = moved || worst > 0
			}
			if !moved {
				t.Error("no vertex strays at all, so none was compared")
			}
		})
	}
}

func TestBoundHoldsDownLongChains(t *testing.T) {
	t.Parallel()
	input, output := inCorpus(t, "gltf/khronos_RecursiveSkeletons/RecursiveSkeletons.gltf"), filepath.Join(t.TempDir(), "out.glb")
	r, source := request{shape: ease("sine-in-out")}, loadSource(t, input)
	reported, _ := bounded(t, input, output, 0.05, r.flags()...)
	m, out := expectedMap(r, source, source.clips[0]), load(t, output)
	checkStray(t, nodeStray(out, source, out.clips[0], source.clips[0], scattered(200, m.duration), m.source, 1, 0), reported)
}

func TestBoundHoldsInFBX(t *testing.T) {
	for file, bound := range map[string]float64{
		"mocap_cmu_85_04_six_layers_7500_binary": 0.05, "maya_pivots_offsets_7700_binary": 0.001, "maya_layer_weight_keyed_7700_ascii": 0.001,
		"maya_mixed_inherit_modes_7700_ascii": 0.001, "maya_keyed_prerotation_7700_ascii": 0.0005,
	} {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			input, dir := inCorpus(t, "fbx/"+file+".fbx"), t.TempDir()
			source, shape := openInUfbx(t, input), ease("sine-in-out")
			take := source.Takes[0]
			length := take.Stop - take.Start
			flags := append([]string{"--clip", take.Name, "--reduce"}, shape.flags...)
			reported, _ := bounded(t, input, filepath.Join(dir, "out.fbx"), bound, flags...)
			converted, _ := bounded(t, input, filepath.Join(dir, "out.glb"), bound*source.Metres, flags...)
			patched, glb := openInUfbx(t, filepath.Join(dir, "out.fbx")), load(t, filepath.Join(dir, "out.glb"))
			var inFBX, inGLB, arm float64
			if strings.Contains(file, "prerotation") { // a unit cube that only turns, so look at points inside it
				arm = 0.4 * source.Metres
			}
			for _, at := range scattered(100, length) {
				want := source.uprightWorlds(t, 0, take.Start+length*shape.span(0)(at/length), source.Metres)
				got, other := patched.uprightWorlds(t, 0, take.Start+at, source.Metres), worldsAt(glb, glb.clips[0], at)
				for name, world := range want {
					inFBX = max(inFBX, strayOf(new(got[name]), &world, 1, arm)/source.Metres)
					if there, ok := other[name]; ok {
						inGLB = max(inGLB, strayOf(&there, &world, 1, arm))
					}
				}
			}
			checkStray(t, inFBX, reported)
			checkStray(t, inGLB, converted)
			if inFBX == 0 || inGLB == 0 {
				t.Error("no point strays at all, so none was compared")
			}
		})
	}
}

func TestBoundIsNotRefusedForJumpsOrSteepMorphs(t *testing.T) {
	for file, flags := range map[string]string{
		"fbx/maya_negative_start_steps_7700_ascii.fbx":                          "--reduce --along pose",
		"fbx/maya_weighted_linear_step_7700_ascii.fbx":                          "--reduce --reverse --ease sine-in-out",
		"fbx/maya_blend_shape_inbetweens_7500_binary.fbx":                       "--ease expo-in",
		"gltf/khronos_AnimatedMorphCube/AnimatedMorphCube.gltf":                 "--reduce --ease expo-in",
		"gltf/assetgen_Animation_NodeMisc_02_ranges/Animation_NodeMisc_02.gltf": "--along pose",
	} {
		bound := map[string]float64{".fbx": 0.02, ".gltf": 0.0002}[filepath.Ext(file)]
		bounded(t, inCorpus(t, file), filepath.Join(t.TempDir(), "out"+filepath.Ext(file)), bound, strings.Fields(flags)...)
	}
}

func TestBoundIsRefusedWhereItCannotHold(t *testing.T) {
	for _, test := range []struct{ input, output, bound, want string }{
		{"walk.glb", "out.glb", "1e-9", "the least is about"},
		{"walk.bvh", "out.bvh", "1mm", "does not state its units"},
		{"walk.glb", "out.fbx", "1mm", "give --fps"},
		{"motion.svg", "out.svg", "0.1", "--tolerance bounds"},
		{"walk.glb", "out.glb", "1in", "want a distance"},
	} {
		output := filepath.Join(t.TempDir(), test.output)
		code, message := taper(t, "retime", fixture(test.input), "-o", output, "--ease", "sine-in", "--max-error", test.bound)
		if _, err := os.Stat(output); code == 0 || err == nil || !strings.Contains(message, test.want) {
			t.Errorf("%+v: exit %d, %s", test, code, message)
		}
		var least float64
		if _, rest, says := strings.Cut(message, "the least is about "); says {
			must(fmt.Sscan(rest, &least))
			bounded(t, fixture(test.input), output, least, "--ease", "sine-in")
		}
	}
}

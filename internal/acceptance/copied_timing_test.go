package acceptance

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	// copyBound is the share of the path by which a copy may lead or lag.
	copyBound = 0.02
	// jumpBound is how much more than in its source a copy's speed may change from one
	// frame to the next, as a share of the source's 95th-percentile speed.
	jumpBound = 0.1
)

// A timedClip is a clip of the corpus, and what to measure: a node, or the pose.
type timedClip struct {
	file string
	clip int
	node string
	// jitters says that frames sampled between its own would add up to another length.
	jitters bool
	// folds says that its path doubles back within a frame, so it takes many moments to measure.
	folds bool
}

// distances plays the clip of a file, and returns how far it has come by each time.
func (c timedClip) distances(t *testing.T, path string, times []float64) []float64 {
	t.Helper()
	if filepath.Ext(path) != ".fbx" {
		doc := load(t, path)
		return worldOdometer(doc.nodes, doc.clips[c.clip], c.node, times).covered
	}
	scene, take := openInUfbx(t, path), statedTakes(t, path)[c.clip]
	index, moments := scene.take(t, take.Name), slices.Clone(times)
	for k := range moments {
		moments[k] += take.Start
	}
	covered := make([]float64, len(times))
	if nameHas(c.file, "focal_length") {
		lens := askUfbx[float64](t, scene, "curves", index, moments...)
		for k := 1; k < len(times); k++ {
			covered[k] = covered[k-1] + math.Abs(lens[k][0]-lens[k-1][0])
		}
		return covered
	}
	worlds := askUfbx[affine](t, scene, "worlds", index, moments...)
	for k := 1; k < len(times); k++ {
		covered[k] = covered[k-1]
		for i, a := range worlds[k-1] {
			b := worlds[k][i]
			covered[k] += math.Hypot(math.Hypot(a[0][3]-b[0][3], a[1][3]-b[1][3]), a[2][3]-b[2][3])
		}
	}
	return covered
}

// copyErrors returns the worst miss in distance and the worst added jump in speed, in
// the units of their bounds. A jump of the source's may come a frame early or late.
func copyErrors(times, want, got []float64) (miss, jump float64) {
	var wanted, speeds []float64
	for k := 1; k < len(times); k++ {
		miss = max(miss, math.Abs(got[k]-want[k])/want[len(want)-1])
		if step := times[k] - times[k-1]; step > times[1]/2 {
			wanted, speeds = append(wanted, (want[k]-want[k-1])/step), append(speeds, (got[k]-got[k-1])/step)
		}
	}
	moving := slices.DeleteFunc(slices.Sorted(slices.Values(wanted)), func(v float64) bool { return v == 0 })
	top := moving[len(moving)*95/100]
	for k := 1; k < len(speeds); k++ {
		own := 0.0
		for n := max(k-1, 1); n <= min(k+1, len(wanted)-1); n++ {
			own = max(own, math.Abs(wanted[n]-wanted[n-1]))
		}
		jump = max(jump, (math.Abs(speeds[k]-speeds[k-1])-own)/top)
	}
	return miss, jump
}

// writeRail writes a point that goes 100 along x at an even speed.
func writeRail(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "rail.bvh")
	writeFile(t, path, []byte("HIERARCHY\nROOT p\n{\nOFFSET 0 0 0\nCHANNELS 1 Xposition\n}\nMOTION\nFrames: 3\nFrame Time: 0.5\n0\n50\n100\n"))
	return path
}

// writeEasedMove writes a point that eases to three places, with a wait at the second.
func writeEasedMove(t *testing.T) string {
	t.Helper()
	text := "HIERARCHY\nROOT p\n{\nOFFSET 0 0 0\nCHANNELS 2 Xposition Yposition\n}\nMOTION\nFrames: 121\nFrame Time: 0.04\n"
	for k := range 121 {
		leg := func(from, to float64) float64 {
			u := min(max((float64(k)-from)/(to-from), 0), 1)
			return u * u * (3 - 2*u)
		}
		text += fmt.Sprintln(10*leg(0, 40)-3*leg(90, 120), 5*leg(30, 70))
	}
	path := filepath.Join(t.TempDir(), "eased.bvh")
	writeFile(t, path, []byte(text))
	return path
}

// copyMap reads the time map of one clip.
func copyMap(path string) func(output float64) (source float64) {
	var outputs, sources []float64
	for _, row := range must(csv.NewReader(bytes.NewReader(must(os.ReadFile(path)))).ReadAll())[1:] {
		outputs, sources = append(outputs, must(strconv.ParseFloat(row[2], 64))), append(sources, must(strconv.ParseFloat(row[3], 64)))
	}
	return func(output float64) float64 { return interpolate(outputs, sources, output) }
}

// checkCopy puts a clip's timing on the clip itself, and on a rail.
func (c timedClip) checkCopy(t *testing.T, source string) {
	recipe, clip := filepath.Join(t.TempDir(), "timing.json"), fmt.Sprint(c.clip)
	timeMap := filepath.Join(t.TempDir(), "map.csv")
	flags := []string{"--clip", clip, "--recipe-out", recipe}
	if c.node != "" {
		flags = append(flags, "--along", "node:"+c.node)
	}
	found := analyse(t, source, flags...)[0]
	var written struct{ Spans []struct{ Profile []float64 } }
	if err := json.Unmarshal(must(os.ReadFile(recipe)), &written); err != nil || float64(len(written.Spans)) > max(30, found.Duration) {
		t.Errorf("the recipe has %d spans (error: %v)", len(written.Spans), err)
	}
	var times []float64
	for k := 0.0; k < found.Duration*found.FPS-0.01; k++ {
		times = append(times, k/found.FPS)
	}
	times = append(times, found.Duration)
	judge := func(what string, want, got []float64) {
		miss, jump := copyErrors(times, want, got)
		t.Logf("on %s: %d spans, off by %.2f%% of the path, and jumps by %.1f%% of the top speed more", what, len(written.Spans), 100*miss, 100*jump)
		if !(miss <= copyBound && jump <= jumpBound) {
			t.Errorf("on %s, the copy is unlike its source", what)
		}
	}
	played := converted(t, source, strings.Replace(filepath.Ext(source), "gltf", "glb", 1), "--clip", clip, "--recipe", recipe, "--time-map", timeMap)
	if !c.jitters {
		judge("itself", c.distances(t, source, times), c.distances(t, played, times))
	}

	// Frames cut corners, so the source's path is also measured between them.
	closer := sortedSet(slices.Concat(times, evenMarks(times[1], 30), evenMarks(found.Duration, max(150, 2*len(times)))))
	if c.folds {
		closer = sortedSet(slices.Concat(times, evenMarks(found.Duration, 24*len(times))))
	}
	path := odometer{closer, c.distances(t, source, closer)}
	var want, got []float64
	shown := copyMap(timeMap)
	for _, at := range times {
		want, got = append(want, 100*path.at(at)/path.total()), append(got, 100*path.at(shown(at))/path.total())
	}
	judge("its own path", want, got)
	rail := converted(t, writeRail(t), ".glb", "--recipe", recipe, "--duration", fmt.Sprint(found.Duration), "--tolerance", "1e-4")
	judge("a rail", want, timedClip{}.distances(t, rail, times))
}

func TestCopiedTimingResemblesItsSource(t *testing.T) {
	t.Parallel()
	t.Run("bounce", func(t *testing.T) { timedClip{node: "Ball"}.checkCopy(t, fixture("bounce.gltf")) })
	t.Run("eased", func(t *testing.T) { timedClip{}.checkCopy(t, writeEasedMove(t)) })
	t.Run("foot", func(t *testing.T) { timedClip{node: "LeftFoot"}.checkCopy(t, fixture("walk.bvh")) })
	const robot = "gltf/fbx2gltf_RobotExpressive.glb"
	for _, c := range []timedClip{
		{file: "fbx/maya_camera_focal_length_7500_binary.fbx"},
		{file: "fbx/maya_clamped_tangents_7100_ascii.fbx"},
		{file: "fbx/motionbuilder_tcb_7700_ascii.fbx"},
		{file: "fbx/maya_game_character_7700_binary.fbx"},
		{file: "fbx/mocap_jog_run_walk_7400_binary.fbx", clip: 1},
		{file: robot}, {file: robot, clip: 1}, {file: robot, clip: 3}, {file: robot, clip: 3, node: "Ring2.L"},
		{file: "gltf/microsoft_emoji_heart.glb"}, {file: "gltf/microsoft_emoji_heart.glb", clip: 1, folds: true}, {file: "gltf/microsoft_emoji_heart.glb", clip: 2, folds: true},
		{file: "gltf/khronos_Fox/Fox.gltf"},
		{file: "gltf/khronos_BoxAnimated/BoxAnimated.gltf"},
		{file: "gltf/khronos_InterpolationTest/InterpolationTest.gltf", clip: 7},
		{file: "bvh/mocopi_jump.bvh"},
		{file: "bvh/rokoko_jesse_dance.bvh"},
		{file: "bvh/secondlife_qavimator_trailer.bvh"},
		{file: "bvh/cmu_01_03_long.bvh", jitters: true},
	} {
		t.Run(fmt.Sprint(filepath.Base(c.file), " ", c.clip, c.node), func(t *testing.T) {
			t.Parallel()
			corpus(t)
			c.checkCopy(t, filepath.Join(os.Getenv("TAPER_CORPUS"), c.file))
		})
	}
}

func TestCopiedTimingHoldsStillAndSurvivesALoop(t *testing.T) {
	t.Parallel()
	recipe := filepath.Join(t.TempDir(), "timing.json")
	analyse(t, writeEasedMove(t), "--recipe-out", recipe)
	frames := evenMarks(4.8, 120)
	on := func(source string, flags ...string) string {
		path := filepath.Join(t.TempDir(), "map.csv")
		converted(t, source, ".glb", append(flags, "--recipe", recipe, "--duration", "4.8", "--time-map", path)...)
		return path
	}
	got := timedClip{}.distances(t, converted(t, writeRail(t), ".glb", "--recipe", recipe, "--duration", "4.8", "--fps", "25"), frames)
	if got[90]-got[70] > 1e-4 || got[70] == got[68] || got[92] == got[90] {
		t.Errorf("it should wait from frame 70 to 90, and covers %v", got[68:93])
	}
	plain, looped := copyMap(on(fixture("walk.bvh"))), copyMap(on(fixture("walk.bvh"), "--loop"))
	for _, at := range frames {
		if math.Abs(plain(at)-looped(at)) > 0.02 {
			t.Fatalf("at %v s it shows %v s, and with --loop %v s", at, plain(at), looped(at))
		}
	}
}

func TestTimingOnTwosIsCopiedAsItFlows(t *testing.T) {
	t.Parallel()
	source, recipe := writeEasedMove(t), filepath.Join(t.TempDir(), "timing.json")
	analyse(t, converted(t, source, ".glb", "--on", "2", "--fps", "25"), "--source-fps", "25", "--recipe-out", recipe)
	frames := evenMarks(4.8, 120)
	want := timedClip{}.distances(t, source, frames)
	for k := range want {
		want[k] *= 100 / want[len(want)-1]
	}
	got := timedClip{}.distances(t, converted(t, writeRail(t), ".glb", "--recipe", recipe, "--duration", "4.8"), frames)
	if miss, jump := copyErrors(frames, want, got); !(miss <= copyBound && jump <= jumpBound) {
		t.Errorf("off by %.2f%% of the path, and jumps by %.1f%% of the top speed more", 100*miss, 100*jump)
	}
}

package acceptance

import (
	"bytes"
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

// A walker is a clip of a walk or a run.
type walker struct {
	path, clip, root string
	// stride is how long a whole one takes, within a tenth.
	stride  float64
	travels bool
}

func (w walker) flags(more string) []string {
	if w.clip == "" {
		return strings.Fields(more)
	}
	return append(strings.Fields(more), "--clip", w.clip)
}

// made retimes it into its own format.
func (w walker) made(t *testing.T, flags string) string {
	t.Helper()
	return converted(t, w.path, strings.Replace(filepath.Ext(w.path), ".gltf", ".glb", 1), w.flags(flags)...)
}

func (w walker) cycle(t *testing.T) (start, end float64) {
	t.Helper()
	var report struct{ Clips []struct{ Cycle [2]float64 } }
	args := append([]string{"retime", w.path, "-o", filepath.Join(t.TempDir(), "a.glb")}, w.flags("--cycle auto --json")...)
	if err := json.Unmarshal(must(exec.CommandContext(t.Context(), binary, args...).Output()), &report); err != nil {
		t.Fatal(err)
	}
	return report.Clips[0].Cycle[0], report.Clips[0].Cycle[1]
}

func eachWalker(t *testing.T, test func(t *testing.T, w walker)) {
	t.Parallel()
	const robot, fox, takes = "gltf/fbx2gltf_RobotExpressive.glb", "gltf/khronos_Fox/Fox.gltf", "fbx/mocap_jog_run_walk_7400_binary.fbx"
	for _, w := range []walker{
		{"walk.bvh", "", "Hips", 1, true},
		{"walk.fbx", "walk", "Hips", 1, true},
		{"bvh/cmu_12_01_walk_mixed_eol.bvh", "", "Hips", 1.25, true},
		{fox, "Walk", "b_Hip_01", 0.71, false},
		{fox, "Run", "b_Hip_01", 1.16, false},
		{robot, "Walking", "Body", 0.96, false},
		{robot, "Running", "Body", 0.96, false},
		{takes, "jog", "Hips", 0.8, true},
		{takes, "run", "Hips", 0.7, true},
		{takes, "walk", "Hips", 1.33, true},
	} {
		t.Run(filepath.Base(w.path)+" "+w.clip, func(t *testing.T) {
			t.Parallel()
			switch w.path {
			case "walk.bvh":
				w.path = fixture(w.path)
			case "walk.fbx":
				w.path = converted(t, fixture("walk.bvh"), ".fbx")
			default:
				corpus(t)
				w.path = filepath.Join(os.Getenv("TAPER_CORPUS"), w.path)
			}
			test(t, w)
		})
	}
}

func TestACycleIsAStrideThatTrimGivesToo(t *testing.T) {
	eachWalker(t, func(t *testing.T, w walker) {
		start, end := w.cycle(t)
		if math.Abs((end-start)/w.stride-1) > 0.1 {
			t.Errorf("the cycle is %v:%v, want about %v s", start, end, w.stride)
		}
		for _, more := range []string{"", " --loop --root-motion remove --fps 30"} {
			found, given := w.made(t, "--cycle auto"+more), w.made(t, fmt.Sprintf("--trim %v:%v", start, end)+more)
			if !bytes.Equal(must(os.ReadFile(found)), must(os.ReadFile(given))) {
				t.Errorf("--trim %v:%v%s gives other bytes than --cycle", start, end, more)
			}
		}
	})
}

func TestALoopClosesWithLittleChange(t *testing.T) {
	eachWalker(t, func(t *testing.T, w walker) {
		start, end := w.cycle(t)
		steps := int(math.Round(30 * (end - start)))
		source := filmOf(t, w.path, w.clip, start, end, steps).led(w.root, nil)
		play := func(flags string) film { return filmOf(t, w.made(t, flags), w.clip, 0, 0, steps).led(w.root, &source) }
		height, spot := source.height(), source.onTheSpot()
		gap := farthestApart(spot.frames[0], spot.last())
		for _, flags := range []string{"", "--fps 30"} {
			loop := play("--cycle auto --loop --root-motion remove " + flags)
			if left := farthestApart(loop.frames[0], loop.last()); left > 1e-3*height {
				t.Errorf("%q: the ends are %.3g%% of the height apart", flags, 100*left/height)
			}
			seam, inside := loop.jolts()
			if seam > inside {
				t.Errorf("%q: the velocity changes by %.3g at the seam, and by %.3g at most inside", flags, seam, inside)
			}
			change := 0.0
			for k := range loop.frames {
				change = max(change, farthestApart(loop.frames[k], spot.frames[k]))
			}
			if change > 1.5*gap+2e-3*height {
				t.Errorf("%q: a joint is changed by %.3g, to close a gap of %.3g", flags, change, gap)
			}
			t.Logf("%q: gap %.2f%%, change %.2f%%, seam %.2f of the sharpest", flags, 100*gap/height, 100*change/height, seam/inside)
		}
		slide := play("--cycle auto --loop").extraSlide(source) / height
		if t.Logf("a foot slides %.2f%% further", 100*slide); slide > 0.01 {
			t.Error("that is more than 1% of the height")
		}
	})
}

func TestFeetAndRootAgreeOnGroundSpeed(t *testing.T) {
	eachWalker(t, func(t *testing.T, w walker) {
		w.path = w.made(t, "--cycle auto --loop")
		loop := filmOf(t, w.path, w.clip, 0, 0, 120).led(w.root, nil)
		want := overGround(loop.frames[0][0], loop.last()[0]) / loop.duration()
		check := func(by string, within float64) {
			paced := filmOf(t, w.made(t, fmt.Sprint("--ground-speed ", want/4)), w.clip, 0, 0, 1)
			ratio := paced.duration() / loop.duration() / 4
			if t.Logf("by the %s it is %.3f of %.4g", by, ratio, want); math.Abs(ratio-1) > within {
				t.Errorf("that is not within %v", within)
			}
		}
		if !w.travels {
			// Feet that were keyed by hand go at no one speed.
			speeds := namedFeetSpeeds(loop)
			slow, fast := speeds[len(speeds)/4], speeds[3*len(speeds)/4]
			want = (slow + fast) / 2
			check("feet", (fast-want)/want)
			return
		}
		check("root", 0.01)
		w.path = w.made(t, "--root-motion remove")
		check("feet", 0.05)
	})
}

// namedFeetSpeeds returns, in order, the speeds at which the joints named as feet go back, along z, while they are low.
func namedFeetSpeeds(f film) (speeds []float64) {
	for i, name := range f.names {
		low, high := math.Inf(1), math.Inf(-1)
		for _, frame := range f.frames {
			low, high = min(low, frame[i][1]), max(high, frame[i][1])
		}
		for k, frame := range f.frames[1:] {
			if back := f.frames[k][i][2] - frame[i][2]; nameHas(name, "Foot.", "Foot02", "Hand_") && frame[i][1] < lerp(low, high, 0.2) && back > 0 {
				speeds = append(speeds, back/f.step)
			}
		}
	}
	slices.Sort(speeds)
	return speeds
}

func TestALoopOnTheSpotIsLeftAsItIs(t *testing.T) {
	eachWalker(t, func(t *testing.T, w walker) {
		if w.travels {
			w.path = w.made(t, "--cycle auto --loop --root-motion remove")
		}
		for _, flags := range []string{"--loop", "--root-motion remove"} {
			if !bytes.Equal(must(os.ReadFile(w.made(t, flags))), must(os.ReadFile(w.made(t, "")))) {
				t.Errorf("%s changes it", flags)
			}
		}
	})
}

func TestACaptureBecomesAGameCycle(t *testing.T) {
	eachWalker(t, func(t *testing.T, w walker) {
		if filepath.Ext(w.path) != ".bvh" {
			return
		}
		const flags = "--cycle auto --loop --unit-scale 0.01 --ground-speed 0.7 --fps 30"
		spot := load(t, converted(t, w.path, ".glb", strings.Fields(flags+" --root-motion remove")...))
		frames := 30 * spot.clips[0].duration()
		if math.Abs(frames-math.Round(frames)) > 1e-4 {
			t.Errorf("it lasts %v frames", frames)
		}
		checkPositions(t, "the last pose", positionsAt(spot, 0, frames/30), positionsAt(spot, 0, 0), 1e-4)
		going := filmOf(t, converted(t, w.path, ".glb", strings.Fields(flags)...), "", 0, 0, 1).led(w.root, nil)
		if want := 30 * overGround(going.frames[0][0], going.last()[0]) / 0.7; math.Abs(frames-want) > 0.51 {
			t.Errorf("it lasts %v frames, want the nearest to %v", frames, want)
		}
	})
}

func TestBothKindsOfFBXLoop(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"wave.fbx", "wave-text.fbx"} {
		take := openInUfbx(t, fixture(name)).Takes[0].Name
		gap := func(flags ...string) float64 {
			f := filmOf(t, converted(t, fixture(name), ".fbx", append(flags, "--trim", "10%:45%")...), take, 0, 0, 1)
			return farthestApart(f.frames[0], f.last())
		}
		if open, closed := gap(), gap("--loop", "--repeat", "2", "--root-motion", "remove"); !(closed < 1e-3*open) {
			t.Errorf("%s: a gap of %v is closed to %v", name, open, closed)
		}
	}
}

func TestBlenderPlaysACycleRoundToItsStart(t *testing.T) {
	t.Parallel()
	blender, flags := needTool(t, "blender"), strings.Fields("--cycle auto --loop --root-motion remove --fps 30")
	truth := load(t, converted(t, fixture("walk.bvh"), ".bvh", flags...))
	job := blenderJob{Path: converted(t, fixture("walk.bvh"), ".glb", flags...), Times: []float64{0, 0.4, truth.clips[0].duration()}}
	heads := askBlender(t, blender, []blenderJob{job})[0].Heads
	for k, time := range []float64{0, 0.4, 0} {
		checkBones(t, heads[k], truth, time)
	}
}

func TestAnFBXThatTravelsAndLoopsIsLeftAsItIs(t *testing.T) {
	eachWalker(t, func(t *testing.T, w walker) {
		// The run has a marker that ends 4 mm from its start.
		if filepath.Ext(w.path) == ".fbx" && w.clip != "run" && !bytes.Equal(must(os.ReadFile(w.made(t, "--loop"))), must(os.ReadFile(w.made(t, "")))) {
			t.Error("--loop changes it")
		}
	})
}

func TestOnlyGaitsHaveAGroundSpeed(t *testing.T) {
	t.Parallel()
	corpus(t)
	for path, want := range map[string][]string{
		"gltf/fbx2gltf_RobotExpressive.glb":           {"Running", "Walking", "WalkJump"},
		"gltf/khronos_Fox/Fox.gltf":                   {"Walk", "Run"},
		"gltf/khronos_RiggedFigure/RiggedFigure.gltf": nil,
		"fbx/blender279_three_takes_7400_binary.fbx":  nil,
		"bvh/fair_dab.bvh":                            nil,
		"bvh/mocopi_jump.bvh":                         nil,
		"bvh/rokoko_jesse_dance.bvh":                  nil,
		"bvh/secondlife_poser_cr_only.bvh":            {"secondlife_poser_cr_only"},
	} {
		var report struct {
			Clips []struct {
				Name  string
				Speed float64 `json:"ground_speed"`
			}
		}
		out := must(exec.CommandContext(t.Context(), binary, "analyze", filepath.Join(os.Getenv("TAPER_CORPUS"), path), "--json").Output())
		if err := json.Unmarshal(out, &report); err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, c := range report.Clips {
			if c.Speed > 0 {
				got = append(got, c.Name)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: %q have one, want %q", path, got, want)
		}
	}
}

func TestOneBarOfADanceHasNoGroundSpeed(t *testing.T) {
	t.Parallel()
	corpus(t)
	// Its feet kick sideways, and slide at five times the speed of the dancer's drift while they are down.
	bar := converted(t, filepath.Join(os.Getenv("TAPER_CORPUS"), "bvh/rokoko_jesse_dance.bvh"), ".bvh", "--cycle", "auto")
	if got := analyse(t, bar)[0]; got.Duration > 2 || got.GroundSpeed != 0 {
		t.Errorf("a cycle of %v s has a ground speed of %v", got.Duration, got.GroundSpeed)
	}
}

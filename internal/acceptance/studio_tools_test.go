package acceptance

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func studioCorpusFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(os.Getenv("TAPER_CORPUS"), path))
	if err != nil {
		missing(t, "TAPER_CORPUS does not name the corpus folder")
	}
	return data
}

// studioCorpusGLB returns a glTF of the corpus as one file.
func studioCorpusGLB(t *testing.T, path string) []byte {
	t.Helper()
	studioCorpusFile(t, "gltf/"+path)
	packed := filepath.Join(t.TempDir(), "packed.glb")
	if code, stderr := taper(t, "retime", filepath.Join(os.Getenv("TAPER_CORPUS"), "gltf", path), "-o", packed); code != 0 {
		t.Fatal(stderr)
	}
	return must(os.ReadFile(packed))
}

// typeInto focuses a handle, and types a value at it.
func (p timingPage) typeInto(handle, text string) {
	p.t.Helper()
	p.focus(handle)
	p.press(text + "\r")
}

// shownBy returns the source time that the command on show plays at each output time, by its time map.
func (p timingPage) shownBy() func(seconds float64) float64 {
	p.t.Helper()
	cmd := exec.Command(needTool(p.t, "sh"), "-c", `taper() { "$0" "$@" --overwrite --time-map map.csv; }; `+p.copyCommand(), binary)
	if cmd.Dir = p.dir; cmd.Run() != nil {
		p.t.Fatalf("%s fails", cmd)
	}
	var rows [][2]float64
	for _, line := range strings.Fields(string(must(os.ReadFile(p.path("map.csv")))))[1:] {
		cells := strings.Split(line, ",")
		rows = append(rows, [2]float64{must(strconv.ParseFloat(cells[2], 64)), must(strconv.ParseFloat(cells[3], 64))})
	}
	return func(t float64) float64 {
		i := max(1, slices.IndexFunc(rows, func(row [2]float64) bool { return row[0] > t }))
		a, b := rows[i-1], rows[i]
		return a[1] + (b[1]-a[1])*(t-a[0])/(b[0]-a[0])
	}
}

func TestStudioShowsAndTakesRealSpeeds(t *testing.T) {
	p := openTiming(t, "walk.bvh", testdataFile("walk.bvh")) // 120 frames at 30 fps
	p.loadRecipe(`{"version": 1, "pin": "60f=120f", "duration": "180f", "profile": [1, 1, 1, 1, 1]}`)
	p.wantText(handleOf("values", 3), "0.5×")
	p.typeInto(handleOf("values", 1), "0.8")
	p.wantText(handleOf("values", 1), "0.8×")
	if speed := p.shownBy()(0.001) / 0.001; math.Abs(speed-0.8) > 0.01 {
		t.Errorf("a handle that says 0.8× plays at %v", speed)
	}
	p.press("]")
	p.wantText(handleOf("values", 3), "1×")
	p.typeInto(handleOf("values", 3), "1,5")
	p.wantText("#status[data-kind=error]", "is not a number")
	p.typeInto(handleOf("values", 3), "9")
	p.wantText("#status", "at most")

	// Without a shape, the handles lie on the curve that joins the pins.
	p.loadRecipe(`{"version": 1, "pin": "60f=120f", "duration": "180f"}`)
	p.press("[")
	p.wantText(handleOf("values", 1), "0.4×") // Fritsch and Butland give 21/52
	p.doubleClick(p.spot(handleOf("pins", 1), 0.5, 0.5))
	p.press("3.5s\r")
	p.typeInto(handleOf("poses", 1), "50")
	p.wantText(handleOf("pins", 1), "source frame 50")
	p.typeInto(handleOf("pins", 1), "99")
	p.press("7" + kb.Escape)
	p.wantFlags("--duration 180f --pin 50f=99f")

	p.choose("#along", "surface")
	p.wantText("#measure", "surface")
}

func TestStudioSnapsPinsToTheSourcesKeys(t *testing.T) {
	p := openTiming(t, "box.glb", studioCorpusGLB(t, "khronos_BoxAnimated/BoxAnimated.gltf")) // keys at 0, 1.25 and 2.5 s, and the end
	p.focus("#time-chart")
	p.press(kb.ArrowUp)
	key, _ := p.spot("#time-playhead", 0.5, 0.5)
	_, y := p.spot("#time-chart", 0.5, 0.25)
	p.doubleClick(key+7, y)
	first := p.flags()
	p.focus(handleOf("poses", 1))
	p.press(kb.ArrowUp)
	second := p.flags()
	if first != "--pin 30f=30f" || second != "--pin 60f=60f" {
		t.Fatalf("the pins are %q and %q", first, second)
	}
	to, _ := p.spot(handleOf("poses", 1), 0.5, 0.5)
	p.typeInto(handleOf("poses", 1), "10")
	from, _ := p.spot(handleOf("poses", 1), 0.5, 0.5)
	p.drag(handleOf("poses", 1), to-from+7, 0)
	p.wantFlags(second)
}

func TestStudioPinsAndHoldsARampOnTwos(t *testing.T) {
	p := openTiming(t, "walk.bvh", testdataFile("walk.bvh"))
	p.click("#kind-ramp")
	p.typeInto(handleOf("values", 2), "0.25 at 40")
	const ramp = "--ramp 24f=1 --ramp 40f=0.25 --ramp 72f=1 --ramp 96f=1"
	p.wantFlags(ramp)
	before := p.shownBy()
	p.enter(".counter", "90")
	p.click("#add-pin")
	pinned := p.shownBy()
	for frame := 5.0; frame < 160; frame += 10 {
		if math.Abs(pinned(frame/30)-before(frame/30)) > 0.6/30 {
			t.Errorf("a pin moves frame %v from %v s to %v s", frame, before(frame/30), pinned(frame/30))
		}
	}
	p.click("#delete-pin")
	p.wantFlags(ramp)
	p.click("#undo")

	p.enter(".counter", "10")
	p.press("h")
	p.wantText(handleOf("holds", 2), "source frame 10 held for 8 frames")
	start, _ := p.spot(handleOf("holds", 1), 0.5, 0.5)
	end, _ := p.spot(handleOf("holds", 2), 0.5, 0.5)
	p.drag(handleOf("holds", 2), end-start, 0)
	p.press(kb.ArrowLeft)
	p.drag(handleOf("holds", 1), (end-start)/2, 0)
	p.wantText("#command", "--hold 14f=15f")
	if held := p.shownBy(); held(15.0/30) != held(28.0/30) || math.Abs(held(115.0/30)-pinned(100.0/30)) > 1e-4 {
		t.Error("the hold is not still, or changes the motion after it")
	}

	p.typeInto(handleOf("values", 4), "1.5")
	if shown, at := p.shownBy(), 5.5; math.Abs(shown(at+0.1)-shown(at)) < 0.05 {
		t.Error("the end stands still")
	}
	p.wantText(handleOf("values", 4), "1.5× at 96f")
	p.click("#more")
	p.choose("#on", "2")
	p.click("#reverse")
	p.enter("#trim-in", "20f")
	p.wantText("#status", "dropped 1 hold")
	p.click("#undo")
	p.wantText("#command", "--on 2")
	must(0, os.Remove(p.path("walk-retimed.bvh")))
	p.checkSaved("walk.bvh")
}

func TestStudioSplitsATakeIntoFiles(t *testing.T) {
	p := openTiming(t, "take.bvh", studioCorpusFile(t, "bvh/cmu_12_01_walk_mixed_eol.bvh"))
	p.click("#more")
	p.enter(".counter", "150")
	p.click("#add-part")
	p.enter(".counter", "400")
	p.press("x")
	p.click("#keep-rest-frame")
	p.enter(`[aria-label="Name of part 1"]`, "set off")
	p.enter(`[aria-label="Name of part 2"]`, "<b>stride")
	p.drag(handleOf("parts", 2), -100, 0)
	p.press(kb.ArrowRight)
	p.wantText(".counter", "1")
	p.typeInto(handleOf("parts", 1), "20")
	p.typeInto(handleOf("parts", 2), "100")
	p.click("#save")
	p.wantText("#status[data-kind=error]", "cannot be a file's name")
	p.enter(`[aria-label="Name of part 2"]`, "stride")
	p.wantText("#command", "--keep-rest-frame --split 'set off=20f:100f' --split stride=150f:400f -o take-retimed/")
	const timing = ":is(#speed, #trim-in, #reverse, #along, #kind-ramp, #values, #add-pin, #add-hold, #propose, #add-frame, #accel):not([inert], [inert] *)"
	if p.count(timing) > 0 {
		t.Error("the whole take can be timed")
	}
	p.press("p")
	p.wantText("#status[data-kind=error]", "choose a part")

	check := func(frames ...string) {
		t.Helper()
		p.click("#save")
		p.wantText("#status", "Saved take-retimed")
		read := func() (parts [][]byte) {
			for i, name := range []string{"set off.bvh", "stride.bvh"} {
				if parts = append(parts, must(os.ReadFile(p.path("take-retimed/"+name)))); !bytes.Contains(parts[i], []byte("Frames: "+frames[i])) {
					t.Errorf("%s has not %s frames", name, frames[i])
				}
			}
			must(0, os.RemoveAll(p.path("take-retimed")))
			return parts
		}
		saved := read()
		cmd := exec.Command(needTool(t, "sh"), "-c", `taper() { "$0" "$@"; }; `+p.copyCommand(), binary)
		if cmd.Dir = p.dir; cmd.Run() != nil || !slices.EqualFunc(saved, read(), bytes.Equal) {
			t.Errorf("%s writes other parts than Save", cmd)
		}
	}
	check("82", "252") // each has the rest frame
	p.click(`[aria-label="Time part 2"]`)
	if p.count(timing) != 11 || p.count("#time-chart:focus") != 1 || p.text(".counter") != "0" {
		t.Error("the part is not ready to be timed from its start")
	}
	p.enter("#speed", "2")
	p.wantText("#command", "--recipe")
	check("82", "127")

	p.click("#show-take")
	if p.count(`[aria-label="Time part 2"]:focus`) != 1 {
		t.Error("the focus is lost")
	}
	p.click(`[aria-label="Delete part 1"]`)
	p.click(`[aria-label="Delete part 1"]`)
	p.wantFlags("--keep-rest-frame --speed 2")
	p.click("#undo")
	p.click("#undo")
	p.wantText(handleOf("parts", 4), "frame 400")
}

func TestStudioMakesAGameCycle(t *testing.T) {
	p := openTiming(t, "take.bvh", studioCorpusFile(t, "bvh/cmu_12_01_walk_mixed_eol.bvh"))
	if p.count("#more-tools:not([hidden])") > 0 {
		t.Error("the tools start unfolded")
	}
	p.focus("#more")
	p.press("\r")
	p.click("#cycle")
	p.wantText("#seam", "gap 0.")
	p.press("\t")
	p.click("#loop")
	p.focus("#root-motion")
	p.press(" ")
	p.wantText("#seam", "no gap")
	p.enter("#fps", "30")
	p.wantFlags("--cycle auto --loop --root-motion remove --fps 30")

	// The last frame is the first again, so the seam is crossed without it.
	last := int(must(strconv.ParseFloat(call[string](t, p.browser, `() => document.querySelector(".scrub").max`), 64)))
	var played []int
	for _, shown := range p.play("#play-seam", 100) {
		played = append(played, shown.Frame)
	}
	if played[0] != last-15 || slices.Max(played) >= last || slices.IsSorted(played) {
		t.Errorf("of frames 0 to %d, it plays %v", last, played)
	}
	p.checkSaved("take.bvh")
}

func TestStudioTimesClipsTogether(t *testing.T) {
	p := openTiming(t, "scene.glb", studioCorpusGLB(t, "khronos_InterpolationTest/InterpolationTest.gltf"))
	p.click("#more")
	p.click("#kind-ease")
	p.click("#together")
	p.wantFlags("--together --ease sine-in-out")
	p.choose("#clip", "4")
	p.enter("#speed", "0.5")
	p.wantFlags("--together --speed 0.5 --ease sine-in-out")
	p.click("#scene-clips input")
	if got := strings.Count(p.text("#command"), "--clip"); got != 8 {
		t.Errorf("it times %d of the 9 clips", got)
	}
	p.checkSaved("scene.glb")
	p.press("zzz", chromedp.ModifierCtrl)
	p.wantFlags("--clip 'Step Scale' --ease sine-in-out")

	// Parting them gives each its own timing back.
	p.choose("#clip", "4")
	p.click("#propose")
	apart, pins := p.flags(), p.count("#pins .handle")
	p.click("#together")
	p.click("#together")
	if p.wantFlags(apart); pins == 0 || p.count("#pins .handle") != pins || strings.Count(call[string](t, p.browser, `() => document.querySelector("#clip").textContent`), "•") != 2 {
		t.Errorf("%d of %d pins are left, or other clips have changed", p.count("#pins .handle"), pins)
	}
}

func TestStudioKeepsAProposalThroughASceneOfClipsThatClash(t *testing.T) {
	p := openTiming(t, "robot.glb", studioCorpusFile(t, "gltf/fbx2gltf_RobotExpressive.glb"))
	p.click("#more")
	p.click("#propose")
	pins := p.count("#pins .handle")
	p.click("#together")
	p.wantText("#status", "as long as the longest")
	p.click("#together")
	if got := p.count("#pins .handle"); pins == 0 || got != pins {
		t.Errorf("%d of %d pins are left", got, pins)
	}
	p.press(kb.End + "x") // a part cannot take the pins, and along the pose without them it would be evened out
	p.wantFlags("--clip Dance --split part1=0f:")
}

func TestStudioWalksOnThroughSeamsAndRepeats(t *testing.T) {
	p := openTiming(t, "walk.bvh", testdataFile("walk.bvh"))
	p.loadRecipe(`{"version": 2, "trim": "0f:30f", "repeat": 3}`)
	p.press("r")
	played := p.play(`[aria-label^="Play or pause"]`, 100)
	if len(played) < 30 || len(played) > 32 || !strings.HasPrefix(played[15].Caption, "pass 2 of 3") {
		t.Errorf("three passes of a second play as %v", played)
	}
	p.wantText("#moment", "pass 3 of 3 · source frame 30.0")

	// The walk is of four equal cycles. So the second time through one, the floor and the figure are where its second cycle has them.
	place := func() []float64 {
		return call[[]float64](t, p.browser, `async () => {
			const { Camera } = await import("./motion/camera.js"), { eye } = Camera.prototype;
			const seen = new Promise((resolve) => (Camera.prototype.eye = function () { resolve(this.target); return eye.call(this); }));
			document.querySelector("#trail").click();
			return seen.finally(() => (Camera.prototype.eye = eye));
		}`)
	}
	p.loadRecipe(`{"version": 2, "trim": "0f:30f", "loop": true}`)
	p.press("r" + kb.Home)
	p.enter(".counter", "29")
	p.press("...")
	p.wantText("#moment", "source frame 2.0")
	looped := place()
	p.click("#reset")
	p.enter(".counter", "32")
	if want := place(); math.Hypot(looped[0]-want[0], looped[2]-want[2]) > 0.1 || want[2] < 100 {
		t.Errorf("two frames past the seam, the view follows the figure to %v; want %v", looped, want)
	}
}

func TestStudioConvertsTheParts(t *testing.T) {
	p := openTiming(t, "walk.glb", testdataFile("walk.glb"), "-o", "out.bvh")
	p.enter(".counter", "40")
	p.press("x")
	p.press(kb.End + "x")
	p.wantText("#command", "--split part1=0f:40f --split part2=40f: --format bvh -o out/")
	p.click("#save")
	saved := must(os.ReadFile(p.path("out/part2.bvh")))
	must(0, os.RemoveAll(p.path("out")))
	cmd := exec.Command(needTool(t, "sh"), "-c", `taper() { "$0" "$@"; }; `+p.copyCommand(), binary)
	if cmd.Dir = p.dir; cmd.Run() != nil || !bytes.Equal(saved, must(os.ReadFile(p.path("out/part2.bvh")))) {
		t.Errorf("%s writes other parts than Save", cmd)
	}
}

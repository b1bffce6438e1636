package acceptance

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// copyCommand returns what the button puts on the clipboard.
func (p timingPage) copyCommand() string {
	p.t.Helper()
	must(chromedp.CallBrowser(p, cdpbrowser.SetPermission, cdpbrowser.SetPermissionParams{
		Permission: &cdpbrowser.PermissionDescriptor{Name: "clipboard-read"}, Setting: cdpbrowser.PermissionSettingGranted,
	}))
	p.click("#copy")
	p.wantText("#status", "Copied")
	return call[string](p.t, p.browser, `() => navigator.clipboard.readText()`)
}

// checkSaved saves, and wants the same bytes from the copied command and from the saved recipe.
func (p timingPage) checkSaved(input string) {
	p.t.Helper()
	stem := strings.TrimSuffix(input, filepath.Ext(input)) + "-retimed"
	output := stem + filepath.Ext(input)
	p.press("s", chromedp.ModifierCtrl)
	p.wantText("#status", "Saved "+output)
	saved := must(os.ReadFile(p.path(output)))
	if bytes.Equal(saved, must(os.ReadFile(p.path(input)))) {
		p.t.Fatal("the output is the input")
	}
	check := func(cmd *exec.Cmd) {
		p.t.Helper()
		cmd.Dir = p.dir
		if err := os.Remove(p.path(output)); err != nil {
			p.t.Fatal(err)
		} else if out, err := cmd.CombinedOutput(); err != nil {
			p.t.Fatalf("%s: %v\n%s", cmd, err, out)
		} else if !bytes.Equal(saved, must(os.ReadFile(p.path(output)))) {
			p.t.Errorf("%s writes other bytes than Save", cmd)
		}
	}
	check(exec.Command(needTool(p.t, "sh"), "-c", `taper() { "$0" "$@"; }; `+p.copyCommand(), binary))
	p.click("#save-recipe")
	check(exec.Command(binary, "retime", input, "--recipe", stem+".json", "-o", output))
}

func (p timingPage) warnsOfClosing() bool {
	return call[bool](p.t, p.browser, `() => !dispatchEvent(new Event("beforeunload", {cancelable: true}))`)
}

func TestStudioDragsAProfileUndoesAndSaves(t *testing.T) {
	p := openTiming(t, "walk.bvh", testdataFile("walk.bvh"))
	p.enter(".counter", "40")
	still := p.picture("#line-test")
	if p.warnsOfClosing() {
		t.Error("it warns before any work")
	}

	p.drag(handleOf("values", 2), 0, -80)
	dragged := p.flags()
	if !regexp.MustCompile(`^--profile 1,2\.\d+,1,1,1$`).MatchString(dragged) || p.picture("#line-test") == still || !p.warnsOfClosing() {
		t.Fatalf("the drag gives %q, and must change the pose and leave unsaved work", dragged)
	}
	p.press("z", chromedp.ModifierCtrl)
	if p.wantFlags(""); p.picture("#line-test") != still || p.warnsOfClosing() {
		t.Error("one undo does not take the whole drag back")
	}
	p.click("#redo")
	p.wantFlags(dragged)

	x, y := p.spot(handleOf("values", 4), 0.5, 0.5)
	p.act(dragSteps(x, y, 0, 60), chromedp.KeyEvent(kb.Escape), releaseAt(x, y+60))
	p.wantFlags(dragged)

	p.doubleClick(p.spot("#speed-chart", 0.65, 0.75))
	if got := p.count("#values .handle"); got != 6 {
		t.Fatalf("a double click leaves %d values", got)
	}
	p.click("#delete-value")
	p.wantFlags(dragged)

	p.choose("#along", "node:Hips")
	if p.checkSaved("walk.bvh"); p.warnsOfClosing() {
		t.Error("it warns after saving")
	}
}

func TestStudioDragsPinsAndShapesSpans(t *testing.T) {
	p := openTiming(t, "walk.glb", testdataFile("walk.glb")) // 120 frames
	for _, frame := range []string{"30", "90"} {
		p.enter(".counter", frame)
		p.click("#add-pin")
	}
	p.wantFlags("--clip walk --pin 30f=30f --pin 90f=90f")
	first, _ := p.spot(handleOf("pins", 1), 0.5, 0.5)
	second, _ := p.spot(handleOf("pins", 2), 0.5, 0.5)
	p.drag(handleOf("pins", 1), (second-first)/6, 0)
	p.wantFlags("--clip walk --pin 30f=40f --pin 90f=90f")
	p.drag(handleOf("pins", 1), second-first, 0)
	p.wantFlags("--clip walk --pin 30f=89f --pin 90f=90f")
	p.click("#undo")

	p.wantText("#span-name", "Span 2 of 3")
	p.click("#add-frame")
	p.wantFlags("--clip walk --duration 121f --pin 30f=40f --pin 90f=91f")
	p.click("#take-before")
	p.click("#give-after")
	p.wantFlags("--clip walk --duration 121f --pin 30f=39f --pin 90f=90f")

	x, y := p.spot("#time-chart", 0.5, 0.72)
	p.act(dragSteps(x, y, -60, 0), releaseAt(x-60, y))
	p.wantText("#accel-value", "0.20")
	p.enter("#gain", "2")
	p.click("#all-spans")
	p.press("[")
	p.drag("#accel", -200, 0)
	p.wantFlags("--clip walk --duration 121f --accel=-0.4,0.2,0.2 --accel-gain 2 --pin 30f=39f --pin 90f=90f")

	p.click("#reverse")
	p.wantFlags("--clip walk --reverse --duration 121f --accel=-0.2,-0.2,0.4 --accel-gain 2 --pin 90f=31f --pin 30f=82f")
	p.enter("#trim-in", "45f")
	p.wantText("#status", "dropped 1 pin")
	p.wantText("#command", "--accel=-0.2 ")

	// A second clip needs a recipe.
	p.choose("#clip", "1")
	p.click("#kind-ease")
	p.wantFlags("--recipe walk-retimed.json")
	p.checkSaved("walk.glb")
}

func TestStudioWorksFromTheKeyboard(t *testing.T) {
	p := openTiming(t, "walk.bvh", testdataFile("walk.bvh"))
	tabTo := func(label string) {
		t.Helper()
		for range 80 {
			if p.do(t, chromedp.KeyEvent("\t")); call[string](t, p.browser, `() => document.activeElement.ariaLabel ?? ""`) == label {
				return
			}
		}
		t.Fatalf("Tab never reaches %q", label)
	}
	p.press(kb.End + kb.ArrowLeft)
	p.wantText(".counter", "119")
	p.press("rl")
	p.act(chromedp.WaitVisible(chromedp.CSS(`[aria-label^="Play or pause"][aria-pressed=false]`)))
	p.wantText(".counter", "120")

	tabTo("Line test. W, A, S and D orbit, or pan with Shift; plus and minus zoom.")
	for _, key := range []string{"a", "W", "+", "n", "t"} {
		before := p.picture("#line-test")
		if p.press(key); p.picture("#line-test") == before {
			t.Errorf("%s changes nothing in the line test", key)
		}
	}

	tabTo("Speed 2 of 5")
	p.press(kb.ArrowUp + kb.ArrowUp + "+")
	p.wantFlags("--profile 1,1.13,1.07,1,1,1") // 1.13 is 1.1 times the mean
	p.press(kb.Delete)
	p.wantFlags("--profile 1,1.13,1,1,1")
	p.click("#reset")

	p.press(kb.Home)
	p.press(kb.ArrowRight+kb.ArrowRight, chromedp.ModifierShift)
	p.press("p")
	p.press(kb.ArrowRight + kb.ArrowRight + kb.ArrowRight + kb.ArrowLeft)
	p.wantFlags("--pin 20f=22f")
	p.press("z", chromedp.ModifierCtrl)
	p.press("z", chromedp.ModifierCtrl)
	p.press("Z", chromedp.ModifierCtrl)
	p.wantFlags("--pin 20f=23f")
	p.press(kb.Delete)
	p.press("p")
	tabTo("Pose of pin 1")
	p.press(kb.ArrowLeft)
	p.wantFlags("--pin 19f=19f")
	p.press("i")
	p.wantFlags("--trim 20f:")
}

func TestStudioKeepsTheRecipeSound(t *testing.T) {
	p := openTiming(t, "walk.bvh", testdataFile("walk.bvh"))
	p.loadRecipe(`{"version": 1, "pin": ["1s=1.5s"], "along": "pose", "ease": "cubic-bezier(0.3,0,0.7,1)"}`)
	p.wantText(handleOf("pins", 1), "source frame 30 at frame 45")
	p.wantText("#ease", "cubic-bezier(0.3,0,0.7,1)")
	flags, chart := p.flags(), p.picture("#time-chart")
	for complaint, slip := range map[string]func(){
		`did you mean "speed"`: func() { p.loadRecipe(`{"version": 1, "sped": 2}`) },
		"is outside the clip":  func() { p.loadRecipe(`{"version": 1, "pin": "9s=1s"}`) },
		"is not a time":        func() { p.enter("#duration", "soon") },
		"too many to preview":  func() { p.enter("#speed", "1e-6") },
	} {
		slip()
		p.wantText("#status[data-kind=error]", complaint)
		if p.wantFlags(flags); p.picture("#time-chart") != chart {
			t.Errorf("%s: the last good preview is gone", complaint)
		}
	}

	p.enter("#speed", "0.5")
	p.enter("#fps", "24")
	p.wantText("#command", "--pin 30f=72f --fps 24")
	p.click("#kind-ramp")
	p.wantFlags("--speed 0.5 --ramp 24f=1 --ramp 48f=1 --ramp 72f=1 --ramp 96f=1 --pin 30f=72f --fps 24")
	p.click(handleOf("pins", 1))
	p.click("#delete-pin")
	p.drag(handleOf("values", 1), 400, 200)
	p.enter("#trim-out", "50f")
	p.wantFlags("--trim :50f --speed 0.5 --ramp 47f=0.1 --ramp 48f=1 --fps 24")
	p.choose("#along", "pose")
	p.wantFlags("--trim :50f --speed 0.5 --along pose --fps 24")

	// No speed at all cannot play, so this drag stops short of it.
	p.loadRecipe(`{"version": 1, "profile": [1, 0]}`)
	p.drag(handleOf("values", 1), 0, 200)
	p.wantText("#status[data-kind=error]", "all speeds are 0")
	p.checkSaved("walk.bvh")
}

func TestStudioKeepsARestFrame(t *testing.T) {
	p := openTiming(t, "walk.bvh", testdataFile("walk.bvh"))
	p.click("#keep-rest-frame")
	p.click("#reverse")
	p.wantFlags("--keep-rest-frame --reverse")
	p.checkSaved("walk.bvh")
}

func TestStudioReloadsWhatWasSaved(t *testing.T) {
	p := openTiming(t, "walk.bvh", testdataFile("walk.bvh"))
	p.enter("#speed", "2")
	p.click("#save")
	p.act(chromedp.Reload())
	if p.wantFlags("--speed 2"); p.warnsOfClosing() {
		t.Error("it takes saved work for unsaved")
	}
}

func TestStudioKeepsTheMotionUnderANewPin(t *testing.T) {
	p := openTiming(t, "walk.bvh", testdataFile("walk.bvh"))
	shown := func() (frames []float64) {
		for _, frame := range []string{"15", "30", "70", "100"} {
			p.enter(".counter", frame)
			frames = append(frames, must(strconv.ParseFloat(strings.Fields(p.text("#moment"))[2], 64)))
		}
		return frames
	}
	for _, shape := range []string{`"profile": [1, 1, 3, 1, 1]`, `"ease": "sine-in-out"`, `"accel": 0.3`} {
		p.loadRecipe(`{"version": 1, ` + shape + `}`)
		before := shown()
		p.enter(".counter", "50")
		p.click("#add-pin")
		// The pin goes to a whole frame of the source, which is up to half a frame away.
		if after := shown(); p.count("#pins .handle") != 1 || !slices.EqualFunc(before, after, func(a, b float64) bool { return math.Abs(a-b) < 1 }) {
			t.Errorf("%s showed source frames %v, and with a pin shows %v", shape, before, after)
		}
	}
}

func TestStudioKeepsPinsThroughOtherLengths(t *testing.T) {
	p := openTiming(t, "walk.bvh", testdataFile("walk.bvh"))
	p.loadRecipe(`{"version": 1, "pin": "50f=31f"}`)
	p.enter("#duration", "6f")
	p.wantFlags("--duration 6f --pin 50f=2f")
	p.enter("#duration", "120f")
	p.wantFlags("--duration 120f --pin 50f=31f")
	p.loadRecipe(`{"version": 2, "trim": "4f:", "pin": "5f=1f", "on": 2}`)
	p.enter("#speed", "0.5")
	p.wantFlags("--trim 4f: --speed 0.5 --pin 5f=2f --on 2")
}

func TestStudioControlsHandTheKeysBack(t *testing.T) {
	p := openTiming(t, "path.svg", testdataFile("path.svg"))
	p.click("#trim-in")
	p.press("15f\r")
	p.wantFlags("--trim 0.5s:") // its keys show no rate, and the page counts 30 frames a second
	p.press("z", chromedp.ModifierCtrl)
	p.wantFlags("")
	p.click("#speed")
	p.press("3" + kb.Escape + "o")
	p.wantText("#status", "whole clip away")
	p.click("#reverse")
	p.press("  ")
	p.focus("#along")
	p.press("g")
	p.wantFlags("--reverse")
	if p.count(`#ghost[aria-pressed=false]`) != 1 {
		t.Error("G does not reach the page from a list")
	}
}

func TestStudioProposesPinsThatFitReads(t *testing.T) {
	p := openTiming(t, "bounce.gltf", testdataFile("bounce.gltf"))
	p.click("#propose")
	pins := p.count("#pins .handle")
	if pins < 5 {
		t.Fatalf("%d pins for a ball that bounces four times", pins)
	}
	p.click(handleOf("pins", 1))
	p.click("#delete-pin")
	must(chromedp.CallBrowser(p, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{
		Behavior: cdpbrowser.SetDownloadBehaviorBehaviorAllow, DownloadPath: p.dir,
	}))
	p.click("#export")
	csv, err := os.ReadFile(p.path("bounce-keys.csv"))
	for ; len(csv) == 0 && p.Err() == nil; csv, err = os.ReadFile(p.path("bounce-keys.csv")) {
		time.Sleep(20 * time.Millisecond)
	}
	if keys := bytes.Count(csv, []byte(",1\n")); err != nil || keys != pins-1+2 {
		t.Errorf("%d keys for %d pins and two ends: %v", keys, pins-1, err)
	}
	writeFile(t, p.path("again.csv"), csv) // one bounce has too few spans to train on
	if code, stderr := taper(t, "fit", p.path("bounce-keys.csv"), p.path("again.csv"), "-o", p.path("model.json")); code != 0 {
		t.Errorf("taper fit: %s", stderr)
	}
	p.checkSaved("bounce.gltf")
}

func TestStudioShowsNamesAsText(t *testing.T) {
	const name, file = `<img src=x onerror=alert(1)>'$(touch gotcha)`, "it's $HOME & `id`.gltf"
	p := openTiming(t, file, bytes.ReplaceAll(testdataFile("bounce.gltf"), []byte(`"Ball"`), []byte(`"`+name+`"`)))
	p.choose("#along", "node:"+name)
	p.wantText("#moment", name)
	p.wantText("#file", file)
	p.checkSaved(file)
	if _, err := os.Stat(p.path("gotcha")); err == nil || p.count("img[src=x]") > 0 {
		t.Error("a name was taken for a command or for markup")
	}
}

func TestStudioFitsAndIsLabelledInBothSchemes(t *testing.T) {
	p := openTiming(t, "path.svg", testdataFile("path.svg"))
	p.press("....p")
	p.click("#kind-ease")
	p.act(chromedp.EmulateViewport(1280, 720, chromedp.EmulateScale(2)))
	var looks []string
	for _, scheme := range []string{"light", "dark"} {
		must(chromedp.Call(p, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}}))
		p.act()
		looks = append(looks, p.picture("#line-test"))
	}
	if len(slices.Compact(looks)) < 2 {
		t.Error("the line test ignores the colour scheme")
	}
	for _, fault := range call[[]string](t, p.browser, `() => {
		const all = (selector) => [...document.querySelectorAll(selector)];
		return [
			...all("html, .header, .toolbar, .transport, .settings").filter((e) => e.scrollWidth > e.clientWidth || e.scrollHeight > e.clientHeight).map((e) => "overflows: " + e.outerHTML),
			...all("button, select, input:not([hidden]), canvas:not([aria-hidden]), .handle").filter((e) => !e.ariaLabel && !e.labels?.length && !/\w/.test(e.textContent)).map((e) => "has no name: " + e.outerHTML),
			...all("canvas").filter((e) => Math.abs(e.width - 2 * e.clientWidth) > 1).map((e) => "is blurred: " + e.outerHTML),
		].map((text) => text.slice(0, 200));
	}`) {
		t.Error(fault)
	}
}

// BenchmarkStudioDrag drags a value of the profile. The page times each move, from the
// pointer's event to the end of the frame that shows its preview.
func BenchmarkStudioDrag(b *testing.B) {
	const robot = "gltf/fbx2gltf_RobotExpressive.glb"
	for _, c := range []struct{ name, file, frame, keys string }{
		{"cmu", "bvh/cmu_01_03_long.bvh", "2000", ""}, {"robot", robot, "40", "m"}, {"robot-drawn", robot, "40", ""},
	} {
		b.Run(c.name, func(b *testing.B) {
			clip, err := os.ReadFile(filepath.Join(os.Getenv("TAPER_CORPUS"), c.file))
			if err != nil {
				missing(b, "TAPER_CORPUS does not name the corpus folder")
			}
			p := openTimingIn(b, newBrowser(b, withWebGL), filepath.Base(c.file), clip)
			p.choose("#along", "pose")
			p.enter(".counter", c.frame)
			p.press(c.keys)
			timeDrag(b, p)
		})
	}
}

func timeDrag(b *testing.B, p timingPage) {
	x, y := p.spot(handleOf("values", 3), 0.5, 0.5)
	p.do(b, chromedp.MouseEvent(chromedp.MousePressed, x, y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
	var delays []float64
	for i := 0; b.Loop(); i++ {
		call[bool](b, p.browser, `() => Boolean(window.delay = new Promise((resolve) => addEventListener("pointermove", (move) => {
			new MutationObserver((_, observer) => {
				observer.disconnect();
				requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - move.timeStamp)));
			}).observe(document.querySelector("#command"), {childList: true});
		}, {once: true})))`)
		p.do(b, chromedp.MouseEvent(chromedp.MouseMoved, x, y-float64(10+3*(i%30)), chromedp.ButtonLeft))
		delays = append(delays, call[float64](b, p.browser, `() => window.delay`))
	}
	slices.Sort(delays)
	b.ReportMetric(0, "ns/op") // which would count the driver's own round trips
	b.ReportMetric(delays[len(delays)/2], "median-ms")
	b.ReportMetric(delays[len(delays)*95/100], "p95-ms")
}

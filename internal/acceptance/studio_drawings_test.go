package acceptance

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// armDrawings has a straight arm whose tip is on the last joint of its skeleton.
const armDrawings = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 400 300">
  <g id="arm.key.1"><path id="arm" d="M100,150 H300" stroke="black" stroke-width="8"/></g>
  <g transform="translate(100 150) scale(2)" fill="none" stroke="red" stroke-width="20">
    <polyline id="arm.skeleton.1" points="-10,0 50,0 100,0"/>
    <polyline id="arm.skeleton.21" points="-10,0 50,0 100,0"/>
  </g>
  <rect id="camera.key.1" width="400" height="300" fill="none"/>
</svg>
`

// A drawingsPage is the studio on key drawings.
type drawingsPage struct{ timingPage }

func openDrawings(t *testing.T, name string, content []byte, flags ...string) drawingsPage {
	t.Helper()
	p := drawingsPage{openTiming(t, name, content, flags...)}
	p.wantText("#timeline-title", "Timeline")
	return p
}

func markAt(name string) string { return fmt.Sprintf(".mark[title=%q]", name) }

func pointAt(name string) string { return fmt.Sprintf(".point[title=%q]", name) }

func (p drawingsPage) wantMarks(track, want string) {
	p.t.Helper()
	got := call[string](p.t, p.browser, `(track) => [...document.querySelectorAll(".mark")].filter((e) => e.ariaLabel === track).map((e) => e.ariaValueNow).join(" ")`, track)
	if got != want {
		p.t.Fatalf("%s is at %q, want %q; the page says: %s", track, got, want, p.text("#status"))
	}
}

// frameSpot returns the place of a frame on the ruler, from its labels for 10 and 20.
func (p drawingsPage) frameSpot(frame float64) (x, y float64) {
	p.t.Helper()
	at := call[[]float64](p.t, p.browser, `() => ["10", "20"].map((text) => [...document.querySelectorAll("#ruler span")].find((e) => e.textContent === text).getBoundingClientRect()).map((box) => box.x + box.width / 2)`)
	_, y = p.spot("#ruler", 0, 0.5)
	return at[0] + (at[1]-at[0])*(frame-10)/10, y
}

func (p drawingsPage) pick(frame float64) {
	p.t.Helper()
	p.act(chromedp.MouseClickXY(p.frameSpot(frame)))
	p.wantText("#moment", fmt.Sprint("Frame ", frame))
}

func (p drawingsPage) dragMark(name string, frame float64, modifiers ...chromedp.Modifier) {
	p.t.Helper()
	x, y := p.spot(markAt(name), 0.5, 0.5)
	to, _ := p.frameSpot(frame)
	p.act(dragSteps(x, y, (to-x)/2, 0), chromedp.MouseEvent(chromedp.MouseMoved, to, y, chromedp.ButtonLeft, chromedp.ButtonModifiers(modifiers...)), releaseAt(to, y))
}

func (p drawingsPage) save(name string) string {
	p.t.Helper()
	p.press("s", chromedp.ModifierCtrl)
	p.wantText("#status", "Saved "+name)
	return string(must(os.ReadFile(p.path(name))))
}

// runCopied runs the command that the page copies.
func (p drawingsPage) runCopied() {
	p.t.Helper()
	cmd := exec.Command(needTool(p.t, "sh"), "-c", `taper() { "$0" "$@"; }; `+p.copyCommand(), binary)
	cmd.Dir = p.dir
	if out, err := cmd.CombinedOutput(); err != nil {
		p.t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
}

func TestStudioDragsAJointIntoAControlFrame(t *testing.T) {
	p := openDrawings(t, "arm.svg", []byte(armDrawings))
	tip := pointAt("arm.skeleton: joint 3")
	p.pick(11)
	elbowX, _ := p.spot(pointAt("arm.skeleton: joint 2"), 0.5, 0.5)
	x, y := p.spot(tip, 0.5, 0.5)
	unit := (x - elbowX) / 100

	p.click("#skeletons")
	still := p.picture("#drawing")
	p.click("#skeletons")
	p.act(dragSteps(x, y, 0, 40))
	p.wantMarks("arm.skeleton", "1 11 21") // while the button is down
	p.press(kb.Escape)
	p.act(releaseAt(x, y+40))
	p.wantMarks("arm.skeleton", "1 21")
	if p.warnsOfClosing() {
		t.Error("a cancelled drag counts as unsaved work")
	}

	p.drag(tip, -20*unit, -60*unit)
	if p.click("#skeletons"); p.picture("#drawing") == still || !p.warnsOfClosing() {
		t.Error("the drag changed no drawing, or does not count as unsaved work")
	}
	p.click("#skeletons")
	p.press("z", chromedp.ModifierCtrl)
	p.wantMarks("arm.skeleton", "1 21")
	p.click("#redo")

	// A boundary taken across the core would fold a patch.
	x, y = p.spot(pointAt("arm.skeleton: first boundary, point 1"), 0.5, 0.5)
	p.act(chromedp.MouseEvent(chromedp.MousePressed, x, y, chromedp.ButtonLeft, chromedp.ClickCount(1)),
		chromedp.MouseEvent(chromedp.MouseMoved, x, y-70*unit, chromedp.ButtonLeft), releaseAt(x, y-70*unit))
	p.wantText("#status", "arm.skeleton.11: a patch of bone 1 is folded")

	saved := p.save("arm-edited.svg")
	if added := regexp.MustCompile(`\n    <polyline id="arm.skeleton.11" points="-10,0 50,0 [^" ]+"/>`); saved == armDrawings || added.ReplaceAllString(saved, "") != armDrawings {
		t.Errorf("want the input and one more core, got\n%s", saved)
	}
	if p.warnsOfClosing() || string(must(os.ReadFile(p.path("arm.svg")))) != armDrawings {
		t.Error("saving left unsaved work, or changed the input")
	}
	if code, stderr := taper(t, "inbetween", p.path("arm-edited.svg"), "-o", p.path("%d.svg")); code != 0 {
		t.Fatal(stderr)
	}
	end := regexp.MustCompile(`id="arm" d="[^"]*?([\d.]+)[, ]([\d.]+)"`).FindSubmatch(must(os.ReadFile(p.path("11.svg"))))
	if must(fmt.Sscan(string(end[1])+" "+string(end[2]), &x, &y)); math.Hypot(x-280, y-90) > 0.5 {
		t.Errorf("at frame 11 the arm ends at %g, %g; want 280, 90", x, y)
	}
}

func TestStudioMovesCopiesAndDeletesKeys(t *testing.T) {
	heron := testdataFile("heron.svg")
	p := openDrawings(t, "heron.svg", heron, "-o", "out.svg")
	p.dragMark("fish.key.17", 12)
	p.wantMarks("fish.key", "1 12 37")
	p.dragMark("fish.key.12", 37)
	p.wantText("#status", "fish.key.37 is already at frame 37")
	p.wantMarks("fish.key", "1 12 37")
	p.dragMark("fish.key.12", 40, chromedp.ModifierAlt)
	p.wantMarks("fish.key", "1 12 37 40")
	p.click(markAt("neck.skeleton.10"))
	p.click("#delete-mark")
	p.wantMarks("neck.skeleton", "1 19 27 37")
	p.click("#undo")
	p.wantMarks("neck.skeleton", "1 10 19 27 37")
	p.click(markAt("fish.key.37"))
	p.press(kb.Delete)

	line := func(frame string) string {
		return string(regexp.MustCompile(`.*"fish.key.` + frame + `".*\n`).Find(heron))
	}
	want := strings.NewReplacer(`"fish.key.17"`, `"fish.key.12"`, line("37"), strings.Replace(line("17"), "key.17", "key.40", 1)).Replace(string(heron))
	if got := p.save("out.svg"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}

	p.act(chromedp.Reload())
	p.wantMarks("fish.key", "1 12 40")

	before := p.picture("#drawing")
	p.click("#rigid")
	if p.choose("#interp", "linear"); p.picture("#drawing") == before || p.warnsOfClosing() {
		t.Error("the curves changed nothing on show, or count as unsaved work")
	}
	p.wantText("#command", "taper inbetween out.svg --rigid --interp linear -o out-film.svg")
	p.runCopied()
}

func TestStudioEditsDrawingsFromTheKeyboard(t *testing.T) {
	p := openDrawings(t, "arm.svg", []byte(armDrawings))
	p.press(kb.ArrowRight, chromedp.ModifierShift)
	p.focus("#drawing")
	p.press("+w\t\t\t")
	tip := pointAt("arm.skeleton: joint 3")
	_, before := p.spot(tip, 0.5, 0.5)
	p.press(kb.ArrowUp, chromedp.ModifierShift)
	p.press(kb.ArrowUp + kb.ArrowUp)
	if _, after := p.spot(tip, 0.5, 0.5); math.Abs(before-after-12) > 0.1 {
		t.Errorf("the joint rose by %g pixels, want 12", before-after)
	}
	p.wantMarks("arm.skeleton", "1 11 21")
	p.focus(markAt("arm.skeleton.11"))
	p.press(kb.ArrowLeft + kb.ArrowLeft + kb.ArrowLeft)
	p.wantMarks("arm.skeleton", "1 8 21")
	p.press("..")
	p.press("v")
	p.wantMarks("arm.skeleton", "1 8 13 21")
	p.press(".")
	p.press("m\t" + kb.Delete)
	p.wantMarks("arm.skeleton", "1 8 14")
	p.wantText(".total", "/ 14")

	p.focus(markAt("arm.key.1"))
	p.press(kb.Delete)
	p.wantText("#status", "only drawing")
	p.press(kb.ArrowLeft) // the film now starts earlier, and the frame on show stays
	p.wantMarks("arm.key", "0")
	p.wantText("#moment", "Frame 14")

	p.press(" ")
	call[bool](t, p.browser, `async () => { while (document.querySelector("#moment").textContent.includes("14")) await new Promise(requestAnimationFrame); return true }`)
	if p.count(".point:not([hidden])") > 0 {
		t.Error("playback is not plain")
	}
	p.do(t, chromedp.KeyEvent("k"))
	p.press("c")
	if p.count(`#camera[aria-pressed=true]`) != 1 || p.count(".point:not([hidden])") > 0 {
		t.Error("the view is not the camera's")
	}
}

func TestStudioShowsDrawingsOnlyAsPicturesAndFits(t *testing.T) {
	const file, cel = "it's $HOME.svg", "<img src=x>"
	content := bytes.ReplaceAll(testdataFile("heron.svg"), []byte("neck."), []byte("&lt;img src=x>."))
	content = bytes.Replace(content, []byte(`<g id="sky">`), []byte(`<script>console.log("it ran")</script><g id="sky">`), 1)
	p := openDrawings(t, file, content)
	p.wantText("#names", cel+".skeleton")
	p.dragMark(cel+".skeleton.10", 8)
	p.wantText("#status", "Moved "+cel)
	if p.count("img[src=x], #sky") > 0 {
		t.Error("the drawing became markup")
	}
	p.save("it's $HOME-edited.svg")
	p.runCopied()
	for _, scheme := range []string{"light", "dark"} {
		must(chromedp.Call(p, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}}))
		for _, fault := range call[[]string](t, p.browser, `() => [...document.querySelectorAll("html, .header, .toolbar, .transport, #timeline")]
			.filter((e) => e.scrollWidth > e.clientWidth || e.scrollHeight > e.clientHeight).map((e) => e.outerHTML.slice(0, 100))`) {
			t.Errorf("in %s, this overflows: %s", scheme, fault)
		}
	}
}

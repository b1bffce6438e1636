package acceptance

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// restart starts another studio in the page's folder, and goes to its address.
func (p timingPage) restart(args ...string) {
	p.t.Helper()
	server := exec.CommandContext(p.t.Context(), binary, append([]string{"studio", "--no-browser"}, args...)...)
	server.Dir = p.dir
	printed := bufio.NewScanner(must(server.StdoutPipe()))
	if err := server.Start(); err != nil || !printed.Scan() {
		p.t.Fatalf("the studio printed no address: %v", err)
	}
	p.t.Cleanup(func() { _ = server.Wait() }) // the end of the test has killed it
	p.do(p.t, chromedp.Navigate(printed.Text()))
}

// asks waits for a dialog that says some things.
func (p timingPage) asks(parts ...string) {
	p.t.Helper()
	p.do(p.t, chromedp.WaitVisible(chromedp.CSS("#question")))
	for _, part := range parts {
		p.wantText("#question", part)
	}
}

// pressSave does not wait for the page, which may have a question.
func (p timingPage) pressSave() {
	p.t.Helper()
	p.do(p.t, chromedp.KeyEvent("s", chromedp.KeyModifiers(chromedp.ModifierCtrl)))
}

// readAgain takes a changed input, and waits for the page to open on it.
func (p timingPage) readAgain() {
	p.t.Helper()
	p.asks("has changed", "Read it again")
	call[bool](p.t, p.browser, `() => Boolean(document.body.dataset.old = "yes")`)
	p.act(chromedp.KeyEvent("\r"), chromedp.WaitVisible(chromedp.CSS("body:not([data-old]) main[aria-busy=false]")))
}

func (p timingPage) read(name string) []byte { return must(os.ReadFile(p.path(name))) }

func (p timingPage) write(name string, data []byte) {
	p.t.Helper()
	if err := os.WriteFile(p.path(name), data, 0o644); err != nil {
		p.t.Fatal(err)
	}
}

func TestStudioGoesOnFromSavedWork(t *testing.T) {
	p := openTiming(t, "walk.bvh", testdataFile("walk.bvh"))
	p.loadRecipe(`{"version": 1, "pin": "30f=45f", "ease": "sine-in"}`)
	flags := p.flags()
	p.click("#save")
	p.wantText("#status", "Saved walk-retimed.bvh and its recipe, walk-retimed.json.")
	first := p.read("walk-retimed.bvh")

	p.restart("walk.bvh")
	p.asks("You saved walk-retimed.json", "Save writes walk-retimed.bvh", "walk-retimed-2.bvh")
	p.click("#question [value=afresh]")
	p.wantFlags("")
	p.wantText("#command", "-o walk-retimed-2.bvh")

	p.restart("walk.bvh")
	p.asks()
	p.press("\r")
	if p.wantFlags(flags); p.warnsOfClosing() {
		t.Error("it takes saved work for unsaved")
	}
	p.enter("#speed", "2")
	p.click("#save")
	if p.wantText("#status", "Saved walk-retimed.bvh"); bytes.Equal(first, p.read("walk-retimed.bvh")) {
		t.Error("the output is not written anew")
	}

	p.write("walk-retimed.bvh", []byte("touched up"))
	p.pressSave()
	p.asks("walk-retimed.bvh has changed since the studio saved it")
	p.press(kb.Escape)
	p.wantText("#status", "Nothing was saved")
	p.pressSave()
	p.asks("walk-retimed-old.bvh")
	p.press("\r")
	if p.wantText("#status", "Kept walk-retimed-old.bvh"); string(p.read("walk-retimed-old.bvh")) != "touched up" {
		t.Error("the changed file is lost")
	}

	flags = p.flags()
	p.write("walk.bvh", testdataFile("take.bvh"))
	call[bool](t, p.browser, `() => dispatchEvent(new Event("focus"))`)
	p.readAgain()
	if p.wantFlags(flags); !p.warnsOfClosing() {
		t.Error("work on a new input passes for saved")
	}
	p.checkSaved("walk.bvh")
}

func TestStudioGoesOnFromSavedDrawings(t *testing.T) {
	p := openDrawings(t, "arm.svg", []byte(armDrawings))
	p.dragMark("arm.skeleton.21", 17)
	p.save("arm-edited.svg")
	p.restart("arm.svg")
	p.asks("You saved arm-edited.svg")
	p.click("#question [value=on]")
	p.wantMarks("arm.skeleton", "1 17")

	p.write("arm.svg", []byte(strings.Replace(armDrawings, "black", "teal", 1)))
	p.pressSave()
	p.readAgain()
	if saved := p.save("arm-edited.svg"); !strings.Contains(saved, "teal") || !strings.Contains(saved, "arm.skeleton.17") {
		t.Errorf("the new drawing and the old edit are not both saved:\n%s", saved)
	}
}

// misfits returns what is cut off, out of the window, covered or too small to work in.
func (p timingPage) misfits() []string {
	p.t.Helper()
	return call[[]string](p.t, p.browser, `() => {
		const all = (selector) => [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility());
		const reached = (e) => {
			if (e.closest("#length-panel")) e.scrollIntoView({block: "nearest"});
			const { left, right, top, bottom } = e.getBoundingClientRect();
			const greyed = e.closest("[inert]"); // which must have its room too
			greyed?.toggleAttribute("inert");
			const hit = [left + 3, right - 3].every((x) => e.contains(document.elementFromPoint(x, (top + bottom) / 2)));
			greyed?.toggleAttribute("inert");
			return hit;
		};
		const scope = document.querySelector("dialog[open]") ? "dialog[open] " : "";
		return [
			...all("html, dialog, .header, .panel, .toolbar, .transport, .settings, .field, #status").filter((e) => e.scrollWidth > e.clientWidth + 1 || (e.scrollHeight > e.clientHeight + 1 && e.id !== "length-panel")).map((e) => "overflows: " + e.outerHTML),
			...all(scope + ":is(button, select, input)").filter((e) => !reached(e)).map((e) => "is out of reach: " + e.outerHTML),
			...all("select, input[type=text]").filter((e) => e.offsetWidth < 40).map((e) => "is too narrow: " + e.outerHTML),
			...all(".stage").filter((e) => e.clientWidth < 380 || e.clientHeight < 120).map((e) => "is too small: " + e.outerHTML),
		].map((text) => text.slice(0, 160));
	}`)
}

func TestStudioWorksInANarrowWindow(t *testing.T) {
	const long = "a capture with a long name, as the third take of the second day"
	p := openTiming(t, long+".glb", testdataFile("walk.glb"))
	p.write("heron.svg", testdataFile("heron.svg"))
	check := func(what string) {
		t.Helper()
		for _, fault := range p.misfits() {
			t.Errorf("%s: %s", what, fault)
		}
	}
	keys := func() {
		t.Helper()
		p.click("#help")
		check("the keys")
		p.press(kb.Escape)
	}
	p.act(chromedp.EmulateViewport(900, 700))
	p.click("#propose")
	for _, kind := range []string{"ease", "accel", "ramp", "profile"} {
		p.click("#kind-" + kind)
		check(kind)
	}
	p.click("#more")
	p.click("#together")
	check("a scene")
	p.click("#together")
	p.click("#reset")
	p.enter(".counter", "40")
	p.click("#add-hold")
	p.click("#loop")
	p.click("#cycle")
	check("a hold and a cycle")
	p.enter("#cycle-range", "2s:1s")
	p.wantText("#status[data-kind=error]", "Cycle 2s:1s: it must be")
	p.enter("#duration", "soon")
	p.wantText("#status[data-kind=error]", `Duration soon: "soon" is not a time`)
	check("an error")
	p.click("#add-part")
	p.wantText("#part-list input", "part1")
	check("a part")
	keys()
	p.click("#save")
	check("saved")

	p.restart("heron.svg")
	p.act()
	check("drawings")
	keys()
}

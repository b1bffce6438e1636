package acceptance

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// A timingPage is taper studio on a copy of a file, open in a browser at 1280×720.
type timingPage struct {
	browser
	t testing.TB
	// dir holds the copy, and is where the studio runs.
	dir string
}

// openTiming starts the studio. The test fails if the page logs anything but a
// refusal by the server, which the browser reports by itself.
func openTiming(t testing.TB, name string, content []byte, flags ...string) timingPage {
	t.Helper()
	return openTimingIn(t, newBrowser(t), name, content, flags...)
}

// unremarkable matches what the browser logs of a refusal, by the server or by a drawing's policy, and of drawing in software.
var unremarkable = regexp.MustCompile(`status of 422|GPU stall due to ReadPixels|CONTEXT_LOST_WEBGL|Blocked script execution in .*/paper.html|/bait/.*Content Security Policy`)

func openTimingIn(t testing.TB, b browser, name string, content []byte, flags ...string) timingPage {
	t.Helper()
	p := timingPage{b, t, t.TempDir()}
	watchProduct()
	for name, content := range map[string][]byte{name: content, "bounce.bin": testdataFile("bounce.bin")} {
		if err := os.WriteFile(p.path(name), content, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	server := exec.CommandContext(t.Context(), binary, append([]string{"studio", name, "--no-browser"}, flags...)...)
	server.Dir = p.dir
	printed := bufio.NewScanner(must(server.StdoutPipe()))
	if err := server.Start(); err != nil || !printed.Scan() {
		t.Fatalf("the studio printed no address: %v", err)
	}
	console, closed := chromedp.Console(p), make(chan []string)
	go func() {
		var logged []string
		for message, err := range console {
			if err != nil || message.Text == "the test is over" {
				break
			} else if !unremarkable.MatchString(message.Text) {
				logged = append(logged, message.String())
			}
		}
		closed <- logged
	}()
	t.Cleanup(func() {
		_ = server.Wait()                                                                   // the end of the test has killed it
		_, _ = chromedp.Run(p, chromedp.Evaluate[bool](`!console.log("the test is over")`)) // or the browser has gone, which ends the log too
		for _, message := range <-closed {
			t.Errorf("the console says: %s", message)
		}
	})
	// A headless tab has the focus, which the clipboard needs, only if it is told so.
	must(chromedp.Call(p, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true}))
	p.act(chromedp.EmulateViewport(1280, 720), chromedp.Navigate(printed.Text()))
	return p
}

func testdataFile(name string) []byte {
	return must(os.ReadFile(filepath.Join(moduleRoot, "testdata", name)))
}

func (p timingPage) path(name string) string { return filepath.Join(p.dir, name) }

// act does some steps, and waits until the page has drawn their result.
func (p timingPage) act(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	p.do(p.t, steps...)
	call[bool](p.t, p.browser, `async () => {
		const deadline = Date.now() + 300000;
		for (let calm = 0; calm < 2; calm = document.querySelector("main").ariaBusy === "true" ? 0 : calm + 1) {
			if (Date.now() > deadline) throw new Error("still busy: " + document.querySelector("#status").textContent);
			await new Promise(requestAnimationFrame);
		}
		return true;
	}`)
}

func (p timingPage) text(selector string) string {
	p.t.Helper()
	return call[string](p.t, p.browser, `(s) => { const e = document.querySelector(s); return e.ariaValueText ?? e.value ?? e.textContent }`, selector)
}

func (p timingPage) count(selector string) int {
	p.t.Helper()
	return call[int](p.t, p.browser, `(s) => document.querySelectorAll(s).length`, selector)
}

// spot returns the place in the window that is some shares across and down an element.
func (p timingPage) spot(selector string, across, down float64) (x, y float64) {
	p.t.Helper()
	box := call[struct{ X, Y, Width, Height float64 }](p.t, p.browser, `(s) => document.querySelector(s).getBoundingClientRect().toJSON()`, selector)
	return box.X + across*box.Width, box.Y + down*box.Height
}

func (p timingPage) click(selector string) {
	p.t.Helper()
	p.act(chromedp.MouseClickXY(p.spot(selector, 0.5, 0.5)))
}

func (p timingPage) doubleClick(x, y float64) {
	p.t.Helper()
	p.act(chromedp.MouseClickXY(x, y), chromedp.MouseClickXY(x, y, chromedp.ClickCount(2)))
}

// dragSteps presses the mouse and moves it, and leaves it pressed.
func dragSteps(x, y, dx, dy float64) chromedp.Action[chromedp.Void] {
	steps := []chromedp.Action[chromedp.Void]{chromedp.MouseEvent(chromedp.MousePressed, x, y, chromedp.ButtonLeft, chromedp.ClickCount(1))}
	for i := 1.0; i <= 6; i++ {
		steps = append(steps, chromedp.MouseEvent(chromedp.MouseMoved, x+dx*i/6, y+dy*i/6, chromedp.ButtonLeft))
	}
	return chromedp.Steps(steps...)
}

func releaseAt(x, y float64) chromedp.Action[chromedp.Void] {
	return chromedp.MouseEvent(chromedp.MouseReleased, x, y, chromedp.ButtonLeft, chromedp.ClickCount(1))
}

func (p timingPage) drag(selector string, dx, dy float64) {
	p.t.Helper()
	x, y := p.spot(selector, 0.5, 0.5)
	p.act(dragSteps(x, y, dx, dy), releaseAt(x+dx, y+dy))
}

func (p timingPage) press(keys string, modifiers ...chromedp.Modifier) {
	p.t.Helper()
	p.act(chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

func (p timingPage) focus(selector string) {
	p.t.Helper()
	call[bool](p.t, p.browser, `(s) => { const e = document.querySelector(s); e.focus(); e.select?.(); return true }`, selector)
}

// enter types over a field, and leaves it.
func (p timingPage) enter(selector, text string) {
	p.t.Helper()
	p.focus(selector)
	p.press("\b" + text + "\r")
	p.focus("#line-test")
}

func (p timingPage) choose(selector, value string) {
	p.t.Helper()
	call[bool](p.t, p.browser, `(s, value) => Object.assign(document.querySelector(s), {value}).dispatchEvent(new Event("change"))`, selector, value)
	p.act()
}

func (p timingPage) loadRecipe(text string) {
	p.t.Helper()
	if err := os.WriteFile(p.path("loaded.json"), []byte(text), 0o644); err != nil {
		p.t.Fatal(err)
	}
	p.act(chromedp.SetUploadFiles(chromedp.CSS("#recipe-file"), []string{p.path("loaded.json")}))
}

// flags returns those of the command on show, for an input and output without spaces.
func (p timingPage) flags() string {
	p.t.Helper()
	words := strings.Fields(p.text("#command"))
	return strings.Join(words[3:len(words)-2], " ")
}

func (p timingPage) wantFlags(want string) {
	p.t.Helper()
	if got := p.flags(); got != want {
		p.t.Fatalf("the flags are %q, want %q; the page says: %s", got, want, p.text("#status"))
	}
}

func (p timingPage) wantText(selector, part string) {
	p.t.Helper()
	if got := p.text(selector); !strings.Contains(got, part) {
		p.t.Fatalf("%s says %q, want %q in it", selector, got, part)
	}
}

// picture returns a canvas's pixels.
func (p timingPage) picture(selector string) string {
	p.t.Helper()
	return call[string](p.t, p.browser, `(s) => document.querySelector(s).toDataURL()`, selector)
}

// A playedFrame is what the page shows at one refresh of the screen.
type playedFrame struct {
	Frame   int
	Caption string
}

// play presses a button, and refreshes the screen ten times to the second of a clock of its own,
// until playback stops or has had some refreshes. How busy the machine is makes no difference.
func (p timingPage) play(button string, most int) []playedFrame {
	p.t.Helper()
	return call[[]playedFrame](p.t, p.browser, `(button, most) => {
		const real = { requestAnimationFrame, cancelAnimationFrame }, asked = new Map(), shown = [], pause = document.querySelector('[aria-label^="Play or pause"]');
		let id = 0, now = 0;
		const refresh = () => {
			now += 100;
			for (const [key, callback] of [...asked]) if (asked.delete(key)) callback(now);
		};
		Object.assign(window, { requestAnimationFrame: (callback) => (asked.set(--id, callback), id), cancelAnimationFrame: (key) => asked.delete(key) });
		document.querySelector(button).click();
		while (pause.ariaPressed === "true" && shown.length < most) {
			refresh();
			shown.push({ frame: Number(document.querySelector(".counter").value), caption: document.querySelector("#moment").textContent });
		}
		if (pause.ariaPressed === "true") pause.click();
		refresh();
		Object.assign(window, real);
		return shown;
	}`, button, most)
}

func handleOf(layer string, n int) string { return fmt.Sprintf("#%s .handle:nth-child(%d)", layer, n) }

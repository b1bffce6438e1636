package acceptance

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// playSideBySide plays two drawings in one page and returns how they differ. Each moment is a time
// of the output, the source's time, and the source's time for what loops endlessly. A property is
// not judged where the source jumps.
const playSideBySide = `(source, output, moments) => {
	const open = text => {
		const frame = document.body.appendChild(document.createElement('iframe')), page = frame.contentDocument;
		const root = page.body.appendChild(page.importNode(new DOMParser().parseFromString(text, 'image/svg+xml').documentElement, true));
		root.pauseAnimations();
		root.getBoundingClientRect(); // percentages need a layout
		const shapes = [...root.querySelectorAll('rect,path,circle')], styled = page.getAnimations();
		const at = time => {
			root.setCurrentTime(time);
			for (const a of styled) { a.pause(); a.currentTime = 1000 * time; }
			return shapes.map(e => {
				const m = e.getCTM(), style = frame.contentWindow.getComputedStyle(e);
				const numbers = (text, unit) => (text.match(/-?[\d.]+(e[-+]?\d+)?/g) ?? []).map(x => x / unit);
				return {place: [50 * m.a, 50 * m.b, 50 * m.c, 50 * m.d, m.e, m.f], x: [e.x?.animVal.value ?? 0], opacity: [50 * style.opacity],
					fill: numbers(style.fill, 8), dashes: numbers(style.strokeDasharray, 1), d: numbers(style.d, 1), hidden: [9 * (style.visibility === 'hidden')]};
			});
		};
		return {frame, shapes, at};
	};
	const a = open(source), b = open(output), faults = new Map();
	const near = (p, q, by) => p.length === q.length && p.every((x, i) => Math.abs(x - q[i]) <= by);
	const around = time => [a.at(time), a.at(Math.max(0, time - 0.002)), a.at(time + 0.002)];
	const lateTimes = [0, 0.11, 0.23, 0.37, 0.52, 0.69, 0.83, 1.07, 1.31, 1.58, 1.77, 1.93], late = lateTimes.map(time => a.at(20.01 + 3.1 * time));
	const names = {transform: 'place', 'stroke-dasharray': 'dashes', visibility: 'hidden'};
	const repeats = (shape, name) => [...shape.querySelectorAll('[repeatCount=indefinite]:not([end])')]
		.map(e => e.getAttribute('attributeName') ?? 'transform').some(driven => (names[driven] ?? driven) === name);
	let judged = 0;
	if (a.shapes.length !== b.shapes.length) return {faults: ['the output has other shapes'], judged};
	for (const [time, once, endless] of moments) {
		const got = b.at(time), first = around(once), later = endless === once ? first : around(endless);
		got.forEach((state, i) => {
			for (const name in state) {
				const loops = repeats(a.shapes[i], name) || late.some(s => !near(s[i][name], late[0][i][name], 1e-3));
				const [want, before, after] = (loops ? later : first).map(s => s[i][name]);
				if (!near(before, after, 4) || !near(want, before.map((x, n) => (x + after[n]) / 2), 0.14)) continue;
				judged++;
				if (!near(state[name], want, 0.3) && !faults.has(i + name)) {
					const show = list => list.map(x => +x.toFixed(2));
					faults.set(i + name, name + ' at ' + time.toFixed(3) + ' s is ' + show(state[name]) + '; want ' + show(want) + ', as at ' + (loops ? endless : once).toFixed(3) + ' s of ' + a.shapes[i].outerHTML.replace(/ xmlns=".*?"/, ''));
				}
			}
		});
	}
	a.frame.remove();
	b.frame.remove();
	return {faults: [...faults.values()], judged};
}`

// A drawingMap is a retime, with the share of the source that each share of the output shows.
type drawingMap struct {
	flags   string
	stretch float64 // the output's length over the source's
	source  func(alpha float64) float64
}

var drawingMaps = []drawingMap{
	{"--speed 2", 0.5, func(a float64) float64 { return a }},
	{"--reverse", 1, func(a float64) float64 { return 1 - a }},
	{"--trim 20%:70%", 0.5, func(a float64) float64 { return 0.2 + 0.5*a }},
	{"--ease sine-in-out", 1, func(a float64) float64 { return (1 - math.Cos(math.Pi*a)) / 2 }},
}

func drawingLength(t *testing.T, path string) float64 {
	t.Helper()
	var d drawing
	if out, err := exec.Command(binary, "info", "--json", path).Output(); err != nil || json.Unmarshal(out, &d) != nil {
		_, stderr := taper(t, "info", path)
		t.Fatalf("taper info: %s", stderr)
	}
	return d.Clips[0].Duration
}

// playsAlike retimes a drawing, has Chromium compare the two, and returns the output's path.
func playsAlike(t *testing.T, b browser, input string, loops bool, m drawingMap) string {
	t.Helper()
	output := filepath.Join(t.TempDir(), "out.svg")
	code, stderr := taper(t, append([]string{"retime", input, "-o", output, "--tolerance", "0.002"}, strings.Fields(m.flags)...)...)
	if code != 0 {
		t.Fatalf("%s: exit %d\n%s", m.flags, code, stderr)
	}
	length, random := drawingLength(t, input), rand.New(rand.NewPCG(1, 2))
	var moments [][3]float64
	for i := range 24 {
		pass, alpha := 0.0, (float64(i%12)+0.02+0.96*random.Float64())/12
		if i >= 12 {
			pass = float64(1 + i%2)
		}
		once := length * m.source(alpha)
		endless := once
		switch {
		case strings.HasPrefix(m.flags, "--speed"):
			once += pass * length
			endless = once
		case pass > 0:
			// What has ended holds its last state: for a trim, the one just inside the cut.
			endless += length
			if once = length * m.source(1); m.source(1) < 1 {
				once += math.Copysign(1e-4, m.source(0)-m.source(1))
			} else {
				once += 0.01
			}
		case m.source(0) > m.source(1):
			endless += length
		}
		if !loops {
			endless = once
		}
		moments = append(moments, [3]float64{(pass + alpha) * length * m.stretch, once, endless})
	}
	verdict := call[struct {
		Faults []string `json:"faults"`
		Judged int      `json:"judged"`
	}](t, b, playSideBySide, string(must(os.ReadFile(input))), string(must(os.ReadFile(output))), moments)
	if len(verdict.Faults) > 0 || verdict.Judged < len(moments) {
		t.Errorf("%s, %g s long:\n%s\n%s", m.flags, length, strings.Join(verdict.Faults, "\n"), stderr)
	}
	return output
}

func saveDrawing(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "in.svg")
	writeFile(t, path, []byte(text))
	return path
}

func TestDrawingsPlayAsOneTimeline(t *testing.T) {
	b := newBrowser(t)
	seeds := 8
	if n, err := strconv.Atoi(os.Getenv("TAPER_SVG_SEEDS")); err == nil {
		seeds = n
	}
	for seed := range seeds {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			input, loops := saveDrawing(t, sketch(uint64(seed))), seed%2 == 1
			for i, m := range drawingMaps {
				if output := playsAlike(t, b, input, loops, m); i == seed/2%len(drawingMaps) {
					t.Run("again", func(t *testing.T) { playsAlike(t, b, output, loops, drawingMaps[(i+2)%len(drawingMaps)]) })
				}
			}
		})
	}
	dot := func(animations ...string) string {
		return `<circle r="4"><animateMotion ` + strings.Join(animations, `/><animateMotion `) + "/></circle>\n"
	}
	const bend, once = `path="M0 0h30v120" `, `dur="2s" fill="freeze" `
	for _, c := range []struct {
		name, body string
		loops      bool
	}{
		{"a chain with a gap", dot(bend+once+`id="p"`) + dot(bend+once+`begin="p.end+0.5s"`), false},
		{"a chain in a ring", dot(bend+once+`id="p" begin="0s;q.end"`) + dot(bend+once+`id="q" begin="p.end"`), true},
		{"staggered loops", dot(bend+`dur="2s" repeatCount="indefinite"`) + dot(bend+`dur="2s" begin="0.7s" repeatCount="indefinite"`), true},
		{"accumulate", dot(bend + once + `repeatCount="3" accumulate="sum"`), false},
		{"the later motion first", dot(`path="M60 0v80" begin="2s" `+once, `path="M0 0h60" `+once), false},
		{"a lone to does not accumulate", dot(once + `to="40,10" repeatCount="2" accumulate="sum"`), false},
		{"a lone to does not add", dot(bend+once, once+`to="70,5" additive="sum"`), false},
		{"values with keyPoints", dot(once + `values="0,0;20,0;20,150" calcMode="linear" keyPoints="0;0.7;1" keyTimes="0;0.4;1"`), false},
		{"a spline without keyTimes", dot(bend + once + `calcMode="spline" keySplines="0.5 0 0.3 1"`), false},
		{"keyTimes that stop short", dot(bend + once + `calcMode="linear" keyTimes="0;0.6" keyPoints="0;0.9"`), false},
		{"keyTimes without keyPoints", dot(bend + once + `calcMode="linear" keyTimes="0;0.7;1"`), false},
		{"splines without keyPoints", dot(bend + once + `calcMode="spline" keyTimes="0;0.4;1" keySplines="0.5 0 0.3 1;0.2 0 1 1"`), false},
		{"values with keyPoints that turn back", dot(once + `values="0,0;20,0;20,150" calcMode="spline" keySplines="0.5 0 0.3 1;0 0 1 1" keyPoints="0;0.9;0.2" keyTimes="0;0.4;1"`), false},
		{"a lone to from an inherited colour", `<g fill="teal"><circle r="4"><animate attributeName="fill" to="red" ` + once + `/></circle></g>`, false},
		{"a chain from before the start", dot(bend+once+`id="p" begin="-0.5s"`) + dot(bend+`dur="2s" begin="p.begin"`), false},
		{"a chain on a restart", dot(bend+once+`id="p" begin="0s;0.7s"`) + dot(bend+once+`begin="p.end"`), false},
		{"min past the repeats", dot(bend+once+`min="2.6s"`) + dot(bend+`dur="1s" min="2s"`) + dot(bend+`dur="4s"`), false},
		{"a jump at the very end", dot(bend + once + `calcMode="linear" keyTimes="0;1;1" keyPoints="0;0.5;1"`), false},
		{"a percent-encoded link", `<path id="é" d="M0 0h90"/><circle r="4"><animateMotion ` + once + `><mpath href="#%C3%A9"/></animateMotion></circle>`, false},
		{"a flat 3-D transform", `<g style="transform:translateZ(0)">` + dot(bend+once) + `</g>`, false},
		{"a transform with a variable", `<g style="--k:1.5;transform:scale(var(--k))">` + dot(bend+once) + `</g>`, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			input := saveDrawing(t, svgOf(c.body))
			for _, m := range drawingMaps {
				playsAlike(t, b, input, c.loops, m)
			}
		})
	}
}

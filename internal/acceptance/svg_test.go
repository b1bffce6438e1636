package acceptance

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// measureShapes has Chromium measure each drawn shape in the root's units. A use
// element hides its copy from scripts, so it is first replaced as the standard says.
const measureShapes = `fractions => {
	const root = document.documentElement, ns = root.namespaceURI;
	for (const use of root.querySelectorAll('use')) {
		let copy = document.getElementById(use.href.baseVal.slice(1)).cloneNode(true);
		if (copy.localName === 'symbol') {
			const svg = document.createElementNS(ns, 'svg');
			for (const a of [...copy.attributes, use.attributes.width, use.attributes.height]) svg.setAttribute(a.name, a.value);
			svg.append(...copy.children);
			copy = svg;
		}
		const group = document.createElementNS(ns, 'g');
		group.setAttribute('transform', (use.getAttribute('transform') ?? '') + ' translate(' + use.x.baseVal.value + ' ' + use.y.baseVal.value + ')');
		group.append(copy);
		use.replaceWith(group);
	}
	const drawn = e => e instanceof SVGGeometryElement && !e.closest('defs,symbol,clipPath,mask,marker,pattern') && getComputedStyle(e).display !== 'none';
	return [...root.querySelectorAll('*')].filter(e => drawn(e) && e.getTotalLength() > 0).map(e => {
		const toRoot = DOMMatrix.fromMatrix(root.getScreenCTM()).inverse().multiply(e.getScreenCTM());
		const steps = 2000 + 10 * (e.getAttribute('d') ?? '').length, step = e.getTotalLength() / steps, points = [], covered = [0];
		for (let i = 0, last, chord = 0; i <= steps; i++) {
			const own = e.getPointAtLength(i * step);
			points.push(toRoot.transformPoint(own));
			if (last && Math.hypot(own.x - last.x, own.y - last.y) < 1.5 * step) chord = Math.hypot(points[i].x - points[i-1].x, points[i].y - points[i-1].y);
			if (last) covered.push(covered[i-1] + chord); // across a gap, as much as the step before
			last = own;
		}
		const at = f => points[covered.findIndex(c => c >= f * covered[steps])];
		return {length: covered[steps], points: fractions.map(f => [at(f).x, at(f).y]), byFont: /ex$/.test(e.getAttribute('width'))};
	});
}`

// movedElements finds what each animateMotion moves, by its index among the elements that can be drawn.
const movedElements = `() => {
	const all = [...document.querySelectorAll('*')].filter(e => e instanceof SVGGraphicsElement);
	return [...document.getElementsByTagNameNS(document.documentElement.namespaceURI, 'animateMotion')].map(motion => all.indexOf(motion.targetElement));
}`

// playMotions has Chromium play those elements: x, y and angle at each time.
const playMotions = `(times, moved) => {
	const root = document.documentElement, all = [...document.querySelectorAll('*')].filter(e => e instanceof SVGGraphicsElement);
	root.pauseAnimations();
	return moved.map(i => times.map(time => {
		root.setCurrentTime(time);
		const m = DOMMatrix.fromMatrix(root.getScreenCTM()).inverse().multiply(all[i].getScreenCTM());
		return [m.e, m.f, Math.atan2(m.b, m.a)];
	}));
}`

// flattenMotions replaces each motion's curve by a fine polyline on it. Chromium
// paces curves only to half a unit, but lines exactly.
const flattenMotions = `() => {
	for (const motion of document.querySelectorAll('animateMotion[path], animateMotion:has(mpath)')) {
		const guide = document.createElementNS(motion.namespaceURI, 'path'), link = motion.querySelector('mpath');
		guide.setAttribute('d', link ? document.querySelector(link.href.baseVal).getAttribute('d') : motion.getAttribute('path'));
		const points = Array.from({length: 2001}, (_, i) => guide.getPointAtLength(guide.getTotalLength() * i / 2000));
		link?.remove();
		motion.setAttribute('path', 'M' + points.map(p => p.x + ',' + p.y).join(' '));
	}
	return true;
}`

// shares avoid the round fractions at which drawings have corners and gaps.
var shares = []float64{0.0137, 0.1093, 0.2371, 0.3529, 0.4813, 0.5417, 0.6791, 0.8237, 0.9473}

// svgBound is the share of a path's length within which Taper and Chromium agree.
const svgBound = 0.001

type drawing struct {
	path     string
	animated bool
	Clips    []struct{ Duration float64 }
	Paths    []struct {
		Name   string
		Length float64
	}
}

func eachDrawing(t *testing.T, test func(t *testing.T, b browser, d drawing)) {
	eachCollection(t, func(t *testing.T, others []string) {
		paths := must(filepath.Glob(filepath.Join(os.Getenv("TAPER_CORPUS"), "svg", "*.svg")))
		if others[0] == fixture("walk.bvh") {
			paths = []string{fixture("path.svg"), fixture("shapes.svg"), fixture("motion.svg"), fixture("loops.svg")}
		} else if len(paths) == 0 {
			t.Fatal("the corpus has no SVG files")
		}
		b := newBrowser(t)
		for _, path := range paths {
			d := drawing{path: path, animated: strings.Contains(string(must(os.ReadFile(path))), "<animateMotion")}
			if err := json.Unmarshal(must(exec.Command(binary, "info", "--json", path).Output()), &d); err != nil {
				t.Fatal(err)
			}
			t.Run(filepath.Base(path), func(t *testing.T) { test(t, b, d) })
		}
	})
}

func scaled(values []float64, by float64) (out []float64) {
	for _, v := range values {
		out = append(out, v*by)
	}
	return out
}

// asGLTF converts a drawing and returns where its nodes are at some times, in SVG's axes.
func asGLTF(t *testing.T, d drawing, times []float64, flags ...string) (tracks [][][]float64) {
	t.Helper()
	output := filepath.Join(t.TempDir(), "out.glb")
	retime(t, d.path, output, flags...)
	doc := load(t, output)
	s, origins := newStage(doc.nodes, doc.clips[0]), make([][3]float64, len(doc.nodes))
	tracks = make([][][]float64, len(d.Paths))
	for _, time := range times {
		s.origins(time, time, origins)
		for i, path := range d.Paths {
			n := slices.IndexFunc(doc.nodes, func(n node) bool { return n.name == path.Name })
			tracks[i] = append(tracks[i], []float64{origins[n][0], -origins[n][1], math.Atan2(-s.world[n][1][0], s.world[n][0][0])})
		}
	}
	return tracks
}

func compareTracks(t *testing.T, what string, d drawing, got, want [][][]float64) {
	t.Helper()
	if len(got) != len(d.Paths) || len(want) != len(d.Paths) {
		t.Fatalf("%s: %d and %d tracks for %d paths", what, len(got), len(want), len(d.Paths))
	}
	for i, path := range d.Paths {
		for k, w := range want[i] {
			g := got[i][k]
			turned := len(w) > 2 && math.Abs(math.Remainder(g[2]-w[2], 2*math.Pi)) > 0.02
			if miss := math.Hypot(g[0]-w[0], g[1]-w[1]); !(miss <= svgBound*path.Length) || turned {
				t.Errorf("%s: %s, sample %d: at %.6g, want %.6g, on a path of %.6g", what, path.Name, k, g, w, path.Length)
				break
			}
		}
	}
}

func TestShapesAgreeWithChromium(t *testing.T) {
	eachDrawing(t, func(t *testing.T, b browser, d drawing) {
		if d.animated {
			return
		}
		b.openFile(t, d.path)
		measured := call[[]struct {
			Length float64     `json:"length"`
			Points [][]float64 `json:"points"`
			ByFont bool        `json:"byFont"`
		}](t, b, measureShapes, shares)
		if len(measured) != len(d.Paths) {
			t.Fatalf("%d paths, but Chromium draws %d", len(d.Paths), len(measured))
		}
		want := make([][][]float64, len(measured))
		for i, m := range measured {
			if m.ByFont {
				continue // its size is that of whatever font is installed; Taper warns of this
			}
			if want[i] = m.Points; math.Abs(d.Paths[i].Length-m.Length) > svgBound*m.Length {
				t.Errorf("%s is %.6g long, but %.6g in Chromium", d.Paths[i].Name, d.Paths[i].Length, m.Length)
			}
		}
		compareTracks(t, "as glTF", d, asGLTF(t, d, scaled(shares, 2)), want)

		// Under quad-in, a share of the path is reached at its square root.
		var times []float64
		for _, share := range shares {
			times = append(times, 3*math.Sqrt(share))
		}
		output := filepath.Join(t.TempDir(), "out.svg")
		retime(t, d.path, output, "--ease", "quad-in", "--duration", "3s")
		b.openFile(t, output)
		compareTracks(t, "as SVG", d, call[[][][]float64](t, b, playMotions, times, call[[]int](t, b, movedElements)), want)
	})
}

func TestChromiumPlaysRetimedMotions(t *testing.T) {
	eachDrawing(t, func(t *testing.T, b browser, d drawing) {
		if !d.animated {
			return
		}
		length := d.Clips[0].Duration
		for _, c := range []struct {
			flags    string
			duration float64
			source   func(alpha float64) float64
		}{
			{"", length, func(a float64) float64 { return a }},
			{"--ease quad-in --speed 2", length / 2, func(a float64) float64 { return a * a }},
			{"--reverse", length, func(a float64) float64 { return 1 - a }},
			{"--reverse --trim 30%:90% --ease sine-out --duration 5s", 5, func(a float64) float64 { return 0.9 - 0.6*math.Sin(a*math.Pi/2) }},
			{"--trim 1%:9% --duration 1s", 1, func(a float64) float64 { return 0.01 + 0.08*a }},
		} {
			var moments []float64
			for _, share := range shares {
				moments = append(moments, length*c.source(share))
			}
			b.openFile(t, d.path)
			moved := call[[]int](t, b, movedElements)
			want := call[[][][]float64](t, b, playMotions, moments, moved)
			call[bool](t, b, flattenMotions)
			exact := call[[][][]float64](t, b, playMotions, moments, moved)
			output, times := filepath.Join(t.TempDir(), "out.svg"), scaled(shares, c.duration)
			retime(t, d.path, output, strings.Fields(c.flags)...)
			b.openFile(t, output)
			compareTracks(t, "as SVG, "+c.flags, d, call[[][][]float64](t, b, playMotions, times, moved), want)
			// Each of these motions starts where its element stands, so a held first key plays the same.
			compareTracks(t, "as glTF, "+c.flags, d, asGLTF(t, d, times, strings.Fields(c.flags)...), exact)
		}
	})
}

func TestSVGOutputsStayWithinToleranceOfTheTrueCurve(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	input, asSVG, asGLB := filepath.Join(dir, "in.svg"), filepath.Join(dir, "out.svg"), filepath.Join(dir, "out.glb")
	writeFile(t, input, []byte(`<svg xmlns="http://www.w3.org/2000/svg"><circle id="c" r="20"/></svg>`))
	const length = 40 * math.Pi
	for _, tolerance := range []float64{0.1, 0.001} {
		flags := []string{"--ease", "quad-in", "--duration", "1s", "--tolerance", fmt.Sprint(tolerance)}
		retime(t, input, asSVG, flags...)
		retime(t, input, asGLB, flags...)
		list := func(name string) (values []float64) {
			for item := range strings.SplitSeq(regexp.MustCompile(name + `="(.*?)"`).FindStringSubmatch(string(must(os.ReadFile(asSVG))))[1], ";") {
				values = append(values, must(strconv.ParseFloat(item, 64)))
			}
			return values
		}
		times, points, travel := list("keyTimes"), list("keyPoints"), load(t, asGLB).clips[0].channels[0]
		for at := 0.0; at <= 1; at += 0.0003 {
			sin, cos := math.Sincos(2 * math.Pi * at * at)
			offGLB := travel.distance(travel.at(at, travel.buffer()), []float64{20 * cos, -20 * sin, 0})
			if offSVG := length * math.Abs(interpolate(times, points, at)-at*at); max(offSVG, offGLB) > tolerance {
				t.Fatalf("at %v s the SVG is off by %g and the GLB by %g, allowed %g", at, offSVG, offGLB, tolerance)
			}
		}
		// A chord of width h misses t² by h²/4.
		if fewest := 1 + math.Ceil(0.5*math.Sqrt(length/tolerance)); float64(len(points)) > 1.3*fewest {
			t.Errorf("%d keyPoints at a tolerance of %g, where %v would do", len(points), tolerance, fewest)
		}
	}
}

package acceptance

import (
	"encoding/json"
	"fmt"
	"html"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// playLineTests seeks each drawing to its moments, and replaces the page with
// the polylines as the browser then has them.
const playLineTests = `onload = () => setTimeout(() => {
  document.body.textContent = JSON.stringify([...document.querySelectorAll("svg")].map((svg, i) => moments[i].map((time) => {
    svg.pauseAnimations();
    svg.setCurrentTime(time);
    return [...svg.querySelectorAll("polyline")].map((line) => ({
      tip: line.querySelector("title").textContent,
      points: Array.from(line.animatedPoints, (p) => [p.x, p.y]),
    }));
  })));
})`

// A playedStroke runs down the hierarchy to the joint named Tip.
type playedStroke struct {
	Tip    string
	Points [][2]float64
}

func TestChromiumShowsProjectedJointsInLineTests(t *testing.T) {
	eachCollection(t, func(t *testing.T, paths []string) {
		chromium := needTool(t, "chromium")
		var sources []*document
		var views []string
		var moments [][]float64
		page := "<!doctype html><meta charset=utf-8><body>"
		for _, path := range onlyBVH(paths) {
			source := loadSource(t, path)
			times := []float64{0}
			// The last frame is where the loop starts again.
			for _, f := range someFrames(max(len(source.bvh.frames)-1, 1)) {
				times = append(times, float64(f&^1)/source.bvh.rate) // 120 fps is sampled at 60
			}
			for _, view := range []string{"front", "side", "top"} {
				page += string(must(os.ReadFile(converted(t, path, ".svg", "--view", view))))
				sources, views, moments = append(sources, source), append(views, view), append(moments, times)
			}
		}
		page += fmt.Sprintf("<script>const moments = %s; %s</script>", must(json.Marshal(moments)), playLineTests)
		var played [][][]playedStroke
		if err := json.Unmarshal([]byte(bodyAfterScripts(t, chromium, page)), &played); err != nil || len(played) != len(sources) {
			t.Fatalf("Chromium played %d of %d drawings: %v", len(played), len(sources), err)
		}
		for i, source := range sources {
			t.Run(filepath.Base(source.path)+"/"+views[i], func(t *testing.T) { checkLineTest(t, source, views[i], moments[i], played[i]) })
		}
	})
}

func bodyAfterScripts(t *testing.T, chromium, page string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "page.html")
	writeFile(t, path, []byte(page))
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--user-data-dir=" + t.TempDir(), "--virtual-time-budget=100", "--dump-dom", path,
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	out, err := exec.CommandContext(t.Context(), chromium, args...).Output()
	if err != nil {
		t.Fatalf("chromium: %v", err)
	}
	_, body, _ := strings.Cut(string(out), "<body>")
	body, _, _ = strings.Cut(body, "</body>")
	return html.UnescapeString(body)
}

// checkLineTest wants one scale and shift to take every joint to its point.
func checkLineTest(t *testing.T, source *document, view string, moments []float64, played [][]playedStroke) {
	var world, canvas [][2]float64
	drawn := map[int]bool{}
	for m, strokes := range played {
		positions := positionsAt(source, 0, moments[m])
		for _, s := range strokes {
			joint := slices.IndexFunc(source.nodes, func(n node) bool {
				return n.name == s.Tip || n.name == "" && source.nodes[n.parent].name+"_End" == s.Tip
			})
			for _, point := range slices.Backward(s.Points) {
				p := positions[joint]
				world = append(world, map[string][2]float64{"front": {p[0], -p[1]}, "side": {p[2], -p[1]}, "top": {p[0], p[2]}}[view])
				canvas, drawn[joint], joint = append(canvas, point), true, source.nodes[joint].parent
			}
		}
	}
	if len(drawn) < len(source.nodes)-1 { // a root that only carries the hips is left out
		t.Fatalf("%d of %d joints are drawn", len(drawn), len(source.nodes))
	}
	centreOnMean(world)
	centreOnMean(canvas)
	var along, spread, extent float64
	for i := range world {
		along, spread = along+dot(world[i][:], canvas[i][:]), spread+dot(world[i][:], world[i][:])
		extent = max(extent, math.Hypot(canvas[i][0], canvas[i][1]))
	}
	if spread < 1e-9 {
		return // seen end on, the figure is a point
	}
	if along <= 0 || extent < 300 {
		t.Fatalf("the figure is upside down, or reaches only %.0f units from its centre", extent)
	}
	const pixel = 3
	for i, p := range world {
		if miss := math.Hypot(p[0]*along/spread-canvas[i][0], p[1]*along/spread-canvas[i][1]); !(miss <= pixel) {
			t.Fatalf("point %d is %.1f pixels from its joint", i, miss/pixel)
		}
	}
}

func centreOnMean(points [][2]float64) {
	for axis := range 2 {
		mean := 0.0
		for _, p := range points {
			mean += p[axis] / float64(len(points))
		}
		for i := range points {
			points[i][axis] -= mean
		}
	}
}

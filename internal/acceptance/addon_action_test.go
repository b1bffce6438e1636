package acceptance

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestRetimeActionGivesKeysThatBlenderPlaysAndExports(t *testing.T) {
	t.Parallel()
	eachBlender(t, func(t *testing.T, b blenderRelease) {
		var found map[string]struct {
			Fault  string
			Result []float64
		}
		dir := b.judge(t, "addon_action.py", &found)
		for name, outcome := range found {
			if outcome.Fault != "" {
				t.Errorf("%s: %s", name, outcome.Fault)
			}
		}
		checkRises(t, dir, []rise{
			{file: "slow.glb", node: "Riser", end: 4},
			{file: "slow.fbx", node: "Riser", end: 4},
			{file: "eased.glb", node: "Riser", end: 2, eased: true},
			{file: "eased.fbx", node: "Riser", end: 2, eased: true},
			{file: "restored.glb", node: "Riser", end: 2},
			{file: "strip.glb", node: "Riser", end: 4, eased: true},
			{file: "strip.fbx", node: "Riser", end: 4, eased: true},
		})
		between := load(t, filepath.Join(dir, "between.glb"))
		if last := playAt(t, between, travelOf(t, between, "Riser", nil), func(int) []float64 { return []float64{2} })[0][0][0][1]; math.Abs(last-4) > 1e-4 {
			t.Errorf("an action that ends between frames is exported up to a height of %v, want 4", last)
		}
		for file, doc := range map[string]*document{
			"eased.glb": load(t, filepath.Join(dir, "eased.glb")), "eased.fbx": bakeInAutodesk(t, filepath.Join(dir, "eased.fbx")),
		} {
			if len(doc.clips) != 1 || !strings.HasSuffix(doc.clips[0].name, "Rise") {
				t.Errorf("%s has %d clips, the first %q; want only the action's", file, len(doc.clips), doc.clips[0].name)
			}
		}
		checkLoopedExport(t, load(t, filepath.Join(dir, "spot.glb")))

		lengths := found["characters"].Result
		if len(lengths) == 0 || len(lengths) == 1 && os.Getenv("TAPER_CORPUS") != "" {
			t.Errorf("%d characters were exported", len(lengths))
		}
		for n, seconds := range lengths {
			checkEasedExport(t, load(t, filepath.Join(dir, fmt.Sprintf("before%d.glb", n))), load(t, filepath.Join(dir, fmt.Sprintf("after%d.glb", n))), seconds)
		}
	})
}

// playAt returns, by clip, time and target, what three.js makes of the targets that a file's
// clips have in another, at the times given for each.
func playAt(t *testing.T, doc *document, job playback, times func(clip int) []float64) [][][][]float64 {
	t.Helper()
	job.Path, job.Clips = doc.path, slices.Clone(job.Clips)
	for i := range job.Clips {
		job.Clips[i].Times = times(i)
	}
	return consult[playback, [][][][]float64](t, needJudges(t), "play.js", []playback{job})[0]
}

// comparePoses allows an angle, and that share of any other value's size.
func comparePoses(t *testing.T, what string, targets []target, got, want [][]float64, allowed float64) {
	t.Helper()
	for i := range targets {
		a, b := got[i], want[i]
		miss := math.Sqrt(max(0, dot(a, a)-2*dot(a, b)+dot(b, b))) / max(1, math.Sqrt(dot(b, b)))
		if targets[i].Property == "rotation" {
			miss = 2 * math.Acos(min(1, math.Abs(dot(a, b))/math.Sqrt(dot(a, a)*dot(b, b))))
		}
		if !(miss <= allowed) {
			t.Fatalf("%s: %v is %v, want %v", what, targets[i], a, b)
		}
	}
}

func checkLoopedExport(t *testing.T, doc *document) {
	t.Helper()
	job := playbackOf(doc)
	ends := playAt(t, doc, job, func(int) []float64 { return []float64{0, doc.clips[0].duration()} })[0]
	comparePoses(t, "the end of the loop", job.Clips[0].Targets, ends[1], ends[0], 0.002)
}

// checkEasedExport wants one clip, of some seconds, twice as long and eased by quad-in, and the others as they were.
func checkEasedExport(t *testing.T, before, after *document, seconds float64) {
	t.Helper()
	if len(after.clips) != len(before.clips) {
		t.Fatalf("%s has %d clips, want %d", after.path, len(after.clips), len(before.clips))
	}
	eased := -1
	for i, c := range after.clips {
		if c.name != before.clips[i].name {
			t.Fatalf("%s: clip %d is %q, want %q", after.path, i, c.name, before.clips[i].name)
		} else if eased < 0 && c.duration() > 1.5*before.clips[i].duration() {
			eased = i
		}
	}
	if eased < 0 {
		t.Fatalf("%s has the original timing", after.path)
	}
	// Blender exports whole frames, so the comparison is on those of the retimed clip.
	times := []float64{0, 0.5, 1, 1.5, 2, 3, 4, 5, 6}
	job := playbackOf(before)
	got := playAt(t, after, job, func(int) []float64 { return times })
	want := playAt(t, before, job, func(clip int) (sources []float64) {
		for _, time := range times {
			if clip == eased {
				time = time * time / 4 / seconds
			}
			sources = append(sources, time)
		}
		return sources
	})
	for i := range job.Clips {
		for k, time := range times {
			comparePoses(t, fmt.Sprintf("%s, clip %d at %v s", after.path, i, time), job.Clips[i].Targets, got[i][k], want[i][k], 0.005)
		}
	}
}

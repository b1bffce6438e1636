package acceptance

import (
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
)

// A rise is how a cube of judges/addon_scene.py should move in a file.
type rise struct {
	file, node string
	// It rises from start to end, in seconds, evenly unless it is eased by quad-in.
	start, end float64
	eased      bool
	zUp        bool
	height     float64 // 4 if 0
}

// checkRises plays files in three.js, an FBX by way of Autodesk's reader.
func checkRises(t *testing.T, dir string, rises []rise) {
	t.Helper()
	var jobs []playback
	for _, r := range rises {
		var doc *document
		if path := filepath.Join(dir, r.file); filepath.Ext(path) == ".fbx" {
			doc = bakeInAutodesk(t, path)
		} else {
			doc = load(t, path)
		}
		times := []float64{r.start / 2}
		for k := range 5 {
			times = append(times, r.start+(r.end-r.start)*float64(k)/4)
		}
		jobs = append(jobs, travelOf(t, doc, r.node, times))
	}
	for i, clips := range consult[playback, [][][][]float64](t, needJudges(t), "play.js", jobs) {
		r, times := rises[i], jobs[i].Clips[len(clips)-1].Times
		for k, at := range clips[len(clips)-1] {
			share, got := max(times[k]-r.start, 0)/(r.end-r.start), at[0][1]
			if r.eased {
				share *= share
			}
			if r.zUp {
				got = at[0][2]
			}
			if want := share * max(r.height, 4); !(math.Abs(got-want) < 0.005) {
				t.Errorf("%s: at %.3f s %s is %.4f high, want %.4f", r.file, times[k], r.node, got, want)
			}
		}
	}
}

// travelOf asks where a node is, in the first clip that moves it, which is the last that is asked about.
func travelOf(t *testing.T, doc *document, name string, times []float64) playback {
	t.Helper()
	job, n := playback{Path: doc.path}, nodeCalled(doc, name)
	for _, c := range doc.clips {
		job.Clips = append(job.Clips, clipQuery{Times: times, Targets: []target{{n, "translation"}}})
		if n >= 0 && slices.ContainsFunc(c.channels, func(ch *channel) bool { return ch.node == n && ch.property == "translation" }) {
			return job
		}
	}
	t.Fatalf("%s: no clip moves %s", doc.path, name)
	return job
}

// checkExported wants three.js to play a file as it is read here, and its clip that
// drives the first of some joints to put them where the truth does, after a delay.
func checkExported(t *testing.T, path string, delay float64, truth *document, joints ...string) {
	t.Helper()
	doc := load(t, path)
	job := playbackOf(doc)
	if err := checkPlayback(job, consult[playback, [][][][]float64](t, needJudges(t), "play.js", []playback{job})[0], doc); err != nil {
		t.Errorf("%s: %v", path, err)
	}
	clip := slices.IndexFunc(doc.clips, func(c *clip) bool {
		return slices.ContainsFunc(c.channels, func(ch *channel) bool { return ch.node == nodeCalled(doc, joints[0]) })
	})
	if clip < 0 {
		t.Fatalf("%s: no clip drives %s", path, joints[0])
	}
	for k := range 11 {
		time := truth.clips[0].duration() * float64(k) / 10
		exported, meant := positionsAt(doc, clip, time+delay), positionsAt(truth, 0, time)
		var got, want [][3]float64
		for _, name := range joints {
			got, want = append(got, exported[nodeCalled(doc, name)]), append(want, meant[nodeCalled(truth, name)])
		}
		checkPositions(t, fmt.Sprintf("%s at %g s", filepath.Base(path), time), got, want, 2e-3)
	}
}

func nodeCalled(doc *document, name string) int {
	return slices.IndexFunc(doc.nodes, func(n node) bool { return n.name == name })
}

func wantFound(t *testing.T, found, wanted map[string]string) {
	t.Helper()
	for name, want := range wanted {
		if !strings.Contains(found[name], want) {
			t.Errorf("%s: got %q, want %q", name, found[name], want)
		}
	}
}

func TestTheBlenderAddOnExportsAndImports(t *testing.T) {
	t.Parallel()
	eachBlender(t, func(t *testing.T, b blenderRelease) {
		var found map[string]string
		dir := b.judge(t, "addon_files.py", &found)
		wantFound(t, found, map[string]string{
			"refused": "soon", "textures": "[(2, 2)]", "beside": "['late.fbx'] True", "rate": "30", "unsaved": "has not been saved", "warnings": "[]",
			"range": "2 to 90",
		})
		const frame = 1.0 / 24
		checkRises(t, dir, []rise{
			{file: "late.glb", node: "Late", end: 2, eased: true},
			{file: "waiting.glb", node: "Late", start: 101 * frame, end: 149 * frame},
			{file: "late.fbx", node: "Late", end: 1},
			{file: "scene.glb", node: "Late", end: 1},
			{file: "scene.glb", node: "Later", start: 0.5, end: 1.5},
			{file: "each.glb", node: "Later", end: 1},
			{file: "ruled.glb", node: "Late", end: 2},
			{file: "ruled.glb", node: "Later", end: 0.5},
			{file: "selected.glb", node: "Later", end: 1},
			{file: "last.glb", node: "Late", end: 1, zUp: true},
			{file: "defaults.glb", node: "Late", end: 1},
			{file: "remembered.glb", node: "Late", end: 1, zUp: true},
			{file: "doubled.fbx", node: "Late", end: 1, height: 8},
			{file: "baked.fbx", node: "Late", end: 1},
			{file: "baked.glb", node: "Late", end: 1},
			{file: "whole.fbx", node: "Late", start: 10 * frame, end: 58 * frame},
			{file: "driven.fbx", node: "Late", end: 1, height: 6},
			{file: "reimported.glb", node: "Late", start: frame, end: frame + 4},
			{file: "relative.glb", node: "Late", end: 1},
			{file: "panel.glb", node: "Late", start: 101 * frame, end: 125 * frame},
			{file: "twice.glb", node: "Late", end: 0.5},
		})

		// The arm's keys are cubic, which Blender alone would join by lines. It imports them from frame 1.
		truth := load(t, converted(t, fixture("wave.fbx"), ".glb", "--clip", "wave", "--only", "--speed", "0.5"))
		checkExported(t, filepath.Join(dir, "wave.glb"), 1.0/30, truth, "Elbow", "Hand")
	})
}

var ownExtension = sync.OnceValues(func() (string, error) {
	target := runtime.GOOS + "-" + runtime.GOARCH
	dir, err := packed(target)
	return filepath.Join(dir, "taper-blender-1.2.3-"+target+".zip"), err
})

func TestTheBlenderExtensionAppliesWhatItsOwnStudioSaves(t *testing.T) {
	t.Parallel()
	eachBlender(t, func(t *testing.T, b blenderRelease) {
		archive, err := ownExtension()
		if err != nil {
			t.Fatal(err)
		}
		var found map[string]string
		dir := b.judgeWith(t, archive, "", "addon_studio.py", &found)
		wantFound(t, found, map[string]string{
			"renamed": `"Late" is gone or renamed`, "warned": "lengthen the scene", "saved": "The last Save was applied", "closed": "True False", "resumed": "quad-in", "orphan": "0",
			"meshes": "1", "ended": "The studio has ended", "loaded": "True", "preferred": "absent; correct that", "disabled": "True",
		})
		checkRises(t, dir, []rise{{file: "studio.glb", node: "Late", start: 1, end: 2, eased: true}, {file: "studio.glb", node: "Other", end: 2}})
	})
}

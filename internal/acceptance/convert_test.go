package acceptance

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// converted converts a file, and returns the path of the result.
func converted(t *testing.T, input, extension string, flags ...string) string {
	t.Helper()
	output := filepath.Join(t.TempDir(), "converted"+extension)
	retime(t, input, output, flags...)
	return output
}

func onlyBVH(paths []string) []string {
	return slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return filepath.Ext(path) != ".bvh" })
}

// positionsAt returns the world position of each node at a moment of a clip.
func positionsAt(doc *document, clip int, time float64) [][3]float64 {
	out := make([][3]float64, len(doc.nodes))
	newStage(doc.nodes, doc.clips[clip]).origins(time, time+1e-6, out) // STEP keys are rounded to float32
	return out
}

// someFrames returns about a dozen frames, the first and last among them.
func someFrames(count int) (frames []int) {
	for f := 0; f < count-1; f += 1 + count/12 {
		frames = append(frames, f)
	}
	return append(frames, count-1)
}

// checkPositions allows a share of the largest coordinate.
func checkPositions(t *testing.T, what string, got, want [][3]float64, share float64) {
	t.Helper()
	if len(got) != len(want) || len(want) == 0 {
		t.Fatalf("%s: %d positions, want %d", what, len(got), len(want))
	}
	reach := 0.1
	for _, p := range want {
		reach = max(reach, math.Abs(p[0]), math.Abs(p[1]), math.Abs(p[2]))
	}
	for i, p := range want {
		if !(math.Hypot(got[i][0]-p[0], math.Hypot(got[i][1]-p[1], got[i][2]-p[2])) <= share*reach) {
			t.Fatalf("%s: position %d is %v, want %v", what, i, got[i], p)
		}
	}
}

func TestBVHComesBackFromGLTF(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		if source.bvh == nil {
			return
		}
		glb := load(t, converted(t, source.path, ".glb"))
		var flags []string
		if len(source.bvh.frames) < 3 {
			flags = []string{"--fps", fmt.Sprint(source.bvh.rate)} // glTF states no rate, and so few keys show none
		}
		back := load(t, converted(t, glb.path, ".bvh", flags...))
		sameJoint := func(a, b node) bool { return a.name == b.name && a.parent == b.parent }
		if !slices.EqualFunc(back.nodes, source.nodes, sameJoint) {
			t.Fatalf("the joints are %v, want %v", back.nodes, source.nodes)
		}
		frames := len(source.bvh.frames)
		if len(back.bvh.frames) != frames || frames > 1 && math.Abs(back.bvh.rate/source.bvh.rate-1) > 1e-6 {
			t.Fatalf("%d frames at %v fps, want %d at %v", len(back.bvh.frames), back.bvh.rate, frames, source.bvh.rate)
		}
		for _, f := range someFrames(frames) {
			time := float64(f) / source.bvh.rate
			want := positionsAt(source, 0, time)
			checkPositions(t, fmt.Sprint("GLB, frame ", f), positionsAt(glb, 0, float64(float32(time))), want, 1e-5)
			checkPositions(t, fmt.Sprint("BVH, frame ", f), positionsAt(back, 0, float64(f)/back.bvh.rate), want, 1e-5)
		}
		for _, s := range glb.gltf.Animations[0].Samplers {
			if s.Input != glb.gltf.Animations[0].Samplers[0].Input {
				t.Fatal("the samplers do not share one time accessor")
			}
		}
	})
}

func TestKhronosValidatorAcceptsConversions(t *testing.T) {
	eachCollection(t, func(t *testing.T, paths []string) {
		node := needJudges(t)
		var files, origins []string
		for _, path := range append(onlyBVH(paths), writeTwoRoots(t)) {
			files = append(files, converted(t, path, ".glb"), converted(t, path, ".glb", "--stick-figure"),
				converted(t, path, ".gltf", "--stick-figure", "--unit-scale", "0.01", "--source-up", "z", "--ease", "ease-in"))
			origins = append(origins, path, path, path)
		}
		for i, found := range consult[string, []finding](t, node, "validate.js", files) {
			if len(found) > 0 {
				t.Errorf("%s, conversion %d: %d errors, the first: %+v", origins[i], i%3, len(found), found[0])
			}
		}
	})
}

func TestGLTFKeepsWorldPositionsInBVHAndCSV(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		if source.gltf == nil {
			return
		}
		for clip := range min(len(source.clips), 3) {
			checkBVHOf(t, source, clip)
			checkCSVOf(t, source, clip)
		}
	})
}

// namesakes returns the nodes that a name in a converted file may stand for.
func namesakes(source *document, name string) (nodes []int) {
	for i, n := range source.nodes {
		own := strings.NewReplacer(" ", "_", "#", "_").Replace(n.name)
		if own == "" {
			own = fmt.Sprint("node_", i)
		}
		repeat, cut := strings.CutPrefix(name, own+"_")
		if _, err := strconv.Atoi(repeat); name == own || cut && err == nil {
			nodes = append(nodes, i)
		}
	}
	return nodes
}

func checkBVHOf(t *testing.T, source *document, clip int) {
	t.Helper()
	out := load(t, converted(t, source.path, ".bvh", "--clip", strconv.Itoa(clip), "--fps", "25"))
	var joints, nodes []int
	names := map[string]bool{}
	for i, joint := range out.nodes {
		if joint.name == "" {
			continue // an End Site
		}
		if names[joint.name] || i > 0 && joint.parent < 0 {
			t.Fatalf("joint %q repeats a name, or is a second root", joint.name)
		}
		names[joint.name] = true
		// Of the nodes with this name, the joint is the first that has its parent.
		above := slices.Index(joints, joint.parent)
		candidates := slices.DeleteFunc(namesakes(source, joint.name), func(n int) bool {
			return slices.Contains(nodes, n) || above >= 0 && source.nodes[n].parent != nodes[above]
		})
		if len(candidates) > 0 {
			joints, nodes = append(joints, i), append(nodes, candidates[0])
		} else if i > 0 {
			t.Fatalf("joint %q is not in the source", joint.name)
		}
	}
	for _, ch := range source.clips[clip].channels {
		if ch.node >= 0 && ch.property != "weights" && ch.property != "" && !source.nodes[ch.node].inert && !slices.Contains(nodes, ch.node) {
			t.Errorf("clip %d: %s has no joint", clip, ch.label)
		}
	}
	for _, f := range someFrames(len(out.bvh.frames)) {
		time := float64(f) / 25
		got, want := positionsAt(out, 0, time), positionsAt(source, clip, time)
		checkPositions(t, fmt.Sprintf("BVH of clip %d, frame %d", clip, f), picked(got, joints), picked(want, nodes), 1e-4)
	}
}

func picked[T any](all []T, indices []int) (some []T) {
	for _, i := range indices {
		some = append(some, all[i])
	}
	return some
}

func readTable(t *testing.T, path string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(must(os.ReadFile(path)))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// rowPoses reads a row that starts with its time.
func rowPoses(row []string) (positions [][3]float64, rotations [][4]float64) {
	for cells := range slices.Chunk(row[1:], 7) {
		var v [7]float64
		for i, cell := range cells {
			v[i] = must(strconv.ParseFloat(cell, 64))
		}
		positions, rotations = append(positions, [3]float64(v[:3])), append(rotations, [4]float64(v[3:]))
	}
	return positions, rotations
}

func checkCSVOf(t *testing.T, source *document, clip int) {
	t.Helper()
	rows := readTable(t, converted(t, source.path, ".csv", "--clip", strconv.Itoa(clip), "--fps", "25"))[1:]
	for _, f := range someFrames(len(rows)) {
		time := min(float64(f)/25, source.clips[clip].duration())
		if stated := must(strconv.ParseFloat(rows[f][0], 64)); math.Abs(stated-time) > 1e-5 {
			t.Fatalf("clip %d: row %d has the time %v, want %v", clip, f, stated, time)
		}
		got, _ := rowPoses(rows[f])
		checkPositions(t, fmt.Sprintf("CSV of clip %d, frame %d", clip, f), got, positionsAt(source, clip, time), 1e-4)
	}
}

func TestUnitsAndAxesAreBaked(t *testing.T) {
	t.Parallel()
	flags := []string{"--unit-scale", "0.5", "--source-up", "z", "--clip", "walk"}
	source := loadSource(t, fixture("walk.bvh"))
	want := positionsAt(source, 0, 1)
	for i, p := range want {
		want[i] = [3]float64{p[0] / 2, p[2] / 2, -p[1] / 2}
	}
	checkPositions(t, "GLB", positionsAt(load(t, converted(t, source.path, ".glb", flags...)), 0, 1), want, 1e-5)
	checkPositions(t, "BVH", positionsAt(load(t, converted(t, converted(t, source.path, ".glb"), ".bvh", flags...)), 0, 1), want, 1e-5)
	got, _ := rowPoses(readTable(t, converted(t, source.path, ".csv", flags...))[31])
	checkPositions(t, "CSV", got, want, 1e-5)
}

// writeTwoRoots writes two arms with clashing names, one of which spins twice.
func writeTwoRoots(t *testing.T) string {
	t.Helper()
	const arm = "ROOT =arm\n{\nOFFSET %d 0 0\nCHANNELS 3 Zrotation Xrotation Yrotation\nEnd Site\n{\nOFFSET 1 0 0\n}\n}\n"
	text := fmt.Sprintf("HIERARCHY\n"+arm+arm+"MOTION\nFrames: 19\nFrame Time: 0.04\n", 0, 3)
	for f := range 19 {
		text += fmt.Sprintf("0 0 %d 90 0 0\n", 40*f)
	}
	path := filepath.Join(t.TempDir(), "arms.bvh")
	writeFile(t, path, []byte(text))
	return path
}

func TestSeveralRootsBecomeOneWithContinuousAngles(t *testing.T) {
	t.Parallel()
	back := load(t, converted(t, converted(t, writeTwoRoots(t), ".glb"), ".bvh"))
	var names []string
	for _, n := range back.nodes {
		names = append(names, n.name)
	}
	if want := []string{"Root", "=arm", "", "=arm_2", ""}; !slices.Equal(names, want) {
		t.Fatalf("the joints are %q, want %q", names, want)
	}
	for f, frame := range back.bvh.frames {
		if got := back.bvh.joints[1].angles(frame, nil); math.Abs(got[0])+math.Abs(got[1])+math.Abs(got[2]-40*float64(f)) > 1e-3 {
			t.Errorf("frame %d has the angles %v, want 0 0 %d", f, got, 40*f)
		}
	}
}

func TestCSVHasWorldRotationsAndSafeNames(t *testing.T) {
	t.Parallel()
	rows := readTable(t, converted(t, writeTwoRoots(t), ".csv"))
	if got, want := picked(rows[0], []int{0, 1, 7, 15}), []string{"time", "'=arm.x", "'=arm.qw", "'=arm_2.x"}; !slices.Equal(got, want) {
		t.Errorf("the header has %q, want %q", got, want)
	}
	for f, row := range rows[1:] {
		_, rotations := rowPoses(row)
		sin, cos := math.Sincos(20 * float64(f) * math.Pi / 180)
		if tip := rotations[1]; math.Abs(tip[1]-sin)+math.Abs(tip[3]-cos) > 1e-6 {
			t.Errorf("frame %d: the tip's rotation is %v, want 0 %v 0 %v", f, tip, sin, cos)
		}
	}
	rows = readTable(t, converted(t, fixture("walk.glb"), ".csv", "--fps", "10"))
	if got := fmt.Sprint(len(rows), rows[0][:2], rows[41][:2], rows[42][:2]); got != "63 [clip time] [walk 4] [wave 0]" {
		t.Errorf("two clips give %s", got)
	}
}

// writeScaledArm writes an arm under a turned, scaled parent, beside a prop.
func writeScaledArm(t *testing.T, scale string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "arm.gltf")
	// The buffer holds the times 0 and 1, then no turn and a half turn about z.
	writeFile(t, path, []byte(`{"asset": {"version": "2.0"},
"nodes": [{"name": "stage", "children": [1, 3], "scale": `+scale+`, "rotation": [0.6, 0, 0, 0.8], "translation": [1, 2, 3]},
	{"name": "upper arm", "children": [2], "translation": [0, 1, 0]}, {"name": "hand", "translation": [2, 1, 0]}, {"name": "prop"}],
"skins": [{"joints": [1, 2]}],
"animations": [{"samplers": [{"input": 0, "output": 1}], "channels": [{"sampler": 0, "target": {"node": 1, "path": "rotation"}}]}],
"accessors": [{"bufferView": 0, "componentType": 5126, "count": 2, "type": "SCALAR", "min": [0], "max": [1]},
	{"bufferView": 0, "byteOffset": 8, "componentType": 5126, "count": 2, "type": "VEC4"}],
"bufferViews": [{"buffer": 0, "byteLength": 40}],
"buffers": [{"byteLength": 40, "uri": "data:application/octet-stream;base64,AAAAAAAAgD8AAAAAAAAAAAAAAAAAAIA/AAAAAAAAAAAAAIA/AAAAAA=="}]}`))
	return path
}

func TestStaticAncestorsAreFoldedIn(t *testing.T) {
	t.Parallel()
	for scale, handChannels := range map[string]int{"[3, 3, 3]": 3, "[-2, 2, 2]": 3, "[1, 2, 3]": 6} {
		source := load(t, writeScaledArm(t, scale))
		checkBVHOf(t, source, 0)
		out := load(t, converted(t, source.path, ".bvh"))
		if len(out.bvh.joints) != 2 || out.nodes[0].name != "upper_arm" || len(out.bvh.joints[1].channels) != handChannels {
			t.Errorf("scale %s: want the arm, and a hand with %d channels; got %s", scale, handChannels, out.bvh.hierarchy)
		}
	}
}

func TestConversionMessages(t *testing.T) {
	t.Parallel()
	bvh, glb := fixture("walk.bvh"), fixture("walk.glb")
	for _, c := range []struct {
		input, output, flags string
		code                 int
		want                 string // "" for no message at all
	}{
		{bvh, "a.glb", "", 0, "--unit-scale"},
		{bvh, "a.glb", "--unit-scale 0.01", 0, ""},
		{bvh, "a.glb", "--unit-scale 1e40", 1, "too large"},
		{bvh, "a.bvh", "--unit-scale 0.01", 1, "--unit-scale applies only when converting"},
		{glb, "a.gltf", "--source-up z", 1, "--source-up applies only when converting"},
		{glb, "a.glb", "--stick-figure", 0, "--stick-figure has no effect"},
		{glb, "a.bvh", "", 1, `--clip, by index or name: 0 "walk", 1 "wave"`},
		{glb, "a.svg", "", 1, "--clip"},
		{glb, "a.bvh", "--clip wave", 0, ""},
		{fixture("bounce.gltf"), "a.bvh", "", 0, "morphs are left out"},
		{fixture("bounce.gltf"), "a.bvh", "", 0, "/materials/"},
		{writeScaledArm(t, "[1, 2, 3]"), "a.bvh", "", 0, `non-uniform scale of "stage"`},
	} {
		args := append([]string{"retime", c.input, "-o", filepath.Join(t.TempDir(), c.output)}, strings.Fields(c.flags)...)
		if code, stderr := taper(t, args...); code != c.code || !strings.Contains(stderr, c.want) || c.want == "" && stderr != "" {
			t.Errorf("taper %s: exit %d, %q; want exit %d, %q", strings.Join(args, " "), code, stderr, c.code, c.want)
		}
	}
}

package acceptance

import (
	"bytes"
	"encoding/base64"
	bytesorder "encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

type takeJob struct {
	Path  string    `json:"path"`
	Take  string    `json:"take"`
	Times []float64 `json:"times"`
}

type takeAnswer struct {
	Rate                 float64
	Bones, SkinnedMeshes int
	// Worlds has, for each time, the transform of each object and bone, in metres with y up.
	Worlds []map[string]affine
}

// playTakesInBlender gives all the jobs to one run of Blender.
func playTakesInBlender(t *testing.T, jobs []takeJob) (answers []takeAnswer) {
	t.Helper()
	blender, dir := needTool(t, "blender"), t.TempDir()
	asked, answered := filepath.Join(dir, "jobs.json"), filepath.Join(dir, "answers.json")
	writeFile(t, asked, must(json.Marshal(jobs)))
	out, err := exec.CommandContext(t.Context(), blender, "--background", "--factory-startup", "--python-exit-code", "1",
		"--python", filepath.Join("judges", "takes.py"), "--", asked, answered).CombinedOutput()
	if err == nil {
		err = json.Unmarshal(must(os.ReadFile(answered)), &answers)
	}
	if err != nil || len(answers) != len(jobs) {
		t.Fatalf("Blender answered %d of %d jobs: %v\n%s", len(answers), len(jobs), err, out)
	}
	return answers
}

// writeHardRig writes what a plain conversion to FBX gets wrong: a scaled joint, one
// that slides from its parent's tail, sparse turns through gimbal lock, and a second
// clip that leaves alone what the first one moves.
func writeHardRig(t *testing.T) string {
	t.Helper()
	data := must(bytesorder.Append(nil, bytesorder.LittleEndian, []float32{
		0, 1, 2,
		0, 0, 0, 1, 0.1, 0.7, 0.1, 0.7, 0.5, 0.5, -0.7, -0.1,
		0, 1, 0, 0.5, 1.5, 0, 1, 1, 1,
	}))
	path := filepath.Join(t.TempDir(), "hard.gltf")
	writeFile(t, path, fmt.Appendf(nil, `{"asset": {"version": "2.0"},
"nodes": [{"name": "root", "children": [1], "scale": [2, 2, 2]}, {"name": "hips", "children": [2], "translation": [0, 1, 0]},
	{"name": "say \"ah\"", "translation": [0.3, 0.2, 0], "rotation": [0.6, 0, 0, 0.8]}, {"name": "prop", "translation": [3, 0, 0]}],
"skins": [{"joints": [0, 1, 2]}],
"animations": [
	{"name": "slide", "samplers": [{"input": 0, "output": 1}, {"input": 0, "output": 2}], "channels": [{"sampler": 0, "target": {"node": 1, "path": "rotation"}},
		{"sampler": 1, "target": {"node": 1, "path": "translation"}}, {"sampler": 0, "target": {"node": 3, "path": "rotation"}}]},
	{"name": "snap", "samplers": [{"input": 0, "output": 1, "interpolation": "STEP"}], "channels": [{"sampler": 0, "target": {"node": 1, "path": "rotation"}}]}],
"accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "SCALAR", "min": [0], "max": [2]},
	{"bufferView": 0, "byteOffset": 12, "componentType": 5126, "count": 3, "type": "VEC4"},
	{"bufferView": 0, "byteOffset": 60, "componentType": 5126, "count": 3, "type": "VEC3"}],
"bufferViews": [{"buffer": 0, "byteLength": 96}],
"buffers": [{"byteLength": 96, "uri": "data:application/octet-stream;base64,%s"}]}`, base64.StdEncoding.EncodeToString(data)))
	return path
}

// checkBuiltPose compares the world transforms of the nodes that have a name to themselves.
// Those that were read are in metres, of which the source's unit is some number.
func checkBuiltPose(t *testing.T, read map[string]affine, source *document, c *clip, time, unit float64) {
	t.Helper()
	s := newStage(source.nodes, c)
	s.origins(time, time+1e-6, make([][3]float64, len(source.nodes)))
	uses := map[string]int{"RootNode": 1} // as FBX names the scene itself
	for _, n := range source.nodes {
		uses[n.name]++
	}
	var got, want [][3]float64
	for i, n := range source.nodes {
		if n.name == "" || len(n.name) > 63 || uses[n.name] > 1 {
			continue
		}
		world, found := read[n.name]
		if !found {
			t.Fatalf("there is no node %q", n.name)
		}
		truth := s.world[i]
		got, want = append(got, [3]float64{world[0][3] / unit, world[1][3] / unit, world[2][3] / unit}), append(want, [3]float64{truth[0][3], truth[1][3], truth[2][3]})
		for axis := range 3 {
			a, b := []float64{world[0][axis], world[1][axis], world[2][axis]}, []float64{truth[0][axis], truth[1][axis], truth[2][axis]}
			if size := math.Sqrt(dot(a, a) * dot(b, b)); dot(b, b) > 1e-12 && !(dot(a, b) > size*math.Cos(5e-3)) {
				t.Fatalf("at %g s, axis %d of %q is %v, want the direction of %v", time, axis, n.name, a, b)
			}
		}
	}
	if want != nil {
		checkPositions(t, fmt.Sprintf("at %g s", time), got, want, 1e-3)
	}
}

// builtUnit returns the metres in a unit of an FBX made from some source.
func builtUnit(source *document) float64 {
	if source.bvh != nil {
		return 0.01
	}
	return 1
}

// builtTake returns the name of a clip's take. A BVH's one clip is named for the file.
func builtTake(source *document, c *clip) string {
	if source.bvh != nil {
		return strings.TrimSuffix(filepath.Base(source.path), ".bvh")
	}
	return c.name
}

func TestBlenderPlaysConversionsToFBX(t *testing.T) {
	t.Parallel()
	needTool(t, "blender")
	bones := map[string]int{"walk.bvh": len(loadSource(t, fixture("walk.bvh")).nodes), "bounce.gltf": 0, "hard.gltf": 3, "arm.gltf": 2}
	paths := []string{fixture("walk.bvh"), fixture("walk.glb"), fixture("bounce.gltf"), writeHardRig(t), writeScaledArm(t, "[3, 3, 3]")}
	var jobs []takeJob
	var sources []*document
	var played []*clip
	for _, path := range paths {
		source, output := loadSource(t, path), converted(t, path, ".fbx")
		for _, c := range source.clips {
			job := takeJob{Path: output, Take: builtTake(source, c)}
			for _, share := range []float64{0, 0.013, 0.11, 0.25, 0.371, 0.49, 0.5, 0.63, 0.77, 0.905, 1} {
				job.Times = append(job.Times, share*c.duration())
			}
			jobs, sources, played = append(jobs, job), append(sources, source), append(played, c)
		}
	}
	for i, answer := range playTakesInBlender(t, jobs) {
		name := filepath.Base(sources[i].path)
		t.Run(name+"/"+jobs[i].Take, func(t *testing.T) {
			if want, known := bones[name]; known && answer.Bones != want {
				t.Errorf("%d bones, want %d", answer.Bones, want)
			}
			if bvh := sources[i].bvh; bvh != nil && math.Abs(answer.Rate-bvh.rate) > 1e-3 {
				t.Errorf("%g frames a second, want %g", answer.Rate, bvh.rate)
			}
			for k, time := range jobs[i].Times {
				checkBuiltPose(t, answer.Worlds[k], sources[i], played[i], time, builtUnit(sources[i]))
			}
		})
	}
}

func TestBlenderLoadsTheFBXFixture(t *testing.T) {
	t.Parallel()
	// Blender reads no text FBX. At frame 12 the shoulder has a key of 40 degrees.
	answer := playTakesInBlender(t, []takeJob{{must(filepath.Abs(fixture("wave.fbx"))), "wave", []float64{0.5}}})[0]
	if answer.Bones != 3 || answer.SkinnedMeshes != 1 || answer.Rate != 24 {
		t.Fatalf("%d bones and %d skinned meshes at %g fps, want 3 and 1 at 24", answer.Bones, answer.SkinnedMeshes, answer.Rate)
	}
	elbow := answer.Worlds[0]["Elbow"]
	sin, cos := math.Sincos(40 * math.Pi / 180)
	checkPositions(t, "the elbow", [][3]float64{{elbow[0][3], elbow[1][3], elbow[2][3]}}, [][3]float64{{0.3 * cos, 1 + 0.3*sin, 0}}, 1e-5)
}

func TestConversionsToFBXRepeatOnAnyNumberOfCores(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"walk.bvh", "walk.glb", "motion.svg"} {
		want, output := must(os.ReadFile(converted(t, fixture(name), ".fbx"))), filepath.Join(t.TempDir(), "alone.fbx")
		if code, stderr := taperWith(t, []string{"GOMAXPROCS=1"}, "retime", fixture(name), "-o", output); code != 0 {
			t.Fatal(stderr)
		}
		if !bytes.Equal(must(os.ReadFile(output)), want) || !bytes.HasPrefix(want, []byte("Kaydara FBX Binary")) {
			t.Errorf("%s gives another file on one core, or no binary FBX", name)
		}
	}
}

package acceptance

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

type blenderJob struct {
	Path  string    `json:"path"`
	Times []float64 `json:"times"`
}

type blenderAnswer struct {
	Armatures, SkinnedMeshes int
	// Heads has, for each time, the world position of each bone, with y up.
	Heads []map[string][3]float64
}

func TestBlenderImportsConversionsAsArmatures(t *testing.T) {
	eachCollection(t, func(t *testing.T, paths []string) {
		blender := needTool(t, "blender")
		var jobs []blenderJob
		var truths []*document
		var meshes []int
		add := func(path string, truth *document, skinnedMeshes int) {
			job := blenderJob{Path: path}
			for _, f := range someFrames(len(truth.bvh.frames)) {
				job.Times = append(job.Times, float64(f)/truth.bvh.rate)
			}
			jobs, truths, meshes = append(jobs, job), append(truths, truth), append(meshes, skinnedMeshes)
		}
		for _, path := range onlyBVH(paths) {
			add(converted(t, path, ".glb"), loadSource(t, path), 0)
		}
		add(converted(t, fixture("walk.bvh"), ".glb", "--stick-figure"), loadSource(t, fixture("walk.bvh")), 1)
		// Other tests tie these files to their sources; bounce.gltf has two roots.
		for _, name := range []string{"walk.glb", "bounce.gltf"} {
			path := converted(t, fixture(name), ".bvh", "--clip", "0")
			add(path, load(t, path), 0)
		}
		for i, answer := range askBlender(t, blender, jobs) {
			t.Run(filepath.Base(truths[i].path), func(t *testing.T) {
				if answer.Armatures != 1 || answer.SkinnedMeshes != meshes[i] {
					t.Fatalf("%d armatures and %d skinned meshes, want 1 and %d", answer.Armatures, answer.SkinnedMeshes, meshes[i])
				}
				for k, time := range jobs[i].Times {
					checkBones(t, answer.Heads[k], truths[i], time)
				}
			})
		}
	})
}

func checkBones(t *testing.T, heads map[string][3]float64, truth *document, time float64) {
	t.Helper()
	var got, want [][3]float64
	for n, p := range positionsAt(truth, 0, time) {
		if name := truth.nodes[n].name; name != "" {
			head, found := heads[name]
			if !found {
				t.Fatalf("there is no bone %q", name)
			}
			got, want = append(got, head), append(want, p)
		}
	}
	checkPositions(t, fmt.Sprintf("at %g s", time), got, want, 1e-3)
}

// askBlender gives all the jobs to one run of Blender.
func askBlender(t *testing.T, blender string, jobs []blenderJob) (answers []blenderAnswer) {
	t.Helper()
	dir := t.TempDir()
	asked, answered := filepath.Join(dir, "jobs.json"), filepath.Join(dir, "answers.json")
	writeFile(t, asked, must(json.Marshal(jobs)))
	out, err := exec.CommandContext(t.Context(), blender, "--background", "--factory-startup", "--python-exit-code", "1",
		"--python", filepath.Join("judges", "armatures.py"), "--", asked, answered).CombinedOutput()
	if err == nil {
		err = json.Unmarshal(must(os.ReadFile(answered)), &answers)
	}
	if err != nil || len(answers) != len(jobs) {
		t.Fatalf("Blender answered %d of %d jobs: %v\n%s", len(answers), len(jobs), err, out)
	}
	return answers
}

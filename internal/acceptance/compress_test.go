package acceptance

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// named returns the paths that have one of some names.
func named(paths []string, names ...string) []string {
	return slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !slices.Contains(names, filepath.Base(path)) })
}

// retimed runs taper retime into a new folder.
func retimed(t *testing.T, input, extension string, flags ...string) string {
	t.Helper()
	output := filepath.Join(t.TempDir(), "out"+extension)
	retime(t, input, output, flags...)
	return output
}

// unpacked reads files through meshoptimizer's decoder. Each must have something compressed.
func unpacked(t *testing.T, node string, paths []string) (docs []*document) {
	t.Helper()
	dir, jobs := t.TempDir(), make([]map[string]string, len(paths))
	for i, path := range paths {
		jobs[i] = map[string]string{"input": path, "output": filepath.Join(dir, fmt.Sprint(i, ".gltf"))}
	}
	for i, views := range consult[map[string]string, int](t, node, "meshopt-unpack.js", jobs) {
		if docs = append(docs, load(t, jobs[i]["output"])); views == 0 {
			t.Errorf("%s is not compressed", paths[i])
		}
	}
	return docs
}

// checkClose holds every channel to a tolerance of another's, on and between the keys of both.
func checkClose(want, got *document, tolerance float64) error {
	for i, c := range want.clips {
		for n, a := range c.channels {
			b := got.clips[i].channels[n]
			if a.interpolation != b.interpolation || a.width != b.width {
				return fmt.Errorf("clip %d, %s: it is %s of width %d", i, a.label, b.interpolation, b.width)
			}
			keys, allowance, x, y := sortedSet(slices.Concat(a.times, b.times)), a.allowance(tolerance), a.buffer(), b.buffer()
			for k, key := range keys {
				for _, at := range []float64{key, (key + keys[min(k+1, len(keys)-1)]) / 2} {
					if miss := a.distance(a.at(at, x), b.at(at, y)); !(miss <= allowance) {
						return fmt.Errorf("clip %d, %s: off by %.4g at %g s, allowed %.4g", i, a.label, miss, at, allowance)
					}
				}
			}
		}
	}
	return nil
}

func TestCompressKeepsToTheTolerance(t *testing.T) {
	eachCollection(t, func(t *testing.T, paths []string) {
		node := needJudges(t)
		inputs := named(paths, "walk.glb", "bounce.gltf", "walk.bvh", "AnimatedTriangle.gltf", "InterpolationTest.gltf",
			"AnimatedMorphCube.gltf", "AnimatedColorsCube.gltf", "CubeVisibility.gltf", "MeshoptCubeTest.gltf", "Fox.gltf")
		if slices.Contains(paths, fixture("walk.glb")) {
			embedded := filepath.Join(t.TempDir(), "embedded.gltf")
			uri := "data:application/octet-stream;base64," + base64.StdEncoding.EncodeToString(must(os.ReadFile(fixture("bounce.bin"))))
			writeFile(t, embedded, bytes.Replace(must(os.ReadFile(fixture("bounce.gltf"))), []byte("bounce.bin"), []byte(uri), 1))
			inputs = append(inputs, fixture("wave.fbx"), writeAwkwardGLB(t), embedded)
		}
		var outputs, labels []string
		var wants []*document
		for _, input := range inputs {
			for extension, timing := range map[string][]string{".gltf": {"--speed", "2"}, ".glb": {"--ease", "sine-in"}} {
				flags := append([]string{"--reduce", "--compress"}, timing...)
				outputs, labels = append(outputs, retimed(t, input, extension, flags...)), append(labels, fmt.Sprint(input, flags))
				exact := retimed(t, input, extension, append(timing, "--tolerance", "2e-5")...)
				if strings.Contains(input, "Meshopt") {
					wants = append(wants, unpacked(t, node, []string{exact})...)
				} else {
					wants = append(wants, load(t, exact))
				}
			}
		}
		docs, judged := unpacked(t, node, outputs), slices.Clone(outputs)
		var playbacks []playback
		var played []*document
		for i, doc := range docs {
			if err := checkClose(wants[i], doc, 1e-3+2e-5); err != nil {
				t.Errorf("%s: %v", labels[i], err)
			}
			if judged = append(judged, doc.path, wants[i].path); filepath.Ext(outputs[i]) == ".glb" {
				job := playbackOf(doc)
				job.Path = outputs[i]
				playbacks, played = append(playbacks, job), append(played, doc)
			}
		}
		// The validator cannot decode, so it sees each file both as written and unpacked.
		findings := consult[string, []finding](t, node, "validate.js", judged)
		for i, doc := range docs {
			at := len(docs) + 2*i
			if faults := newFindings(findings[at+1], slices.Concat(findings[i], findings[at]), doc.gltf); faults != nil {
				t.Errorf("%s: %d errors, the first: %+v", labels[i], len(faults), faults[0])
			}
		}
		for i, values := range consult[playback, [][][][]float64](t, node, "play.js", playbacks) {
			if err := checkPlayback(playbacks[i], values, played[i]); err != nil {
				t.Errorf("%s: %v", playbacks[i].Path, err)
			}
		}
	})
}

func TestCompressCountsWithinMaxError(t *testing.T) {
	type trial struct {
		bound  float64
		shared []string // the flags of the exact file too
		reduce bool
	}
	trials := map[string][]trial{
		"walk.glb": {{1e-3, nil, true}, {5e-5, nil, true}, {1e-2, []string{"--fps", "12", "--interp", "step"}, false}},
		"walk.bvh": {{1e-3, []string{"--unit-scale", "0.01", "--source-up", "z", "--stick-figure"}, true}},
		"Fox.gltf": {{0.1, nil, false}}, "AnimatedMorphCube.gltf": {{1e-2, nil, false}},
	}
	eachCollection(t, func(t *testing.T, paths []string) {
		node := needJudges(t)
		var jobs []map[string]string
		var checks []func(drifts []float64)
		for _, path := range paths {
			for _, trial := range trials[filepath.Base(path)] {
				output := filepath.Join(t.TempDir(), "out.glb")
				flags := append([]string{"--compress", "--max-error", fmt.Sprint(trial.bound), fmt.Sprint("--reduce=", trial.reduce)}, trial.shared...)
				var report struct {
					Clips []struct {
						MaxError float64 `json:"max_error"`
					}
				}
				line, err := exec.CommandContext(t.Context(), binary, append([]string{"retime", path, "-o", output, "--json"}, flags...)...).Output()
				succeed(t, err, json.Unmarshal(line, &report))
				jobs = append(jobs, map[string]string{"source": retimed(t, path, ".glb", trial.shared...), "result": output})
				checks = append(checks, func(drifts []float64) {
					for i, drift := range drifts {
						if said := report.Clips[i].MaxError; drift > said || said > trial.bound || drift < trial.bound/50 {
							t.Errorf("%s %q, clip %d: three.js strays by %g, and Taper says %g", path, flags, i, drift, said)
						}
					}
				})
			}
		}
		for i, drifts := range consult[map[string]string, []float64](t, node, "drift.js", jobs) {
			checks[i](drifts)
		}
	})
}

func TestCompressedClipsDoNotGrowOrDecay(t *testing.T) {
	eachCollection(t, func(t *testing.T, paths []string) {
		node, gltfpack := needJudges(t), needTool(t, "gltfpack")
		var files []string
		for _, path := range named(paths, "walk.glb", "bounce.gltf", "Fox.gltf", "maya_babylon_spellDisk.glb", "microsoft_emoji_heart.glb") {
			theirs := filepath.Join(t.TempDir(), filepath.Base(path)+".glb")
			succeed(t, exec.CommandContext(t.Context(), gltfpack, "-cc", "-i", path, "-o", theirs).Run())
			for _, packed := range []string{theirs, retimed(t, path, ".glb", "--reduce", "--compress")} {
				before, after := must(os.Stat(packed)).Size(), must(os.Stat(retimed(t, packed, ".glb", "--reduce"))).Size()
				if after > before {
					t.Errorf("%s, as %s: --reduce takes %d bytes to %d", path, filepath.Base(packed), before, after)
				}
				slow := retimed(t, packed, ".glb", "--speed", "0.5")
				files = append(files, packed, retimed(t, slow, ".glb", "--speed", "2", "--compress"))
			}
		}
		for pair := range slices.Chunk(unpacked(t, node, files), 2) {
			for i, c := range pair[0].clips {
				for n, want := range c.channels {
					if got := pair[1].clips[i].channels[n]; !slices.Equal(got.times, want.times) || !slices.Equal(got.values, want.values) {
						t.Fatalf("%s, clip %d: %s has changed on the way there and back", pair[0].path, i, want.label)
					}
				}
			}
		}
	})
}

func TestReduceDoesNotEnlargeWhatIsCompressed(t *testing.T) {
	eachCollection(t, func(t *testing.T, paths []string) {
		units := map[string][]string{"cmu_12_01_walk_mixed_eol.bvh": {"--unit-scale", "0.056444"}}
		for _, path := range named(paths, "walk.glb", "cmu_12_01_walk_mixed_eol.bvh", "fbx2gltf_RobotExpressive.glb") {
			for _, allowed := range []string{"--tolerance=0.001", "--max-error=1mm"} {
				flags := append([]string{"--compress", allowed}, units[filepath.Base(path)]...)
				whole := must(os.Stat(retimed(t, path, ".glb", flags...))).Size()
				if reduced := must(os.Stat(retimed(t, path, ".glb", append(flags, "--reduce")...))).Size(); reduced > whole {
					t.Errorf("%s %q: --reduce takes %d bytes to %d", path, flags, whole, reduced)
				}
			}
		}
	})
}

func TestCompressLeavesOtherClipsAlone(t *testing.T) {
	t.Parallel()
	node, source := needJudges(t), loadSource(t, fixture("walk.glb"))
	output := retimed(t, source.path, ".glb", "--split", "a=0:50%", "--split", "b=50%:100%", "--clip", "0")
	plain, got := load(t, output), unpacked(t, node, []string{retimed(t, output, ".glb", "--compress", "--clip", "b")})[0]
	succeed(t, checkClose(plain, got, 1e-3))
	for i, c := range plain.clips {
		if err := checkClipUntouched(c, got.clips[i]); (err != nil) != (c.name == "b") {
			t.Errorf("only b was to be rounded; clip %q: %v", c.name, err)
		}
	}
}

func TestCompressRefusesOtherFormats(t *testing.T) {
	t.Parallel()
	for _, extension := range []string{".bvh", ".fbx", ".svg", ".csv"} {
		output := filepath.Join(t.TempDir(), "out"+extension)
		code, stderr := taper(t, "retime", fixture("walk.bvh"), "--compress", "-o", output)
		if _, err := os.Stat(output); code == 0 || err == nil || !strings.Contains(stderr, "--compress is for glTF") {
			t.Errorf("%s: exit %d, %s", extension, code, stderr)
		}
	}
}

func TestCompressIsSmallerThanGltfpack(t *testing.T) {
	t.Parallel()
	node, files := needJudges(t), named(corpus(t), "microsoft_emoji_heart.glb", "maya_babylon_spellDisk.glb", "Fox.gltf")
	needTool(t, "gltfpack")
	watchProduct()
	type score struct{ Bytes, Error float64 }
	var rows []struct {
		File, Peer   string
		Theirs, Ours score
	}
	var messages bytes.Buffer
	cmd := exec.CommandContext(t.Context(), node, append([]string{filepath.Join("judges", "compare-reduction.js"), "--json", binary}, files...)...)
	cmd.Stderr = &messages
	if out, err := cmd.Output(); err != nil || json.Unmarshal(out, &rows) != nil || len(rows) != 6 {
		t.Fatalf("%d of 6 rows: %v\n%s", len(rows), err, &messages)
	}
	for _, r := range rows {
		if r.Ours.Bytes >= r.Theirs.Bytes || r.Ours.Error > r.Theirs.Error {
			t.Errorf("%s: Taper has %+v, and %s %+v", r.File, r.Ours, r.Peer, r.Theirs)
		}
	}
}

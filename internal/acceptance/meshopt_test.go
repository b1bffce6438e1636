package acceptance

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestGltfpackFilesRetimeAndStayCompressed(t *testing.T) {
	eachCollection(t, func(t *testing.T, paths []string) {
		node := needJudges(t)
		debian, npm := []string{needTool(t, "gltfpack")}, []string{node, filepath.Join("judges", "node_modules", "gltfpack", "cli.js")}
		var inputs []string
		for _, path := range paths {
			switch name := filepath.Base(path); name {
			case "MeshoptCubeTest.gltf":
				inputs = append(inputs, path)
			case "walk.glb", "bounce.gltf", "fbx2gltf_RobotExpressive.glb":
				dir := t.TempDir()
				for output, command := range map[string][]string{
					"system-c.glb": slices.Concat(debian, []string{"-c"}), "system-cc.gltf": slices.Concat(debian, []string{"-cc"}),
					"npm-c.gltf": slices.Concat(npm, []string{"-c"}), "npm-cc.glb": slices.Concat(npm, []string{"-cc"}),
					"npm-khr.glb": slices.Concat(npm, []string{"-cz"}), "npm-fallback.gltf": slices.Concat(npm, []string{"-cf", "-ce", "khr"}),
				} {
					output = filepath.Join(dir, strings.Split(name, ".")[0]+"-"+output)
					if out, err := exec.CommandContext(t.Context(), command[0], append(command[1:], "-i", path, "-o", output)...).CombinedOutput(); err != nil {
						t.Fatalf("%q on %s: %v\n%s", command, path, err, out)
					}
					inputs = append(inputs, output)
				}
			}
		}
		slices.Sort(inputs)
		checkCompressed(t, node, inputs)
	})
}

// checkCompressed retimes files, has meshoptimizer unpack both sides, and holds
// them to the promises, which include that each compressed mesh keeps its bytes.
func checkCompressed(t *testing.T, node string, inputs []string) {
	type unpacking struct {
		Input  string `json:"input"`
		Output string `json:"output"`
	}
	requests := []request{{speed: 1.5, trim: middle, extension: ".gltf"}, {shape: ease("sine-in"), reverse: true, extension: ".glb"}}
	var paths []string
	for _, input := range inputs {
		paths = append(paths, input)
		for _, r := range requests {
			paths = append(paths, filepath.Join(t.TempDir(), "out"+r.extension))
			retime(t, input, paths[len(paths)-1], r.flags()...)
		}
	}
	dir, jobs := t.TempDir(), make([]unpacking, len(paths))
	for i, path := range paths {
		jobs[i] = unpacking{path, filepath.Join(dir, fmt.Sprint(i, ".gltf"))}
	}
	compressed := consult[unpacking, int](t, node, "meshopt-unpack.js", jobs)
	findings := consult[string, []finding](t, node, "validate.js", paths)

	var playbacks []playback
	var played []*document
	for i := 0; i < len(paths); i += 1 + len(requests) {
		source := load(t, jobs[i].Output)
		if compressed[i] == 0 {
			t.Errorf("%s is not compressed", paths[i])
		}
		for k, r := range requests {
			at := i + 1 + k
			output := load(t, jobs[at].Output)
			if err := (outcome{request: r, source: source, output: output}).verdict(); err != nil {
				t.Errorf("taper retime %s %s\n%v", paths[i], r, err)
			}
			if faults := newFindings(findings[i], findings[at], output.gltf); faults != nil {
				t.Errorf("taper retime %s %s\n%d errors, the first: %+v", paths[i], r, len(faults), faults[0])
			}
			if r.extension == ".glb" {
				job := playbackOf(output)
				job.Path = paths[at]
				playbacks, played = append(playbacks, job), append(played, output)
			}
		}
	}
	for i, values := range consult[playback, [][][][]float64](t, node, "play.js", playbacks) {
		if err := checkPlayback(playbacks[i], values, played[i]); err != nil {
			t.Errorf("%s: %v", inputs[i], err)
		}
	}
}

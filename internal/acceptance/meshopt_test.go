package acceptance

import (
	endian "encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/internal/meshopt"
)

type streamJob struct {
	Data    []byte `json:"data"`
	Count   int    `json:"count"`
	Stride  int    `json:"stride"`
	Version int    `json:"version"`
	Level   int    `json:"level"`
	Filter  string `json:"filter"`
	Bits    int    `json:"bits"`
}

// wanderingWords makes columns that drift at different rates and in different
// bits, so that the encoder has a use for each of its widths and modes.
func wanderingWords(random *rand.Rand, count, words int) []byte {
	data := make([]byte, 4*count*words)
	for w := range words {
		value, step, shift := random.Uint32(), uint32(1)<<random.IntN(14), random.IntN(24)
		for i := range count {
			if value += (random.Uint32N(step) - step/2) << shift; random.IntN(60) == 0 && step > 1 {
				value = random.Uint32()
			}
			endian.LittleEndian.PutUint32(data[4*(i*words+w):], value)
		}
	}
	return data
}

// filterInput makes four floats an element, of the kind that a filter takes.
func filterInput(random *rand.Rand, filter string, count int) (data []byte) {
	for range count {
		v := []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
		switch filter {
		case "QUATERNION":
			normalise(v)
		case "OCTAHEDRAL":
			normalise(v[:3])
			v[3] = math.Copysign(1, v[3])
		case "COLOR":
			v = []float64{random.Float64(), random.Float64(), random.Float64(), random.Float64()}
		default:
			v = scaled(v, math.Pow(10, 6*random.NormFloat64()))
		}
		for _, x := range v {
			data = endian.LittleEndian.AppendUint32(data, math.Float32bits(float32(x)))
		}
	}
	return data
}

func TestMeshoptStreamsDecodeAsInMeshoptimizer(t *testing.T) {
	t.Parallel()
	node, random := needJudges(t), seeded()
	var jobs []streamJob
	for version := range 2 {
		for _, count := range []int{1, 15, 16, 17, 256, 257, 700} {
			for _, stride := range []int{4, 8, 12, 36, 256} {
				for level := range 4 {
					jobs = append(jobs, streamJob{wanderingWords(random, count, stride/4), count, stride, version, level, "NONE", 0})
				}
			}
		}
		for _, f := range []streamJob{
			{Filter: "QUATERNION", Stride: 8, Bits: 4}, {Filter: "QUATERNION", Stride: 8, Bits: 12}, {Filter: "QUATERNION", Stride: 8, Bits: 16},
			{Filter: "EXPONENTIAL", Stride: 16, Bits: 1}, {Filter: "EXPONENTIAL", Stride: 16, Bits: 16}, {Filter: "EXPONENTIAL", Stride: 16, Bits: 24},
			{Filter: "OCTAHEDRAL", Stride: 4, Bits: 8}, {Filter: "OCTAHEDRAL", Stride: 8, Bits: 12},
			{Filter: "COLOR", Stride: 4, Bits: 6}, {Filter: "COLOR", Stride: 4, Bits: 8}, {Filter: "COLOR", Stride: 8, Bits: 16},
		} {
			jobs = append(jobs, streamJob{filterInput(random, f.Filter, 500), 500, f.Stride, version, 2, f.Filter, f.Bits})
		}
	}
	for i, answer := range consult[streamJob, struct{ Stream, Decoded []byte }](t, node, "meshopt-streams.js", jobs) {
		job := jobs[i]
		got, err := meshopt.Decode(answer.Stream, job.Count, job.Stride, "ATTRIBUTES", job.Filter)
		if err == nil {
			err = compareDecoded(got, answer.Decoded, job)
		}
		if job.Data = nil; err != nil {
			t.Errorf("%+v: %v", job, err)
		}
	}
}

// compareDecoded wants the same bytes, but for the one unit in the last place that
// the specification leaves to the filters that round.
func compareDecoded(got, want []byte, job streamJob) error {
	kind, slack := 5121, 0.0
	if job.Filter != "NONE" && job.Filter != "EXPONENTIAL" {
		kind, slack = map[int]int{4: 5120, 8: 5122}[job.Stride], 1
	}
	if job.Filter == "COLOR" {
		kind++ // unsigned
	}
	if len(got) != len(want) {
		return fmt.Errorf("%d bytes, want %d", len(got), len(want))
	}
	for at := 0; at < len(want); at += componentSizes[kind] {
		a, _ := component(got[at:], kind)
		if b, _ := component(want[at:], kind); math.Abs(a-b) > slack {
			return fmt.Errorf("at byte %d: %g, want %g", at, a, b)
		}
	}
	return nil
}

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

package meshopt

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"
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
			le.PutUint32(data[4*(i*words+w):], value)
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
			floats.Scale(1/floats.Norm(v, 2), v)
		case "OCTAHEDRAL":
			floats.Scale(1/floats.Norm(v[:3], 2), v)
			v[3] = math.Copysign(1, v[3])
		case "COLOR":
			v = []float64{random.Float64(), random.Float64(), random.Float64(), random.Float64()}
		default:
			floats.Scale(math.Pow(10, 6*random.NormFloat64()), v)
		}
		for _, x := range v {
			data = le.AppendUint32(data, math.Float32bits(float32(x)))
		}
	}
	return data
}

func TestStreamsDecodeAsInMeshoptimizer(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 3))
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
	for i, answer := range askMeshoptimizer(t, jobs) {
		job := jobs[i]
		got, err := Decode(answer.Stream, job.Count, job.Stride, "ATTRIBUTES", job.Filter)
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
	if job.Filter == "NONE" || job.Filter == "EXPONENTIAL" {
		if !bytes.Equal(got, want) {
			return errors.New("the bytes differ")
		}
		return nil
	}
	size := job.Stride / 4
	for at := 0; at < len(want); at += size {
		off := int(int8(got[at] - want[at]))
		if size == 2 {
			off = int(int16(le.Uint16(got[at:]) - le.Uint16(want[at:])))
		}
		if off < -1 || off > 1 {
			return fmt.Errorf("the number at byte %d is off by %d", at, off)
		}
	}
	return nil
}

type streamAnswer struct{ Stream, Decoded []byte }

// askMeshoptimizer has the reference library encode and decode each job.
func askMeshoptimizer(t *testing.T, jobs []streamJob) (answers []streamAnswer) {
	t.Helper()
	judges := filepath.Join("..", "..", "..", "acceptance", "judges")
	node, err := exec.LookPath("node")
	if err == nil {
		_, err = os.Stat(filepath.Join(judges, "node_modules", "meshoptimizer"))
	}
	if err != nil && os.Getenv("TAPER_REQUIRE_ALL") == "1" {
		t.Fatalf("%v, and TAPER_REQUIRE_ALL=1 forbids skipping", err)
	} else if err != nil {
		t.Skipf(`needs Node.js and "npm install" in %s: %v`, judges, err)
	}
	input, err := json.Marshal(jobs)
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), node, filepath.Join(judges, "meshopt-streams.js"))
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), t.Output()
	output, err := cmd.Output()
	if err = errors.Join(err, json.Unmarshal(output, &answers)); err != nil || len(answers) != len(jobs) {
		t.Fatalf("%d answers to %d jobs: %v", len(answers), len(jobs), err)
	}
	return answers
}

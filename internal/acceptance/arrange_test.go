package acceptance

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// halves returns the flags that split the first clip into "one" and "two" at a key, or nil.
func halves(source *document) []string {
	if len(source.clips) == 0 || instantaneous(source) || len(source.clips[0].keyTimes()) < 3 {
		return nil
	}
	keys := source.clips[0].keyTimes()
	cut := keys[len(keys)/2]
	return []string{"--clip", "0", "--split", fmt.Sprintf("one=0:%.9f", cut), "--split", fmt.Sprintf("two=%.9f:100%%", cut)}
}

func checkSameMotion(t *testing.T, got, want *clip) {
	t.Helper()
	slack := 4 * timeSlack * want.duration()
	if math.Abs(got.duration()-want.duration()) > slack {
		t.Fatalf("it lasts %g s, want %g", got.duration(), want.duration())
	}
	for _, ch := range want.channels {
		if ch.node < 0 {
			continue
		}
		i := slices.IndexFunc(got.channels, func(c *channel) bool { return c.node == ch.node && c.property == ch.property })
		if i < 0 {
			t.Fatalf("%s is lost", ch.label)
		}
		for n := range 17 {
			at := want.duration() * (float64(n) + 0.37) / 17
			if miss := nearest(ch, got.channels[i].at(at, ch.buffer()), at-slack, at+slack); !(miss <= ch.allowance(1e-3)) {
				t.Fatalf("%s is off by %g at %g s", ch.label, miss, at)
			}
		}
	}
}

func TestSplitThenJoinGivesTheMotionBack(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		flags := halves(source)
		if flags == nil {
			t.Skip("there is nothing to split")
		}
		var joined string
		if source.bvh != nil {
			dir := t.TempDir()
			retime(t, source.path, dir+"/", flags...)
			joined = converted(t, filepath.Join(dir, "one.bvh"), ".bvh", "--add", filepath.Join(dir, "two.bvh"), "--join", "whole")
		} else {
			joined = converted(t, converted(t, source.path, ".glb", flags...), ".glb", "--clip", "one", "--clip", "two", "--join", "whole")
		}
		checkSameMotion(t, load(t, joined).clips[0], source.clips[0])
	})
}

func TestArrangedClipsAreValidAndPlayUnderTheirNames(t *testing.T) {
	eachCollection(t, func(t *testing.T, paths []string) {
		node := needJudges(t)
		var pairs []string
		var outputs []*document
		var jobs []playback
		for _, path := range paths {
			source := loadSource(t, path)
			if source.gltf == nil || halves(source) == nil {
				continue
			}
			arrange := func(input, names string, flags ...string) string {
				output := load(t, converted(t, input, ".glb", flags...))
				job := playbackOf(output)
				for i, name := range strings.Fields(names) {
					job.Clips[i].Name = name
				}
				pairs, outputs, jobs = append(pairs, path, output.path), append(outputs, output), append(jobs, job)
				return output.path
			}
			arrange(path, "") // as it is, to compare with
			split := arrange(path, "one two", halves(source)...)
			arrange(split, "whole", "--clip", "one", "--clip", "two", "--join", "whole", "--blend", "10%")
			arrange(split, "all", "--clip", "two", "--merge", "all", "--only")
			arrange(path, "new", "--clip", "0", "--rename", "0=new", "--only")
		}
		agrees := false
		found := consult[string, []finding](t, node, "validate.js", pairs)
		for i, values := range consult[playback, [][][][]float64](t, node, "play.js", jobs) {
			for _, f := range found[2*i+1] {
				if !slices.ContainsFunc(found[2*i], func(old finding) bool { return old.Code == f.Code }) {
					t.Errorf("%s, arrangement %d: %+v", pairs[2*i], i%5, f)
				}
			}
			// three.js strays on rotations that a source has rounded, and those are kept as they are.
			if err := checkPlayback(jobs[i], values, outputs[i]); i%5 == 0 {
				agrees = err == nil
			} else if err != nil && agrees {
				t.Errorf("%s, arrangement %d: %v", pairs[2*i], i%5, err)
			}
		}
	})
}

func TestDroppedClipsLeaveNoBytes(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		if source.gltf == nil || len(source.clips) < 2 {
			t.Skip("there is no clip to drop")
		}
		last := len(source.clips) - 1
		output := load(t, converted(t, source.path, ".glb", "--clip", fmt.Sprint(last), "--only"))
		if len(output.clips) != 1 {
			t.Fatalf("%d clips, want 1", len(output.clips))
		}
		checkSameMotion(t, output.clips[0], source.clips[last])
		rest := func(g *gltfFile) (size int) {
			for i := range g.Accessors {
				if g.Accessors[i].Count > 1 && !g.animationAccessors()[i] {
					size += g.Accessors[i].Count
				}
			}
			return size
		}
		if got, want := rest(output.gltf), rest(source.gltf); got > want {
			t.Errorf("accessors outside animations hold %d elements, want %d", got, want)
		}
	})
}

func TestAddedClipPlaysAndLeavesWithoutTrace(t *testing.T) {
	t.Parallel()
	walk := fixture("walk.glb")
	one := converted(t, walk, ".glb", "--clip", "0", "--only")
	other := converted(t, one, ".glb", "--rename", "0=other", "--speed", "0.7")
	both := load(t, converted(t, one, ".glb", "--add", other))
	checkSameMotion(t, both.clips[1], load(t, other).clips[0])
	back := load(t, converted(t, both.path, ".glb", "--clip", "0", "--only"))
	if !bytes.Equal(back.gltf.buffers[0], load(t, one).gltf.buffers[0]) {
		t.Error("the buffer is not as it was before the clip was added")
	}
}

func TestFirstChannelUnpacksAMatrixAndUndrivenWeightsRest(t *testing.T) {
	t.Parallel()
	write := func(name, node, animations string) string {
		var data []byte
		for _, x := range []float32{0, 1, 0, 0, 0, 1, 2, 3} {
			bits := math.Float32bits(x)
			data = append(data, byte(bits), byte(bits>>8), byte(bits>>16), byte(bits>>24))
		}
		path := filepath.Join(t.TempDir(), name)
		writeFile(t, path, fmt.Appendf(nil, `{"asset": {"version": "2.0"}, "nodes": [{"name": "Box", "mesh": 0%s}], "animations": [%s],
			"meshes": [{"weights": [0.25], "primitives": [{"attributes": {"POSITION": 1}, "targets": [{"POSITION": 1}]}]}],
			"accessors": [{"bufferView": 0, "componentType": 5126, "count": 2, "type": "SCALAR", "min": [0], "max": [1]},
				{"bufferView": 0, "byteOffset": 8, "componentType": 5126, "count": 2, "type": "VEC3"}],
			"bufferViews": [{"buffer": 0, "byteLength": 32}], "buffers": [{"byteLength": 32, "uri": "data:application/octet-stream;base64,%s"}]}`,
			node, animations, base64.StdEncoding.EncodeToString(data)))
		return path
	}
	const clip = `{"name": %q, "samplers": [{"input": 0, "output": %d}], "channels": [{"sampler": 0, "target": {"node": 0, "path": %q}}]}`
	box := write("box.gltf", `, "matrix": [2,0,0,0, 0,2,0,0, 0,0,2,0, 0,0,0,1]`, fmt.Sprintf(clip, "smile", 0, "weights"))
	slide := write("slide.gltf", `, "scale": [2,2,2]`, fmt.Sprintf(clip, "slide", 1, "translation"))
	output := load(t, converted(t, box, ".glb", "--add", slide, "--join", "both"))
	if n := output.gltf.Nodes[0]; n.Matrix != nil || !slices.Equal(n.Scale, []float64{2, 2, 2}) {
		t.Errorf("the node is %+v, want a scale of 2 and no matrix", n)
	}
	if weights := output.clips[0].channels[0]; weights.at(1.5, weights.buffer())[0] != 0.25 {
		t.Errorf("the weight rests at %v, want the mesh's 0.25", weights.at(1.5, weights.buffer()))
	}
	merged := load(t, converted(t, box, ".glb", "--add", slide, "--merge", "both"))
	if len(merged.clips) != 1 || len(merged.clips[0].channels) < 2 || merged.clips[0].duration() != 1 {
		t.Errorf("merging gave %+v, want one clip of 1 s with both channels", merged.clips)
	}
}

func TestExtensionsKeepTheirClips(t *testing.T) {
	t.Parallel()
	split := converted(t, fixture("walk.bvh"), ".gltf", "--split", "one=0:50%", "--split", "two=50%:100%")
	text := must(os.ReadFile(split))
	for member, want := range map[string]string{`"at": "/animations/1/name"`: "/animations/0/name", `"at": "/animations/0"`: "", `"clip": 1`: "", `"size": 1`: `"size"`} {
		input, output := filepath.Join(filepath.Dir(split), "held.gltf"), filepath.Join(t.TempDir(), "out.gltf")
		writeFile(t, input, bytes.Replace(text, []byte("{"), []byte(`{"extensions": {"ACME_player": {`+member+`}},`), 1))
		code, stderr := taper(t, "retime", input, "-o", output, "--clip", "two", "--only")
		if written, _ := os.ReadFile(output); want == "" && (code == 0 || !strings.Contains(stderr, "ACME_player")) || !bytes.Contains(written, []byte(want)) {
			t.Errorf("%s: exit %d, %s; want %q, or a refusal if that is empty", member, code, stderr, want)
		}
	}
}

func TestJoinedBVHGainsColumnsAndKeepsAnglesContinuous(t *testing.T) {
	t.Parallel()
	write := func(name, channels, rows string) string {
		path := filepath.Join(t.TempDir(), name)
		writeFile(t, path, []byte("HIERARCHY\nROOT A\n{\nOFFSET 0 0 0\nCHANNELS 3 Xposition Yposition Zposition\nJOINT B\n{\nOFFSET 0 1 0\nCHANNELS "+channels+
			"\nEnd Site\n{\nOFFSET 0 1 0\n}\n}\n}\nMOTION\nFrames: 3\nFrame Time: 0.1\n"+rows))
		return path
	}
	first := write("first.bvh", "1 Zrotation", "0 0 0 360\n0 0 0 440\n0 0 0 520\n")
	spin := load(t, converted(t, first, ".bvh", "--add", write("spin.bvh", "1 Zrotation", "0 0 0 160\n0 0 0 -120\n0 0 0 -40\n"), "--join", "all"))
	if len(spin.bvh.frames) != 5 {
		t.Fatalf("%d frames, want 5", len(spin.bvh.frames))
	}
	for k, frame := range spin.bvh.frames {
		if want := 360 + 80*float64(k); math.Abs(frame[3]-want) > 1e-3 {
			t.Errorf("frame %d has the angle %g, want %g", k, frame[3], want)
		}
	}
	nod := write("nod.bvh", "1 Xrotation", "0 0 0 0\n0 0 0 30\n0 0 0 60\n")
	output := load(t, converted(t, first, ".bvh", "--add", nod, "--clip", "nod", "--only"))
	checkPositions(t, "nod", positionsAt(output, 0, 0.2), positionsAt(load(t, nod), 0, 0.2), 1e-4)
}

func TestBlenderListsAndPlaysArrangedClips(t *testing.T) {
	t.Parallel()
	blender, dir, walk := needTool(t, "blender"), t.TempDir(), fixture("walk.glb")
	split := converted(t, walk, ".glb", append(halves(load(t, walk)), "--only")...)
	paths := []string{split, converted(t, split, ".glb", "--join", "whole"), converted(t, split, ".glb", "--rename", "one=first")}
	want := []map[string]bool{{"one": true, "two": true}, {"whole": true}, {"first": true, "two": true}}
	asked, answered := filepath.Join(dir, "paths.json"), filepath.Join(dir, "answers.json")
	writeFile(t, asked, must(json.Marshal(paths)))
	out, err := exec.CommandContext(t.Context(), blender, "--background", "--factory-startup", "--python-exit-code", "1",
		"--python", filepath.Join("judges", "clips.py"), "--", asked, answered).CombinedOutput()
	var got []map[string]bool
	if err == nil {
		err = json.Unmarshal(must(os.ReadFile(answered)), &got)
	}
	if err != nil || !slices.EqualFunc(got, want, maps.Equal) {
		t.Fatalf("Blender has %v, want %v: %v\n%s", got, want, err, out)
	}
}

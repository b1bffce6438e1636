package acceptance

import (
	"bytes"
	"cmp"
	"encoding/base64"
	endian "encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

// slideJSON is a node that slides and turns. Its samplers differ in length.
const slideJSON = `{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
"nodes": [{"name": "box", "extras": {"id": 123456789012345678901234567890, "tiny": 1.50e-400}}],
"animations": [{"name": "slide", "samplers": [{"input": 0, "output": 1}, {"input": 2, "output": 3}],
 "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}, {"sampler": 1, "target": {"node": 0, "path": "rotation"}}]}],
"accessors": [
 {"bufferView": 0, "componentType": 5126, "count": 4, "type": "SCALAR", "min": [0], "max": [3]},
 {"bufferView": 1, "componentType": 5126, "count": 4, "type": "VEC3"},
 {"bufferView": 2, "componentType": 5126, "count": 2, "type": "SCALAR", "min": [0], "max": [2]},
 {"bufferView": 3, "componentType": 5126, "count": 2, "type": "VEC4"}],
"bufferViews": [{"buffer": 0, "byteLength": 16}, {"buffer": 0, "byteOffset": 16, "byteLength": 48},
 {"buffer": 0, "byteOffset": 64, "byteLength": 8}, {"buffer": 0, "byteOffset": 72, "byteLength": 32}],
"buffers": [{"uri": "slide.bin", "byteLength": 104}]}`

// Where each list starts among the slide's numbers.
const slideTimes, slidePlaces, turnTimes, turnValues = 0, 4, 16, 18

// A slide is slideJSON and its buffer, with some changes.
type slide struct {
	swaps   []string          // pairs of old and new JSON
	numbers map[int][]float32 // to write over the buffer, or after it
	sidecar string            // the buffer's path, if not slide.bin
	name    string            // the file's, if not slide.gltf
	wrap    func(text, bin []byte) []byte
}

func (s slide) parts() (text, bin []byte) {
	numbers := []float32{0, 1, 2, 3, 0, 0, 0, 1, 0, 0, 1, 2, 0, 1, 2, 4, 0, 2, 0, 0, 0, 1, 0, 0.6, 0, 0.8}
	for at, run := range s.numbers {
		numbers = append(numbers, make([]float32, max(0, at+len(run)-len(numbers)))...)
		copy(numbers[at:], run)
	}
	json := slideJSON
	for pair := range slices.Chunk(s.swaps, 2) {
		if !strings.Contains(json, pair[0]) {
			panic("the slide has no " + pair[0])
		}
		json = strings.ReplaceAll(json, pair[0], pair[1])
	}
	return []byte(json), must(endian.Append(nil, endian.LittleEndian, numbers))
}

func (s slide) write(t *testing.T, dir string) (path string) {
	t.Helper()
	text, bin := s.parts()
	if s.wrap != nil {
		text = s.wrap(text, bin)
	}
	path = filepath.Join(dir, cmp.Or(s.name, "slide.gltf"))
	writeDeep(t, path, text)
	writeDeep(t, filepath.Join(dir, cmp.Or(s.sidecar, "slide.bin")), bin)
	return path
}

func writeDeep(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	writeFile(t, path, data)
}

func slideWith(swaps ...string) slide { return slide{swaps: swaps} }

func slideHolding(at int, numbers ...float32) slide {
	return slide{numbers: map[int][]float32{at: numbers}}
}

func slideAt(uri, path string) slide { return slide{swaps: []string{"slide.bin", uri}, sidecar: path} }

func slideShowing(uri string) slide {
	return slideWith(`"scenes"`, `"images": [{"uri": "`+uri+`"}], "scenes"`)
}

func slideAsGLB(text, bin []byte) []byte {
	text = bytes.Replace(text, []byte(`"uri": "slide.bin", `), nil, 1)
	text = append(text, "   "[:-len(text)&3]...)
	words := func(w ...uint32) []byte { return must(endian.Append(nil, endian.LittleEndian, w)) }
	return slices.Concat([]byte("glTF"), words(2, uint32(28+len(text)+len(bin)), uint32(len(text)), chunkJSON), text, words(uint32(len(bin)), chunkBIN), bin)
}

// checkSlides wants the clean slide's motion, at some speed.
func checkSlides(t *testing.T, path string, speed float64) {
	t.Helper()
	doc := load(t, path)
	if err := checkSamplersValid(doc); err != nil {
		t.Fatal(err)
	}
	place, turn := doc.clips[0].channels[0], doc.clips[0].channels[1]
	for s := 0.0; s <= 3; s += 0.25 {
		half := min(s/2, 1) * math.Asin(0.6)
		want := []float64{min(s, 1), 2 * min(max(s-1, 0), 1), 4 * max(s-2, 0), 0, math.Sin(half), 0, math.Cos(half)}
		if got := append(place.at(s/speed, place.buffer()), turn.at(s/speed, turn.buffer())...); largestGap(got, want) > 1e-5 {
			t.Fatalf("%s at %g s has the pose %.6g, want %.6g", path, s/speed, got, want)
		}
	}
	if q := turn.key(1); math.Abs(dot(q, q)-1) > 1e-6 {
		t.Errorf("the rotation %g is not of unit length", q)
	}
	if !bytes.Contains(doc.files[path], []byte("123456789012345678901234567890")) || !bytes.Contains(doc.files[path], []byte("1.50e-400")) {
		t.Error("the numbers in extras changed")
	}
}

// says runs taper retime and wants an exit code and some words, or silence for none.
func says(t *testing.T, code int, words string, args ...string) {
	t.Helper()
	if got, stderr := taper(t, append([]string{"retime"}, args...)...); got != code || !strings.Contains(stderr, words) || words == "" && stderr != "" {
		t.Fatalf("taper retime %q: exit %d with %q, want exit %d with %q", args, got, stderr, code, words)
	}
}

func retimeInPlace(t *testing.T, path, speed string) {
	t.Helper()
	if code, stderr := taper(t, "retime", path, "--in-place", "--speed", speed); code != 0 {
		t.Fatalf("exit %d\n%s", code, stderr)
	}
}

func TestFlawedGLTFMovesAsTheCleanOne(t *testing.T) {
	t.Parallel()
	mark := func(text, _ []byte) []byte { return append([]byte("\ufeff"), text...) }
	for name, c := range map[string]struct {
		slide
		warning string
	}{
		"clean":               {},
		"negative times":      {slide{numbers: map[int][]float32{slideTimes: {-1, 0, 1, 2}, turnTimes: {-1, 1}}}, "shifted to start at 0"},
		"wrong bounds":        {slideWith(`"max": [3]`, `"max": [30]`), "wrong min, max"},
		"no bounds":           {slideWith(`, "min": [0], "max": [3]`, ""), "wrong min, max"},
		"long rotations":      {slideHolding(turnValues, 0, 0, 0, 2, 0, 3, 0, 4), "not of unit length"},
		"needless stride":     {slideWith(`"byteLength": 48`, `"byteLength": 48, "byteStride": 12`), "stride"},
		"null members":        {slideWith(`"output": 1`, `"output": 1, "interpolation": null`), ""},
		"lower case":          {slideWith(`"output": 1`, `"output": 1, "interpolation": "linear"`), ""},
		"percent-encoded":     {slideAt("my%20caf%C3%A9.bin", "my café.bin"), ""},
		"not encoded":         {slideAt("100% café #1.bin", "100% café #1.bin"), ""},
		"looks encoded":       {slideAt("a%20b.bin", "a%20b.bin"), ""},
		"backslashes":         {slideAt(`.\\data\\slide.bin`, "data/slide.bin"), ""},
		"byte-order mark":     {slide{wrap: mark}, ""},
		"Windows-1252":        {slideWith("box", "bo\xeete"), "Windows-1252"},
		"JSON named .glb":     {slide{name: "slide.glb"}, ""},
		"GLB named .gltf":     {slide{wrap: slideAsGLB}, ""},
		"GLB with a mark":     {slide{wrap: func(text, bin []byte) []byte { return slideAsGLB(mark(text, nil), bin) }}, ""},
		"bytes after the GLB": {slide{wrap: func(text, bin []byte) []byte { return append(slideAsGLB(text, bin), "signature"...) }}, "9 bytes after"},
		"wrong length in GLB": {slide{wrap: func(text, bin []byte) []byte { return slices.Replace(slideAsGLB(text, bin), 8, 12, 12, 0, 0, 0) }}, "length of 12"},
		"UTF-16": {slide{wrap: func(text, _ []byte) []byte {
			return must(endian.Append(nil, endian.LittleEndian, utf16.Encode([]rune("\ufeff"+string(text)))))
		}}, ""},
		"wrapped base64": {slide{wrap: func(text, bin []byte) []byte {
			return bytes.Replace(text, []byte("slide.bin"), []byte("data:application/gltf-buffer;base64,\\r\\n"+base64.StdEncoding.EncodeToString(bin)), 1)
		}}, ""},
		"interleaved": {slide{
			numbers: map[int][]float32{26: {0, 0, 0, 0, 1, 1, 0, 0, 2, 1, 2, 0, 3, 1, 2, 4}},
			swaps: []string{`104`, `168`, `"byteLength": 16}`, `"byteOffset": 104, "byteLength": 64, "byteStride": 16}`,
				`"bufferView": 1,`, `"bufferView": 0, "byteOffset": 4,`},
		}, "stride"},
		"repeated last key": {slide{
			numbers: map[int][]float32{26: {0, 2, 2, 0, 0, 0, 1, 0, 0.6, 0, 0.8, 0, 0.6, 0, 0.8}},
			swaps:   []string{`104`, `164`, `"count": 2`, `"count": 3`, `64, "byteLength": 8`, `104, "byteLength": 12`, `72, "byteLength": 32`, `116, "byteLength": 48`},
		}, "key times repeat"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			input := c.write(t, t.TempDir())
			for _, output := range []string{"out.gltf", "out.glb"} {
				output = filepath.Join(t.TempDir(), output)
				says(t, 0, c.warning, input, "-o", output, "--speed", "2")
				checkSlides(t, output, 2)
				// A repair that is announced is made, even with nothing to retime.
				says(t, 0, c.warning, input, "-o", output)
				checkSlides(t, output, 1)
			}
			retimeInPlace(t, input, "2")
			checkSlides(t, input, 2)
		})
	}
}

func TestKeysAtOneTimeKeepTheirJump(t *testing.T) {
	t.Parallel()
	for _, second := range []float32{1, math.Nextafter32(1, 2), math.Nextafter32(1, 0)} {
		input := slideHolding(slideTimes, 0, 1, second, 3).write(t, t.TempDir())
		for _, c := range []struct {
			flags               []string
			before, after, jump float64
		}{
			{[]string{"--speed", "3"}, 0, 2, 1.0 / 3},
			{[]string{"--reverse"}, 2, 0, 2},
			{[]string{"--ease", "quad-in"}, 0, 2, math.Sqrt(3)},
		} {
			output := filepath.Join(t.TempDir(), "out.glb")
			retime(t, input, output, c.flags...)
			doc := load(t, output)
			ch := doc.clips[0].channels[0]
			before, after := ch.at(c.jump-1e-5, ch.buffer())[1], ch.at(c.jump+1e-5, ch.buffer())[1]
			if err := checkSamplersValid(doc); err != nil || math.Abs(before-c.before) > 1e-3 || math.Abs(after-c.after) > 1e-3 {
				t.Errorf("keys at 1 and %v, %q: y jumps from %g to %g, want %g to %g (error: %v)", second, c.flags, before, after, c.before, c.after, err)
			}
		}
	}
}

func TestWhatIsMissingIsSaidAndTheRestIsWritten(t *testing.T) {
	t.Parallel()
	output := filepath.Join(t.TempDir(), "out.glb")
	input := slideShowing("wood.png").write(t, t.TempDir())
	says(t, 0, "wood.png: no such file", input, "-o", output, "--speed", "2")
	writeFile(t, filepath.Join(filepath.Dir(output), "wood.png"), []byte("found later"))
	checkSlides(t, output, 2)

	says(t, 0, "no animation", slideWith(`"animations"`, `"extras"`).write(t, t.TempDir()), "-o", output, "--speed", "2")
	if doc := load(t, output); len(doc.clips) != 0 || doc.nodes[0].name != "box" {
		t.Errorf("the still has %d clips and the nodes %v", len(doc.clips), doc.nodes)
	}
}

const lfsPointer = "version https://git-lfs.github.com/spec/v1\noid sha256:" +
	"0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef\nsize 104\n"

func TestWhatHasNoClearMeaningIsRefusedByName(t *testing.T) {
	t.Parallel()
	only := func(content string) slide { return slide{wrap: func(_, _ []byte) []byte { return []byte(content) }} }
	for i, c := range []struct {
		slide
		words string
	}{
		{only(""), "the file is empty"},
		{only(lfsPointer), "git lfs pull"},
		{only("Kaydara FBX Binary  \x00\x1a\x00"), "cut short"},
		{only("; FBX 7.4.0 project file\n"), "cut short"},
		{only("BLENDER-v304"), "in Blender, export it as glTF"},
		{only("\x28\xb5\x2f\xfd\x00"), ".blend"},
		{only("PK\x03\x04\x14\x00"), "ZIP archive; unpack it"},
		{only("<!DOCTYPE html>\n<html><body><svg></svg></body></html>"), "web page"},
		{only(`{"name": "a package"}`), "not glTF"},
		{only(`{"asset": {"version": "1.0"}, "nodes": {}}`), "glTF 1.0"},
		{only("glTF\x01\x00\x00\x00\x16\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00{}"), "glTF 1.0"},
		{slideHolding(slideTimes, 0, 2, 1, 3), `channel 0 (translation of "box"): key 2, at 1 s, comes after one at 2 s`},
		{slideHolding(slideTimes+1, float32(math.NaN())), "the time of key 1 is NaN"},
		{slideHolding(slidePlaces+3, float32(math.Inf(1))), "key 1 has the value +Inf"},
		{slideHolding(turnValues, 0, 0, 0, 0), "key 0 is all zeros"},
		{slideWith(`4, "type": "VEC3"`, `3, "type": "VEC3"`), "4 key times but 3 values"},
		{slideWith(`"output": 1`, `"output": 1, "interpolation": "BEZIER"`), `"BEZIER", is not LINEAR`},
		{slideWith(`"output": 1`, `"output": 9`), "accessor 9 does not exist"},
		{slideWith(`"node": 0`, `"node": 5`), "its node, 5, does not exist"},
		{slideWith(`"max": [3]`, `"max": [NaN]`), "slide.gltf:6: broken JSON"},
		{slideWith(`104`, `204`), "has 104; the file may be cut short"},
		{slideWith("slide.bin", "gone.bin"), "gone.bin: no such file"},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			says(t, 1, c.words, c.write(t, t.TempDir()), "-o", filepath.Join(t.TempDir(), "out.glb"), "--speed", "2")
		})
	}
	t.Run("a pointer longer than its buffer", func(t *testing.T) {
		dir := t.TempDir()
		input := slide{}.write(t, dir)
		writeFile(t, filepath.Join(dir, "slide.bin"), []byte(lfsPointer))
		says(t, 1, "slide.bin is a Git LFS pointer", input, "-o", filepath.Join(dir, "out.glb"))
	})
}

package acceptance

import (
	"bytes"
	endian "encoding/binary"
	"fmt"
	"path/filepath"
	"testing"
)

// awkwardJSON has what the corpus lacks: a scaled parent, a pause, a strided
// sampler, an unused one, animation that shares a view with foreign data, an
// unknown extension that holds indices, and numbers that float64 would round.
const awkwardJSON = `{
"asset": {"version": "2.0", "extras": {"id": 9007199254740993, "written": 1.50}},
"extensionsUsed": ["ACME_unknown"],
"extensions": {"ACME_unknown": {"table": 4, "blob": 2}},
"scenes": [{"nodes": [0, 2]}],
"nodes": [
 {"name": "parent", "scale": [3, 1, 0.5], "children": [1]},
 {"name": "child"},
 {"name": "hidden", "scale": [0, 0, 0]}],
"animations": [{"name": "move", "extras": {"take": 3},
 "channels": [{"sampler": 0, "target": {"node": 1, "path": "translation"}, "extras": "kept"},
  {"sampler": 1, "target": {"node": 0, "path": "rotation"}}],
 "samplers": [{"input": 0, "output": 1}, {"input": 0, "output": 2}, {"input": 0, "output": 3, "interpolation": "STEP"}]}],
"accessors": [
 {"bufferView": 0, "componentType": 5126, "count": 4, "type": "SCALAR", "min": [0], "max": [3]},
 {"bufferView": 1, "componentType": 5126, "count": 4, "type": "VEC3"},
 {"bufferView": 1, "byteOffset": 12, "componentType": 5126, "count": 4, "type": "VEC4"},
 {"bufferView": 0, "byteOffset": 16, "componentType": 5126, "count": 4, "type": "SCALAR"},
 {"bufferView": 0, "byteOffset": 32, "componentType": 5126, "count": 2, "type": "SCALAR"}],
"bufferViews": [
 {"buffer": 0, "byteLength": 40},
 {"buffer": 0, "byteOffset": 40, "byteLength": 112, "byteStride": 28},
 {"buffer": 0, "byteOffset": 152, "byteLength": 8}],
"buffers": [{%s"byteLength": 160}]}`

func awkwardBuffer() []byte {
	return must(endian.Append(nil, endian.LittleEndian, []float32{
		0, 1, 2, 3, // times
		5, 6, 7, 8, // the unused sampler
		41, 42, // the extension's table
		0, 0, 0, 0, 0, 0, 1, // translation and rotation, interleaved
		1, 2, 0, 0, 0.6, 0, 0.8,
		1, 2, 0, 0, 0.6, 0, 0.8,
		1, 2, 4, 0.8, 0, 0, -0.6,
		43, 44, // the extension's blob
	}))
}

func writeAwkwardGLTF(t *testing.T) string {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "awkward data.bin"), awkwardBuffer())
	path := filepath.Join(dir, "awkward.gltf")
	writeFile(t, path, fmt.Appendf(nil, awkwardJSON, `"uri": "awkward%20data.bin", `))
	return path
}

func writeAwkwardGLB(t *testing.T) string {
	chunk := func(kind uint32, data []byte) []byte {
		data = append(data, bytes.Repeat([]byte(" "), -len(data)&3)...)
		return append(must(endian.Append(nil, endian.LittleEndian, []uint32{uint32(len(data)), kind})), data...)
	}
	body := bytes.Join([][]byte{
		chunk(chunkJSON, fmt.Appendf(nil, awkwardJSON, "")),
		chunk(chunkBIN, awkwardBuffer()),
		chunk(0x454d4341, []byte("a chunk of someone else's")),
	}, nil)
	header := must(endian.Append([]byte("glTF"), endian.LittleEndian, []uint32{2, uint32(12 + len(body))}))
	path := filepath.Join(t.TempDir(), "awkward.glb")
	writeFile(t, path, append(header, body...))
	return path
}

func TestAwkwardFiles(t *testing.T) {
	t.Parallel()
	for _, path := range []string{writeAwkwardGLTF(t), writeAwkwardGLB(t)} {
		t.Run(filepath.Base(path), func(t *testing.T) {
			accept(t, load(t, path),
				request{},
				request{speed: 3},
				request{trim: middle, reverse: true},
				request{shape: ease("circ-in")},
				request{along: "node:child", shape: profile(0, 1, 0), tolerance: fineTolerance},
				request{along: "each", reverse: true, tolerance: fineTolerance},
				request{fps: 24},
				request{reduce: true},
			)
		})
	}
}

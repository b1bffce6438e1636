package main

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"slices"
)

const (
	unsignedByte  = 5121
	unsignedShort = 5123
	float         = 5126

	noTarget     = 0
	vertexTarget = 34962
	indexTarget  = 34963

	gltfDecimals = 6
)

var widths = map[string]int{"SCALAR": 1, "VEC3": 3, "VEC4": 4, "MAT4": 16}

// An object is written with its keys sorted, so its bytes are stable.
type object = map[string]any

// An asset is a glTF document with one buffer.
type asset struct {
	root object
	bin  []byte
}

func newAsset(rootNodes ...int) *asset {
	return &asset{root: object{
		"asset":  object{"version": "2.0", "generator": "Taper mktestdata"},
		"scene":  0,
		"scenes": []object{{"nodes": rootNodes}},
	}}
}

// add appends to a top-level array and returns the new index.
func (a *asset) add(array string, item object) int {
	items, _ := a.root[array].([]object)
	a.root[array] = append(items, item)
	return len(items)
}

// accessor stores data in a view of its own and points fields at it.
func (a *asset) accessor(fields object, target int, data []byte) int {
	view := object{"buffer": 0, "byteOffset": len(a.bin), "byteLength": len(data)}
	if target != noTarget {
		view["target"] = target
	}
	a.bin = pad(append(a.bin, data...), 0)
	fields["bufferView"] = a.add("bufferViews", view)
	return a.add("accessors", fields)
}

// floats stores values as they are; see rounded.
func (a *asset) floats(kind string, target int, values []float32) int {
	width := widths[kind]
	low, high := slices.Clone(values[:width]), slices.Clone(values[:width])
	var data []byte
	for i, v := range values {
		low[i%width], high[i%width] = min(low[i%width], v), max(high[i%width], v)
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(v))
	}
	fields := object{"type": kind, "componentType": float, "count": len(values) / width}
	if width <= 3 {
		fields["min"], fields["max"] = low, high
	}
	return a.accessor(fields, target, data)
}

// times stores key times unrounded, so that a key sits on its frame. Each must
// be a constant or come from a single operation, which no platform can fuse.
func (a *asset) times(seconds []float64) int {
	values := make([]float32, len(seconds))
	for i, t := range seconds {
		values[i] = float32(t)
	}
	return a.floats("SCALAR", noTarget, values)
}

func (a *asset) vertexVectors(vectors []vec) int {
	var values []float64
	for _, v := range vectors {
		values = append(values, v[:]...)
	}
	return a.floats("VEC3", vertexTarget, rounded(values...))
}

// primitive stores a mesh. The caller may add to the attributes it returns.
func (a *asset) primitive(m mesh, normals []vec, material int) (primitive, attributes object) {
	var data []byte
	for _, i := range m.indices {
		data = binary.LittleEndian.AppendUint16(data, uint16(i))
	}
	attributes = object{"POSITION": a.vertexVectors(m.positions), "NORMAL": a.vertexVectors(normals)}
	indices := a.accessor(object{"type": "SCALAR", "componentType": unsignedShort, "count": len(m.indices)}, indexTarget, data)
	return object{"attributes": attributes, "indices": indices, "material": material}, attributes
}

// material adds a matt material of a linear RGB colour.
func (a *asset) material(name string, colour vec) int {
	return a.add("materials", object{"name": name, "pbrMetallicRoughness": object{
		"baseColorFactor": append(colour[:], 1),
		"metallicFactor":  0,
		"roughnessFactor": 0.8,
	}})
}

// A channel has a sampler to itself.
type channel struct {
	target        object
	interpolation string
	times         int // an accessor
	kind          string
	values        []float64
}

func nodeTarget(node int, path string) object { return object{"node": node, "path": path} }

// clip adds an animation and returns it.
func (a *asset) clip(name string, channels ...channel) object {
	var samplers, links []object
	for i, c := range channels {
		output := a.floats(c.kind, noTarget, rounded(c.values...))
		samplers = append(samplers, object{"input": c.times, "interpolation": c.interpolation, "output": output})
		links = append(links, object{"sampler": i, "target": c.target})
	}
	clip := object{"name": name, "samplers": samplers, "channels": links}
	a.add("animations", clip)
	return clip
}

// gltf returns the JSON of an asset whose buffer is kept at uri.
func (a *asset) gltf(uri string) ([]byte, error) {
	a.root["buffers"] = []object{{"byteLength": len(a.bin), "uri": uri}}
	text, err := json.MarshalIndent(a.root, "", "  ")
	return append(text, '\n'), err
}

func (a *asset) glb() ([]byte, error) {
	a.root["buffers"] = []object{{"byteLength": len(a.bin)}}
	text, err := json.Marshal(a.root)
	if err != nil {
		return nil, err
	}
	chunks := slices.Concat(chunk("JSON", pad(text, ' ')), chunk("BIN\x00", a.bin))
	const version, headerSize = 2, 12
	return slices.Concat([]byte("glTF"), word(version), word(headerSize+len(chunks)), chunks), nil
}

func chunk(kind string, data []byte) []byte {
	return slices.Concat(word(len(data)), []byte(kind), data)
}

func word(n int) []byte { return binary.LittleEndian.AppendUint32(nil, uint32(n)) }

func pad(data []byte, filler byte) []byte {
	for len(data)%4 != 0 {
		data = append(data, filler)
	}
	return data
}

func rounded(values ...float64) []float32 {
	out := make([]float32, len(values))
	for i, v := range values {
		out[i] = float32(round(v, gltfDecimals))
	}
	return out
}

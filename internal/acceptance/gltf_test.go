package acceptance

import (
	"bytes"
	"encoding/base64"
	endian "encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

const (
	chunkJSON = 0x4e4f534a
	chunkBIN  = 0x004e4942
	typeFloat = 5126
)

// A gltfFile is a glTF asset, with its JSON both parsed and as written.
type gltfFile struct {
	Accessors   []accessor
	BufferViews []bufferView
	Buffers     []struct {
		URI        string
		ByteLength int
	}
	Images []struct {
		URI        string
		BufferView *int
	}
	Animations []animation
	Nodes      []struct {
		Name                                 string
		Children                             []int
		Translation, Rotation, Scale, Matrix []float64
	}
	Extensions struct {
		VRMA struct {
			Expressions map[string]map[string]struct{ Node int }
			LookAt      *struct{ Node int }
		} `json:"VRMC_vrm_animation"`
	}

	members     map[string]json.RawMessage
	buffers     [][]byte
	images      [][]byte
	extraChunks []byte
}

type location struct{ BufferView, ByteOffset, ComponentType int }

type accessor struct {
	BufferView                       *int
	ByteOffset, ComponentType, Count int
	Type                             string
	Normalized                       bool
	Min, Max                         []float64
	Sparse                           *struct {
		Count           int
		Indices, Values location
	}
}

type byteRange struct{ Buffer, ByteOffset, ByteLength int }

type bufferView struct {
	byteRange
	ByteStride int
	Extensions map[string]byteRange // meshopt keeps the compressed bytes here
}

type animation struct {
	Name     string
	Samplers []sampler
	Channels []struct {
		Sampler int
		Target  struct {
			Node       int
			Path       string
			Extensions map[string]struct{ Pointer string }
		}
	}
}

type sampler struct {
	Input, Output int
	Interpolation string
}

var (
	componentSizes = map[int]int{5120: 1, 5121: 1, 5122: 2, 5123: 2, 5125: 4, typeFloat: 4}
	typeWidths     = map[string]int{"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT2": 4, "MAT3": 9, "MAT4": 16}
	nodePointer    = regexp.MustCompile(`^/nodes/(\d+)/(translation|rotation|scale|weights)$`)
)

func readGLTF(doc *document, data []byte) {
	g := new(gltfFile)
	doc.gltf = g
	text, bin := data, []byte(nil)
	if bytes.HasPrefix(data, []byte("glTF")) {
		text, bin, g.extraChunks = splitGLB(data)
	}
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	for _, into := range []any{g, &g.members} {
		if err := json.Unmarshal(text, into); err != nil {
			panic(err)
		}
	}
	for i, b := range g.Buffers {
		switch {
		case b.URI != "":
			g.buffers = append(g.buffers, doc.resource(b.URI)[:b.ByteLength:b.ByteLength])
		case i == 0 && bin != nil:
			g.buffers = append(g.buffers, bin[:b.ByteLength:b.ByteLength])
		default:
			g.buffers = append(g.buffers, nil) // a meshopt fallback without data
		}
	}
	for _, image := range g.Images {
		if image.BufferView != nil {
			g.images = append(g.images, g.view(*image.BufferView))
		} else {
			g.images = append(g.images, doc.resource(image.URI))
		}
	}
	doc.nodes = g.hierarchy()
	for _, a := range g.Animations {
		doc.clips = append(doc.clips, g.clip(a))
	}
}

func splitGLB(data []byte) (text, bin, extra []byte) {
	if int(endian.LittleEndian.Uint32(data[8:])) != len(data) {
		panic("the GLB header has the wrong length")
	}
	for rest := data[12:]; len(rest) > 0; {
		end := 8 + int(endian.LittleEndian.Uint32(rest))
		if end%4 != 0 {
			panic("a GLB chunk is not padded to four bytes")
		}
		switch endian.LittleEndian.Uint32(rest[4:]) {
		case chunkJSON:
			text = rest[8:end:end]
		case chunkBIN:
			bin = rest[8:end:end]
		default:
			extra = append(extra, rest[:end]...)
		}
		rest = rest[end:]
	}
	return text, bin, extra
}

func (d *document) resource(uri string) []byte {
	var data []byte
	if strings.HasPrefix(uri, "data:") {
		_, encoded, _ := strings.Cut(uri, ",")
		data = must(base64.StdEncoding.DecodeString(encoded))
	} else {
		path := filepath.Join(filepath.Dir(d.path), must(url.PathUnescape(uri)))
		data = must(os.ReadFile(path))
		d.files[path] = data
	}
	return data[:len(data):len(data)]
}

func (g *gltfFile) bytes(r byteRange) []byte {
	end := r.ByteOffset + r.ByteLength
	return g.buffers[r.Buffer][r.ByteOffset:end:end]
}

func (g *gltfFile) view(i int) []byte { return g.bytes(g.BufferViews[i].byteRange) }

// packed returns an accessor's elements side by side, sparse ones applied.
func (g *gltfFile) packed(index int) []byte {
	a := g.Accessors[index]
	size := componentSizes[a.ComponentType] * typeWidths[a.Type]
	data := make([]byte, a.Count*size)
	if a.BufferView != nil {
		view, stride := g.view(*a.BufferView), max(size, g.BufferViews[*a.BufferView].ByteStride)
		for i := range a.Count {
			copy(data[i*size:], view[a.ByteOffset+i*stride:][:size])
		}
	}
	if s := a.Sparse; s != nil {
		indices := g.view(s.Indices.BufferView)[s.Indices.ByteOffset:]
		values := g.view(s.Values.BufferView)[s.Values.ByteOffset:]
		for i := range s.Count {
			at, _ := component(indices[i*componentSizes[s.Indices.ComponentType]:], s.Indices.ComponentType)
			copy(data[int(at)*size:], values[i*size:][:size])
		}
	}
	return data
}

func (g *gltfFile) numbers(index int) []float64 {
	a, data := g.Accessors[index], g.packed(index)
	size := componentSizes[a.ComponentType]
	numbers := make([]float64, len(data)/size)
	for i := range numbers {
		value, full := component(data[i*size:], a.ComponentType)
		if a.Normalized {
			value = max(value/full, -1)
		}
		numbers[i] = value
	}
	return numbers
}

// component decodes one number, and gives the value that normalises to 1.
func component(b []byte, componentType int) (value, full float64) {
	switch componentType {
	case 5120:
		return float64(int8(b[0])), math.MaxInt8
	case 5121:
		return float64(b[0]), math.MaxUint8
	case 5122:
		return float64(int16(endian.LittleEndian.Uint16(b))), math.MaxInt16
	case 5123:
		return float64(endian.LittleEndian.Uint16(b)), math.MaxUint16
	case 5125:
		return float64(endian.LittleEndian.Uint32(b)), math.MaxUint32
	}
	return float64(math.Float32frombits(endian.LittleEndian.Uint32(b))), 1
}

func (g *gltfFile) hierarchy() []node {
	nodes := make([]node, len(g.Nodes))
	for i, n := range g.Nodes {
		nodes[i] = node{name: n.Name, parent: -1, rest: identityPose, matrix: n.Matrix}
		copy(nodes[i].rest.translation[:], n.Translation)
		copy(nodes[i].rest.rotation[:], n.Rotation)
		copy(nodes[i].rest.scale[:], n.Scale)
	}
	for i, n := range g.Nodes {
		for _, child := range n.Children {
			nodes[child].parent = i
		}
	}
	for _, group := range g.Extensions.VRMA.Expressions {
		for _, expression := range group {
			nodes[expression.Node].inert = true
		}
	}
	if gaze := g.Extensions.VRMA.LookAt; gaze != nil {
		nodes[gaze.Node].inert = true
	}
	return nodes
}

// clip lists an animation's channels, then the samplers that none of them uses.
func (g *gltfFile) clip(a animation) *clip {
	c := &clip{name: a.Name}
	used := make([]bool, len(a.Samplers))
	for i, entry := range a.Channels {
		used[entry.Sampler] = true
		ch, target := g.channel(a.Samplers[entry.Sampler]), entry.Target
		if ch.pointer = target.Path == "pointer"; ch.pointer {
			pointer := target.Extensions["KHR_animation_pointer"].Pointer
			ch.label = fmt.Sprintf("channel %d (%s)", i, pointer)
			if match := nodePointer.FindStringSubmatch(pointer); match != nil {
				ch.node, ch.property = must(strconv.Atoi(match[1])), match[2]
			}
		} else {
			ch.label = fmt.Sprintf("channel %d (node %d %s)", i, target.Node, target.Path)
			ch.node, ch.property = target.Node, target.Path
		}
		c.channels = append(c.channels, ch)
	}
	for i, s := range a.Samplers {
		if !used[i] {
			ch := g.channel(s)
			ch.label = fmt.Sprintf("unused sampler %d", i)
			c.channels = append(c.channels, ch)
		}
	}
	return c
}

func (g *gltfFile) channel(s sampler) *channel {
	output := g.Accessors[s.Output]
	ch := &channel{
		node:          -1,
		integer:       output.ComponentType != typeFloat && !output.Normalized,
		interpolation: s.Interpolation,
		times:         g.numbers(s.Input),
		values:        g.numbers(s.Output),
	}
	elements := len(ch.times)
	switch s.Interpolation {
	case "":
		ch.interpolation = linear
	case cubic:
		elements *= 3
	}
	if len(ch.values)%elements != 0 {
		panic(fmt.Sprintf("accessor %d has %d numbers for %d elements", s.Output, len(ch.values), elements))
	}
	ch.width = len(ch.values) / elements
	return ch
}

// animationAccessors returns the indices of the accessors that samplers use.
func (g *gltfFile) animationAccessors() map[int]bool {
	used := map[int]bool{}
	for _, a := range g.Animations {
		for _, s := range a.Samplers {
			used[s.Input], used[s.Output] = true, true
		}
	}
	return used
}

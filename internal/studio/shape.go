package studio

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
)

// A shape is a part of a mesh, laid out for a graphics card. Its lists are of
// four-byte numbers, in base64, and all but the first two may be empty.
type shape struct {
	Triangles []byte `json:"triangles"`
	Positions []byte `json:"positions"`
	Normals   []byte `json:"normals"`
	UVs       []byte `json:"uvs"`
	Colours   []byte `json:"colours"`
	// Pulls has, for each vertex, one or two sets of four bones and their four weights.
	Pulls []byte `json:"pulls"`
	// Morphs has, for each morph and then each vertex, an offset of the position and one of the normal.
	Morphs []byte `json:"morphs"`

	// Paint is the first of thirteen values: the material's colour, glow, mapping and cutoff.
	Paint    int        `json:"paint"`
	Textures [2]texture `json:"textures"`
	Blends   bool       `json:"blends"`
	Fades    bool       `json:"fades"`
	TwoSided bool       `json:"twoSided"`
	Unlit    bool       `json:"unlit"`
}

type texture struct {
	Image  int             `json:"image"`
	Wrap   [2]surface.Wrap `json:"wrap"`
	Blocky bool            `json:"blocky"`
}

// mostPulls is how many of a vertex's bones are drawn with: the strongest.
const mostPulls = 8

func (b *modeller) shape(mesh *surface.Mesh, part *surface.Part) shape {
	triangles, corners := weld(part, mesh.Vertices())
	vertices := make([]uint32, len(corners))
	for i, corner := range corners {
		vertices[i] = part.Triangles[corner]
	}
	s := shape{
		Paint:  b.value(slices.Concat(part.Colour[:], part.Glow[:], part.Mapping[:], []surface.Value{part.Cutoff})...),
		Blends: part.Blends, Fades: part.Fades, TwoSided: part.TwoSided, Unlit: part.Unlit,
	}
	for i, t := range []surface.Texture{part.Texture, part.GlowTexture} {
		s.Textures[i] = texture{b.image(t.Image), t.Wrap, t.Blocky}
	}
	for _, index := range triangles {
		s.Triangles = binary.LittleEndian.AppendUint32(s.Triangles, index)
	}
	positions := pick(mesh.Positions, 3, vertices)
	s.Positions, s.Pulls = gltf.FloatBytes(positions), gltf.FloatBytes(pulls(mesh, vertices))
	s.Normals, s.UVs, s.Colours = gltf.FloatBytes(pick(part.Normals, 3, corners)), gltf.FloatBytes(pick(part.UVs, 2, corners)), gltf.FloatBytes(pick(part.Colours, 4, corners))
	b.bytes += len(s.Triangles) + len(s.Positions) + len(s.Pulls) + len(s.Normals) + len(s.UVs) + len(s.Colours)

	var morphs []float32
	var facing []space.Vec
	for i := range mesh.Morphs {
		if mesh.Morphs[i].Offsets == nil {
			continue
		} else if b.bytes += 24 * len(vertices); b.bytes > mostShapeBytes {
			break
		} else if facing == nil {
			facing = normals(positions, triangles)
		}
		offsets, moved := pick(mesh.Morphs[i].Offsets, 3, vertices), slices.Clone(positions)
		for k, x := range offsets {
			moved[k] += x
		}
		for v, n := range normals(moved, triangles) {
			n = n.Sub(facing[v])
			morphs = append(append(morphs, offsets[3*v:][:3]...), float32(n[0]), float32(n[1]), float32(n[2]))
		}
	}
	s.Morphs = gltf.FloatBytes(morphs)
	return s
}

// weld makes one vertex of the corners that are alike. It returns the triangles of those, and a corner for each.
func weld(part *surface.Part, vertices int) (triangles, corners []uint32) {
	const mostTried = 16 // the tip of a cone may have thousands
	same := func(list []float32, width, a, b int) bool {
		return list == nil || slices.Equal(list[width*a:][:width], list[width*b:][:width])
	}
	// Both count from 1: a vertex's last copy, and the one before each copy.
	last, before := make([]uint32, vertices), []uint32{0}
	triangles = make([]uint32, len(part.Triangles))
	for corner, vertex := range part.Triangles {
		found := uint32(0)
		for known, tried := last[vertex], 0; known > 0 && found == 0 && tried < mostTried; known, tried = before[known], tried+1 {
			if other := int(corners[known-1]); same(part.Normals, 3, corner, other) && same(part.UVs, 2, corner, other) && same(part.Colours, 4, corner, other) {
				found = known
			}
		}
		if found == 0 {
			corners, before = append(corners, uint32(corner)), append(before, last[vertex])
			found = uint32(len(corners))
			last[vertex] = found
		}
		triangles[corner] = found - 1
	}
	return triangles, corners
}

// pick returns some entries of a list, or nil if that is.
func pick(list []float32, width int, entries []uint32) []float32 {
	if list == nil {
		return nil
	}
	picked := make([]float32, 0, width*len(entries))
	for _, entry := range entries {
		picked = append(picked, list[width*int(entry):][:width]...)
	}
	return picked
}

func pulls(mesh *surface.Mesh, vertices []uint32) []float32 {
	if len(mesh.Bones) == 0 {
		return nil
	}
	width := (min(mesh.Influences, mostPulls) + 3) / 4 * 8
	all, order := make([]float32, width*len(vertices)), make([]int, mesh.Influences)
	for i, vertex := range vertices {
		for k := range order {
			order[k] = int(vertex)*mesh.Influences + k
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Compare(mesh.Weights[b], mesh.Weights[a]) })
		for k, from := range order[:min(len(order), mostPulls)] {
			to := width*i + k/4*8 + k%4
			all[to], all[to+4] = float32(mesh.Joints[from]), mesh.Weights[from]
		}
	}
	return all
}

// normals returns the way that the triangles around each vertex face.
func normals(positions []float32, triangles []uint32) []space.Vec {
	sums := make([]space.Vec, len(positions)/3)
	at := func(v uint32) space.Vec {
		return space.Vec{float64(positions[3*v]), float64(positions[3*v+1]), float64(positions[3*v+2])}
	}
	for t := range slices.Chunk(triangles, 3) {
		face := at(t[1]).Sub(at(t[0])).Cross(at(t[2]).Sub(at(t[0])))
		for _, v := range t {
			sums[v] = sums[v].Add(face)
		}
	}
	for v, sum := range sums {
		sums[v] = sum.Scale(1 / cmp.Or(sum.Len(), 1))
	}
	return sums
}

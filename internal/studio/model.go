package studio

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
)

// A model is what the page needs to draw a file, whatever the clip. A place in it is an index
// into a pose's matrices, and a value is one into the numbers that follow those.
type model struct {
	Shapes []shape `json:"shapes"`
	Pieces []piece `json:"pieces"`
	// Bones has the place of each, and Binds its twelve numbers.
	Bones   []int    `json:"bones"`
	Binds   []byte   `json:"binds"`
	Images  [][]byte `json:"images"`
	Cameras []camera `json:"cameras"`
	Art     *art     `json:"art"`
	// Notes say what is not drawn, and why. Partial says that some mesh is among that.
	Notes   pageTexts `json:"notes"`
	Partial bool      `json:"partial"`

	doc    *anim.Document
	meshes []surface.Mesh // those that are drawn
	nodes  []int          // of each place
	values []surface.Value
}

// A piece is a shape as one node shows it.
type piece struct {
	Shape int `json:"shape"`
	// Bone is its first, and Bones their count. A rigid piece has one.
	Bone  int `json:"bone"`
	Bones int `json:"bones"`
	// These are values: the first of the weights of its shape's morphs, and whether it shows.
	Weights int `json:"weights"`
	Visible int `json:"visible"`
}

type camera struct {
	Name string `json:"name"`
	// Place and Target are places, and Lens the first of six values.
	Place    int  `json:"place"`
	Target   int  `json:"target"`
	Lens     int  `json:"lens"`
	Sideways bool `json:"sideways"`
	Parallel bool `json:"parallel"`
}

// These bound what the page is sent and must hold, and what it draws for one frame.
const (
	mostShapeBytes = 160 << 20
	mostImageBytes = 96 << 20
	mostTriangles  = 5_000_000
	mostPieces     = 20_000
)

// sendModel returns the model, without its meshes unless the page can draw them.
func (m *motionStudio) sendModel(r struct{ Draws bool }) (any, error) {
	sent := *m.model()
	if !r.Draws {
		sent.Shapes, sent.Images = nil, nil
	}
	return sent, nil
}

func (m *motionStudio) model() *model {
	if m.built == nil || m.built.doc.Source != m.doc.Source {
		m.built = newModel(m.doc)
	}
	m.built.doc = m.doc // which may have other clips by now
	return m.built
}

type modeller struct {
	*model
	visible          func(node int) surface.Value
	places           map[int]int
	skins            map[*surface.Bone]int
	images           map[*byte]int
	shaped           map[likeness][]int
	binds            []float32
	warnings         warning.List
	bytes, triangles int
	imageBytes       int
}

// A likeness is equal in meshes that can share their shapes.
type likeness struct {
	look  any
	bones int
}

func newModel(doc *anim.Document) *model {
	stage := surface.StageOf(doc)
	start := func() *modeller {
		return &modeller{
			model:  &model{doc: doc, Art: artOf(doc)},
			places: map[int]int{}, skins: map[*surface.Bone]int{}, images: map[*byte]int{}, shaped: map[likeness][]int{},
		}
	}
	b := start()
	if stage == nil {
		return b.model
	}
	meshes, lost := surface.Of(doc)
	b.visible = stage.Visibility(doc.Nodes)
	for i := range meshes {
		if b.add(&meshes[i]); b.bytes > mostShapeBytes || b.triangles > mostTriangles || len(b.Pieces) > mostPieces {
			b = start()
			b.warnings.Add(warning.LeftOut, "the model is too large to draw: it has more than %d triangles, %d parts or %d MiB of vertices and morphs",
				mostTriangles, mostPieces, mostShapeBytes>>20)
			break
		}
	}
	for _, c := range stage.Cameras() {
		name := cmp.Or(doc.Nodes[c.Node].Name, fmt.Sprint("node ", c.Node))
		b.Cameras = append(b.Cameras, camera{name, b.place(c.Node), b.place(c.Target), b.value(c.Half, c.Aspect, c.Near, c.Far, c.Shift[0], c.Shift[1]), c.Sideways, c.Parallel})
	}
	for _, w := range slices.Concat(lost, b.warnings) {
		if note := strings.Replace(w.Text, ", and does not count", "", 1); len(b.Notes) < 3 && !slices.Contains(b.Notes, note) {
			b.Notes = append(b.Notes, note)
		}
	}
	b.Binds, b.Partial = gltf.FloatBytes(b.binds), b.Partial || slices.ContainsFunc(lost, surface.IsLoss)
	return b.model
}

func (b *modeller) add(mesh *surface.Mesh) {
	like := likeness{mesh.Like, len(mesh.Bones)}
	shapes, known := b.shaped[like]
	if !known || mesh.Like == nil {
		parts, warnings := mesh.Look()
		shapes, b.warnings, b.Partial = nil, append(b.warnings, warnings...), b.Partial || len(parts) == 0 && len(warnings) > 0
		for i := range parts {
			shapes, b.Shapes = append(shapes, len(b.Shapes)), append(b.Shapes, b.shape(mesh, &parts[i]))
		}
		b.shaped[like] = shapes
	}
	if len(shapes) == 0 {
		return
	}
	bones := mesh.Bones
	if len(bones) == 0 {
		bones = []surface.Bone{{Node: mesh.Node, Bind: space.Identity}}
	}
	p := piece{Bone: b.skin(bones), Bones: len(bones), Visible: b.value(b.visible(mesh.Node))}
	p.Weights = len(b.values)
	for i := range mesh.Morphs {
		if mesh.Morphs[i].Offsets != nil {
			b.value(mesh.Morphs[i].Value())
		}
	}
	for _, p.Shape = range shapes {
		b.Pieces, b.triangles = append(b.Pieces, p), b.triangles+len(b.Shapes[p.Shape].Triangles)/12
	}
	b.meshes = append(b.meshes, *mesh)
}

// skin returns the first of some bones, which meshes may share.
func (b *modeller) skin(bones []surface.Bone) int {
	if _, known := b.skins[&bones[0]]; !known {
		b.skins[&bones[0]] = len(b.Bones)
		for i := range bones {
			b.Bones, b.binds = append(b.Bones, b.place(bones[i].Node)), appendMatrix(b.binds, bones[i].Bind)
		}
	}
	return b.skins[&bones[0]]
}

func (b *modeller) place(node int) int {
	if _, known := b.places[node]; node < 0 {
		return -1
	} else if !known {
		b.places[node], b.nodes = len(b.nodes), append(b.nodes, node)
	}
	return b.places[node]
}

// value adds some, and returns the first.
func (b *modeller) value(values ...surface.Value) int {
	b.values = append(b.values, values...)
	return len(b.values) - len(values)
}

// image returns the index of one, or -1. A file that is no picture is not sent, whatever names it.
func (b *modeller) image(data []byte) int {
	if len(data) == 0 {
		return -1
	} else if index, known := b.images[&data[0]]; known {
		return index
	}
	index := -1
	switch {
	case !strings.HasPrefix(http.DetectContentType(data), "image/") && !strings.Contains(string(data[:min(len(data), 12)]), "ftypavi"):
		b.warnings.Add(warning.Sidecar, "a texture is not drawn: it is not PNG, JPEG, WebP, AVIF, GIF or BMP")
	case b.imageBytes+len(data) > mostImageBytes:
		b.warnings.Add(warning.Sidecar, "textures past the first %d MiB are not drawn", mostImageBytes>>20)
	default:
		index, b.Images, b.imageBytes = len(b.Images), append(b.Images, data), b.imageBytes+len(data)
	}
	b.images[&data[0]] = index
	return index
}

func appendMatrix(dst []float32, m [3][4]float64) []float32 {
	for _, row := range m {
		dst = append(dst, float32(row[0]), float32(row[1]), float32(row[2]), float32(row[3]))
	}
	return dst
}

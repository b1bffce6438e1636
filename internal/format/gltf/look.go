package gltf

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/motion/surface"
)

// The modes of a primitive that make triangles.
const (
	modeTriangles = 4
	modeStrip     = 5
	modeFan       = 6
)

// look returns the one part of a primitive, or none for points and lines.
func (r *meshReader) look(primitive *jsontree.Value, vertices int) (_ []surface.Part, warnings warning.List) {
	r.looking.Lock()
	defer r.looking.Unlock()
	defer func(before surface.Budget) { r.budget = before }(r.budget) // the caller keeps the part, or not
	triangles, err := r.triangles(primitive, vertices)
	if err != nil {
		warnings.Add(warning.LeftOut, "a mesh is not drawn: %v", err)
	}
	if len(triangles) == 0 {
		return nil, warnings
	}
	part := surface.Part{Triangles: triangles, Colour: [4]float64{1, 1, 1, 1}}
	material := r.Root.Get("materials").At(primitive.Int("material", -1))
	colour, texture := material.Get("pbrMetallicRoughness", "baseColorFactor"), material.Get("pbrMetallicRoughness", "baseColorTexture")
	if old := material.Get("extensions", "KHR_materials_pbrSpecularGlossiness"); old != nil {
		colour, texture = old.Get("diffuseFactor"), old.Get("diffuseTexture")
	}
	copy(part.Colour[:], numbers(colour))
	if mode := material.Get("alphaMode").Text(); mode != "BLEND" && mode != "MASK" {
		part.Colour[3] = 1
	}
	if part.UVs, err = r.uvs(primitive, texture, triangles, vertices); err == nil && texture != nil {
		part.Texture, err = r.image(texture.Int("index", -1))
	}
	if err != nil {
		warnings.Add(warning.Sidecar, "a texture is not drawn: %v", err)
	}
	return []surface.Part{part}, warnings
}

func (r *meshReader) triangles(primitive *jsontree.Value, vertices int) ([]uint32, error) {
	mode := primitive.Int("mode", modeTriangles)
	if mode < modeTriangles || mode > modeFan {
		return nil, nil
	}
	order, err := r.indices(primitive.Get("indices"), vertices)
	if err != nil || mode == modeTriangles {
		return order[:len(order)/3*3], err
	}
	if err := r.budget.Spend(3 * float64(len(order))); err != nil {
		return nil, err
	}
	triangles := make([]uint32, 0, 3*len(order))
	for i := 0; i+2 < len(order); i++ {
		if mode == modeStrip {
			triangles = append(triangles, order[i], order[i+1+i%2], order[i+2-i%2])
		} else {
			triangles = append(triangles, order[i+1], order[i+2], order[0])
		}
	}
	return triangles, nil
}

// indices returns the vertices in the order that an accessor gives, or in their own.
func (r *meshReader) indices(index *jsontree.Value, vertices int) ([]uint32, error) {
	if index == nil {
		order := make([]uint32, vertices)
		for i := range order {
			order[i] = uint32(i)
		}
		return order, nil
	}
	a, err := r.accessor(index, 1, -1)
	if err != nil {
		return nil, err
	}
	data, err := r.Bytes(a)
	if err != nil {
		return nil, err
	}
	order, size := make([]uint32, a.Count), a.Component.Size()
	for i := range order {
		var word [4]byte
		copy(word[:size], data[i*size:])
		if order[i] = le.Uint32(word[:]); int64(order[i]) >= int64(vertices) {
			return nil, fmt.Errorf("accessor %d names vertex %d of %d", a.Index, order[i], vertices)
		}
	}
	return order, nil
}

// uvs returns the coordinates in a texture of each corner, after KHR_texture_transform.
func (r *meshReader) uvs(primitive, texture *jsontree.Value, corners []uint32, vertices int) ([]float32, error) {
	transform := texture.Get("extensions", "KHR_texture_transform")
	index := primitive.Get("attributes", "TEXCOORD_"+strconv.Itoa(transform.Int("texCoord", texture.Int("texCoord", 0))))
	if index == nil {
		return nil, nil
	}
	own, err := r.numbers(index, 2, vertices)
	if err == nil {
		err = r.budget.Spend(2 * float64(len(corners)))
	}
	if err != nil {
		return nil, err
	}
	offset, scale := [2]float64{}, [2]float64{1, 1}
	copy(offset[:], numbers(transform.Get("offset")))
	copy(scale[:], numbers(transform.Get("scale")))
	angle, _ := transform.Get("rotation").Float()
	sin, cos := math.Sincos(angle)
	uvs := make([]float32, 0, 2*len(corners))
	for _, vertex := range corners {
		u, v := scale[0]*float64(own[2*vertex]), scale[1]*float64(own[2*vertex+1])
		uvs = append(uvs, float32(offset[0]+cos*u+sin*v), float32(offset[1]-sin*u+cos*v))
	}
	return uvs, nil
}

// image returns the file of a texture, in a format that browsers read.
func (r *meshReader) image(texture int) (data []byte, err error) {
	entry := r.Root.Get("textures").At(texture)
	index := entry.Int("source", entry.Get("extensions", "EXT_texture_webp").Int("source", entry.Get("extensions", "EXT_texture_avif").Int("source", -1)))
	if known := r.images[index]; known != nil {
		return known, nil
	}
	image := r.Root.Get("images").At(index)
	switch uri, view := image.Get("uri").Text(), image.Int("bufferView", -1); {
	case image == nil:
		return nil, fmt.Errorf("texture %d has no PNG, JPEG, WebP or AVIF image", texture)
	case uri != "":
		data, _, err = r.load(uri, shelf{})
	case r.Root.Get("bufferViews").At(view) == nil || compression(r.List("bufferViews")[view]) != nil:
		err = errors.New("it has no uri, and no plain buffer view")
	default:
		data, err = r.view(view)
	}
	if err != nil {
		return nil, fmt.Errorf("image %d: %w", index, err)
	}
	r.images[index] = data
	return data, nil
}

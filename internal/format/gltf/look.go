package gltf

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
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
	part, attributes := surface.Part{Triangles: triangles}, primitive.Get("attributes")
	set, errTexture := r.material(&part.Material, primitive.Int("material", -1))
	var errUVs, errNormals, errColours error
	if part.Texture.Image != nil || part.GlowTexture.Image != nil {
		part.UVs, errUVs = r.corners(attributes.Get("TEXCOORD_"+strconv.Itoa(set)), 2, 2, triangles, vertices)
	}
	part.Normals, errNormals = r.corners(attributes.Get("NORMAL"), 3, 3, triangles, vertices)
	colours, _ := r.Accessor(attributes.Get("COLOR_0").Index()) // corners reports any error
	part.Colours, errColours = r.corners(attributes.Get("COLOR_0"), min(max(colours.Width, 3), 4), 4, triangles, vertices)
	if err := cmp.Or(errTexture, errUVs); err != nil {
		warnings.Add(warning.Sidecar, "a texture is not drawn: %v", err)
	}
	if err := cmp.Or(errNormals, errColours); err != nil {
		warnings.Add(warning.LeftOut, "a mesh is drawn without its normals or colours: %v", err)
	}
	return []surface.Part{part}, warnings
}

func (r *meshReader) triangles(primitive *jsontree.Value, vertices int) ([]uint32, error) {
	mode := primitive.Int("mode", modeTriangles)
	if mode < modeTriangles || mode > modeFan {
		return nil, errors.New("it is made of points or lines")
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

// corners returns an attribute, if there is one, at each corner, made up to a width with ones.
func (r *meshReader) corners(index *jsontree.Value, width, padded int, corners []uint32, vertices int) ([]float32, error) {
	if index == nil {
		return nil, nil
	}
	own, err := r.numbers(index, width, vertices)
	if err == nil {
		err = r.budget.Spend(float64(padded) * float64(len(corners)))
	}
	if err != nil {
		return nil, err
	}
	spread := slices.Repeat([]float32{1}, padded*len(corners))
	for i, vertex := range corners {
		copy(spread[padded*i:], own[width*int(vertex):][:width])
	}
	return spread, nil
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

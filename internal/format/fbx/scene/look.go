package scene

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/fbx"
	"github.com/taper/taper/internal/format/textenc"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
)

// look returns a part for each material that a node gives some polygons.
func (r *meshReader) look(n *Node, geometry *Object, vertices int) (_ []surface.Part, warnings warning.List) {
	r.looking.Lock()
	defer r.looking.Unlock()
	defer func(before surface.Budget) { r.budget = before }(r.budget) // the caller keeps the parts, or not
	materials := Linked(n.Sources, "Material")
	parts, err := r.polygons(geometry, vertices, max(1, len(materials)))
	if err != nil {
		warnings.Add(warning.LeftOut, "the mesh of %q is not drawn: %v", n.Title, err)
	}
	for i := range parts {
		if parts[i].Colour = [4]float64{0.8, 0.8, 0.8, 1}; i >= len(materials) || parts[i].Triangles == nil {
			continue
		}
		if err := r.paint(&parts[i], materials[i]); err != nil {
			warnings.Add(warning.Sidecar, "a texture is not drawn: %v", err)
		}
	}
	return slices.DeleteFunc(parts, func(p surface.Part) bool { return p.Triangles == nil }), warnings
}

// element returns which entry of a layer belongs to a corner.
func element(mapping string, polygon, corner, vertex int) int {
	switch mapping {
	case "ByPolygonVertex":
		return corner
	case "ByPolygon":
		return polygon
	case "ByVertice", "ByVertex", "ByControlPoint":
		return vertex
	}
	return 0
}

// polygons cuts each into a fan of triangles, and sorts them by material.
func (r *meshReader) polygons(geometry *Object, vertices, materials int) ([]surface.Part, error) {
	uvLayer, materialLayer := geometry.Child("LayerElementUV"), geometry.Child("LayerElementMaterial")
	corners, errCorners := r.ints(geometry.Record, "PolygonVertexIndex")
	uvs, errUVs := r.floats(uvLayer, "UV")
	uvIndex, errIndex := r.ints(uvLayer, "UVIndex")
	chosen, errChosen := r.ints(materialLayer, "Materials")
	if err := cmp.Or(errCorners, errUVs, errIndex, errChosen, r.budget.Spend(9*float64(len(corners)))); err != nil {
		return nil, err
	}
	uvMapping, materialMapping := uvLayer.Child("MappingInformationType").Value(0).Text(), materialLayer.Child("MappingInformationType").Value(0).Text()
	if uvLayer.Child("ReferenceInformationType").Value(0).Is("Direct") {
		uvIndex = nil
	}
	parts, polygon, first := make([]surface.Part, materials), 0, 0
	for last, index := range corners {
		vertex := max(index, ^index) // a polygon's last is inverted
		if corners[last] = vertex; vertex >= int64(vertices) {
			return nil, fmt.Errorf("a polygon names vertex %d of %d", vertex, vertices)
		} else if index >= 0 {
			continue
		}
		part := &parts[0]
		if k := element(materialMapping, polygon, first, int(corners[first])); k < len(chosen) && chosen[k] > 0 && chosen[k] < int64(materials) {
			part = &parts[chosen[k]]
		}
		for third := first + 2; third <= last; third++ {
			for _, corner := range [...]int{first, third - 1, third} {
				part.Triangles = append(part.Triangles, uint32(corners[corner]))
				k := int64(element(uvMapping, polygon, corner, int(corners[corner])))
				if k < int64(len(uvIndex)) {
					k = uvIndex[k]
				}
				if k >= 0 && k < int64(len(uvs)/2) {
					part.UVs = append(part.UVs, float32(uvs[2*k]), float32(1-uvs[2*k+1]))
				} else if len(uvs) > 0 {
					part.UVs = append(part.UVs, 0, 0)
				}
			}
		}
		polygon, first = polygon+1, last+1
	}
	return parts, nil
}

// paint gives a part a material's diffuse colour, or the texture that takes its place.
func (r *meshReader) paint(part *surface.Part, material *Object) (err error) {
	colour := material.Vector("DiffuseColor", space.Vec(part.Colour[:]))
	if surface.CheckFinite(colour[:]) == nil {
		copy(part.Colour[:], colour[:])
	}
	i := slices.IndexFunc(material.Sources, func(l Link) bool {
		name := strings.ToLower(l.Property[strings.LastIndex(l.Property, "|")+1:])
		return strings.HasSuffix(l.Name, "Texture") && slices.Contains([]string{"diffusecolor", "basecolor", "base_color_map", "tex_color_map"}, name)
	})
	if i < 0 {
		return nil
	}
	texture := material.Sources[i].Object
	if layers := Linked(texture.Sources, "Texture"); len(layers) > 0 {
		texture = layers[0]
	}
	if r.images[texture] == nil {
		if r.images[texture], err = r.image(texture); err != nil {
			return err
		}
	}
	part.Texture, part.Colour = r.images[texture], [4]float64{1, 1, 1, 1}
	shift, scale := texture.Vector("Translation", space.Vec{}), texture.Vector("Scaling", space.Vec{1, 1, 1})
	for k := 0; k < len(part.UVs); k += 2 {
		part.UVs[k] = float32(shift[0] + scale[0]*float64(part.UVs[k]))
		part.UVs[k+1] = float32(1 - shift[1] - scale[1]*float64(1-part.UVs[k+1]))
	}
	return nil
}

func fileOf(o *Object) string {
	name := cmp.Or(o.Child("RelativeFilename").Value(0).Text(), o.Child("FileName").Value(0).Text(), o.Child("Filename").Value(0).Text())
	return strings.ReplaceAll(textenc.Legible(name), `\`, "/")
}

// image returns a texture's file: embedded, where its relative name says, or beside the FBX.
func (r *meshReader) image(texture *Object) (data []byte, err error) {
	name, videos := fileOf(texture), Linked(texture.Sources, "Video")
	// An image that is used twice is embedded once.
	for _, o := range r.Objects {
		if o.Name == "Video" && name != "" && fileOf(o) == name {
			videos = append(videos, o)
		}
	}
	for _, video := range videos {
		if data = r.embedded(video.Child("Content")); len(data) > 0 {
			return data, nil
		}
	}
	for _, relative := range []string{path.Base(name), name} {
		if found, failure := files.ReadUnder(filepath.Join(r.folder, filepath.FromSlash(relative)), r.allowed); failure != nil {
			err = failure
		} else {
			data = found
		}
	}
	if data == nil {
		return nil, fmt.Errorf("%q: %w", name, fault.Cause(err))
	}
	return data, nil
}

// embedded returns the bytes of a record, which text has as pieces of base64.
func (r *meshReader) embedded(content *fbx.Record) (data []byte) {
	if content == nil || r.Binary {
		return []byte(content.Value(0).Text())
	}
	for _, piece := range content.Values {
		var err error
		if data, err = base64.StdEncoding.AppendDecode(data, []byte(piece.Text())); err != nil {
			return nil
		}
	}
	return data
}

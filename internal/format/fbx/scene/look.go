package scene

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/motion/surface"
)

// look returns a part for each material that a node gives some polygons.
func (r *meshReader) look(n *Node, at placing, positions []float32) (_ []surface.Part, warnings warning.List) {
	r.looking.Lock()
	defer r.looking.Unlock()
	defer func(before surface.Budget) { r.budget = before }(r.budget) // the caller keeps the parts, or not
	materials := Linked(n.Sources, "Material")
	parts, err := r.polygons(at, positions, max(1, len(materials)))
	if err != nil {
		warnings.Add(warning.LeftOut, "the mesh of %q is not drawn: %v", n.Title, err)
	}
	for i := range parts {
		parts[i].Material = surface.Plain(0.6)
		if parts[i].TwoSided = true; i >= len(materials) || parts[i].Triangles == nil {
			continue
		}
		if err := r.paint(&parts[i].Material, materials[i]); err != nil {
			warnings.Add(warning.Sidecar, "a texture is not drawn: %v", err)
		} else if parts[i].Texture.Image != nil {
			parts[i].Colours = nil // beside a texture they are mostly masks for a game's shaders
		}
	}
	return slices.DeleteFunc(parts, func(p surface.Part) bool { return p.Triangles == nil }), warnings
}

// An element is a geometry's numbers of one kind, such as its normals.
type element struct {
	mapping string
	values  []float64
	index   []int64
}

func (r *meshReader) element(geometry *Object, kind, values, index string) (e element, err error) {
	holder := geometry.Child("LayerElement" + kind)
	e.mapping = holder.Child("MappingInformationType").Value(0).Text()
	if values != "" {
		e.values, err = r.floats(holder, values)
	}
	if err == nil && !holder.Child("ReferenceInformationType").Value(0).Is("Direct") {
		e.index, err = r.ints(holder, index)
	}
	if err != nil {
		return element{}, err
	}
	return e, nil
}

// entry returns which of the values belongs to a corner.
func (e *element) entry(polygon, corner int, vertex int64) (k int64) {
	switch e.mapping {
	case "ByPolygonVertex":
		k = int64(corner)
	case "ByPolygon":
		k = int64(polygon)
	case "ByVertice", "ByVertex", "ByControlPoint":
		k = vertex
	}
	if k < int64(len(e.index)) {
		return e.index[k]
	}
	return k
}

// appendTo appends a corner's numbers, or others if it has none; or nothing if no corner has.
func (e *element) appendTo(dst []float32, polygon, corner int, vertex int64, otherwise ...float32) []float32 {
	k, width := e.entry(polygon, corner, vertex), int64(len(otherwise))
	if len(e.values) == 0 {
		return nil
	} else if k < 0 || k >= int64(len(e.values))/width {
		return append(dst, otherwise...)
	}
	for _, x := range e.values[width*k:][:width] {
		dst = append(dst, float32(x))
	}
	return dst
}

// polygons cuts each into triangles, and sorts them by material.
func (r *meshReader) polygons(at placing, positions []float32, materials int) ([]surface.Part, error) {
	corners, errCorners := r.ints(at.geometry.Record, "PolygonVertexIndex")
	uvs, errUVs := r.element(at.geometry, "UV", "UV", "UVIndex")
	chosen, errChosen := r.element(at.geometry, "Material", "", "Materials")
	if err := cmp.Or(errCorners, errUVs, errChosen, r.budget.Spend(30*float64(len(corners)))); err != nil {
		return nil, err
	}
	// Damaged normals or colours still leave a shape to see.
	normals, _ := r.element(at.geometry, "Normal", "Normals", "NormalsIndex")
	colours, _ := r.element(at.geometry, "Color", "Colors", "ColorIndex")
	for k := 1; k < len(uvs.values); k += 2 {
		uvs.values[k] = 1 - uvs.values[k]
	}
	for k := 3; k < len(colours.values); k += 4 {
		colours.values[k] = 1 // programs do not take it for opacity
	}
	x, y, z := at.transform.Column(0), at.transform.Column(1), at.transform.Column(2)
	for k := 0; k+2 < len(normals.values); k += 3 {
		n := normals.values[k:]
		turned := y.Cross(z).Scale(n[0]).Add(z.Cross(x).Scale(n[1])).Add(x.Cross(y).Scale(n[2]))
		copy(n, turned[:])
	}
	parts, polygon, first := make([]surface.Part, materials), 0, 0
	var cutter surface.Cutter
	for last, index := range corners {
		vertex := max(index, ^index) // a polygon's last is inverted
		if corners[last] = vertex; vertex >= int64(len(positions)/3) {
			return nil, fmt.Errorf("a polygon names vertex %d of %d", vertex, len(positions)/3)
		} else if index >= 0 {
			continue
		}
		part := &parts[0]
		if k := chosen.entry(polygon, first, corners[first]); len(chosen.index) > 0 && k > 0 && k < int64(materials) {
			part = &parts[k]
		}
		for _, corner := range cutter.Cut(positions, corners[first:last+1]) {
			corner += first
			part.Triangles = append(part.Triangles, uint32(corners[corner]))
			part.UVs = uvs.appendTo(part.UVs, polygon, corner, corners[corner], 0, 0)
			part.Normals = normals.appendTo(part.Normals, polygon, corner, corners[corner], 0, 0, 0)
			part.Colours = colours.appendTo(part.Colours, polygon, corner, corners[corner], 1, 1, 1, 1)
		}
		polygon, first = polygon+1, last+1
	}
	return parts, nil
}

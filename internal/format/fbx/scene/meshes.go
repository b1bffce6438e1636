package scene

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/fbx"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
)

type meshReader struct {
	*Scene
	budget surface.Budget
	drives Drives
	shaped map[placing]surface.Mesh

	folder  string
	allowed []string
	looking sync.Mutex // held by a Look, which may be called at any time
	images  map[*Object][]byte
}

// A placing is a geometry under the transform that a node gives only to that.
type placing struct {
	geometry  *Object
	transform space.Affine
}

// Meshes reads the polygon meshes of every node, to be moved by a Rig. One that cannot be
// read is left out with a warning. Textures are sought from the file's folder, within
// some allowed ones.
func (s *Scene) Meshes(folder string, allowed []string, drives Drives) (meshes []surface.Mesh, warnings warning.List) {
	r := &meshReader{Scene: s, drives: drives, shaped: map[placing]surface.Mesh{}, folder: folder, allowed: allowed, images: map[*Object][]byte{}}
	var lost surface.Losses
	dual := false
	for _, n := range s.Nodes {
		for _, geometry := range Linked(n.Sources, "Geometry") {
			if geometry.Kind == "NurbsCurve" || geometry.Kind == "Line" { // a rig's handles
				continue
			}
			m, err := r.mesh(n, geometry)
			if lost.Add(strconv.Quote(n.Title), err); err == nil && m.Vertices() > 0 {
				meshes, dual = append(meshes, m), dual || slices.ContainsFunc(deformers(geometry, "Skin"), r.isDual)
			}
		}
	}
	if warnings = lost.Warnings(); dual {
		warnings.Add(warning.Assumed, "skins of dual quaternions are taken as linear ones")
	}
	return meshes, warnings
}

func (r *meshReader) isDual(skin *Object) bool {
	kind := skin.Child("SkinningType").Value(0)
	shares, _ := r.floats(skin.Record, "BlendWeights") // if damaged, they blend nothing
	return kind.Is("DualQuaternion") || kind.Is("Blend") && slices.ContainsFunc(shares, func(x float64) bool { return x != 0 })
}

func deformers(o *Object, kind string) []*Object {
	return slices.DeleteFunc(Linked(o.Sources, "Deformer"), func(d *Object) bool { return d.Kind != kind })
}

func (r *meshReader) mesh(n *Node, geometry *Object) (m surface.Mesh, err error) {
	if geometry.Kind != "Mesh" {
		return m, errors.New("it is not made of polygons")
	}
	at := placing{geometry, space.Compose(
		n.Vector("GeometricTranslation", space.Vec{}),
		quaternion(orders[0], n.Vector("GeometricRotation", space.Vec{})),
		n.Vector("GeometricScaling", space.Vec{1, 1, 1}))}
	m, known := r.shaped[at]
	if !known {
		if m, err = r.shape(at); err != nil {
			return m, err
		}
		r.shaped[at] = m
	}
	m.Node = n.Index
	positions := m.Positions
	m.Look = func() ([]surface.Part, warning.List) { return r.look(n, at, positions) }
	if skins := deformers(geometry, "Skin"); len(skins) > 0 {
		err = r.skin(&m, skins[0])
	}
	return m, err
}

// floats returns the finite numbers of an array that a record holds, or nil if there is none.
func (r *meshReader) floats(holder *fbx.Record, name string) ([]float64, error) {
	v := holder.Child(name).Value(0)
	if err := r.budget.Spend(2 * float64(v.Len())); err != nil {
		return nil, err
	}
	numbers, err := v.Float64s()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return numbers, surface.CheckFinite(numbers)
}

func (r *meshReader) ints(holder *fbx.Record, name string) ([]int64, error) {
	v := holder.Child(name).Value(0)
	if err := r.budget.Spend(2 * float64(v.Len())); err != nil {
		return nil, err
	}
	numbers, err := v.Int64s()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return numbers, nil
}

// sparse returns the vertices that a cluster or a shape lists, and some numbers for each.
func (r *meshReader) sparse(o *Object, name string, width int) (vertices []int64, values []float64, err error) {
	if vertices, err = r.ints(o.Record, "Indexes"); err != nil {
		return nil, nil, err
	}
	if values, err = r.floats(o.Record, name); err == nil && len(values) != width*len(vertices) {
		err = fmt.Errorf("%q has %d Indexes, but %d numbers in %s", o.Title, len(vertices), len(values), name)
	}
	return vertices, values, err
}

func add(dst []float32, v space.Vec) {
	for i, x := range v {
		dst[i] += float32(x)
	}
}

// shape returns a mesh with only its positions and morphs.
func (r *meshReader) shape(at placing) (m surface.Mesh, err error) {
	numbers, err := r.floats(at.geometry.Record, "Vertices")
	if err != nil {
		return m, err
	} else if len(numbers)%3 != 0 {
		return m, fmt.Errorf("its Vertices has %d numbers; want three for each", len(numbers))
	}
	m.Positions = make([]float32, len(numbers))
	for i := 0; i < len(numbers); i += 3 {
		add(m.Positions[i:], at.transform.Turn(space.Vec(numbers[i:])).Add(at.transform.Column(3)))
	}
	for _, blend := range deformers(at.geometry, "BlendShape") {
		for _, channel := range deformers(blend, "BlendShapeChannel") {
			morphs, err := r.morphs(channel, &at.transform, m.Vertices())
			if err != nil {
				return m, err
			}
			m.Morphs = append(m.Morphs, morphs...)
		}
	}
	return m, surface.CheckFinite(m.Positions)
}

// morphs returns the shapes of a channel, which passes through each at its full weight.
func (r *meshReader) morphs(channel *Object, transform *space.Affine, vertices int) ([]surface.Morph, error) {
	const percent = 0.01
	shapes, drives := Linked(channel.Sources, "Geometry"), r.drives(Link{channel, "DeformPercent"}, "")
	full, err := r.floats(channel.Record, "FullWeights")
	if err != nil {
		return nil, err
	}
	// Blender puts the weights of a shape key's vertex group there instead.
	var mask []float64
	if len(shapes) == 1 && len(full) == shapes[0].Child("Indexes").Value(0).Len() && (len(full) > 1 || r.onlyLines) {
		mask, full = full, nil
	}
	if len(full) != len(shapes) {
		full = nil
		for i := range shapes {
			full = append(full, 100*float64(i+1)/float64(len(shapes)))
		}
	}
	stops := slices.Compact(slices.Sorted(slices.Values(append([]float64{0}, full...))))
	rest := channel.Number("DeformPercent", channel.Child("DeformPercent").Value(0).Float())
	if err := surface.CheckFinite([]float64{rest}); err != nil {
		return nil, err
	}
	var morphs []surface.Morph
	for i, shape := range shapes {
		moved, offsets, err := r.sparse(shape, "Vertices", 3)
		if err != nil {
			return nil, err
		} else if len(moved) == 0 {
			continue
		} else if err := r.budget.Spend(3*float64(vertices) + 4*float64(len(stops))); err != nil {
			return nil, err
		}
		m := surface.Morph{Offsets: make([]float32, 3*vertices), Rest: rest * percent, DrivenBy: func(c *anim.Channel) (int, float64) {
			if drives(c) {
				return 0, percent
			}
			return -1, 0
		}}
		for k, vertex := range moved {
			offset := transform.Turn(space.Vec(offsets[3*k:]))
			if k < len(mask) {
				offset = offset.Scale(mask[k] * percent)
			}
			if vertex >= 0 && vertex < int64(vertices) { // a mesh may have lost vertices since
				add(m.Offsets[3*vertex:], offset)
			}
		}
		if len(stops) > 1 && !slices.Equal(stops, []float64{0, 100}) {
			m.Through = make([][2]float64, len(stops))
			for k, stop := range stops {
				if m.Through[k][0] = stop * percent; stop == full[i] {
					m.Through[k][1] = 1
				}
			}
		}
		if err := surface.CheckFinite(m.Offsets); err != nil {
			return nil, err
		}
		morphs = append(morphs, m)
	}
	return morphs, nil
}

package exporters

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/figure"
	"github.com/taper/taper/skeleton"
)

// markerRadius is a share of the size of the motion.
const markerRadius = 0.02

// addStickFigure adds a skinned mesh with a spindle for each bone and a bead on
// each joint, and returns the scene's roots.
func addStickFigure(f *gltf.File, nodes []anim.Node, fig figure.Figure, size float64, roots []int) ([]int, error) {
	if len(nodes) > math.MaxUint16 {
		return nil, fmt.Errorf("a glTF mesh can follow at most 65,535 joints, not %d; leave out --stick-figure", len(nodes))
	}
	rest := skeleton.NewRig(nodes, nil)
	var sides [3]solid
	for _, j := range fig {
		s, tip := &sides[j.Side], space.Vec(rest.Position(j.Node))
		if !j.Bone {
			if j.Leaf {
				s.bead(tip, markerRadius*size, j.Node)
			}
			continue
		}
		parent := fig[j.Parent].Node
		base := space.Vec(rest.Position(parent))
		if length := tip.Sub(base).Len(); length > 1e-6*size {
			radius := min(max(0.12*length, 0.003*size), 0.025*size)
			s.spindle(base, tip, 0.2, radius, parent, j.Node)
			s.bead(tip, 0.6*radius, j.Node)
		} else {
			s.bead(tip, 0.003*size, j.Node)
		}
	}
	mesh := jsontree.NewObject().Set("name", "Stick figure")
	for side := range sides {
		if s := &sides[side]; s.positions != nil {
			mesh.Append("primitives", s.primitive(f, figure.Side(side), true))
		}
	}
	node := jsontree.NewObject().Set("name", "Stick figure").Set("mesh", f.Root.Append("meshes", mesh)).Set("skin", 0)
	return append(roots, f.Root.Append("nodes", node)), nil
}

// addMarkers gives each node a dart that points along its x axis.
func addMarkers(f *gltf.File, fig figure.Figure, size float64) {
	var s solid
	r := markerRadius * size
	s.spindle(space.Vec{-r}, space.Vec{2 * r}, 1.0/3, r, 0, 0)
	mesh := jsontree.NewObject().Set("name", "Marker")
	mesh.Append("primitives", s.primitive(f, figure.Right, false))
	index := f.Root.Append("meshes", mesh)
	for _, j := range fig {
		f.List("nodes")[j.Node].Set("mesh", index)
	}
}

// A solid is triangles whose corners each follow one joint.
type solid struct {
	positions, weights []float32
	joints             []byte
	box                figure.Box
}

type corner struct {
	at    space.Vec
	joint int
}

// spindle adds an octahedron from base to tip, widest at a share of the way.
func (s *solid) spindle(base, tip space.Vec, widest, radius float64, baseJoint, tipJoint int) {
	axis := tip.Sub(base)
	along, other := axis.Scale(1/axis.Len()), space.Vec{0, 0, 1}
	if math.Abs(along[2]) > 0.9 {
		other = space.Vec{1, 0, 0}
	}
	u := along.Cross(other)
	u = u.Scale(radius / u.Len())
	v, centre := along.Cross(u), base.Add(axis.Scale(widest))
	ring := [4]space.Vec{centre.Add(u), centre.Add(v), centre.Sub(u), centre.Sub(v)}
	for i := range ring {
		a, b := corner{ring[i], baseJoint}, corner{ring[(i+1)%4], baseJoint}
		s.triangle(a, b, corner{tip, tipJoint})
		s.triangle(b, a, corner{base, baseJoint})
	}
}

func (s *solid) bead(centre space.Vec, radius float64, joint int) {
	s.spindle(centre.Sub(space.Vec{0, radius}), centre.Add(space.Vec{0, radius}), 0.5, radius, joint, joint)
}

func (s *solid) triangle(corners ...corner) {
	for _, c := range corners {
		x, y, z := float32(c.at[0]), float32(c.at[1]), float32(c.at[2])
		s.positions = append(s.positions, x, y, z)
		s.box.Add(space.Vec{float64(x), float64(y), float64(z)})
		s.joints = binary.LittleEndian.AppendUint64(s.joints, uint64(c.joint)) // one joint of four
		s.weights = append(s.weights, 1, 0, 0, 0)
	}
}

// primitive stores the solid. It has no normals, so viewers shade it flat.
func (s *solid) primitive(f *gltf.File, side figure.Side, skinned bool) *jsontree.Value {
	const vertexData = 34962
	attributes := jsontree.NewObject()
	store := func(name string, array gltf.Array) {
		array.Target, array.Replaces = vertexData, -1
		attributes.Set(name, f.Store([]gltf.Array{array}, nil)[0])
	}
	store("POSITION", gltf.Array{Type: "VEC3", Component: gltf.Float, Data: gltf.FloatBytes(s.positions), Min: s.box.Min[:], Max: s.box.Max[:]})
	if skinned {
		store("JOINTS_0", gltf.Array{Type: "VEC4", Component: gltf.UnsignedShort, Data: s.joints})
		store("WEIGHTS_0", gltf.Array{Type: "VEC4", Component: gltf.Float, Data: gltf.FloatBytes(s.weights)})
	}
	colour := []float64{0, 0, 0, 1}
	for i, c := range side.Colour() {
		colour[i] = math.Round(1000*math.Pow(float64(c)/255, 2.2)) / 1000 // glTF's factors are linear
	}
	surface := jsontree.NewObject().Set("baseColorFactor", colour).Set("metallicFactor", 0).Set("roughnessFactor", 0.6)
	material := jsontree.NewObject().Set("name", side.String()).Set("pbrMetallicRoughness", surface)
	return jsontree.NewObject().Set("attributes", attributes).Set("material", f.Root.Append("materials", material))
}

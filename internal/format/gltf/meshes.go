package gltf

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
)

// A meshReader reads each accessor, skin and set of influences once, however many nodes show it.
type meshReader struct {
	*File
	budget     surface.Budget
	floats     map[int][]float32
	skins      map[int][]surface.Bone
	influences map[*jsontree.Value]influences

	looking sync.Mutex // held by a Look, which may be called at any time
	images  map[int][]byte
}

// meshSize is roughly the four-byte numbers that describe a mesh, a bone or a morph.
const meshSize = 64

// Meshes reads every primitive of every node. One that cannot be read is left out with a warning.
func (f *File) Meshes() (meshes []surface.Mesh, warnings warning.List) {
	own := *f // with its own decoded views, so that the file can be written meanwhile
	own.decoded, own.withIndices = map[int][]byte{}, true
	r := &meshReader{
		File: &own, floats: map[int][]float32{}, skins: map[int][]surface.Bone{},
		influences: map[*jsontree.Value]influences{}, images: map[int][]byte{},
	}
	var lost surface.Losses
	for node, entry := range f.List("nodes") {
		label := "node " + strconv.Itoa(node)
		if name := entry.Get("name").Text(); name != "" {
			label = strconv.Quote(name)
		}
		if entry.Get("mesh") != nil && f.meshOf(node) == nil {
			lost.Add(label, errors.New(missing("mesh", entry.Int("mesh", -1))))
		}
		for _, primitive := range f.meshOf(node).Get("primitives").Items() {
			shown, err := r.shown(node, primitive)
			lost.Add(label, err)
			meshes = append(meshes, shown...)
		}
	}
	return meshes, lost.Warnings()
}

// shown returns a primitive as a node shows it: once, or once for each instance.
func (r *meshReader) shown(node int, primitive *jsontree.Value) (_ []surface.Mesh, err error) {
	entry, position := r.List("nodes")[node], primitive.Get("attributes", "POSITION")
	if position == nil {
		return nil, nil
	}
	if primitive.Get("extensions", "KHR_draco_mesh_compression") != nil && r.Root.Get("accessors").At(position.Index()).Get("bufferView") == nil {
		return nil, errors.New("it is compressed with Draco")
	}
	m := surface.Mesh{Node: node, Like: primitive}
	if m.Positions, err = r.numbers(position, 3, -1); err != nil {
		return nil, err
	}
	vertices := m.Vertices()
	m.Look = func() ([]surface.Part, warning.List) { return r.look(primitive, vertices) }
	if m.Morphs, err = r.morphs(node, primitive, vertices); err != nil {
		return nil, err
	}
	if entry.Get("skin") != nil && primitive.Get("attributes", "JOINTS_0") != nil {
		if err := r.skin(&m, entry.Int("skin", -1), primitive); err != nil {
			return nil, err
		}
	} else if instances := entry.Get("extensions", "EXT_mesh_gpu_instancing", "attributes"); len(instances.Members()) > 0 {
		return r.instances(m, instances)
	}
	return []surface.Mesh{m}, nil
}

// accessor returns one that has a width and, unless that is -1, a count, and that there is room to read.
func (r *meshReader) accessor(index *jsontree.Value, width, count int) (Accessor, error) {
	// Zeros take no room in a file, so nothing else vouches for their count.
	const mostUnstored = 1 << 16
	a, err := r.Accessor(index.Index())
	switch {
	case err != nil:
		return a, err
	case a.Width != width:
		return a, fmt.Errorf("accessor %d is a %s; want %d numbers in each element", a.Index, a.Type, width)
	case count >= 0 && a.Count != count:
		return a, fmt.Errorf("accessor %d has %d elements; want %d", a.Index, a.Count, count)
	case count < 0 && a.Count-a.Stored() > mostUnstored:
		return a, fmt.Errorf("accessor %d has %d elements, but data for %d", a.Index, a.Count, a.Stored())
	case r.floats[a.Index] != nil:
		return a, nil
	}
	unpacked := r.Unpacked([]Accessor{a})
	if r.decoded[a.entry.Int("bufferView", -1)] != nil && a.entry.Get("sparse") == nil {
		unpacked = 0
	}
	if err := new(surface.Budget).Spend(unpacked); err != nil {
		return a, err
	}
	return a, r.budget.Spend(float64(a.Count) * float64(width))
}

// numbers returns those of such an accessor, which are finite.
func (r *meshReader) numbers(index *jsontree.Value, width, count int) ([]float32, error) {
	a, err := r.accessor(index, width, count)
	if err != nil {
		return nil, err
	} else if known := r.floats[a.Index]; known != nil {
		return known, nil
	}
	floats, err := r.Floats(a)
	if err == nil {
		err = surface.CheckFinite(floats)
	}
	if err != nil {
		return nil, err
	}
	r.floats[a.Index] = floats
	return floats, nil
}

func (r *meshReader) morphs(node int, primitive *jsontree.Value, vertices int) ([]surface.Morph, error) {
	targets := primitive.Get("targets").Items()
	if err := r.budget.Spend(meshSize * float64(1+len(targets))); err != nil || len(targets) == 0 {
		return nil, err
	}
	morphs, rest, entry := make([]surface.Morph, len(targets)), r.Weights(node), r.List("nodes")[node]
	if err := surface.CheckFinite(rest); err != nil {
		return nil, err
	}
	lists := []string{fmt.Sprintf("/nodes/%d/weights", node)}
	if entry.Get("weights") == nil {
		lists = append(lists, fmt.Sprintf("/meshes/%d/weights", entry.Int("mesh", -1)))
	}
	for i, target := range targets {
		m := &morphs[i]
		if i < len(rest) {
			m.Rest = rest[i]
		}
		m.DrivenBy = weightIn(node, i, lists)
		position := target.Get("POSITION")
		if a, err := r.Accessor(position.Index()); position == nil || err == nil && a.Stored() == 0 {
			continue
		}
		var err error
		if m.Offsets, err = r.numbers(position, 3, vertices); err != nil {
			return nil, err
		}
	}
	return morphs, nil
}

// weightIn finds one weight of a node in a channel. Lists are the pointers to all its weights.
func weightIn(node, weight int, lists []string) func(*anim.Channel) (int, float64) {
	singles := make([]string, len(lists))
	for i, list := range lists {
		singles[i] = list + "/" + strconv.Itoa(weight)
	}
	return func(c *anim.Channel) (int, float64) {
		switch {
		case weight < c.Width && (c.Node == node && c.Property == anim.Weights || c.Node < 0 && slices.Contains(lists, c.Target)):
			return weight, 1
		case c.Node < 0 && slices.Contains(singles, c.Target):
			return 0, 1
		}
		return -1, 0
	}
}

// instances returns a mesh for each, with one bone that places it in its node.
func (r *meshReader) instances(m surface.Mesh, attributes *jsontree.Value) ([]surface.Mesh, error) {
	var parts [3][]float32
	count := -1
	for i, name := range []string{"TRANSLATION", "ROTATION", "SCALE"} {
		if index, width := attributes.Get(name), 3+i%2; index != nil {
			var err error
			if parts[i], err = r.numbers(index, width, count); err != nil {
				return nil, err
			}
			count = len(parts[i]) / width
		}
	}
	count = max(count, 1)
	if err := r.budget.Spend(meshSize*float64(count) + 2*float64(m.Vertices())); err != nil {
		return nil, err
	}
	m.Influences, m.Joints, m.Weights = 1, make([]uint32, m.Vertices()), slices.Repeat([]float32{1}, m.Vertices())
	vector := func(list []float32, i int, otherwise float64) space.Vec {
		if list == nil {
			return space.Vec{otherwise, otherwise, otherwise}
		}
		return space.Vec{float64(list[3*i]), float64(list[3*i+1]), float64(list[3*i+2])}
	}
	meshes := make([]surface.Mesh, count)
	for i := range meshes {
		turn := space.NoRotation
		if parts[1] != nil {
			turn = space.QuatOf(parts[1][4*i:]).Unit()
		}
		meshes[i] = m
		meshes[i].Bones = []surface.Bone{{Node: m.Node, Bind: space.Compose(vector(parts[0], i, 0), turn, vector(parts[2], i, 1))}}
	}
	return meshes, nil
}

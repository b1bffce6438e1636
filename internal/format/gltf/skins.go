package gltf

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
)

// influences are a primitive's joints and weights, in the form that a mesh has them.
type influences struct {
	each    int
	joints  []uint32
	weights []float32
	highest uint32
}

func (r *meshReader) skin(m *surface.Mesh, skin int, primitive *jsontree.Value) (err error) {
	if r.skins[skin] == nil {
		if r.skins[skin], err = r.bones(skin); err != nil {
			return err
		}
	}
	in, known := r.influences[primitive]
	if !known {
		if in, err = r.readInfluences(primitive.Get("attributes"), m.Vertices()); err != nil {
			return err
		}
		r.influences[primitive] = in
	}
	if int(in.highest) >= len(r.skins[skin]) {
		return fmt.Errorf("a vertex follows joint %d, and skin %d has %d joints", in.highest, skin, len(r.skins[skin]))
	}
	m.Bones, m.Influences, m.Joints, m.Weights = r.skins[skin], in.each, in.joints, in.weights
	return nil
}

func (r *meshReader) bones(skin int) (_ []surface.Bone, err error) {
	entry := r.Root.Get("skins").At(skin)
	if entry == nil {
		return nil, errors.New(missing("skin", skin))
	}
	joints := entry.Get("joints").Items()
	var matrices []float32
	if index := entry.Get("inverseBindMatrices"); index != nil {
		if matrices, err = r.numbers(index, 16, -1); err != nil {
			return nil, err
		} else if len(matrices) < 16*len(joints) {
			return nil, fmt.Errorf("skin %d has %d joints, but %d matrices", skin, len(joints), len(matrices)/16)
		}
	}
	bones := make([]surface.Bone, len(joints))
	for i, joint := range joints {
		bones[i] = surface.Bone{Node: joint.Index(), Bind: space.Identity}
		if r.Root.Get("nodes").At(joint.Index()) == nil {
			return nil, fmt.Errorf("skin %d: %s", skin, missing("node", joint.Index()))
		}
		for k := 0; k < 12 && matrices != nil; k++ {
			bones[i].Bind[k%3][k/3] = float64(matrices[16*i+k/3*4+k%3])
		}
	}
	return bones, nil
}

func (r *meshReader) readInfluences(attributes *jsontree.Value, vertices int) (in influences, err error) {
	for attributes.Get("JOINTS_"+strconv.Itoa(in.each/4)) != nil {
		in.each += 4
	}
	if err := r.budget.Spend(2 * float64(in.each) * float64(vertices)); err != nil {
		return in, err
	}
	in.joints, in.weights = make([]uint32, in.each*vertices), make([]float32, in.each*vertices)
	for set := range in.each / 4 {
		var lists [2][]float32
		for i, name := range []string{"JOINTS_", "WEIGHTS_"} {
			index := attributes.Get(name + strconv.Itoa(set))
			if lists[i], err = r.numbers(index, 4, vertices); err != nil {
				return in, fmt.Errorf("%s%d: %w", name, set, err)
			}
			delete(r.floats, index.Index())
		}
		for i, weight := range lists[1] {
			at := i/4*in.each + 4*set + i%4
			in.joints[at], in.weights[at] = uint32(min(max(lists[0][i], 0), 1<<24)), max(weight, 0)
		}
	}
	for at := 0; at < len(in.weights); at += in.each {
		weights, sum := in.weights[at:at+in.each], 0.0
		for _, weight := range weights {
			sum += float64(weight)
		}
		if sum == 0 { // as three.js has it
			weights[0], sum = 1, 1
		}
		for i, weight := range weights {
			if weights[i] = float32(float64(weight) / sum); weight == 0 {
				in.joints[at+i] = 0 // exporters leave anything there
			}
			in.highest = max(in.highest, in.joints[at+i])
		}
	}
	return in, nil
}

package exporters

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/fbx"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/figure"
	"github.com/taper/taper/skeleton"
)

// fbxJoints tells the joints from the other nodes: they are those of skins, those
// that bones join, and any between two joints.
func (e *export) fbxJoints(doc *anim.Document, takes []take) []bool {
	joints := slices.Repeat([]bool{e.from.Skeletal}, len(doc.Nodes))
	if e.from.Skeletal || e.from.Drawing {
		return joints
	}
	if source, ok := doc.Source.(*original.GLTF); ok {
		for _, skin := range source.List("skins") {
			for _, item := range skin.Get("joints").Items() {
				if node := item.Index(); node >= 0 && node < len(joints) {
					joints[node] = true
				}
			}
		}
	}
	if !slices.Contains(joints, true) {
		for i := range takes {
			fig := figure.Of(doc, &takes[i].Clip)
			for _, j := range fig {
				if j.Bone && j.Parent >= 0 {
					joints[j.Node], joints[fig[j.Parent].Node] = true, true
				}
			}
		}
	}
	for i, joint := range joints {
		var between []int
		n := doc.Nodes[i].Parent
		for ; joint && n >= 0 && !joints[n]; n = doc.Nodes[n].Parent {
			between = append(between, n)
		}
		for _, node := range between {
			joints[node] = n >= 0
		}
	}
	return joints
}

func (b *fbxBuilder) addModels(nodes []anim.Node, joints []bool, orders []fbxOrder) {
	const plainInheritance = 1
	vector := func(name string, v [3]float64) *fbx.Record {
		return fbxP(name, name, "", "A", fbx.Float64(v[0]), fbx.Float64(v[1]), fbx.Float64(v[2]))
	}
	names := make([]string, len(nodes))
	for i := range nodes {
		names[i] = nodeName(nodes, i)
	}
	for i, name := range distinct(names) {
		n, kind, flags := &nodes[i], "Null", "Null"
		if joints[i] {
			kind, flags = "LimbNode", "Skeleton"
		}
		b.models = append(b.models, b.add("Model", name, "Model", kind, fbxInt("Version", 232),
			fbx.NewRecord("Properties70").With(
				fbxP("RotationOrder", "enum", "", "", fbx.Int32(int(orders[i]))),
				fbxP("RotationActive", "bool", "", "", fbx.Int32(1)),
				fbxP("InheritType", "enum", "", "", fbx.Int32(plainInheritance)),
				fbxP("DefaultAttributeIndex", "int", "Integer", "", fbx.Int32(0)),
				vector("Lcl Translation", n.Translation),
				vector("Lcl Rotation", orders[i].nearest(n.Rotation, space.Vec{})),
				vector("Lcl Scaling", n.Scale)),
			fbx.NewRecord("Shading", fbx.Letter('Y')), fbxText("Culling", "CullingOff")))
		b.link(b.add("NodeAttribute", name, "NodeAttribute", kind, fbxText("TypeFlags", flags)), b.models[i], "")
	}
	for i := range nodes {
		parent := int64(0) // the scene
		if p := nodes[i].Parent; p >= 0 {
			parent = b.models[p]
		}
		b.link(b.models[i], parent, "")
	}
}

// addBindPose adds a pose where Blender, left to bind the rest pose, would play the
// takes wrongly. It drops the scale that a bone is bound with; and it fixes a bone
// to its parent's tail if it is bound just there, and then ignores its translation.
func (b *fbxBuilder) addBindPose(nodes []anim.Node, joints []bool, takes []take) {
	const slack, aside = 1e-5, 1e-4
	bound, rest, slides := slices.Clone(nodes), skeleton.NewRig(nodes, nil), slidingNodes(nodes, takes)
	for i, n := range nodes {
		if !joints[i] {
			continue
		}
		if space.Vec(n.Scale).Sub(space.Vec{1, 1, 1}).Len() > slack {
			bound[i].Scale = [3]float64{1, 1, 1}
		}
		if t := n.Translation; slides[i] && n.Parent >= 0 && joints[n.Parent] && t[1] > 0 {
			size := max(t[1], space.Vec(rest.Position(i)).Len())
			if math.Hypot(t[0], t[2]) < slack*size { // a tail lies along y
				bound[i].Translation[0] += aside * size
			}
		}
	}
	if slices.Equal(bound, nodes) {
		return
	}
	rig := skeleton.NewRig(bound, nil)
	pose := []*fbx.Record{fbxText("Type", "BindPose"), fbxInt("Version", 100), fbxInt("NbPoseNodes", len(nodes))}
	for i := range nodes {
		world, matrix := space.Affine(rig.Matrix(i)), make([]float64, 16)
		for j := range 4 {
			column := world.Column(j)
			copy(matrix[4*j:], column[:])
		}
		matrix[15] = 1
		pose = append(pose, fbx.NewRecord("PoseNode").With(fbx.NewRecord("Node", fbx.Int64(b.models[i])), fbx.NewRecord("Matrix", fbx.Float64Array(matrix))))
	}
	b.add("Pose", "BindPose", "Pose", "BindPose", pose...)
}

// slidingNodes marks the nodes that some take moves from their place in their parent.
func slidingNodes(nodes []anim.Node, takes []take) []bool {
	slides := make([]bool, len(nodes))
	for i := range takes {
		for _, c := range takes[i].Channels {
			rest := nodes[c.Node].Translation
			slack := 1e-5 * space.Vec(rest).Len()
			for k := 0; c.Property == anim.Translation && k < len(c.Values) && !slides[c.Node]; k += 3 {
				want := rest
				if c.Interpolation == anim.Cubic && k%9 != 3 {
					want = [3]float64{} // a tangent
				}
				slides[c.Node] = space.Distance(c.Values[k:k+3], want[:]) > slack
			}
		}
	}
	return slides
}

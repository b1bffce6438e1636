package surface_test

import (
	"encoding/base64"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
	"github.com/taper/taper/retime"
)

// triangle has a morph that lifts its first corner by 2, at the weights 0, 0.75 and 1 in two seconds.
func triangle() string {
	data := gltf.FloatBytes([]float32{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 1, 2, 0, 0.75, 1})
	return fmt.Sprintf(`{"asset":{"version":"2.0"},"nodes":[{"mesh":0,"translation":[10,0,0]}],
"meshes":[{"primitives":[{"attributes":{"POSITION":0},"targets":[{"POSITION":1}]}]}],
"buffers":[{"byteLength":96,"uri":"data:;base64,%s"}],"bufferViews":[{"buffer":0,"byteLength":96}],
"accessors":[{"bufferView":0,"componentType":5126,"type":"VEC3","count":3},
{"bufferView":0,"byteOffset":36,"componentType":5126,"type":"VEC3","count":3},
{"bufferView":0,"byteOffset":72,"componentType":5126,"type":"SCALAR","count":3},
{"bufferView":0,"byteOffset":84,"componentType":5126,"type":"SCALAR","count":3}],
"animations":[{"samplers":[{"input":2,"output":3}],"channels":[{"sampler":0,"target":{"node":0,"path":"weights"}}]}]}`, base64.StdEncoding.EncodeToString(data))
}

func read(t *testing.T, text string) *anim.Document {
	t.Helper()
	doc, err := importers.Read(strings.NewReader(text), importers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func wantPose(t *testing.T, doc *anim.Document, clip *anim.Clip, at float64, want ...space.Vec) {
	t.Helper()
	meshes, warnings := surface.Of(doc)
	got := surface.NewPoser(doc.Nodes, clip, meshes).Pose(at, nil)
	if warnings != nil || !slices.EqualFunc(got, want, func(a, b space.Vec) bool { return a.Sub(b).Len() < 1e-5 }) {
		t.Errorf("got %v and the warnings %v; want %v", got, warnings, want)
	}
}

func TestMorphFollowsWeightsAndPointers(t *testing.T) {
	const pointer = `"path":"pointer","extensions":{"KHR_animation_pointer":{"pointer":"/nodes/0/weights%s"}}`
	const plain = `"node":0,"path":"weights"`
	for _, target := range []string{plain, fmt.Sprintf(pointer, ""), fmt.Sprintf(pointer, "/0")} {
		doc := read(t, strings.Replace(triangle(), plain, target, 1))
		wantPose(t, doc, &doc.Clips[0], 1, space.Vec{10, 0, 1.5}, space.Vec{11, 0, 0}, space.Vec{10, 1, 0})
	}
}

func TestInstancesArePlacedInTheirNode(t *testing.T) {
	doc := read(t, strings.Replace(triangle(), `"mesh":0,`, `"mesh":0,"extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":1}}},`, 1))
	plain := []space.Vec{{10, 0, 0}, {11, 0, 0}, {10, 1, 0}}
	wantPose(t, doc, nil, 0, slices.Concat([]space.Vec{{10, 0, 2}, {11, 0, 2}, {10, 1, 2}}, plain, plain)...)
}

func TestUnreadableMeshIsLeftOutWithItsCause(t *testing.T) {
	const positions = `"bufferView":0,"componentType":5126,"type":"VEC3","count":3`
	for cause, edits := range map[string][]string{
		"do not fit":     {positions, positions + "000"},
		"but data for 0": {positions, `"componentType":5126,"type":"VEC3","count":99999999`},
		"want 3":         {`"POSITION":1`, `"POSITION":2`},
		"does not exist": {`"POSITION":0`, `"POSITION":9`},
		"Draco":          {positions, `"componentType":5126,"type":"VEC3","count":3`, `"targets"`, `"extensions":{"KHR_draco_mesh_compression":{}},"targets"`},
	} {
		meshes, warnings := surface.Of(read(t, strings.NewReplacer(edits...).Replace(triangle())))
		if len(meshes) != 0 || len(warnings) != 1 || !strings.Contains(warnings[0].Text, cause) {
			t.Errorf("%s: got %d meshes and %v", cause, len(meshes), warnings)
		}
	}
}

// square is z-up and shifted by its geometry. Its shape is halfway from an in-between to the
// full one. Two corners follow a bone that has risen by 5 since it was bound, and two nothing.
const square = `; FBX 7.4.0 project file
FBXHeaderExtension: {
 FBXVersion: 7400
}
GlobalSettings: {
 Properties70: {
  P: "UpAxis", "int", "Integer", "",2
  P: "FrontAxis", "int", "Integer", "",1
  P: "FrontAxisSign", "int", "Integer", "",-1
 }
}
Objects: {
 Model: 1, "Model::square", "Mesh" {
  Properties70: {
   P: "GeometricTranslation", "Vector3D", "Vector", "",10,0,0
  }
 }
 Model: 2, "Model::bone", "LimbNode" {
  Properties70: {
   P: "Lcl Translation", "Lcl Translation", "", "A",0,0,6
  }
 }
 Geometry: 3, "Geometry::", "Mesh" {
  Vertices: *12 { a: 0,0,0,1,0,0,1,1,0,0,1,0 }
  PolygonVertexIndex: *4 { a: 0,1,2,-4 }
 }
 Deformer: 4, "Deformer::", "Skin" {
 }
 Deformer: 5, "SubDeformer::", "Cluster" {
  Indexes: *2 { a: 1,2 }
  Weights: *2 { a: 1,0.5 }
  Transform: *16 { a: 1,0,0,0,0,1,0,0,0,0,1,0,0,0,-1,1 }
 }
 Deformer: 6, "Deformer::", "BlendShape" {
 }
 Deformer: 7, "SubDeformer::lift", "BlendShapeChannel" {
  DeformPercent: 60
  FullWeights: *2 { a: 20,100 }
 }
 Geometry: 8, "Geometry::", "Shape" {
  Indexes: *1 { a: 0 }
  Vertices: *3 { a: 2,0,0 }
 }
 Geometry: 9, "Geometry::", "Shape" {
  Indexes: *1 { a: 0 }
  Vertices: *3 { a: 0,0,4 }
 }
}
Connections: {
 C: "OO",3,1
 C: "OO",4,3
 C: "OO",5,4
 C: "OO",2,5
 C: "OO",6,3
 C: "OO",7,6
 C: "OO",8,7
 C: "OO",9,7
}
`

func TestFBXIsShapedSkinnedAndUpright(t *testing.T) {
	doc := read(t, square)
	wantPose(t, doc, nil, 0, space.Vec{11, 2, 0}, space.Vec{11, 5, 0}, space.Vec{11, 5, -1}, space.Vec{10, 0, -1})
	meshes, _ := surface.Of(doc)
	if parts, _ := meshes[0].Look(); len(parts) != 1 || !slices.Equal(parts[0].Triangles, []uint32{0, 1, 2, 0, 2, 3}) {
		t.Errorf("got the parts %v", parts)
	}
}

func TestBlenderMasksAShapeByItsFullWeights(t *testing.T) {
	doc := read(t, strings.NewReplacer(`C: "OO",8,7`, "", "*1 { a: 0 }", "*2 { a: 0,3 }", "*3 { a: 0,0,4 }", "*6 { a: 0,0,5,0,0,5 }").Replace(square))
	wantPose(t, doc, nil, 0, space.Vec{10, 0.6, 0}, space.Vec{11, 5, 0}, space.Vec{11, 5, -1}, space.Vec{10, 3, -1})
}

func TestSampleOfALargeMeshIsSmallAndTrue(t *testing.T) {
	const side = 300
	m := surface.Mesh{Node: 0}
	mean := 0.0
	for i := range side * side {
		x, y := float64(i%side), float64(i/side)
		m.Positions, mean = append(m.Positions, float32(x), float32(y), 0), mean+2*math.Hypot(x, y)/(side*side+1)
	}
	nodes := []anim.Node{anim.NewNode("sheet", -1)}
	halfTurn := &anim.Clip{Channels: []anim.Channel{{
		Property: anim.Rotation, Interpolation: anim.Linear, Width: 4, Times: []float64{0, 1}, Values: []float32{0, 0, 0, 1, 0, 0, 1, 0},
	}}}
	s := surface.NewSample(nodes, halfTurn, []surface.Mesh{m})
	p := surface.NewPoser(nodes, halfTurn, s.Meshes)
	if got := s.Distance(p.Pose(0, nil), p.Pose(1, nil), 0); len(s.Shares) > 600 || math.Abs(got/mean-1) > 0.02 {
		t.Errorf("%d points travel %v; want a few hundred, and %v", len(s.Shares), got, mean)
	}
}

func TestAlongSurfaceWeighsAMorphAgainstTravel(t *testing.T) {
	doc := read(t, triangle())
	// Of four points, one goes 1.5 in the first second. In the next, one goes 1.3 and three go 1.2.
	doc.Clips[0].Channels = append(doc.Clips[0].Channels, anim.Channel{
		Property: anim.Translation, Interpolation: anim.Linear, Width: 3, Times: []float64{1, 2}, Values: []float32{0, 0, 0, 1.2, 0, 0},
	})
	if _, err := retime.ApplyClip(doc, 0, retime.Options{Along: "surface"}); err != nil {
		t.Fatal(err)
	}
	wantPose(t, doc, &doc.Clips[0], 2*1.5/6.4, space.Vec{0, 0, 1.5}, space.Vec{1, 0, 0}, space.Vec{0, 1, 0})
}

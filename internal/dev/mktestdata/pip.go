package main

import (
	"maps"
	"math"
	"slices"
)

// Pip is a toy robot that takes the figure's walk. Its legs and its stride shrink alike,
// so its feet stay planted.
const pipLegs = 0.42

// pipOffsets are in centimetres. A right limb mirrors the left, and other joints are the figure's, shrunk.
var pipOffsets = map[int]vec{
	spine: {0, 5, 0}, chest: {0, 10, 0}, neck: {0, 13, 0}, head: {0, 3, 0},
	leftArm: {17, 7, 0}, leftForeArm: {2, -13, 0}, leftHand: {0.5, -12, 0}, leftUpLeg: {7, -5 * pipLegs, 0},
}

var pipPaints = map[string]vec{"Shell": {0.95, 0.36, 0.04}, "Cream": {0.9, 0.84, 0.72}, "Rubber": {0.035, 0.045, 0.07}, "Teal": {0.02, 0.42, 0.46}, "Light": {0.2, 0.9, 0.95}}

// A lump is a ball, or a box with round edges, fixed to a joint. Those of a left limb are on the right one too.
type lump struct {
	joint      int
	paint      string
	boxy       bool
	at, halves vec
}

var pipLumps = []lump{
	{hips, "Rubber", true, vec{0, 1, 0}, vec{11, 5, 8}},
	{chest, "Shell", true, vec{0, -0.5, 0}, vec{14.5, 13, 11.5}},
	{chest, "Cream", true, vec{0, -1.5, 9.6}, vec{8.5, 7, 2.6}},
	{chest, "Teal", false, vec{0, -0.5, 12}, vec{2.8, 2.8, 1.2}},
	{chest, "Teal", true, vec{0, 1, -12}, vec{9, 8.5, 4.5}},
	{neck, "Rubber", false, vec{0, 1, 0}, vec{6, 4, 6}},
	{head, "Cream", true, vec{0, 15, 1}, vec{21, 15.5, 16.5}},
	{head, "Rubber", true, vec{0, 14.5, 12.4}, vec{16.5, 10.5, 6}},
	{head, "Light", false, vec{0, 9, 17.9}, vec{2.8, 0.9, 0.6}},
	{head, "Shell", false, vec{21, 14, 1}, vec{3, 6.5, 6.5}},
	{head, "Shell", false, vec{-21, 14, 1}, vec{3, 6.5, 6.5}},
	{leftArm, "Teal", false, vec{}, vec{4.8, 4.8, 4.8}},
	{leftArm, "Rubber", true, vec{1.2, -7, 0}, vec{2.3, 7.5, 2.3}},
	{leftForeArm, "Shell", true, vec{0, -5.5, 0}, vec{3.8, 7, 3.8}},
	{leftHand, "Cream", false, vec{0, -3, 0}, vec{4.2, 4.8, 4.8}},
	{leftUpLeg, "Rubber", true, vec{0, -9, 0}, vec{3, 10, 3}},
	{leftLeg, "Teal", false, vec{}, vec{4, 4, 4}},
	{leftLeg, "Shell", true, vec{0, -9, 0}, vec{4.5, 8, 4.5}},
	{leftFoot, "Cream", true, vec{0, 0.2, 2}, vec{5.4, 3.5, 6.5}},
	{leftToe, "Cream", true, vec{0, 2, 1.5}, vec{5.2, 2.8, 4.5}},
}

// leftTwin returns the joint of the left side for one of the right, and the sign of its x.
func leftTwin(j int) (twin int, sign float64) {
	switch {
	case j >= rightUpLeg:
		return j - rightUpLeg + leftUpLeg, -1
	case j >= rightArm && j <= rightHand:
		return j - rightArm + leftArm, -1
	}
	return j, 1
}

// pipAsset returns the robot with its walk. A joint's index is also its node's.
func pipAsset(walk []pose) *asset {
	a := newAsset(hips)
	hang := func(parent int, name string, at vec) (node object, index int) {
		at = metres(at)
		node = object{"name": name, "translation": rounded(at[:]...)}
		if index = a.add("nodes", node); parent >= 0 {
			above := a.root["nodes"].([]object)[parent]
			below, _ := above["children"].([]int)
			above["children"] = append(below, index)
		}
		return node, index
	}
	for i, j := range joints {
		twin, sign := leftTwin(i)
		at, own := pipOffsets[twin]
		if at[0] *= sign; i == hips {
			at = restPosition(hips).scale(pipLegs)
		} else if !own {
			at = j.offset.scale(pipLegs)
		}
		hang(j.parent, j.name, at)
	}
	meshOf := pipMeshes(a)
	fix := func(l lump) {
		node, _ := hang(l.joint, l.paint, l.at)
		halves := metres(l.halves)
		node["mesh"], node["scale"] = meshOf(l.paint, l.boxy), rounded(halves[:]...)
	}
	for i := range joints {
		twin, sign := leftTwin(i)
		for _, l := range pipLumps {
			if l.joint == twin {
				l.joint, l.at[0] = i, sign*l.at[0]
				fix(l)
			}
		}
	}
	_, eyes := hang(head, "Eyes", vec{0, 16, 17.6})
	_, aerial := hang(head, "Aerial", vec{0, 30, 0})
	for _, l := range []lump{
		{eyes, "Light", false, vec{7, 0, 0}, vec{2.9, 4.2, 1.2}}, {eyes, "Light", false, vec{-7, 0, 0}, vec{2.9, 4.2, 1.2}},
		{aerial, "Rubber", true, vec{0, 5, 0}, vec{0.7, 6, 0.7}}, {aerial, "Shell", false, vec{0, 12, 0}, vec{3.2, 3.2, 3.2}},
	} {
		fix(l)
	}

	small, seconds, sway := slices.Clone(walk), make([]float64, len(walk)), []float64(nil)
	for i := range small {
		small[i].root, seconds[i] = small[i].root.scale(pipLegs), float64(i)/frameRate
		turn := rotX(16*math.Sin(4*math.Pi*seconds[i]) - 8)
		sway = append(sway, turn[:]...)
	}
	times := a.times(seconds)
	blink := channel{nodeTarget(eyes, "scale"), "LINEAR", a.times([]float64{0, 2.5, 2.6, 2.8}), "VEC3", []float64{1, 1, 1, 1, 1, 1, 1, 0.1, 1, 1, 1, 1}}
	a.clip("walk", append(poseChannels(times, small, allJoints()), channel{nodeTarget(aerial, "rotation"), "LINEAR", times, "VEC4", sway}, blink)...)
	return a
}

// pipMeshes returns what gives the mesh of a lump. All share the vertices of one ball and one box.
func pipMeshes(a *asset) func(paint string, boxy bool) int {
	materials, shapes, meshes := map[string]int{}, map[bool]object{}, map[lump]int{}
	for _, name := range slices.Sorted(maps.Keys(pipPaints)) {
		materials[name] = a.material(name, pipPaints[name])
	}
	a.root["materials"].([]object)[materials["Light"]]["emissiveFactor"] = []float64{0.1, 0.6, 0.7}
	for i, power := range []float64{2, 3.6} {
		m := roundBox(power)
		shapes[i == 1], _ = a.primitive(m, m.normals(), 0)
	}
	return func(paint string, boxy bool) int {
		kind := lump{paint: paint, boxy: boxy}
		if _, known := meshes[kind]; !known {
			primitive := maps.Clone(shapes[boxy])
			primitive["material"] = materials[paint]
			meshes[kind] = a.add("meshes", object{"primitives": []object{primitive}})
		}
		return meshes[kind]
	}
}

// roundBox returns the surface on which the powers of x, y and z add up to 1.
func roundBox(power float64) (m mesh) {
	const rings, points = 15, 28
	var all [][]vec
	for i := 1; i <= rings; i++ {
		radius, height := math.Sincos(math.Pi * float64(i) / (rings + 1))
		all = append(all, ellipse(vec{0, -height, 0}, vec{0, 0, radius}, vec{radius, 0, 0}, points))
	}
	m.loft(all)
	for i, p := range m.positions {
		sum := math.Pow(math.Abs(p[0]), power) + math.Pow(math.Abs(p[1]), power) + math.Pow(math.Abs(p[2]), power)
		m.positions[i] = p.scale(math.Pow(sum, -1/power))
	}
	return m
}

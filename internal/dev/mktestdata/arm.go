package main

// Where the parts of the FBX scene rest, each in its parent, in centimetres.
var (
	shoulderRest = [3]float64{0, 100, 0}
	elbowRest    = [3]float64{30, 0, 0}
	handRest     = [3]float64{25, 0, 0}
	ballRest     = [3]float64{0, 10, 40}
	lampRest     = [3]float64{-40, 0, 0}
)

// armScene is a hand-keyed arm in a sleeve, with two props.
func armScene() []*record {
	s := &fbxScene{}
	shoulder := s.node("Shoulder", "LimbNode", 0, shoulderRest)
	elbow := s.node("Elbow", "LimbNode", shoulder, elbowRest)
	s.node("Hand", "LimbNode", elbow, handRest)
	ball, lamp := s.node("Ball", "Null", 0, ballRest), s.node("Lamp", "Null", 0, lampRest)
	s.sleeve(shoulder, elbow)

	var level [3]float64
	const x, y, z = 0, 1, 2
	wave := s.take("wave", 0, 48)
	base := s.layer(wave, "Base")
	s.animate(base, shoulder, "Rotation", level, z, []fbxKey{
		{frame: 0, value: 0, flags: userKey, slopes: [2]float32{0, 30}},
		{frame: 12, value: 40, flags: userKey, slopes: [2]float32{30, -20}},
		{frame: 36, value: 45, flags: userKey, slopes: [2]float32{-20, 0}},
		{frame: 48, value: 0, flags: userKey},
	})
	s.animate(base, elbow, "Rotation", level, z, []fbxKey{
		{frame: 0, value: 0, flags: autoKey}, {frame: 14, value: 80, flags: autoKey}, {frame: 22, value: 30, flags: autoKey},
		{frame: 32, value: 70, flags: autoKey}, {frame: 48, value: 0, flags: autoKey},
	})
	s.animate(base, ball, "Translation", ballRest, y, []fbxKey{
		{frame: 0, value: 10, flags: weightedKey, slopes: [2]float32{400, 0}, weights: [2]uint32{1500, 6000}},
		{frame: 8, value: 50, flags: weightedKey, slopes: [2]float32{0, -400}, weights: [2]uint32{6000, 1500}},
		{frame: 16, value: 10, flags: userKey, slopes: [2]float32{-400, 0}},
	}, rec("Post-Extrapolation", rec("Type", letter('R')), rec("Repetition", -1)))
	s.animate(base, lamp, "Translation", lampRest, y, []fbxKey{
		{frame: 0, value: 0, flags: stepKey}, {frame: 18, value: 20, flags: stepKey}, {frame: 30, value: 5, flags: stepKey}, {frame: 48, value: 5, flags: stepKey},
	})
	drift := s.layer(wave, "Drift", rec("Properties70", rec("P", "Weight", "Number", "", "A", 50.0), rec("P", "BlendMode", "enum", "", "", 0)))
	s.animate(drift, ball, "Translation", level, x, []fbxKey{{frame: 0, value: 0, flags: linearKey}, {frame: 48, value: 120, flags: linearKey}})

	base = s.layer(s.take("twirl", 24, 60), "Base")
	s.animate(base, shoulder, "Rotation", level, x, []fbxKey{{frame: 24, value: 0, flags: userKey}, {frame: 60, value: 450, flags: userKey}})
	s.animate(base, elbow, "Rotation", level, z, []fbxKey{
		{frame: 24, value: 0, flags: linearKey}, {frame: 42, value: 60, flags: linearKey}, {frame: 60, value: 20, flags: linearKey},
	})
	return s.records(48)
}

func (s *fbxScene) model(name, kind string, parent int64, at [3]float64) int64 {
	id := s.object("Model", objectName{name, "Model"}, kind, rec("Version", 232), rec("Properties70",
		rec("P", "InheritType", "enum", "", "", 1), rec("P", "DefaultAttributeIndex", "int", "Integer", "", 0),
		rec("P", "Lcl Translation", "Lcl Translation", "", "A", at[0], at[1], at[2]),
		rec("P", "Lcl Rotation", "Lcl Rotation", "", "A", 0.0, 0.0, 0.0),
		rec("P", "Lcl Scaling", "Lcl Scaling", "", "A", 1.0, 1.0, 1.0)), rec("Shading", letter('Y')), rec("Culling", "CullingOff"))
	s.link(id, parent)
	return id
}

// node adds a joint or a locator.
func (s *fbxScene) node(name, kind string, parent int64, at [3]float64) int64 {
	id := s.model(name, kind, parent, at)
	flags := map[string]string{"LimbNode": "Skeleton", "Null": "Null"}[kind]
	s.link(s.object("NodeAttribute", objectName{name, "NodeAttribute"}, kind, rec("TypeFlags", flags)), id)
	return id
}

// sleeve adds a square tube with a ring of vertices at each joint. The two bones share the middle ring.
func (s *fbxScene) sleeve(shoulder, elbow int64) {
	height, rings := shoulderRest[1], []float64{0, elbowRest[0], elbowRest[0] + handRest[0]}
	var vertices []float64
	for _, x := range rings {
		vertices = append(vertices, x, height-4, -4, x, height+4, -4, x, height+4, 4, x, height-4, 4)
	}
	polygons := []int32{3, 2, 1, ^0, 8, 9, 10, ^11} // a polygon's last index is inverted
	for first := int32(0); first < 8; first++ {
		next := first/4*4 + (first+1)%4
		polygons = append(polygons, first, next, next+4, ^(first + 4))
	}
	mesh := s.model("Sleeve", "Mesh", 0, [3]float64{})
	geometry := s.object("Geometry", objectName{"Sleeve", "Geometry"}, "Mesh", rec("Vertices", vertices), rec("PolygonVertexIndex", polygons), rec("GeometryVersion", 124))
	s.link(geometry, mesh)
	skin := s.object("Deformer", objectName{"Sleeve", "Deformer"}, "Skin", rec("Version", 101))
	s.link(skin, geometry)

	shift := func(x, y float64) []float64 { return []float64{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, 0, 1} }
	pose := []*record{rec("Type", "BindPose"), rec("Version", 100), rec("NbPoseNodes", 3), rec("PoseNode", rec("Node", mesh), rec("Matrix", shift(0, 0)))}
	for i, bone := range []int64{shoulder, elbow} {
		var indices []int32
		var weights []float64
		for v := 4 * i; v < 4*i+8; v++ {
			indices, weights = append(indices, int32(v)), append(weights, []float64{1, 0.5, 1}[v/4])
		}
		cluster := s.object("Deformer", objectName{"", "SubDeformer"}, "Cluster", rec("Version", 100), rec("UserData", "", ""),
			rec("Indexes", indices), rec("Weights", weights), rec("Transform", shift(0-rings[i], -height)), rec("TransformLink", shift(rings[i], height)))
		s.link(cluster, skin)
		s.link(bone, cluster)
		pose = append(pose, rec("PoseNode", rec("Node", bone), rec("Matrix", shift(rings[i], height))))
	}
	s.object("Pose", objectName{"Sleeve", "Pose"}, "BindPose", pose...)
}

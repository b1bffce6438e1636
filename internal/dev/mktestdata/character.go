package main

// characterAsset returns the skinned figure with its two clips. A joint's index
// is also its node's.
func characterAsset(walk []pose) *asset {
	const bodyNode = jointCount
	a := newAsset(hips, bodyNode)
	skin := addSkeleton(a)
	a.add("nodes", object{"name": "Body", "mesh": addBody(a), "skin": skin})

	times := make([]float64, len(walk))
	for i := range times {
		times[i] = float64(i) / frameRate
	}
	a.clip("walk", poseChannels(a.times(times), walk, allJoints())...)

	times, wave := wavePoses()
	a.clip("wave", poseChannels(a.times(times), wave, waveJoints)...)
	return a
}

// addSkeleton adds a node for each joint and returns their skin.
func addSkeleton(a *asset) int {
	var inverseBinds []float64
	for i, j := range joints {
		rest, offset := metres(restPosition(i)), metres(j.offset)
		if i == hips {
			offset = rest
		}
		node := object{"name": j.name, "translation": rounded(offset[:]...)}
		if below := children(i); below != nil {
			node["children"] = below
		}
		a.add("nodes", node)
		inverseBinds = append(inverseBinds, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -rest[0], -rest[1], -rest[2], 1)
	}
	return a.add("skins", object{
		"name":                "Skeleton",
		"skeleton":            hips,
		"joints":              allJoints(),
		"inverseBindMatrices": a.floats("MAT4", noTarget, rounded(inverseBinds...)),
	})
}

func addBody(a *asset) int {
	var primitives []object
	for _, p := range bodyParts() {
		m, bones, weights := p.build()
		primitive, attributes := a.primitive(m, m.normals(), a.material(p.name, p.colour))
		n := len(m.positions)
		attributes["JOINTS_0"] = a.accessor(object{"type": "VEC4", "componentType": unsignedByte, "count": n}, vertexTarget, bones)
		attributes["WEIGHTS_0"] = a.accessor(object{"type": "VEC4", "componentType": unsignedByte, "count": n, "normalized": true}, vertexTarget, weights)
		primitives = append(primitives, primitive)
	}
	return a.add("meshes", object{"name": "Body", "primitives": primitives})
}

// poseChannels keys the position of the hips and the rotation of the given joints.
func poseChannels(times int, poses []pose, turned []int) []channel {
	var path []float64
	for _, p := range poses {
		root := metres(p.root)
		path = append(path, root[:]...)
	}
	channels := []channel{{nodeTarget(hips, "translation"), "LINEAR", times, "VEC3", path}}
	for _, j := range turned {
		var values []float64
		for _, p := range poses {
			values = append(values, p.rotation[j][:]...)
		}
		channels = append(channels, channel{nodeTarget(j, "rotation"), "LINEAR", times, "VEC4", values})
	}
	return channels
}

func allJoints() []int {
	indices := make([]int, jointCount)
	for i := range indices {
		indices[i] = i
	}
	return indices
}

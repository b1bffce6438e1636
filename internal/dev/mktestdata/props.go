package main

import "math"

// addBall adds a beach ball, whose stripes show its spin, with one morph target
// that flattens it and leaves its lowest point in place.
func addBall(a *asset, materials ...int) int {
	const wide, tall = 1.25, 0.64 // the volume stays: wide * wide * tall = 1
	var primitives []object
	for i, material := range materials {
		m := ballStripes(i, len(materials))
		var normals, moves, turns []vec
		for _, p := range m.positions {
			n := p.unit()
			flattened := vec{p[0] * wide, (p[1]+ballRadius)*tall - ballRadius, p[2] * wide}
			normals = append(normals, n)
			moves = append(moves, flattened.sub(p))
			turns = append(turns, vec{n[0] / wide, n[1] / tall, n[2] / wide}.unit().sub(n))
		}
		primitive, _ := a.primitive(m, normals, material)
		primitive["targets"] = []object{{"POSITION": a.vertexVectors(moves), "NORMAL": a.vertexVectors(turns)}}
		primitives = append(primitives, primitive)
	}
	return a.add("meshes", object{
		"name":       "Ball",
		"primitives": primitives,
		"weights":    []int{0},
		"extras":     object{"targetNames": []string{"squash"}},
	})
}

// ballStripes returns every nth stripe of the ball, starting at first.
func ballStripes(first, nth int) (m mesh) {
	const stripes, columns, rows = 6, 3, 10
	for stripe := first; stripe < stripes; stripe += nth {
		south, north := len(m.positions), len(m.positions)+1
		at := func(row, column int) int { return north + 1 + (row-1)*(columns+1) + column }
		m.positions = append(m.positions, vec{0, -ballRadius, 0}, vec{0, ballRadius, 0})
		for row := 1; row < rows; row++ {
			sin, cos := math.Sincos(math.Pi * float64(row) / rows)
			for column := range columns + 1 {
				around := rotY(360 * float64(stripe*columns+column) / (stripes * columns))
				m.positions = append(m.positions, around.rotate(vec{0, -cos, sin}).scale(ballRadius))
			}
		}
		for c := range columns {
			m.indices = append(m.indices, south, at(1, c+1), at(1, c), north, at(rows-1, c), at(rows-1, c+1))
			for row := 1; row < rows-1; row++ {
				m.quad(at(row, c), at(row, c+1), at(row+1, c+1), at(row+1, c))
			}
		}
	}
	return m
}

// addMarker adds a low disc whose top is at floor level.
func addMarker(a *asset) int {
	ring := func(y, radius float64) []vec {
		return ellipse(vec{0, y, 0}, vec{0, 0, radius}, vec{radius, 0, 0}, 16)
	}
	var m mesh
	m.loft([][]vec{ring(-0.02, 0.26), ring(0, 0.25)})
	primitive, _ := a.primitive(m, m.normals(), a.material("Marker", vec{0.1, 0.1, 0.12}))
	return a.add("meshes", object{"name": "Marker", "primitives": []object{primitive}})
}

package main

// A mesh is triangles, wound counter-clockwise.
type mesh struct {
	positions []vec
	indices   []int
}

// loft adds a closed surface over rings of equally many points, with a vertex
// at the centre of each end after those of the rings. A ring runs
// counter-clockwise as seen from the next one.
func (m *mesh) loft(rings [][]vec) {
	first, n := len(m.positions), len(rings[0])
	at := func(ring, i int) int { return first + ring*n + i%n }
	last := len(rings) - 1
	for _, ring := range rings {
		m.positions = append(m.positions, ring...)
	}
	caps := len(m.positions)
	m.positions = append(m.positions, centre(rings[0]), centre(rings[last]))
	for i := range n {
		for r := range last {
			m.quad(at(r, i), at(r, i+1), at(r+1, i+1), at(r+1, i))
		}
		m.indices = append(m.indices, caps, at(0, i+1), at(0, i), caps+1, at(last, i), at(last, i+1))
	}
}

func (m *mesh) quad(a, b, c, d int) { m.indices = append(m.indices, a, b, c, a, c, d) }

// normals returns smooth vertex normals, weighted by area.
func (m *mesh) normals() []vec {
	normals := make([]vec, len(m.positions))
	for i := 0; i < len(m.indices); i += 3 {
		corners := m.indices[i : i+3]
		a, b, c := m.positions[corners[0]], m.positions[corners[1]], m.positions[corners[2]]
		for _, v := range corners {
			normals[v] = normals[v].add(b.sub(a).cross(c.sub(a)))
		}
	}
	for i, n := range normals {
		normals[i] = n.unit()
	}
	return normals
}

// ellipse returns n points around middle, running from the half axis u toward v.
func ellipse(middle, u, v vec, n int) []vec {
	points := make([]vec, n)
	for i := range points {
		turned := rotZ(360 * float64(i) / float64(n)).rotate(vec{1, 0, 0})
		points[i] = middle.add(u.scale(turned[0])).add(v.scale(turned[1]))
	}
	return points
}

func centre(points []vec) (sum vec) {
	for _, p := range points {
		sum = sum.add(p)
	}
	return sum.scale(1 / float64(len(points)))
}

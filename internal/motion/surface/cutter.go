package surface

import (
	"slices"

	"github.com/taper/taper/internal/maths/space"
)

// A Cutter cuts polygons into triangles, and keeps its room from one to the next.
type Cutter struct {
	points          []space.Vec
	left, triangles []int
}

// mostClipped is the most corners that are searched for ears, which takes up to their cube.
const mostClipped = 256

// Cut returns three places in a polygon for each triangle, good until the next call. It
// clips ears, and makes a fan of whatever has none.
func (c *Cutter) Cut(positions []float32, polygon []int64) []int {
	c.points, c.left, c.triangles = c.points[:0], c.left[:0], c.triangles[:0]
	var normal space.Vec
	for i, v := range polygon {
		c.points, c.left = append(c.points, vertex(positions, int(v))), append(c.left, i)
		normal = normal.Add(c.points[max(i-1, 0)].Sub(c.points[0]).Cross(c.points[i].Sub(c.points[0])))
	}
	turn := func(a, b, p int) float64 {
		return c.points[b].Sub(c.points[a]).Cross(c.points[p].Sub(c.points[a])).Dot(normal)
	}
	for i := 1; len(c.left) > 3 && len(c.left) <= mostClipped && i <= len(c.left); i++ {
		n := len(c.left)
		a, b, d := c.left[i-1], c.left[i%n], c.left[(i+1)%n]
		inside := func(p int) bool {
			return turn(a, b, p) > 0 && turn(b, d, p) > 0 && turn(d, a, p) >= 0 && p != a && p != d
		}
		if turn(a, b, d) > 0 && !slices.ContainsFunc(c.left, inside) {
			c.triangles, c.left, i = append(c.triangles, a, b, d), slices.Delete(c.left, i%n, i%n+1), 0
		}
	}
	for i := 2; i < len(c.left); i++ {
		c.triangles = append(c.triangles, c.left[0], c.left[i-1], c.left[i])
	}
	return c.triangles
}

package surface

import (
	"math"
	"slices"
	"testing"
)

func TestAConcavePolygonIsCutWithinItself(t *testing.T) {
	// A U of area 5, and a dart of area 1.
	for area, outline := range map[float64][][2]float32{
		5: {{0, 0}, {3, 0}, {3, 2}, {2, 2}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}, 1: {{0, 0}, {1, 1}, {2, 0}, {1, 2}},
	} {
		var positions []float32
		var polygon []int64
		for i, p := range outline {
			positions, polygon = append(positions, p[0], p[1], 0), append(polygon, int64(i))
		}
		for range polygon {
			polygon = append(polygon[1:], polygon[0])
			sum := 0.0
			for corners := range slices.Chunk(new(Cutter).Cut(positions, polygon), 3) {
				at := func(i int) int { return int(polygon[corners[i]]) }
				a := vertex(positions, at(0))
				sum += vertex(positions, at(1)).Sub(a).Cross(vertex(positions, at(2)).Sub(a)).Len() / 2
			}
			if math.Abs(sum-area) > 1e-9 {
				t.Errorf("from corner %d, the triangles cover %v; want %v", polygon[0], sum, area)
			}
		}
	}
}

package scene

import (
	"fmt"
	"slices"

	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
)

// skin gives a mesh a bone for each cluster. A vertex in none follows the mesh's own node.
func (r *meshReader) skin(m *surface.Mesh, skin *Object) error {
	type pull struct {
		vertex, bone int
		weight       float64
	}
	var pulls []pull
	counts, sums := make([]int, m.Vertices()), make([]float64, m.Vertices())
	for _, cluster := range deformers(skin, "Cluster") {
		models := Linked(cluster.Sources, "Model")
		vertices, weights, err := r.sparse(cluster, "Weights", 1)
		if err != nil {
			return err
		} else if len(models) == 0 || len(vertices) == 0 {
			continue
		}
		// In a file, unlike in Autodesk's SDK, Transform leads from the mesh to the bone.
		matrix, err := r.floats(cluster.Record, "Transform")
		if err != nil {
			return err
		} else if len(matrix) != 16 {
			return fmt.Errorf("the cluster of %q has no Transform of 16 numbers", models[0].Title)
		} else if err := r.budget.Spend(6 * float64(len(vertices))); err != nil {
			return err
		}
		bone := surface.Bone{Node: models[0].node.Index}
		for k := range 12 {
			bone.Bind[k%3][k/3] = matrix[k/3*4+k%3]
		}
		for k, vertex := range vertices {
			if vertex >= 0 && vertex < int64(len(counts)) && weights[k] > 0 {
				pulls = append(pulls, pull{int(vertex), len(m.Bones), weights[k]})
				counts[vertex]++
				sums[vertex] += weights[k]
			}
		}
		m.Bones = append(m.Bones, bone)
	}
	if len(pulls) == 0 {
		m.Bones = nil
		return nil
	}
	if slices.Contains(counts, 0) {
		for vertex, count := range counts {
			if count == 0 {
				pulls, sums[vertex] = append(pulls, pull{vertex, len(m.Bones), 1}), 1
			}
		}
		m.Bones = append(m.Bones, surface.Bone{Node: m.Node, Bind: space.Identity})
	}
	m.Influences = slices.Max(counts)
	if err := r.budget.Spend(2 * float64(m.Influences) * float64(len(counts))); err != nil {
		return err
	}
	m.Joints, m.Weights = make([]uint32, m.Influences*len(counts)), make([]float32, m.Influences*len(counts))
	clear(counts)
	for _, p := range pulls {
		at := p.vertex*m.Influences + counts[p.vertex]
		m.Joints[at], m.Weights[at] = uint32(p.bone), float32(p.weight/sums[p.vertex])
		counts[p.vertex]++
	}
	return nil
}

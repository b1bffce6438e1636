package analysis

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
)

// followSurface puts each frame's mean step into Covered, and reports whether any point moves.
func (m *Motion) followSurface(nodes []anim.Node, clip *anim.Clip, points *surface.Sample, jumps []float64) bool {
	const block = 512
	parallel.Blocks(len(m.Times), block, 20*len(m.Times)*len(points.Shares), func(_, from, to int) {
		poser := surface.NewPoser(nodes, clip, points.Meshes)
		var last, now []space.Vec
		for k := max(from-1, 0); k < to; k++ {
			m.walk(k, jumps, func(moment float64, moved bool) {
				if now = poser.Pose(moment, now); moved && k >= from && last != nil {
					m.Covered[k] += points.Distance(now, last, noise/4)
				}
				last, now = now, last
			})
		}
	})
	if !slices.ContainsFunc(m.Covered, func(step float64) bool { return step != 0 }) {
		return false
	}
	m.Subject = "the surface"
	return true
}

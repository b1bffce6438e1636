package bound

import (
	"slices"

	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

// unseen is the share of its largest scale below which a node has yet to appear.
const unseen = 0.01

// peaks returns the sizes, with the largest scale that a node has on any key in place of those that
// dwarf its first. A size can be far too large, as where a child's scale makes up for its parent's.
func (f *Figure) peaks(start *skeleton.Rig, sizes []float64) []float64 {
	lengths := func(rig *skeleton.Rig, node int) (least, most float64) {
		world := space.Affine(rig.Matrix(node))
		x, y, z := world.Column(0).Len(), world.Column(1).Len(), world.Column(2).Len()
		return min(x, y, z), max(x, y, z)
	}
	var doubted []int
	peaks := slices.Clone(sizes)
	for node, size := range sizes {
		if least, _ := lengths(start, node); start.Moves(node) && least < unseen*size {
			doubted, peaks[node] = append(doubted, node), 0
		}
	}
	if doubted == nil {
		return sizes
	}
	rig := skeleton.NewRig(f.nodes, f.clip)
	for _, t := range f.clip.KeyTimes() {
		rig.Pose(t)
		for _, node := range doubted {
			_, most := lengths(rig, node)
			peaks[node] = max(peaks[node], most)
		}
	}
	return peaks
}

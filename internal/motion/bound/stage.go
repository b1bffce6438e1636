package bound

import "github.com/taper/taper/internal/maths/space"

// A stage knows where the points of a block are at each of its times, while a fitter goes down its joints.
type stage interface {
	// sample starts on a block, with every joint true.
	sample(b *block)
	// enter goes on to a joint, under the one last entered at the depth above.
	enter(joint, depth int)
	// aim goes on to one of its channels. For some of the times it gives the true values, and those that make up
	// for the errors above: a rotation turns the joint toward true, and points it where its farthest point should be.
	aim(kind int, looks []int, truth, aims []space.Q)
	// fits reports whether a value keeps every point at or below the joint within the channel's limit.
	fits(k int, value space.Q) bool
	// put gives the channel a value.
	put(k int, value space.Q)
}

// A rotation makes up for only part of the errors above, since it would otherwise need a key
// wherever its parent has one. The shares were found on captured walks, dances and jumps.
const (
	// undoGain is the share of the parent's turn that is undone, and aimGain that of its shift.
	undoGain, aimGain = 0.4, 0.4
	// aimSoft is the length of limb, as a share of the figure, under which aiming fades out.
	aimSoft = 0.3
)

// levelOf returns a list of some length from a path, which it makes deeper if need be.
func levelOf[T any](path *[][]T, depth, n int) []T {
	if depth == len(*path) {
		*path = append(*path, nil)
	}
	(*path)[depth] = resized((*path)[depth], n)
	return (*path)[depth]
}

package surface

import (
	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
)

// A Composer is the Source of a document whose format works transforms out from curves of its own.
type Composer interface {
	// Tracing returns how far its channels may be from what the file plays: in radians, or in their units.
	Tracing() float64
	// RoleOf reports whether a channel is such a curve, and what it does.
	RoleOf(c *anim.Channel) (Role, bool)
	// Compose returns what the curves among some channels make of the transforms.
	Compose(channels []anim.Channel) Composition
}

// A Role is what a curve does to a transform.
type Role struct {
	// Node is -1 for a curve that bears on every node, such as the weight of a layer.
	Node int
	// Property is the transform that it acts as. A rotation's curve is in degrees.
	Property anim.Property
	// Arm is at least the distance from the node's origin to the point that it turns or scales about.
	Arm float64
}

// A Composition returns a player, for one goroutine, of the transform that a channel stands
// for. That is nil if no curves make it. A vector is the first three numbers.
type Composition func(transform *anim.Channel) func(t float64) space.Quat

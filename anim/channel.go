package anim

// A Property is what a channel's values mean.
type Property string

// The properties. Only Rotation is interpolated as a quaternion.
const (
	Translation Property = "translation"
	Rotation    Property = "rotation"
	Scale       Property = "scale"
	Weights     Property = "weights"
	// Other is any other list of real numbers, such as a colour.
	Other Property = "other"
	// Angle is one angle in degrees, which keeps its whole turns.
	Angle Property = "angle"
	// Discrete is whole numbers or booleans. They are always Step, and are moved
	// in time but never computed with.
	Discrete Property = "discrete"
)

// OwnKeys is the Target of a clip's first channel if that drives nothing. Where the
// others have keys of Taper's making, it marks the file's own, and the clip's end.
const OwnKeys = "the file's own keys"

// An Interpolation is how a channel passes from one key to the next.
type Interpolation string

// The interpolations, under glTF's names.
const (
	Linear Interpolation = "LINEAR"
	Step   Interpolation = "STEP"
	Cubic  Interpolation = "CUBICSPLINE"
)

// A Channel is one value over time. It holds its first value before its first
// key, and its last after its last.
type Channel struct {
	// Node is the index of the node that the channel drives, or -1.
	Node     int
	Property Property
	// Target describes what the channel drives, where Node and Property do not.
	// Neighbours that differ only after a last "|" are the components of one value.
	Target        string
	Interpolation Interpolation
	// Width is the count of numbers in one value.
	Width int
	// Times are in seconds, and rise. There is at least one.
	Times []float64
	// Values has Width numbers for each key. A Cubic key has three times that:
	// its incoming tangent, its value and its outgoing tangent, per second.
	Values []float32
	// SourceTimes gives, for each key of a retimed channel, the moment of the
	// source file that it shows. It is nil until the channel is retimed.
	SourceTimes []float64
	// Source is the importer's handle to what the channel was read from, or nil. It is opaque.
	Source any
	// Range holds the values that the driven property may take.
	Range Range
}

// A Range limits each number of a value. A curve that a retime draws through keys
// stays within it, or within the keys where they do not. The zero value has no limits.
type Range struct {
	// Min and Max may be infinite.
	Min, Max float64
	// Open says that the limits themselves are to be kept clear of.
	Open bool
}

// Stride returns the count of numbers in Values for each key.
func (c *Channel) Stride() int {
	if c.Interpolation == Cubic {
		return 3 * c.Width
	}
	return c.Width
}

// Value returns the value of a key, without tangents.
func (c *Channel) Value(key int) []float32 {
	if c.Interpolation == Cubic {
		key = 3*key + 1
	}
	return c.Values[key*c.Width : (key+1)*c.Width]
}

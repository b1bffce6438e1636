package figure

import (
	"regexp"
	"sync"
)

// A Side is a half of a body, or its middle.
type Side int

// The sides, in the order to draw them.
const (
	Left Side = iota
	Centre
	Right
)

// sideNames are the ways that rigs name a side: LeftArm, upper_left, arm.L, L_arm, lShldr, LHipJoint.
var sideNames = sync.OnceValues(func() (left, right *regexp.Regexp) {
	return regexp.MustCompile(`(^|[^A-Za-z])(left|LEFT)|Left|(^|[^A-Za-z])([Ll]([^A-Za-z]|$)|l[A-Z]|L[A-Z][a-z])`),
		regexp.MustCompile(`(^|[^A-Za-z])(right|RIGHT)|Right|(^|[^A-Za-z])([Rr]([^A-Za-z]|$)|r[A-Z]|R[A-Z][a-z])`)
})

func sideOf(name string) Side {
	leftName, rightName := sideNames()
	switch left, right := leftName.MatchString(name), rightName.MatchString(name); {
	case left && !right:
		return Left
	case right && !left:
		return Right
	}
	return Centre
}

func (s Side) String() string { return [...]string{"left", "centre", "right"}[s] }

// Colour returns the side's colour in sRGB. Blue and orange stay apart under
// the common kinds of colour blindness.
func (s Side) Colour() [3]uint8 {
	return [...][3]uint8{{0x2a, 0x7a, 0xd4}, {0x4a, 0x52, 0x60}, {0xe8, 0x74, 0x22}}[s]
}

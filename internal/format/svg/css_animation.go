package svg

import "github.com/taper/taper/internal/base/warning"

// A CSSAnimation is one entry of an element's animation-name.
type CSSAnimation struct {
	Target *Element
	// Period is the time after which an endless animation comes round, or 0 for one
	// that ends. From Settled on, it only repeats, or is over. Both are in seconds.
	Period, Settled float64
	// Keys are the times of its keyframes in the first iteration.
	Keys []float64
	// Kept says why it cannot follow a map other than a change of speed, or is "".
	Kept string
}

// A Replay is how a drawing's timeline is played anew.
type Replay struct {
	// Output and Source are a polyline of the map, in seconds. Output starts at 0 and
	// never falls; Source never falls, or never rises. Two points at one output time are a jump.
	Output, Source []float64
	// Length is that of the source's timeline. If Loops, the output plays over and
	// over: first the source itself, then always the source one Length later. Backward,
	// an endless animation plays that later pass from the start. Otherwise the last state holds.
	Length float64
	Loops  bool
}

// CSSAnimations returns those that reach an element, and warnings of the timed rules
// (animations and transitions) that only a change of speed can retime.
func (d *Document) CSSAnimations() ([]*CSSAnimation, warning.List) { return nil, nil }

// ScaleCSS multiplies every duration and delay of the style sheets and style attributes.
func (ed *Editor) ScaleCSS(factor float64) {}

// RetimeCSS makes some animations play as a replay says.
func (ed *Editor) RetimeCSS(animations []*CSSAnimation, replay *Replay) {}

package bound

import (
	"fmt"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/internal/motion/surface"
)

// A curve is a channel in a format's own terms, of which transforms are composed.
type curve struct {
	channel int
	surface.Role
}

// findCurves gives each joint its curves. Those of no one node go to the top of every part.
func (f *Figure) findCurves() {
	byNode := map[int][]curve{}
	for i := 0; f.composer != nil && i < len(f.clip.Channels); i++ {
		if role, ok := f.composer.RoleOf(&f.clip.Channels[i]); ok {
			byNode[role.Node] = append(byNode[role.Node], curve{i, role})
		}
	}
	f.composed = len(byNode) > 0
	for _, p := range f.parts {
		for i := range p.joints {
			p.joints[i].curves = byNode[p.joints[i].node]
		}
		p.joints[0].curves = slices.Concat(p.joints[0].curves, byNode[-1])
	}
}

// findCurveLevers follows findLevers. It errs on the long side, since a node's curves
// also move its pivots, and the scales that its children undo.
func (f *Figure) findCurveLevers(sizes []float64) {
	for _, p := range f.parts {
		above, below := p.chains(func(j *joint) (n int) {
			for _, c := range j.curves {
				if strays(f.clip.Channels, c.channel) {
					n++
				}
			}
			return n
		})
		for i := range p.joints {
			j, outer := &p.joints[i], p.above(i, sizes)
			for _, c := range j.curves {
				lever := outer
				switch {
				case c.Node < 0:
					lever = f.Extent / 10 // for each percent
				case c.Property == anim.Rotation:
					lever = (sizes[j.node]*j.reach + max(outer, sizes[j.node])*c.Arm) * math.Pi / 180
				case c.Property == anim.Scale:
					lever = outer * (2*j.reach + c.Arm)
				}
				f.levers[c.channel], f.crowds[c.channel] = max(f.levers[c.channel], lever), max(f.crowds[c.channel], above[i]+below[i], 1)
			}
		}
	}
}

// Composed reports whether the figure is played by a format's own curves. Its transforms then
// only go along with them, and are not measured.
func (f *Figure) Composed() bool { return f.composed }

// Measured reports whether Measure sees the error of a channel in the joints.
func (f *Figure) Measured(channel int) bool {
	return f.MovesPoints(channel) && !f.Morphs(channel) && f.composed != poses.IsTransform(&f.clip.Channels[channel])
}

// tracingLever returns the most that a point can be off for each unit of an importer's tolerance.
func (f *Figure) tracingLever() (joints float64) {
	lever := func(channel int) float64 {
		c := &f.clip.Channels[channel]
		switch {
		case !strays(f.clip.Channels, channel), f.composed && c.Interpolation != anim.Cubic: // lines are read as they are
			return 0
		case c.Property == anim.Angle:
			return f.levers[channel] * 180 / math.Pi
		}
		return f.levers[channel]
	}
	for _, p := range f.parts {
		sums := make([]float64, len(p.joints))
		for i := range p.joints {
			if parent := p.joints[i].parent; parent >= 0 {
				sums[i] = sums[parent]
			}
			for _, c := range p.joints[i].driving(f.composed) {
				sums[i] += lever(c)
			}
			joints = max(joints, sums[i])
		}
	}
	morphs := 0.0
	for i := range f.levers {
		if f.Morphs(i) {
			morphs = max(morphs, lever(i)*float64(f.crowds[i]))
		}
	}
	if f.composed {
		return 2 * (joints + morphs) // curves are followed again as they are written
	}
	return joints + morphs
}

// tracingShare is the part of a bound that an importer may have spent.
const tracingShare = 0.2

// finestTracing is about what float32 can tell.
const finestTracing = 2e-7

// A CoarseError says that a file must be read again for a bound to hold.
type CoarseError struct{ Tolerance float64 }

func (e *CoarseError) Error() string {
	return fmt.Sprintf("the file was read too coarsely for this bound; read it with a tolerance of %g", e.Tolerance)
}

// Traced returns at least the error that reading the file has made. If that takes too much of a
// distance, and could be less, it returns a CoarseError.
func (f *Figure) Traced(distance float64) (float64, error) {
	if f.composer == nil {
		return 0, nil
	}
	lever, tolerance := f.tracingLever(), f.composer.Tracing()
	if lever*tolerance > tracingShare*distance && tolerance > finestTracing {
		return 0, &CoarseError{max(math.Exp2(math.Floor(math.Log2(tracingShare*distance/lever))), finestTracing)}
	}
	return lever * tolerance, nil
}

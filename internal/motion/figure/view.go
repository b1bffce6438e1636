package figure

import (
	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

// A View is a parallel projection of a world whose y is up.
type View string

// The views. A figure that faces +z faces the viewer in Front, the right of the
// canvas in Profile, and the bottom of the canvas in Top. Any other View is Front.
const (
	Front   View = "front"
	Profile View = "side"
	Top     View = "top"
)

// Project returns where a point is on the canvas, with x to the right, y down and z 0.
func (v View) Project(p space.Vec) space.Vec {
	switch v {
	case Profile:
		return space.Vec{p[2], -p[1]}
	case Top:
		return space.Vec{p[0], p[2]}
	}
	return space.Vec{p[0], -p[1]}
}

// A Box bounds points. The zero value holds none.
type Box struct {
	Min, Max space.Vec
	used     bool
}

// Add grows the box to hold a point.
func (b *Box) Add(p space.Vec) {
	if !b.used {
		*b = Box{p, p, true}
	}
	for axis, x := range p {
		b.Min[axis], b.Max[axis] = min(b.Min[axis], x), max(b.Max[axis], x)
	}
}

// Size returns the length of the longest side.
func (b *Box) Size() float64 {
	d := b.Max.Sub(b.Min)
	return max(d[0], d[1], d[2])
}

// Measure estimates, from a few poses of a clip, the size of the figure's body,
// which is 0 if it has no bones, and the space that all its joints move in.
func (f Figure) Measure(nodes []anim.Node, clip *anim.Clip) (body float64, space Box) {
	const poses = 32
	rig, duration := skeleton.NewRig(nodes, clip, f.Nodes()...), clip.Duration()
	for k := range poses {
		rig.Pose(duration * float64(k) / (poses - 1))
		bodies := make([]*Box, len(f)) // joints that bones connect share one
		for i, j := range f {
			if bodies[i] = new(Box); j.Bone {
				bodies[i] = bodies[j.Parent]
			}
			p := rig.Position(j.Node)
			space.Add(p)
			bodies[i].Add(p)
			body = max(body, bodies[i].Size())
		}
	}
	return body, space
}

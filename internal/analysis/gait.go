package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/bake"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/motion/cycle"
	"github.com/taper/taper/internal/motion/moved"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/skeleton"
)

// A Gait says how a clip would do as a cycle.
type Gait struct {
	// Unit is that of its lengths.
	Unit  string
	frame float64
	gait  *cycle.Gait
	part  *moved.Part // which numbers the gait's nodes
}

// GaitOf returns the gait of a clip from some time on. Root and up are as for
// --root and --source-up.
func GaitOf(doc *anim.Document, clip int, from float64, root, up string) (_ *Gait, err error) {
	node, c := -1, &doc.Clips[clip]
	if root != "" {
		if node, _, err = clips.FindNode(doc.Nodes, root); err != nil {
			return nil, err
		}
	}
	channels, end := c.Channels, c.Duration()
	if from = min(from, end); from > 0 {
		channels = make([]anim.Channel, len(c.Channels))
		for i := range channels {
			channels[i] = bake.Trimmed(c.Channels[i], from, end)
		}
	}
	part := moved.PartOf(doc.Nodes, channels, node)
	return &Gait{lengthUnit(doc), 1 / cmp.Or(c.FPS, timebase.DefaultRate), cycle.NewGait(part.Nodes, part.Channels, end-from, c.FPS, part.Index(node), poses.Up(up)), part}, nil
}

func lengthUnit(doc *anim.Document) string { return cmp.Or(unitNames[original.UnitOf(doc)], "units") }

// KeepRoot takes the root of the gait that this was made from, if it no longer has one that
// travels, so that the two are measured alike.
func (g *Gait) KeepRoot(source *Gait) {
	if g.gait.Root < 0 && source.gait.Root >= 0 {
		g.gait.Root = g.part.Index(source.part.Origins[source.gait.Root])
	}
}

// Seam returns the farthest that a node ends from where it began, the root's travel aside.
func (g *Gait) Seam() float64 {
	if seam := g.gait.Seam(); seam > noise*g.gait.Size {
		return seam
	}
	return 0
}

// Strides returns how each figure has moved over the ground by some time, and gives the index
// among those of the figure that carries a node, or -1. It returns none if no figure travels.
func (g *Gait) Strides(by float64) (strides []poses.Stride, carrier func(node int) int) {
	figures, travels := g.gait.Figures(), false
	for _, f := range figures {
		f.Length = by
		s := f.Stride()
		strides, travels = append(strides, s), travels || s.Shift.Len() > 1e-3*f.Size || math.Abs(s.Turn) > 1e-3
	}
	if !travels {
		return nil, nil
	}
	return strides, func(node int) int {
		at := g.part.Index(node)
		return slices.IndexFunc(figures, func(f *cycle.Gait) bool { return at >= 0 && f.Carries(at) })
	}
}

// GroundSpeed returns the ground covered in a second, or 0 if none is.
func (g *Gait) GroundSpeed() float64 { return g.gait.GroundSpeed() }

// AcrossSeam plays the end and then the start, up to a third of a second of each. It
// returns the mean speed of the moving nodes over each frame, the root's travel aside, and
// the time from the seam at which that frame ends. A gap counts in the frame that ends at 0.
func (g *Gait) AcrossSeam() (times, speeds []float64) {
	const reach, mostFrames = 1.0 / 3, 100
	length, figures, up := g.gait.Length, g.gait.Figures(), g.gait.Up
	frame := min(g.frame, length/4)
	rig := skeleton.NewRig(g.gait.Nodes, g.gait.Clip)
	var nodes, carriers []int
	for i, node := range g.gait.Nodes {
		if rig.Moves(i) && !node.Control {
			nodes, carriers = append(nodes, i), append(carriers, slices.IndexFunc(figures, func(f *cycle.Gait) bool { return f.Carries(i) }))
		}
	}
	if len(nodes) == 0 || !(frame > 0) {
		return nil, nil
	}
	frames := int(min(max(math.Round(min(reach, length/2)/frame), 2), mostFrames))
	turns, last := make([]space.Quat, len(figures)), make([]space.Vec, len(nodes))
	for n, f := range figures {
		turns[n] = space.AxisAngle(up, f.Stride().Turn)
	}
	for k := -frames; k <= frames; k++ {
		t := float64(k) * frame
		if k < 0 {
			t += length
		}
		rig.Pose(t)
		moved := 0.0
		for i, node := range nodes {
			at := space.Vec(rig.Position(node))
			if n := carriers[i]; n >= 0 {
				ground := space.Vec(rig.Position(figures[n].Root))
				ground[up] = 0
				if at = at.Sub(ground); k >= 0 {
					at = turns[n].Rotate(at)
				}
			}
			moved, last[i] = moved+at.Sub(last[i]).Len(), at
		}
		if moved /= float64(len(nodes)); moved <= noise*g.gait.Size {
			moved = 0
		}
		if k > -frames {
			times, speeds = append(times, float64(k)*frame), append(speeds, moved/frame)
		}
	}
	return times, speeds
}

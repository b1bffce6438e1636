// Package analysis reads timing out of motion: its speed from frame to frame, the
// key frames at which its acceleration changes abruptly, and the spans between.
package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/motion/moved"
	"github.com/taper/taper/internal/motion/surface"
	"github.com/taper/taper/skeleton"
)

// A Motion is a clip, or a tracked point, seen frame by frame.
type Motion struct {
	FPS float64
	// Times are those of the frames, in seconds. Covered is the distance by each.
	Times, Covered []float64
	// Unit is that of Covered: "m", "rad", or "units" where the file names none.
	Unit string
	// Subject says what was measured, such as "the pose".
	Subject string
	// Node is the node measured or, for a pose, the one that travels furthest; or
	// -1 if no origin moves. Trail is its place in the world at each frame.
	Node     int
	Trail    [][3]float64
	Warnings warning.List
	// NodeName names Node. Movers counts the nodes or channels that add to Covered.
	NodeName string
	Movers   int
	// onward is negative for each frame that is reached by turning a corner. It may be nil.
	onward []float64
	// drawn says that it follows a drawn path, whose corners are shape and not timing.
	drawn bool
}

// Length returns the whole distance.
func (m *Motion) Length() float64 { return m.Covered[len(m.Covered)-1] }

// Duration returns the time from the first frame to the last.
func (m *Motion) Duration() float64 { return m.Times[len(m.Times)-1] - m.Times[0] }

// Frame returns a frame's number in its clip, of which the motion may be a part.
func (m *Motion) Frame(k int) int { return k + int(math.Round(m.Times[0]*m.FPS)) }

// IsPose reports whether the distances are those of all nodes together.
func (m *Motion) IsPose() bool { return m.Subject == wholePose }

// IsChannels reports whether they are those of angles or other values, since no origin moves.
func (m *Motion) IsChannels() bool {
	return m.Node < 0 && (m.Subject == angles || m.Subject == channels)
}

const wholePose, angles, channels = "the pose", "the angles", "the channels"

// CheckAlong reports whether Measure takes a value of --along.
func CheckAlong(along string) error {
	if name, ok := strings.CutPrefix(along, "node:"); along != "" && along != "pose" && along != "surface" && (!ok || name == "") {
		return fmt.Errorf("--along %s: speed is measured along pose, surface or node:NAME", along)
	}
	return nil
}

// Measure plays a clip at its own rate. Along is "pose", the default, "surface" or
// "node:NAME". As in a retime, a pose whose origins stay still is measured by its
// angles, and then by its other channels. STEP keys have a length only in stepped
// animation, or where nothing else moves.
func Measure(doc *anim.Document, clip int, along string) (*Motion, error) {
	if err := cmp.Or(CheckAlong(along), doc.CheckClip(clip)); err != nil {
		return nil, err
	}
	c := &doc.Clips[clip]
	m := &Motion{FPS: cmp.Or(c.FPS, timebase.DefaultRate), Unit: lengthUnit(doc), Subject: wholePose, Node: -1}
	var nodes []int
	name, single := strings.CutPrefix(along, "node:")
	if single {
		node, doubt, err := clips.FindNode(doc.Nodes, name)
		if err != nil {
			return nil, err
		} else if doubt != "" {
			m.Warnings.Add(warning.Assumed, "%s", doubt)
		}
		nodes, m.Subject = []int{node}, cmp.Or(doc.Nodes[node].Name, "node "+name)
	}
	if !single {
		nodes = slices.DeleteFunc(moved.Nodes(doc.Nodes, c.Channels), func(node int) bool { return doc.Nodes[node].Control })
	}
	const numbersPerFrame = 50 // what a frame costs in memory, through to its span
	frames := timebase.FrameCount(c.Duration(), m.FPS)
	if err := cmp.Or(limits.CheckNumbers(frames*float64(numbersPerFrame+3*len(nodes)+len(c.Channels))), limits.CheckMemory(8*numbersPerFrame*frames)); err != nil {
		return nil, fmt.Errorf("%s: measuring each frame %w", doc.ClipLabel(clip), err)
	}
	m.Times = timebase.FrameTimes(c.Duration(), m.FPS)
	m.Covered, m.onward = make([]float64, len(m.Times)), make([]float64, len(m.Times))
	var points *surface.Sample
	if along == "surface" {
		meshes, warnings := surface.Of(doc)
		points, m.Warnings = surface.NewSample(doc.Nodes, c, meshes), append(m.Warnings, warnings...)
	}
	follow := func(jumps []float64) bool {
		if points != nil && m.followSurface(doc.Nodes, c, points, jumps) {
			return true
		}
		m.followOrigins(doc.Nodes, c, nodes, jumps)
		return m.Node >= 0 || !single && (m.followChannels(doc, c, jumps, "rad", angles) || m.followChannels(doc, c, jumps, "units", channels))
	}
	if jumps := jumpsOf(c); !follow(jumps) && jumps != nil {
		follow(nil)
	}
	m.drawn = format.Named(doc.Format) == format.SVG
	for k := 1; k < len(m.Covered); k++ {
		m.Covered[k] += m.Covered[k-1]
	}
	if !(m.Length() < 1e300) {
		return nil, fmt.Errorf("%s: its distances are too large to measure", doc.ClipLabel(clip))
	} else if m.Length() == 0 {
		m.Warnings.Add(warning.NoMotion, "nothing that is measured moves")
	}
	return m, nil
}

// unitNames names units by their length in metres.
var unitNames = map[float64]string{1: "m", 0.01: "cm", 0.001: "mm", 0.0254: "in", 0.3048: "ft"}

// moment returns when to look at a frame: just after it, so that a STEP key whose
// time was rounded up is not a frame late.
func (m *Motion) moment(frame int) float64 { return m.Times[frame] * (1 + 1.2e-7) }

// noise is the share of a value's size below which a change is float32 rounding.
const noise = 1e-6

// followOrigins puts each frame's step into Covered, if any origin moves.
func (m *Motion) followOrigins(all []anim.Node, clip *anim.Clip, nodes []int, jumps []float64) {
	const block = 512
	if len(nodes) == 0 {
		return
	}
	travels := make([][]float64, parallel.BlockCount(len(m.Times), block))
	starts, left := moved.Starts(skeleton.NewRig(all, clip, nodes...), all, nodes), make([]atomic.Bool, len(nodes))
	parallel.Blocks(len(m.Times), block, 20*len(m.Times)*len(nodes), func(b, from, to int) {
		rig, last := skeleton.NewRig(all, clip, nodes...), make([]space.Vec, len(nodes))
		moves, before := make([]space.Vec, len(nodes)), make([]space.Vec, len(nodes))
		travels[b] = make([]float64, len(nodes))
		for k := max(from-2, 0); k < to; k++ {
			m.walk(k, jumps, func(moment float64, moved bool) {
				rig.Pose(moment)
				for i, node := range nodes {
					at := space.Vec(rig.Position(node))
					move := at.Sub(last[i])
					if step := move.Len(); moved && !(step <= noise*at.Len()/4) {
						if moves[i] = moves[i].Add(move); k >= from {
							m.Covered[k], travels[b][i] = m.Covered[k]+step, travels[b][i]+step
						}
						if !left[i].Load() && starts[i].Left(at) {
							left[i].Store(true)
						}
					}
					last[i] = at
				}
			})
			for i := 0; i < len(nodes) && k >= from; i++ {
				m.onward[k] += onward(moves[i].Dot(before[i]), before[i].Len(), moves[i].Len())
			}
			moves, before = before, moves
			clear(moves)
		}
	})
	for _, more := range travels[1:] {
		for i, travel := range more {
			travels[0][i] += travel
		}
	}
	for i, travel := range travels[0] {
		if !left[i].Load() && travel < math.Inf(1) {
			travels[0][i] = 0
		}
	}
	if furthest := slices.Max(travels[0]); furthest == 0 {
		clear(m.Covered)
		clear(m.onward)
	} else if furthest > 0 {
		m.Node = nodes[slices.Index(travels[0], furthest)]
		m.NodeName = cmp.Or(all[m.Node].Name, fmt.Sprint("node ", m.Node))
		m.Movers = len(slices.DeleteFunc(travels[0], func(travel float64) bool { return travel == 0 }))
		rig := skeleton.NewRig(all, clip, m.Node)
		for k := range m.Times {
			rig.Pose(m.moment(k))
			m.Trail = append(m.Trail, rig.Position(m.Node))
		}
	}
}

// followChannels does the same for the rotations, or for all other channels, and
// reports whether any changes.
func (m *Motion) followChannels(doc *anim.Document, clip *anim.Clip, jumps []float64, unit, subject string) (moves bool) {
	for i := range clip.Channels {
		c := &clip.Channels[i]
		rotation := c.Property == anim.Rotation
		if rotation != (unit == "rad") || c.Property == anim.Discrete || c.Node >= 0 && doc.Nodes[c.Node].Control {
			continue
		}
		movers := m.Movers + 1
		cursor, last, value := c.Cursor(), make([]float64, c.Width), make([]float64, c.Width)
		way := heading{move: make([]float64, c.Width), before: make([]float64, c.Width), rotation: rotation}
		for k := range m.Times {
			m.walk(k, jumps, func(moment float64, moved bool) {
				cursor.At(moment, value)
				step := space.Distance(last, value)
				if rotation && moved {
					step = space.QuatOf(last).Angle(space.QuatOf(value))
				}
				if moved && step > noise*max(slices.Max(value), -slices.Min(value)) {
					m.Covered[k], m.Unit, m.Subject, moves = m.Covered[k]+step, unit, subject, true
					m.Movers = movers
					way.add(last, value)
				}
				last, value = value, last
			})
			m.onward[k] += way.turn()
		}
	}
	return moves
}

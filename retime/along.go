package retime

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/motion/moved"
	"github.com/taper/taper/skeleton"
)

func (p *plan) parseAlong() error {
	kind, node, named := strings.Cut(p.Along, ":")
	switch {
	case p.Along == "":
		p.along = "time"
	case kind == "node" && node != "":
		p.along, p.alongNode = kind, node
	case !named && slices.Contains(lookup.Measures, kind):
		p.along = kind
	case !named && len(lookup.Near(kind, lookup.Measures)) == 0:
		return fmt.Errorf("--along %s: want time, pose, surface, node:NAME or each; did you mean node:%[1]s?", p.Along)
	default:
		return fmt.Errorf("--along %s: want time, pose, surface, node:NAME or each", strings.TrimSuffix(p.Along, ":"))
	}
	return nil
}

// measure returns what --along asks for over the cut channels, or nil for time.
func (j *job) measure(channels []anim.Channel) (*measure, error) {
	nodes := j.doc.Nodes
	moving := &anim.Clip{}
	for _, c := range channels {
		if c.Interpolation != anim.Step && (c.Node < 0 || !nodes[c.Node].Control) {
			moving.Channels = append(moving.Channels, c)
		}
	}
	clip := &anim.Clip{Channels: channels}
	switch j.along {
	case "node":
		node, doubt, err := clips.FindNode(nodes, j.alongNode)
		if err != nil {
			return nil, err
		}
		if doubt != "" {
			j.warn(warning.Assumed, "%s", doubt)
		}
		m := originMeasure(nodes, clip, []int{node}, j.length())
		if m == nil {
			j.warn(warning.NoMotion, "node %q does not move, so the shape paces time", j.alongNode)
		}
		return m, nil
	case "surface":
		if m := j.surfaceMeasure(clip); m != nil {
			return m, nil
		}
		fallthrough
	case "pose":
		all := slices.DeleteFunc(moved.Nodes(nodes, channels), func(node int) bool { return nodes[node].Control })
		if m := originMeasure(nodes, clip, all, j.length()); m != nil {
			return m, nil
		}
		rotations := slices.DeleteFunc(slices.Clone(moving.Channels), func(c anim.Channel) bool { return c.Property != anim.Rotation })
		for _, some := range [][]anim.Channel{rotations, moving.Channels} {
			if m := channelMeasure(some, j.length()); m != nil {
				return m, nil
			}
		}
		j.warn(warning.NoMotion, "nothing moves, so the shape paces time")
	}
	return nil, nil
}

// measureKeys returns the times at which a clip's speed may change abruptly.
func measureKeys(clip *anim.Clip, length float64) []float64 {
	return slices.Compact(slices.Concat([]float64{0}, clip.KeyTimes(), []float64{length}))
}

// noise is the share of a value's size below which a change is float32 rounding.
const noise = 1e-6

// originMeasure sums the lengths of the world paths of some nodes' origins. It
// is nil if none of them moves.
func originMeasure(nodes []anim.Node, clip *anim.Clip, measured []int, length float64) *measure {
	if len(measured) == 0 || length == 0 {
		return nil
	}
	keys := measureKeys(clip, length)
	if parts := partsOf(nodes, clip, measured, len(keys)); parts != nil {
		return measureParts(nodes, parts, length)
	}
	return measureOrigins(nodes, clip, measured, keys)
}

// measureOrigins is originMeasure between some keys.
func measureOrigins(nodes []anim.Node, clip *anim.Clip, measured []int, keys []float64) *measure {
	rig := skeleton.NewRig(nodes, clip, measured...)
	measured = slices.DeleteFunc(slices.Clone(measured), func(node int) bool { return !rig.Moves(node) })
	if !originsMove(rig, nodes, measured, keys) {
		return nil
	}
	dense := newDenseClip(nodes, clip, measured, keys)
	if dense != nil && !dense.cubic {
		return withLength(newMeasure(keys, 20*len(measured), dense.gauge))
	}
	return withLength(newMeasure(keys, 20*len(measured), func() gauge {
		rig, before := skeleton.NewRig(nodes, clip, measured...), make([]space.V, len(measured))
		return dense.splineGauge(func(from, to float64) (sum float64) {
			rig.Pose(from)
			for i, node := range measured {
				p := rig.Position(node)
				before[i] = space.VOf(p[:])
			}
			rig.Pose(to)
			for i, node := range measured {
				p := rig.Position(node)
				step := before[i].Sub(space.VOf(p[:]))
				sum += math.Sqrt(step.Dot(step))
			}
			return sum
		})
	}))
}

// originsMove tells motion from the jitter of a joint that turns about itself.
func originsMove(rig *skeleton.Rig, nodes []anim.Node, measured []int, keys []float64) bool {
	starts := moved.Starts(rig, nodes, measured)
	for k := 1; k < len(keys); k++ {
		for _, u := range [...]float64{0.3, 0.7, 1} {
			rig.Pose(keys[k-1] + u*(keys[k]-keys[k-1]))
			for i, node := range measured {
				if starts[i].Left(rig.Position(node)) {
					return true
				}
			}
		}
	}
	return false
}

// channelMeasure sums the angles or distances that channels cover in their own
// values. It is nil if none of them changes.
func channelMeasure(channels []anim.Channel, length float64) *measure {
	channels = slices.DeleteFunc(slices.Clone(channels), func(c anim.Channel) bool {
		return c.Interpolation == anim.Step || !changes(&c, 0, length, noise*extentOf(&c).magnitude)
	})
	if len(channels) == 0 || length == 0 {
		return nil
	}
	width, joins := 0, make([]bool, len(channels))
	for i := range channels {
		width, joins[i] = max(width, channels[i].Width), i > 0 && areComponents(&channels[i-1], &channels[i])
	}
	return withLength(newMeasure(measureKeys(&anim.Clip{Channels: channels}, length), width*len(channels), func() gauge {
		cursors := make([]anim.Cursor, len(channels))
		for i := range channels {
			cursors[i] = channels[i].Cursor()
		}
		a, b := make([]float64, width), make([]float64, width)
		return func(from, to float64) (sum float64) {
			value := 0.0 // the distance so far in the components of one value
			for i := range channels {
				c := &channels[i]
				cursors[i].At(from, a[:c.Width])
				cursors[i].At(to, b[:c.Width])
				if d := difference(c, a[:c.Width], b); joins[i] {
					value = math.Hypot(value, d)
				} else {
					sum, value = sum+value, d
				}
			}
			return sum + value
		}
	}))
}

func withLength(m *measure) *measure {
	if !(m.total() > 0) || !finite(m.total()) {
		return nil
	}
	return m
}

// warnOfJumps names the channels that change where the measure stands still.
func (j *job) warnOfJumps(m *timeMap, channels []anim.Channel, budgets []float64) {
	var names []string
	var jumping []anim.Channel
	var jumps []int
	for k := 1; k < len(m.knots); k++ {
		if a, b := m.knots[k-1], m.knots[k]; a.t == b.t && b.s-a.s > 1e-4*j.length() {
			jumps = append(jumps, k)
		}
	}
	for i := range channels {
		c := &channels[i]
		for _, k := range jumps {
			if a, b := m.knots[k-1], m.knots[k]; changes(c, a.s, b.s-1e-6*(b.s-a.s), budgets[i]) {
				names, jumping = append(names, j.doc.ChannelLabel(c)), append(jumping, *c)
				break
			}
		}
	}
	const most = 6
	if len(names) > most {
		names = append(names[:most-1], fmt.Sprintf("%d more", len(names)-most+1))
	}
	if len(names) > 0 {
		j.warn(warning.Jump, "a stretch without motion passes in no time, so what changes during it jumps: %s%s", strings.Join(names, ", "), j.surfaceHint(jumping))
	}
}

package rounding

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/bound"
	"github.com/taper/taper/internal/motion/surface"
)

// A World keeps the rounding of one clip from moving any point by more than a distance.
type World struct {
	nodes    []anim.Node
	figure   *bound.Figure
	exact    []anim.Channel
	distance float64
}

// NewWorld takes the measure of a retimed clip. The distance is in the document's units.
func NewWorld(doc *anim.Document, clip *anim.Clip, distance float64) World {
	meshes, _ := surface.Of(doc) // retiming has warned of those that cannot be read
	return World{doc.Nodes, bound.New(doc, meshes, &anim.Clip{Channels: clip.Channels}), clip.Channels, distance}
}

// Propose sets what is allowed to the channels that move points, hoping that few of their errors add up.
func (w World) Propose(allowed []float64) {
	for i := range allowed {
		if w.figure.MovesPoints(i) {
			allowed[i] = w.figure.Alone(i, 0.5*w.distance)
		}
	}
}

// Fit lowers what is allowed until the clip, as it will be stored with its lengths multiplied by
// a scale, keeps to the distance. It returns the farthest that rounding then moves a point.
func (w World) Fit(clip *anim.Clip, allowed []float64, scale float64) float64 {
	const tries = 10
	exact, rounded := make([]anim.Channel, len(allowed)), make([]anim.Channel, len(allowed))
	for i, c := range w.exact {
		exact[i] = asLines(c)
	}
	for range tries {
		parallel.For(len(allowed), 100*clip.Keys(), func(i int) {
			c := clip.Channels[i]
			c.Values = stored(&c, allowed[i], scale)
			rounded[i] = asLines(c)
		})
		errors := w.figure.Measure(&bound.Comparison{Result: rounded, Source: exact, Dense: exact, Even: true})
		shared := errors.Morphs + w.stretching(rounded)
		if errors.Joints+shared <= w.distance {
			return errors.Joints + shared
		}
		for i, near := range errors.Near {
			if w.figure.Morphs(i) {
				near = errors.Joints
			}
			if w.figure.MovesPoints(i) && near+shared > w.distance {
				allowed[i] *= min(max(w.distance/(near+shared), 0.25), 0.75)
			}
		}
	}
	for i := range allowed {
		if w.figure.MovesPoints(i) {
			allowed[i] = 0
		}
	}
	copy(clip.Channels, w.exact)
	return 0
}

// stretching returns at least how far points move in a player that, like three.js, takes
// rounded rotations to be of unit length.
func (w World) stretching(channels []anim.Channel) (worst float64) {
	const probe = 1e-12
	own := make([]float64, len(w.nodes))
	for i, c := range channels {
		if c.Property != anim.Rotation || !rounds(&c) || !w.figure.MovesPoints(i) {
			continue
		}
		for value := range slices.Chunk(c.Values, 4) {
			q := space.QuatOf(value)
			stretch := 4 * space.Vec{q[0], q[1], q[2]}.Len() * math.Abs(q.Len()-1)
			own[c.Node] = max(own[c.Node], stretch*probe/w.figure.Alone(i, probe))
		}
	}
	sums, known := make([]float64, len(own)), make([]bool, len(own))
	var sum func(node int) float64
	sum = func(node int) float64 {
		if node < 0 {
			return 0
		} else if !known[node] {
			sums[node], known[node] = own[node]+sum(w.nodes[node].Parent), true
		}
		return sums[node]
	}
	for node := range own {
		worst = max(worst, sum(node))
	}
	return worst
}

// asLines returns a STEP channel as level lines and jumps, since measuring takes steps to be exact.
func asLines(c anim.Channel) anim.Channel {
	if c.Interpolation != anim.Step {
		return c
	}
	out := c
	out.Interpolation, out.Times, out.Values, out.SourceTimes = anim.Linear, nil, nil, nil
	for k, t := range c.Times {
		if before := t * (1 - 1e-9); k > 0 && before > c.Times[k-1] {
			out.Times, out.Values = append(out.Times, before), append(out.Values, c.Value(k-1)...)
		}
		out.Times, out.Values = append(out.Times, t), append(out.Values, c.Value(k)...)
	}
	if last := len(c.Times) - 1; last > 0 { // so that the last value is seen
		out.Times, out.Values = append(out.Times, 2*c.Times[last]), append(out.Values, c.Value(last)...)
	}
	return out
}

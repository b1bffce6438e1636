package acceptance

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

const (
	// paceBound is how closely distance covered must follow the shape, as a
	// fraction of the path.
	paceBound = 0.002

	// fineTolerance is for measuring that on the output itself. The default
	// lets a joint stray by 0.001 rad, which alone is more than paceBound of
	// any swing under half a radian. Errors also zigzag, which adds length to
	// the paths of joints that hardly move.
	fineTolerance = 1e-5

	// stillness is the length below which a path is rounding noise.
	stillness = 1e-4
)

func TestDistanceFollowsTheShape(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		accept(t, source,
			request{along: "pose", shape: profile(1, 25, 1), tolerance: fineTolerance},
			request{along: "each", shape: ease("sine-in-out"), tolerance: fineTolerance},
		)
		if name := busiestNode(source); name != "" {
			accept(t, source, request{along: "node:" + name, tolerance: fineTolerance})
		}
		if !instantaneous(source) {
			accept(t, source,
				request{along: "pose", trim: middle, reverse: true, pins: backwardPins, shape: accel(1, 0.3, -0.3, 0.1)},
				request{along: "pose", shape: ease("circ-out"), trim: middle, reduce: true},
			)
		}
	})
}

// busiestNode names the node that travels farthest in the first clip, among
// those whose name is theirs alone.
func busiestNode(doc *document) (name string) {
	uses := map[string]int{}
	for _, n := range doc.nodes {
		uses[n.name]++
	}
	c := doc.clips[0]
	lengths := make([]float64, len(doc.nodes))
	newStage(doc.nodes, c).walk(evenMarks(c.duration(), 50), func(_, node int, chord float64) { lengths[node] += chord })
	longest := stillness
	for i, n := range doc.nodes {
		if n.name != "" && uses[n.name] == 1 && lengths[i] > longest {
			name, longest = n.name, lengths[i]
		}
	}
	return name
}

func evenMarks(duration float64, cells int) []float64 {
	marks := make([]float64, cells+1)
	for i := range marks {
		marks[i] = duration * float64(i) / float64(cells)
	}
	return marks
}

// checkPace measures --along pose and --along node. The time map is always
// measured, on the source. A glTF output is measured too, if its tolerance is
// fine enough; BVH frames would cut the corners of the path.
func (o outcome) checkPace(want, got *clip, m timeMap) error {
	if o.along == "" || o.along == "each" || m.duration == 0 {
		return nil
	}
	name := strings.TrimPrefix(strings.TrimPrefix(o.along, "pose"), "node:")
	from, to := m.kept()
	marks := evenMarks(m.duration, 100)
	var sourceMarks []float64
	for _, t := range marks {
		sourceMarks = append(sourceMarks, m.source(t))
	}
	grid := denseGrid(from, to, want.keyTimes(), sourceMarks)
	measure := func(c *clip, grid []float64) odometer { return worldOdometer(o.source.nodes, c, name, grid) }
	path := measure(want, grid)
	if path.total() < stillness && name == "" && len(want.channels) == 1 {
		// No origin moves, so the one channel sets the pace.
		measure = func(c *clip, grid []float64) odometer { return channelOdometer(c.channels[0], grid) }
		path = measure(want, grid)
	}
	if path.total() < stillness {
		return nil
	}
	mapped := func(t float64) float64 { return math.Abs(path.at(m.source(t)) - path.at(m.start)) }
	if err := o.checkCovered(mapped, path, m, marks); err != nil {
		return fmt.Errorf("by the time map, %w", err)
	}
	if o.source.gltf == nil || o.errorBound() > fineTolerance {
		return nil
	}
	return o.checkCovered(measure(got, denseGrid(0, m.duration, corners(got), marks)).at, path, m, marks)
}

// corners returns a clip's key times; of a crowd of them, only those of jumps.
func corners(c *clip) []float64 {
	if keys := c.keyTimes(); len(keys)*len(c.channels) < 1_000_000 {
		return keys
	}
	jumping := new(clip)
	for _, ch := range c.channels {
		if ch.interpolation == step {
			jumping.channels = append(jumping.channels, ch)
		}
	}
	return sortedSet(append(jumping.keyTimes(), evenMarks(c.duration(), 2000)...))
}

// due returns the reading of the source's odometer that output time t should show.
func (o outcome) due(path odometer, m timeMap, t float64) float64 {
	i, alpha := locate(m.knots, t)
	return lerp(path.at(m.knots[i].source), path.at(m.knots[i+1].source), o.shape.span(i)(alpha))
}

func (o outcome) checkCovered(covered func(float64) float64, path odometer, m timeMap, marks []float64) error {
	for _, t := range marks {
		want := math.Abs(o.due(path, m, t) - path.at(m.start))
		if miss := math.Abs(covered(t)-want) / path.total(); miss > paceBound || math.IsNaN(miss) {
			return fmt.Errorf("at %.6g s it has covered %.6g of %.6g, want %.6g: off by %.3f%% of the path",
				t, covered(t), path.total(), want, 100*miss)
		}
	}
	return nil
}

// checkOwnPace is --along each for one channel: it stays on the source's path,
// at the distance that the shape asks for.
func (o outcome) checkOwnPace(want, got *channel, m timeMap, allowance float64, moments []moment) error {
	if want.interpolation == step || want.isConstant() {
		return checkFaithful(want, got, m, allowance, moments) // without length, time sets the pace
	}
	from, to := m.kept()
	path := channelOdometer(want, denseGrid(from, to, want.times, nil))
	value, expected := got.buffer(), want.buffer()
	for _, at := range moments {
		want.at(path.when(o.due(path, m, at.shown)), expected)
		if miss := want.distance(got.at(at.played, value), expected); miss > paceBound*path.total()+allowance {
			return fmt.Errorf("at %.9g s it is %.7g, want %.7g: off by %.4g on a path of %.4g", at.played, value, expected, miss, path.total())
		}
	}
	if o.source.gltf == nil || paceBound*path.total() < 2*allowance || path.total() == 0 {
		return nil
	}
	marks := evenMarks(m.duration, 100)
	return o.checkCovered(channelOdometer(got, denseGrid(0, m.duration, got.times, marks)).at, path, m, marks)
}

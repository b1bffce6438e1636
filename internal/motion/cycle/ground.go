package cycle

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/bake"
	"github.com/taper/taper/internal/motion/poses"
)

const (
	// widestSway is how far the root may be from a straight course, as a share of the
	// figure's size, before that is taken for a change of course.
	widestSway = 0.25
	// strideTime is the time, in seconds, over which such a course is smoothed.
	strideTime = 1.0
	// leastWay is the share of the figure's size that a clip must cover to be going anywhere.
	leastWay = 0.05
	// leastTravel is the share that tells travel from sway, and leastGoing that which no fall or lunge covers.
	leastTravel, leastGoing = 0.1, 0.5
)

// course returns where over the ground the root has got to at some times, its sway aside,
// and whether that is a straight line at an even speed.
func (g *Gait) course(times []float64) (course []space.Vec, straight bool) {
	path, last := g.rootPath(times), len(times)-1
	course, sway := make([]space.Vec, len(path)), make([]space.Vec, len(path))
	straight = true
	for k := range path {
		course[k] = g.flat(path[last].Sub(path[0])).Scale(float64(k) / float64(last))
		sway[k] = g.flat(path[k].Sub(path[0])).Sub(course[k])
		straight = straight && sway[k].Len() <= widestSway*g.Size
	}
	if !straight {
		reach := min(int(strideTime/2/times[1]), last/4)
		for k, bend := range smoothed(smoothed(sway, reach), reach) {
			course[k] = course[k].Add(bend)
		}
	}
	return course, straight
}

// smoothed returns the running mean of a path that starts and ends at nothing, and still does.
func smoothed(path []space.Vec, reach int) []space.Vec {
	last := len(path) - 1
	at := func(k int) space.Vec {
		if inside := min(max(k, 0), last); inside != k {
			return path[2*inside-k].Scale(-1)
		}
		return path[k]
	}
	out, sum := make([]space.Vec, len(path)), space.Vec{}
	for k := 1; k < last; k++ {
		sum = sum.Add(at(k + reach)).Sub(at(k - reach - 1))
		out[k] = sum.Scale(1 / float64(2*reach+1))
	}
	return out
}

// OnTheSpot returns the channels with the root's course taken out of its translation, and its followers'.
func (g *Gait) OnTheSpot() []anim.Channel {
	channels, times := slices.Clone(g.Clip.Channels), g.times(16)
	course, straight := g.course(times)
	if straight && course[len(course)-1].Len() < 1e-5*g.Size {
		return channels
	}
	for _, node := range append([]int{g.Root}, g.Followers...) {
		i := poses.Drive(&channels, g.Nodes, node, anim.Translation)
		g.holdBack(&channels[i], times, course, straight)
	}
	return channels
}

// holdBack takes a course out of a translation.
func (g *Gait) holdBack(c *anim.Channel, times []float64, course []space.Vec, straight bool) {
	frame := poses.ParentFrame(g.Nodes, g.Clip, c.Node)
	back := frame.Inverse()
	keys := []float64{0, g.Length}
	if !straight && len(c.Times) < len(times)/4 {
		keys = times
	}
	*c = offset(bake.WithKeysAt(spanning(*c, g.Length), keys), func(t float64, by, slope []float64) {
		at := t / times[1]
		k := min(int(at), len(times)-2)
		step := course[k+1].Sub(course[k])
		*(*space.Vec)(by) = back.Turn(course[k].Add(step.Scale(at - float64(k)))).Scale(-1)
		*(*space.Vec)(slope) = back.Turn(step).Scale(-1 / times[1])
	})
}

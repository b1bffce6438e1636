package cycle

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/bake"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/skeleton"
)

const (
	// widestSway is how far the root may be from a straight course, as a share of the
	// figure's size, before that is taken for a change of course.
	widestSway = 0.25
	// strideTime is the time, in seconds, over which such a course is smoothed.
	strideTime = 1.0
	// leastWay is the share of the figure's size that a clip must cover to be going anywhere.
	leastWay = 0.05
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
	for _, node := range g.Travellers() {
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

// GroundSpeed returns how fast the figure covers the ground, or 0 if it does not: by its
// root or, on the spot, by its planted feet.
func (g *Gait) GroundSpeed() float64 {
	if !(g.Length > 0) {
		return 0
	}
	if g.Root >= 0 {
		course, straight := g.course(g.times(16))
		way := 0.0
		for k := 1; k < len(course); k++ {
			way += course[k].Sub(course[k-1]).Len()
		}
		if half := g.Stride().Turn / 2; straight && half != 0 && math.Abs(half) < 1 {
			way *= half / math.Sin(half) // an arc, of which that was the chord
		}
		if way > leastWay*g.Size {
			return way / g.Length
		}
	}
	return g.treadmillSpeed()
}

// treadmillSpeed returns the speed at which the lowest nodes move while they are down.
func (g *Gait) treadmillSpeed() float64 {
	nodes, times := g.moving(), g.times(120)
	times = times[:min(len(times), 5000)]
	tracks, rig := make([][]space.Vec, len(nodes)), skeleton.NewRig(g.Nodes, g.Clip)
	lows, highs := slices.Repeat([]float64{math.Inf(1)}, len(nodes)), slices.Repeat([]float64{math.Inf(-1)}, len(nodes))
	for _, t := range times {
		rig.Pose(t)
		for i, node := range nodes {
			p := rig.Position(node)
			tracks[i], lows[i], highs[i] = append(tracks[i], p), min(lows[i], p[g.Up]), max(highs[i], p[g.Up])
		}
	}
	// A foot is lifted and put down. What merely lies on the floor is none.
	floor := math.Inf(1)
	lifts := func(i int) bool { return highs[i]-lows[i] > 0.005*g.Size }
	for i := range nodes {
		if lifts(i) {
			floor = min(floor, lows[i])
		}
	}
	var velocities []space.Vec
	longest := 0
	for i, track := range tracks {
		if lifts(i) && lows[i] < floor+0.05*g.Size {
			down := g.whileDown(track, lows[i]+min(0.2*(highs[i]-lows[i]), 0.02*g.Size), times[1])
			velocities, longest = append(velocities, down...), max(longest, len(down))
		}
	}
	if 20*longest < len(times) {
		return 0 // nothing stays down
	}
	if speed, share := commonVelocity(velocities); share >= 0.4 && speed*min(g.Length, strideTime) > leastWay*g.Size {
		return speed
	}
	return 0
}

// whileDown returns a node's velocities while it is below some height. It returns none for one that
// goes to and fro there or turns back, as a hand that swings past the floor does.
func (g *Gait) whileDown(track []space.Vec, height, step float64) (velocities []space.Vec) {
	var net space.Vec
	way := 0.0
	for k := 1; k < len(track); k++ {
		if max(track[k-1][g.Up], track[k][g.Up]) <= height {
			v := g.flat(track[k].Sub(track[k-1])).Scale(1 / step)
			velocities, net, way = append(velocities, v), net.Add(v), way+v.Len()
		}
	}
	standing := way < leastWay*g.Size*float64(len(velocities))
	if _, share := commonVelocity(velocities); !standing && (net.Len() < 0.7*way || share < 0.4) {
		return nil
	}
	return velocities
}

// commonVelocity returns the size of the velocity that most of some are near, and the share that are.
func commonVelocity(all []space.Vec) (speed, share float64) {
	const near = 0.3
	var centre space.Vec
	most := 0
	within := func(of space.Vec) []space.Vec {
		return slices.DeleteFunc(slices.Clone(all), func(v space.Vec) bool { return v.Sub(of).Len() > near*of.Len() })
	}
	for i := 0; i < len(all); i += 1 + len(all)/100 {
		if n := len(within(all[i])); n > most {
			centre, most = all[i], n
		}
	}
	for range 3 {
		members := within(centre)
		if len(members) == 0 {
			return 0, 0
		}
		// The mean of the middle ones leaves out the landing and the lifting.
		slices.SortFunc(members, func(a, b space.Vec) int { return cmp.Compare(a.Len(), b.Len()) })
		centre, most = space.Vec{}, len(members)
		middle := members[most/10 : most-most/10]
		for _, v := range middle {
			centre = centre.Add(v.Scale(1 / float64(len(middle))))
		}
	}
	return centre.Len(), float64(most) / float64(len(all))
}

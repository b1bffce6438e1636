package cycle

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/skeleton"
)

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
		if way > leastWay*g.Size && g.goes(way) {
			return way / g.Length
		}
	}
	return g.treadmillSpeed()
}

// goes reports whether the root's way is the figure's going somewhere, and not a dance, a fall or a sitting down.
func (g *Gait) goes(way float64) bool {
	const mostMoments = 2000
	nodes, times, rig := g.own(), g.times(16), skeleton.NewRig(g.Nodes, g.Clip)
	if nodes = slices.DeleteFunc(nodes, func(node int) bool { return !g.Carries(node) }); len(nodes) == 0 {
		return true
	}
	first, last, share := make([]space.Vec, len(nodes)), make([]space.Vec, len(nodes)), 1/float64(len(nodes))
	covered, steps := 0.0, min(len(times)-1, mostMoments)
	for k := range steps + 1 {
		rig.Pose(g.Length * float64(k) / float64(steps))
		for i, node := range nodes {
			p := space.Vec(rig.Position(node))
			if k == 0 {
				first[i], last[i] = p, p
			}
			covered, last[i] = covered+share*g.flat(p.Sub(last[i])).Len(), p
		}
	}
	var shift space.Vec
	for i := range nodes {
		shift = shift.Add(last[i].Sub(first[i]).Scale(share))
	}
	reshaped := 0.0
	for i := range nodes {
		reshaped += share * last[i].Sub(first[i]).Sub(shift).Len()
	}
	switch {
	case reshaped < way/10 && g.flat(shift).Len() > 0.8*way:
		return true // it ends elsewhere in the same pose, as a cycle does, on stairs too
	case way > leastGoing*g.Size:
		return 4*way > covered
	}
	// In part of a stride the figure stays level, and its joints go about as far as its root.
	return math.Abs(shift[g.Up]) < 0.3*way && math.Abs(covered/way-1) < 0.25
}

// treadmillSpeed returns the speed at which the lowest nodes move while they are down.
func (g *Gait) treadmillSpeed() float64 {
	nodes, times := g.own(), g.times(120)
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
	var feet []int
	longest := 0
	for i, track := range tracks {
		if lifts(i) && lows[i] < floor+0.05*g.Size {
			down := g.whileDown(track, lows[i]+min(0.2*(highs[i]-lows[i]), 0.02*g.Size), times[1])
			velocities, longest = append(velocities, down...), max(longest, len(down))
			feet = append(feet, i)
		}
	}
	if 20*longest < len(times) {
		return 0 // nothing stays down
	}
	common, share := commonVelocity(velocities)
	if share < 0.4 || common.Len()*min(g.Length, strideTime) <= leastWay*g.Size {
		return 0
	}
	// Feet that step are brought forward again. In a clip that does not come round, several must make a whole step.
	const shortestStep = 0.3
	var back, forward, aside float64
	heading, several := common.Scale(1/common.Len()), false
	for _, i := range feet {
		for k := 1; k < len(times); k++ {
			move := g.flat(tracks[i][k].Sub(tracks[i][k-1]))
			along := move.Dot(heading)
			back, forward, aside = back+max(along, 0), forward+max(-along, 0), aside+move.Sub(heading.Scale(along)).Len()
		}
		several = several || slices.ContainsFunc(feet, func(other int) bool {
			return !poses.Carries(g.Nodes, nodes[i], nodes[other]) && !poses.Carries(g.Nodes, nodes[other], nodes[i])
		})
	}
	if aside > back+forward {
		return 0 // they kick or swing across the way that they slide, as in a dance
	}
	if forward < back/4 || (!several || common.Len()*g.Length < shortestStep*g.Size) && g.Seam() > leastTravel*g.Size {
		return 0
	}
	return common.Len()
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

// commonVelocity returns the velocity that most of some are near, and the share that are.
func commonVelocity(all []space.Vec) (centre space.Vec, share float64) {
	const near = 0.3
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
			return space.Vec{}, 0
		}
		// The mean of the middle ones leaves out the landing and the lifting.
		slices.SortFunc(members, func(a, b space.Vec) int { return cmp.Compare(a.Len(), b.Len()) })
		centre, most = space.Vec{}, len(members)
		middle := members[most/7 : most-most/7]
		for _, v := range middle {
			centre = centre.Add(v.Scale(1 / float64(len(middle))))
		}
	}
	return centre, float64(most) / float64(len(all))
}

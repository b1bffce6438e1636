package importers

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/format/fbx/scene"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
)

var poseProperties = [...]anim.Property{scene.Translation: anim.Translation, scene.Rotation: anim.Rotation, scene.Scaling: anim.Scale}

func restNodes(rig *scene.Rig) []anim.Node {
	nodes := make([]anim.Node, rig.Len())
	for i := range nodes {
		n, carries := rig.Node(i)
		rest := func(part scene.Part) []float64 {
			v := rig.Motion(nil, i, part).At(0, scene.On)
			return v[:]
		}
		nodes[i] = anim.Node{
			Name: n.Title, Parent: rig.Parent(i), Control: carries,
			Translation: [3]float64(rest(scene.Translation)), Rotation: [4]float64(rest(scene.Rotation)), Scale: [3]float64(rest(scene.Scaling)),
		}
		if carries {
			nodes[i].Name += "_carrier"
		}
	}
	return nodes
}

// poseChannels returns the transforms that a take moves from the rest pose.
func poseChannels(rig *scene.Rig, p *scene.Playback, nodes []anim.Node, tolerance float64) []anim.Channel {
	channels := make([]anim.Channel, len(poseProperties)*len(nodes))
	parallel.For(len(channels), 30*p.Keys(), func(i int) {
		node, part := i/len(poseProperties), scene.Part(i%len(poseProperties))
		m := rig.Motion(p, node, part)
		if !m.Driven {
			return
		}
		c := anim.Channel{Node: node, Property: poseProperties[part], Width: 3}
		if part == scene.Rotation {
			c.Width = 4
		}
		if c = followMotion(c, m, p.Duration(), tolerance); len(c.Times) > 1 || !atRest(&c, &nodes[node]) {
			channels[i] = c
		}
	})
	var pool timebase.Pool
	for i := range channels {
		channels[i].Times = pool.Share(channels[i].Times)
	}
	return slices.DeleteFunc(channels, func(c anim.Channel) bool { return c.Width == 0 })
}

func atRest(c *anim.Channel, n *anim.Node) bool {
	switch c.Property {
	case anim.Translation:
		return space.Distance(c.Values[:3], n.Translation[:]) <= 2e-7*space.Vec(n.Translation).Len()
	case anim.Scale:
		return space.Distance(c.Values[:3], n.Scale[:]) <= 2e-7*space.Vec(n.Scale).Len()
	}
	return space.QuatOf(c.Values).Angle(n.Rotation) <= 1e-6
}

// Between two keys of plain curves a pose is so smooth that a few probes find its error.
var fewProbes = []float64{0.13, 0.5, 0.87}

// followMotion gives a channel a key wherever a curve behind it has one, and more where it needs them.
func followMotion(c anim.Channel, m *scene.Motion, duration, tolerance float64) anim.Channel {
	moving := slices.DeleteFunc(m.Splines, func(s scene.Spline) bool { return !s.Moves() })
	has := func(test func(*scene.Key) bool) bool {
		return slices.ContainsFunc(moving, func(s scene.Spline) bool { return s.Has(test) })
	}
	times, kind := scene.KeyTimes(moving), scene.Interpolation(moving...)
	if len(times) < 2 {
		f := newKeyFitter(c, false, 0, 0, 1)
		f.emit(duration, piece{to: m.At(0, scene.On)}) // at the end, so as not to be the clip's first key
		return f.channel
	}
	values := make([]space.Quat, len(times))
	for k, t := range times {
		values[k] = m.At(t, scene.On)
	}
	f := newKeyFitter(c, kind == anim.Cubic, poseReach(c, values, tolerance), 0, 1)
	before, after := scene.JumpGaps(duration)
	if f.instant = 4 * after; !has((*scene.Key).Weighted) {
		f.probes = fewProbes
	}
	f.reserve(len(times))
	jumps := has(func(k *scene.Key) bool { return k.Join > scene.Cubic }) || slices.ContainsFunc(moving, scene.Spline.Restarts)
	f.emit(times[0], piece{to: values[0]})
	for k := 1; k < len(times); k++ {
		end, last := times[k], values[k]
		if jumps {
			if first := f.near(m.At(times[k-1], scene.After)); gap(first, f.last) > f.tolerance/4 && f.at+after < end-before {
				f.emit(f.at+after, piece{to: first})
			}
			if arriving := m.At(end, scene.Before); kind != anim.Step && gap(f.near(arriving), f.near(last)) > f.tolerance/4 {
				end, last = end-before, arriving
			}
		}
		if kind != anim.Step {
			f.extend(end, func(t float64) space.Quat {
				if t >= end {
					return last
				}
				return m.At(t, scene.On)
			})
		}
		if f.at < times[k] {
			f.emit(times[k], piece{to: f.near(values[k])})
		}
	}
	f.channel.Interpolation = kind
	return f.channel
}

// poseReach returns how far keys may be from a motion that has these values.
func poseReach(c anim.Channel, values []space.Quat, tolerance float64) float64 {
	if c.Property == anim.Rotation {
		return max(tolerance/2, 1e-7) // a quaternion moves half as far as it turns
	}
	spread, size := 0.0, 0.0
	for _, v := range values {
		spread, size = max(spread, gap(v, values[0])), max(size, v.Len())
	}
	return max(tolerance*min(1, spread/2), 1e-7*size, 1e-12)
}

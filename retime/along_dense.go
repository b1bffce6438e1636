package retime

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/poses"
)

// A denseClip is one whose transforms are LINEAR on the same many keys, as a capture's are, with
// scales that are still and even. Where its joints turn little from key to key, the path of each is
// as good as the parabola through three poses, and those need no trigonometry.
type denseClip struct {
	keys   []float64
	joints []denseJoint // parents first
	// gentle is the most that chains may turn from one key to the next, in radians: a root
	// mean square, in which each counts by how far its end moves.
	gentle float64
	// cubic says that the transforms are all CUBICSPLINE instead, for splineGauge.
	cubic bool
}

type denseJoint struct {
	parent int // a place in joints, or -1
	inner  bool
	// count is how many measured nodes are at its origin.
	count float64
	// The values are those of the channels, or nil for the rest pose.
	translations, rotations []float32
	translation             space.V
	rotation                space.Q
	scale                   space.V
	// outer is the scale of all above it, which is the same along each axis.
	outer float64
}

// fewestDenseKeys is the count below which there is no time to save.
const fewestDenseKeys = 1000

// newDenseClip returns nil if the clip is not dense.
func newDenseClip(nodes []anim.Node, clip *anim.Clip, measured []int, keys []float64) *denseClip {
	if len(keys) < fewestDenseKeys {
		return nil
	}
	// A parabola is off by 0.008 of the turn squared, as a share of its length. In an interval
	// of the mean length, that is kept to a tenth of what the table allows.
	d := &denseClip{keys: keys, gentle: min(math.Sqrt(wholePrecision*float64(len(keys))/0.08), 0.25)}
	places := slices.Repeat([]int{-1}, len(nodes))
	var add func(node int) int
	add = func(node int) int {
		if node < 0 {
			return -1
		}
		if n := &nodes[node]; places[node] < 0 {
			parent := add(n.Parent)
			if places[node] = len(d.joints); parent >= 0 {
				d.joints[parent].inner = true
			}
			d.joints = append(d.joints, denseJoint{parent: parent, translation: space.VOf(n.Translation[:]), rotation: space.QOf(n.Rotation[:]).Unit(), scale: space.VOf(n.Scale[:])})
		}
		return places[node]
	}
	for _, node := range measured {
		place := add(node)
		d.joints[place].count++
	}
	var shared []float64
	for i := range clip.Channels {
		c := &clip.Channels[i]
		if !poses.IsTransform(c) || places[c.Node] < 0 {
			continue
		}
		j := &d.joints[places[c.Node]]
		still := isStill(c)
		if !still && shared == nil {
			d.cubic = c.Interpolation == anim.Cubic
		}
		switch {
		case still && c.Property == anim.Rotation:
			j.rotation, j.rotations = space.QOf(c.Value(0)).Unit(), nil
		case still && c.Property == anim.Scale:
			j.scale = space.VOf(c.Value(0))
		case still:
			j.translation, j.translations = space.VOf(c.Value(0)), nil
		case c.Interpolation == anim.Step || (c.Interpolation == anim.Cubic) != d.cubic || c.Property == anim.Scale || !timebase.Same(c.Times, shared) && !slices.Equal(c.Times, keys):
			return nil
		case c.Property == anim.Rotation:
			j.rotations, shared = c.Values, c.Times
		default:
			j.translations, shared = c.Values, c.Times
		}
	}
	for i := range d.joints {
		j := &d.joints[i]
		if s := j.scale; j.inner && !(math.Abs(s.Y-s.X)+math.Abs(s.Z-s.X) <= noise*math.Abs(s.X)) {
			return nil
		}
		if j.outer = 1; j.parent >= 0 {
			j.outer = d.joints[j.parent].outer * d.joints[j.parent].scale.X
		}
	}
	for i := range slices.Backward(d.joints) {
		if j := &d.joints[i]; j.parent >= 0 && !j.shifts() {
			d.joints[j.parent].count, j.count = d.joints[j.parent].count+j.count, 0
		}
	}
	return d
}

// A denseGauge holds the paths of the joints over one key interval.
type denseGauge struct {
	run
	turned bool // too far for parabolas
	// turns has, for the world and each joint, how far the chain down to it turns in each interval of the run.
	turns [][]float64
	// paths are those of the measured joints.
	paths []parabola
	// swings are for the interval swung, counted from 1.
	swings []swing
	swung  int
}

// A parabola holds the square of its speed, as a polynomial in the way from the interval's middle.
type parabola struct{ constant, linear, square float64 }

func (d *denseClip) newGauge() *denseGauge {
	g := &denseGauge{run: d.newRun(2), turns: make([][]float64, 1+len(d.joints))}
	g.turns[0] = make([]float64, g.longest())
	for i, j := range d.joints {
		if g.turns[1+i] = g.turns[1+j.parent]; j.turns() && j.rotations != nil {
			g.turns[1+i] = make([]float64, g.longest())
		}
	}
	return g
}

// gauge returns one for a goroutine.
func (d *denseClip) gauge() gauge { return d.newGauge().read }

func (g *denseGauge) read(from, to float64) (sum float64) {
	t := (from + to) / 2
	if !g.has(t) {
		g.fit(t)
	}
	width := g.keys[g.key+1] - g.keys[g.key]
	u := (t - g.keys[g.key]) / width
	if g.turned {
		return g.speed(u) * (to - from) / width
	}
	x, paths := u-0.5, g.paths
	for i := range paths {
		p := &paths[i]
		sum += math.Sqrt(math.Abs(p.constant + x*(p.linear+x*p.square)))
	}
	return sum * (to - from) / width
}

// fit finds the paths around a time.
func (g *denseGauge) fit(t float64) {
	if g.seek(t) {
		g.pose(g.translations, g.rotations)
	}
	var length, doubt float64
	paths, wide := g.paths[:0], false
	for i := range g.joints {
		j := &g.joints[i]
		if j.count == 0 {
			continue
		}
		at, turn := g.path(i)[:3], g.turns[1+j.parent][g.key-g.first]
		speed, bend := at[2].Sub(at[0]).Scale(j.count), at[2].Sub(at[1]).Sub(at[1].Sub(at[0])).Scale(4*j.count)
		p := parabola{speed.Dot(speed), 2 * speed.Dot(bend), bend.Dot(bend)}
		own := math.Sqrt(p.constant + p.square)
		paths, length, doubt, wide = append(paths, p), length+own, doubt+own*turn*turn, wide || turn > 1
	}
	g.paths, g.turned = paths, wide || !(doubt <= g.gentle*g.gentle*length)
}

func (g *denseGauge) translations(j *denseJoint, offsets []space.V) {
	values := j.translations[3*g.first:]
	offsets[0] = space.VOf(values).Scale(j.outer)
	for n := range g.count {
		end := space.VOf(values[3*n+3:]).Scale(j.outer)
		offsets[2*n+1], offsets[2*n+2] = offsets[2*n].Add(end).Scale(0.5), end
	}
}

func (g *denseGauge) rotations(joint int, own []space.Q) {
	j := &g.joints[joint]
	values, above, turns := j.rotations[4*g.first:], g.turns[1+j.parent], g.turns[1+joint]
	start := space.QOf(values).Trued()
	own[0] = start
	for n := range g.count {
		end := space.QOf(values[4*n+4:]).Trued()
		if end.Dot(start) < 0 {
			end = end.Scale(-1)
		}
		chord, between := end.Add(start.Scale(-1)), end.Add(start)
		square := chord.Dot(chord)
		if square < 0.01 { // its length squared is 4 less the chord's
			between = between.Scale(0.5 + square*(1.0/16+square*(3.0/256+square*(5.0/2048))))
		} else {
			between = between.Unit()
		}
		own[2*n+1], own[2*n+2], turns[n], start = between, end, above[n]+2*math.Sqrt(square), end
	}
}

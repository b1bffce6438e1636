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
		if j := &d.joints[i]; j.parent >= 0 && j.translations == nil && j.translation == (space.V{}) {
			d.joints[j.parent].count, j.count = d.joints[j.parent].count+j.count, 0
		}
	}
	return d
}

// A denseGauge holds the paths of the joints over one key interval.
type denseGauge struct {
	*denseClip
	key    int
	turned bool // too far for parabolas
	states []denseState
	// paths are those of the measured joints.
	paths []parabola
	// swings are for the interval swung, counted from 1.
	swings []swing
	swung  int
}

// A denseState is a joint in the middle and at the end of the interval.
type denseState struct {
	middle, end     space.V
	halfway, facing space.Q // in the world
	rotation        space.Q // its own, at the end
	turn            float64
}

// A parabola holds the square of its speed, as a polynomial in the way from the interval's middle.
type parabola struct {
	constant, linear, square float64
	turn                     float64 // of the chain above it
}

// gauge returns one for a goroutine.
func (d *denseClip) gauge() gauge {
	return (&denseGauge{denseClip: d, key: -2, states: make([]denseState, len(d.joints))}).read
}

func (g *denseGauge) read(from, to float64) (sum float64) {
	t := (from + to) / 2
	if g.key < 0 || t < g.keys[g.key] || t > g.keys[g.key+1] {
		g.seek(t)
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

func (g *denseGauge) seek(t float64) {
	if next := g.key + 1; next < 0 || next+1 == len(g.keys) || t < g.keys[next] || t > g.keys[next+1] {
		after, _ := slices.BinarySearch(g.keys, t)
		g.key = min(max(after, 1), len(g.keys)-1) - 3
		g.advance() // only its end counts
	}
	g.advance()
}

// advance goes on to the next interval, which starts where this one ends.
func (g *denseGauge) advance() {
	g.key++
	g.paths = g.paths[:0]
	world := denseState{halfway: space.Q{W: 1}, facing: space.Q{W: 1}}
	for i := range g.joints {
		j, s, above := &g.joints[i], &g.states[i], &world
		if j.parent >= 0 {
			above = &g.states[j.parent]
		}
		start, middle, end := s.end, above.middle, above.end
		if j.translations != nil {
			a, b := space.VOf(j.translations[3*max(g.key, 0):]), space.VOf(j.translations[3*g.key+3:])
			middle, end = middle.Add(above.halfway.Rotate(a.Add(b).Scale(j.outer/2))), end.Add(above.facing.Rotate(b.Scale(j.outer)))
		} else if j.translation != (space.V{}) {
			offset := j.translation.Scale(j.outer)
			middle, end = middle.Add(above.halfway.Rotate(offset)), end.Add(above.facing.Rotate(offset))
		}
		s.middle, s.end = middle, end
		if j.count > 0 {
			speed, bend := end.Sub(start).Scale(j.count), end.Sub(middle).Sub(middle.Sub(start)).Scale(4*j.count)
			g.paths = append(g.paths, parabola{speed.Dot(speed), 2 * speed.Dot(bend), bend.Dot(bend), above.turn})
		}
		if !j.inner {
			continue
		}
		if j.rotations == nil && j.rotation.Axis() == (space.V{}) {
			s.halfway, s.facing, s.turn = above.halfway, above.facing, above.turn
			continue
		}
		between, q := j.rotation, j.rotation
		if s.turn = above.turn; j.rotations != nil {
			if q = space.QOf(j.rotations[4*g.key+4:]).Trued(); q.Dot(s.rotation) < 0 {
				q = q.Scale(-1)
			}
			chord := q.Add(s.rotation.Scale(-1))
			square := chord.Dot(chord)
			if between = q.Add(s.rotation); square < 0.01 { // its length squared is 4 less the chord's
				between = between.Scale(0.5 + square*(1.0/16+square*(3.0/256+square*(5.0/2048))))
			} else {
				between = between.Unit()
			}
			s.rotation, s.turn = q, s.turn+2*math.Sqrt(square)
		}
		s.halfway, s.facing = above.halfway.Mul(between), above.facing.Mul(q)
	}
	var length, doubt float64
	wide := false
	for _, p := range g.paths {
		own := math.Sqrt(p.constant + p.square)
		length, doubt, wide = length+own, doubt+own*p.turn*p.turn, wide || p.turn > 1
	}
	g.turned = wide || !(doubt <= g.gentle*g.gentle*length)
}

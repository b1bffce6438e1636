package inbetween

import (
	"math"

	"github.com/taper/taper/internal/maths/plane"
	"github.com/taper/taper/skeleton"
)

// A limb is a skeleton drawn as one line. Its l and w are those of the limb laid
// straight. A point keeps its distance from the core, and its place along its bone too,
// unless it is in a joint's reach: there it slides, to go round the outside of the
// bend on an arc, or to meet the other bone's points in a crease on the inside.
type limb struct {
	bones []bone
	half  float64 // of its width; negative if w grows the other way
}

type bone struct {
	from, along plane.Point
	length      float64
	// bends are half the angles at its two ends, and mitres their tangents.
	bends, mitres [2]float64
	jointed       [2]bool
}

// A jointSet has a bit for each joint. Those that share one only bend more than they need.
type jointSet uint64

func jointBit(joint int) jointSet { return 1 << (joint % 64) }

func newLimb(core [][2]float64, half float64) *limb {
	m := &limb{make([]bone, len(core)-1), half}
	for i := range m.bones {
		b, span := &m.bones[i], pointOf(core[i+1]).Sub(pointOf(core[i]))
		if b.from, b.along, b.length = pointOf(core[i]), (plane.Point{X: 1}), span.Len(); b.length > 0 {
			b.along = span.Scale(1 / b.length)
		}
		if i > 0 {
			before := &m.bones[i-1]
			bend := math.Atan2(before.along.Cross(b.along), before.along.Dot(b.along)) / 2
			b.bends[0], b.mitres[0], b.jointed[0] = bend, math.Tan(bend), true
			before.bends[1], before.mitres[1], before.jointed[1] = bend, b.mitres[0], true
		}
	}
	return m
}

// ends describes the line at a signed distance from a bone. From each joint, it
// starts some way in (or on an arc, a negative way), and slides as far as its reach.
func (b *bone) ends(side float64) (start, reach [2]float64) {
	var creases, slides float64
	for end, jointed := range b.jointed {
		if start[end] = side * b.mitres[end]; start[end] < 0 {
			start[end] = side * b.bends[end]
		}
		if creases += max(start[end], 0); jointed {
			slides++
		}
	}
	slide := min(math.Abs(side), max(b.length-creases, 0)/slides)
	for end, jointed := range b.jointed {
		if creases > b.length && start[end] > 0 {
			start[end] *= b.length / creases
		}
		if jointed {
			reach[end] = max(start[end], 0) + slide
		}
	}
	return start, reach
}

// at returns the point with some coordinates, as only some of the joints bend it.
func (m *limb) at(l, w float64, bending jointSet) plane.Point {
	i := min(max(int(l), 0), len(m.bones)-1)
	b, side := &m.bones[i], w*m.half
	along := (l - float64(i)) * b.length
	if bending != 0 {
		start, reach := b.ends(side)
		if back := b.length - along; reach[0] > 0 && along < reach[0] && bending&jointBit(i) != 0 {
			along = mix(start[0], reach[0], along/reach[0])
		} else if reach[1] > 0 && back < reach[1] && bending&jointBit(i+1) != 0 {
			along = b.length - mix(start[1], reach[1], back/reach[1])
		}
	}
	if on := min(max(along, 0), b.length); on != along && side != 0 && (along < 0 && b.jointed[0] || along > 0 && b.jointed[1]) {
		sin, cos := math.Sincos((along - on) / math.Abs(side))
		along, side = on+math.Abs(side)*sin, side*cos
	}
	return b.from.Add(b.along.Scale(along)).Add(plane.Point{X: -b.along.Y, Y: b.along.X}.Scale(side))
}

// tie finds a point in the first bone that has it on its own side of both joints.
func (m *limb) tie(p plane.Point) (t tie, inside bool) {
	for i := range m.bones {
		b := &m.bones[i]
		along, side, margin := p.Sub(b.from).Dot(b.along), b.along.Cross(p.Sub(b.from)), 1e-7*b.length
		switch {
		case b.length == 0 || math.Abs(side) > math.Abs(m.half)*(1+1e-7):
		case along >= side*b.mitres[0]-margin && b.length-along >= side*b.mitres[1]-margin:
			return m.straightened(i, along, side), true
		case !inside && along >= 0 && along <= b.length: // past a crease, unless the next bone is too short to have it
			t, inside = tie{at: plane.Point{X: float64(i) + along/b.length, Y: side / m.half}, stiff: true}, true
		}
	}
	return t, inside
}

// straightened undoes at, for a point at a place along a bone and to one side of it.
func (m *limb) straightened(i int, along, side float64) (t tie) {
	b := &m.bones[i]
	if on := min(max(along, 0), b.length); on != along && (along < 0 && b.jointed[0] || along > 0 && b.jointed[1]) {
		radius := math.Hypot(along-on, side)
		along, side = on+radius*math.Atan2(along-on, math.Abs(side)), math.Copysign(radius, side)
	}
	start, reach := b.ends(side)
	if back := b.length - along; along < reach[0] && start[0] < reach[0] {
		along, t.near = reach[0]*(along-start[0])/(reach[0]-start[0]), jointBit(i)
	} else if back < reach[1] && start[1] < reach[1] {
		along, t.near = b.length-reach[1]*(back-start[1])/(reach[1]-start[1]), jointBit(i+1)
	}
	t.at = plane.Point{X: float64(i) + min(max(along/b.length, 0), 1), Y: side / m.half}
	return t
}

// onArc reports whether a point goes round the outside of a joint, at the sharpest bend.
func (m *limb) onArc(at plane.Point) bool {
	i, arc := min(int(at.X), len(m.bones)-1), math.Abs(at.Y*m.half)*sharpest/(1+sharpest)
	b, u := &m.bones[i], at.X-float64(i)
	return b.jointed[0] && u*b.length < arc || b.jointed[1] && (1-u)*b.length < arc
}

// coarse reports whether a step between two points might go round a joint, and stray from its arc by over slack.
func (p pose) coarse(from, to tie, step, slack float64) bool {
	if to.strip < 0 || to.strip != from.strip || p[to.strip].limb == nil {
		return false
	}
	m := p[to.strip].limb
	radius, stretched := math.Abs(m.half)*max(math.Abs(from.at.Y), math.Abs(to.at.Y)), step*(1+sharpest)
	return radius > 2*slack && stretched*stretched > 8*slack*radius && (int(from.at.X) != int(to.at.X) || m.onArc(from.at) || m.onArc(to.at))
}

// shareJoints lets a joint bend all of a run, if any of it is in its reach in a key.
// So a sleeve that stops short of the elbow keeps its shape, however deep the crease.
func (r *run) shareJoints() {
	var near jointSet
	for _, pair := range r.ties {
		near |= pair[0].near | pair[1].near
	}
	for i := range r.ties {
		for side := range 2 {
			if t := &r.ties[i][side]; !t.stiff {
				t.near = near
			}
		}
	}
}

// roundJoins rounds the corners that limbs put in a stroke with none of its own, such as an arm drawn as one thick line.
func (t *tween) roundJoins(p pose) {
	crosses := false
	for _, r := range t.runs {
		for i := 1; i < len(r.ties); i++ {
			a, b := r.ties[i-1][0], r.ties[i][0]
			crosses = crosses || a.strip >= 0 && a.strip == b.strip && p[a.strip].limb != nil && int(a.at.X) != int(b.at.X)
		}
		if hasCorners(r.curves[0]) || hasCorners(r.curves[1]) {
			return
		}
	}
	if crosses {
		t.paints[0].Join, t.paints[1].Join = "round", "round"
	}
}

// hasCorners reports whether a subpath turns anywhere by so much that the kind of join shows.
func hasCorners(path plane.Path) bool {
	for i := range path {
		if i+1 < len(path) || path[i].Closes {
			in, out := path[i].Heading(1), path[(i+1)%len(path)].Heading(0)
			if in.Dot(out) < math.Cos(math.Pi/6)*in.Len()*out.Len() {
				return true
			}
		}
	}
	return false
}

// sharpest is half the bend that a limb takes at any width, and a degree for a hand's aim.
const sharpest = 151 * math.Pi / 360

// A figure is a skeleton at one frame. Without a limb, its strip's patches carry the drawing.
type figure struct {
	skeleton.Strip
	limb *limb
}

// fold returns the first bone that cannot carry a drawing, or -1. A limb's bones may
// overlap, so long as each is long enough for a right angle.
func (f figure) fold() int {
	folded := f.Fold()
	if f.limb == nil || folded < 0 {
		return folded
	}
	for i, b := range f.limb.bones {
		first, second := min(max(b.mitres[0], -1), 1), min(max(b.mitres[1], -1), 1)
		if !(b.length > math.Abs(f.limb.half*(first+second))) || f.limb.half == 0 {
			return i
		} else if math.Abs(b.bends[1]) > sharpest {
			return max(folded, i)
		}
	}
	return -1
}

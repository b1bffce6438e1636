package scene

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

// A Playback is a take made ready to play. It is safe for concurrent use.
type Playback struct {
	*Take
	// Splines has what each track plays.
	Splines []Spline
	feeds   map[Link][]feed
}

// A feed is what one layer gives a property.
type feed struct {
	*blend
	fixed   space.Vec
	splines [3]Spline
}

// A blend is how a layer mixes with those below.
type blend struct {
	base, additive, mixed bool
	// The ways to accumulate: by rotations rather than angles, and by factors rather than sums.
	turns, multiplies bool
	weight            float64 // in percent
	weights           Spline
}

// NewPlayback works out the splines of a take, and what they drive.
func NewPlayback(t *Take) (*Playback, error) {
	p := &Playback{Take: t, Splines: make([]Spline, len(t.Tracks))}
	failures := make([]error, len(t.Tracks))
	parallel.For(len(t.Tracks), 10*t.Keys(), func(i int) { p.Splines[i], failures[i] = t.Play(t.Tracks[i].Curve) })
	return p, cmp.Or(failures...)
}

// connect finds the feeds of each property of a node.
func (p *Playback) connect() {
	splines := map[*Object]Spline{}
	blends := map[*Object]*blend{}
	for i, layer := range p.Layers {
		mode := layer.Number("BlendMode", 0)
		blends[layer.Object] = &blend{
			base: i == 0, additive: mode == 0, mixed: mode == 2, weight: layer.Number("Weight", 100),
			turns: layer.Number("RotationAccumulationMode", 0) == 0, multiplies: layer.Number("ScaleAccumulationMode", 0) == 0,
		}
	}
	for i := range p.Tracks {
		splines[p.Tracks[i].Object] = p.Splines[i]
		if target := p.Tracks[i].Target(); target.Property == "Weight" && blends[target.Object] != nil {
			blends[target.Object].weights = p.Splines[i]
		}
	}
	p.feeds = map[Link][]feed{}
	solo := slices.ContainsFunc(p.Layers, func(l *Layer) bool { return l.Number("Solo", 0) != 0 })
	for i, layer := range p.Layers {
		if layer.Number("Mute", 0) != 0 || solo && i > 0 && layer.Number("Solo", 0) == 0 {
			continue
		}
		for _, d := range layer.Drivers {
			for _, target := range d.Targets {
				if target.Name == "Model" && slices.Contains(PartNames[:], target.Property) {
					p.feeds[target] = append(p.feeds[target], d.feed(target, blends[layer.Object], splines))
				}
			}
		}
	}
}

var components = [3]string{"d|X", "d|Y", "d|Z"}

func (d *Driver) feed(target Link, b *blend, splines map[*Object]Spline) feed {
	f := feed{blend: b}
	if target.Property == PartNames[Scaling] && (b.multiplies || !b.additive || b.base) {
		f.fixed = space.Vec{1, 1, 1}
	}
	if b.base || !b.additive {
		f.fixed = target.Vector(target.Property, f.fixed)
	}
	for i, name := range components {
		if x := d.Number(name, f.fixed[i]); math.Abs(x) < 1e30 {
			f.fixed[i] = x
		}
	}
	for _, source := range d.Sources {
		if i := slices.Index(components[:], source.Property); i >= 0 {
			f.splines[i] = splines[source.Object]
		}
	}
	return f
}

// A reader gives one part of one node over time. It remembers its place in each
// spline, so it is for one goroutine.
type reader struct {
	node  *Node
	part  Part
	feeds []feed
	keys  [][4]int // for each feed: x, y, z and the weight
}

// reader returns one for a part. A nil playback gives the rest pose.
func (p *Playback) reader(n *Node, part Part) *reader {
	r := &reader{node: n, part: part}
	if p != nil {
		r.feeds = p.feeds[Link{n.Object, PartNames[part]}]
	}
	r.keys = make([][4]int, len(r.feeds))
	return r
}

func (r *reader) splines() (all []Spline) {
	for i := range r.feeds {
		f := &r.feeds[i]
		for n, s := range [...]Spline{f.splines[0], f.splines[1], f.splines[2], f.weights} {
			if s != nil && (n < 3 || !f.base) {
				all = append(all, s)
			}
		}
	}
	return all
}

func (r *reader) at(t float64, side Side) space.Vec {
	sum := r.node.Rest[r.part]
	for i := range r.feeds {
		f, keys := &r.feeds[i], &r.keys[i]
		weight, v := f.weight, f.fixed
		if f.weights != nil && !f.base {
			keys[3] = f.weights.Find(t, keys[3])
			weight = f.weights.At(keys[3], t, side)
		}
		for n, s := range f.splines {
			if s != nil {
				keys[n] = s.Find(t, keys[n])
				v[n] = s.At(keys[n], t, side)
			}
		}
		sum = r.mix(f.blend, sum, v, min(max(weight/100, 0), 1))
	}
	return sum
}

// mix puts a layer's value on top of that of the layers below.
func (r *reader) mix(b *blend, below, v space.Vec, weight float64) space.Vec {
	kept := 1.0
	if !b.additive {
		kept = 1 - weight
	}
	// Autodesk's reader composes the angles as XYZ if the node's order is a rotation
	// of that, and otherwise as ZYX.
	order := orders[0]
	if own := r.node.order; own[0] != (own[1]+1)%3 {
		order = orders[5]
	}
	switch {
	case b.base || !b.additive && !b.mixed:
		return v
	case weight == 0:
		return below
	case r.part == Rotation && b.turns && b.additive:
		arc := space.NewArc(space.NoRotation, quaternion(order, v))
		return principalAngles(order, quaternion(order, below).Mul(arc.At(weight)))
	case r.part == Rotation && b.turns:
		arc := space.NewArc(quaternion(order, below), quaternion(order, v))
		return principalAngles(order, arc.At(weight))
	case r.part == Scaling && b.multiplies:
		return times(raised(below, kept), raised(v, weight))
	}
	return below.Scale(kept).Add(v.Scale(weight))
}

// principalAngles returns those for XYZ or ZYX that have y within a quarter turn, and
// no z at gimbal lock. The choice shows once they are read in another order.
func principalAngles(order skeleton.Order, q space.Quat) space.Vec {
	v := angles(order, q, space.Vec{})
	if math.Abs(v[1]) > 90 {
		v = space.Vec{math.Remainder(v[0]+180, 360), math.Remainder(180-v[1], 360), math.Remainder(v[2]+180, 360)}
	}
	if math.Abs(v[1]) > 90-1e-4 {
		v[0], v[2] = v[0]+v[2]*math.Copysign(1, v[1]*float64(order[2]-order[0])), 0
	}
	return v
}

func raised(v space.Vec, power float64) space.Vec {
	for i, x := range v {
		if v[i] = math.Copysign(math.Pow(math.Abs(x), power), x); power == 0 {
			v[i] = 1
		}
	}
	return v
}

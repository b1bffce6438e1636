package scene

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
)

// stray is how far lines between new keys may be from a pose: in radians, or as a share of a range.
const stray = 2.5e-4

// Poses are the transforms of a Rig's nodes in one clip, to be turned back into curves.
type Poses struct {
	rig      *Rig
	channels [][3]*anim.Channel
}

// NewPoses returns the rest pose of a scene in which some nodes have carriers.
func NewPoses(s *Scene, carried []*Node) *Poses {
	r := RigWith(s, carried)
	return &Poses{r, make([][3]*anim.Channel, r.Len())}
}

// Set gives a node or a carrier its Translation, Rotation or Scaling, and returns the scene's node.
func (p *Poses) Set(index int, part Part, c *anim.Channel) *Node {
	p.channels[index][part] = c
	n, _ := p.rig.Node(index)
	return n
}

// Undoes reports whether a node's curves must make up for the scale of any of some others.
func (p *Poses) Undoes(n *Node, scaled map[*Node]bool) bool {
	for ; n.Parent != nil; n = n.Parent {
		if _, carried := p.rig.carrier[n]; !carried && n.inherit != compensated {
			break
		} else if scaled[n.Parent] {
			return true
		}
	}
	return false
}

type signal func(t float64) space.Quat

// An unposer undoes Rig.Motion for one part of a node, and notes the channels that it reads.
type unposer struct {
	*Poses
	read   []*anim.Channel
	scales map[*Node]signal
}

func xyz(q space.Quat) space.Vec { return space.Vec(q[:3]) }

func (u *unposer) pose(index int, part Part) signal {
	c := u.channels[index][part]
	if c == nil {
		rest := u.rig.Motion(nil, index, part).At(0, On)
		return func(float64) space.Quat { return rest }
	}
	u.read = append(u.read, c)
	cursor := c.Cursor()
	return func(t float64) (v space.Quat) {
		cursor.At(t, v[:c.Width])
		return v
	}
}

// turn returns the rotation that a node's angles must give.
func (u *unposer) turn(n *Node) signal {
	own, after, before := u.pose(n.Index, Rotation), u.rig.uprightOf(n).Inverse(), space.NoRotation
	if n.turned {
		after, before = quaternion(orders[0], n.Rest[PreRotation]).Inverse().Mul(after), quaternion(orders[0], n.Rest[PostRotation])
	}
	if carrier, carried := u.rig.carrier[n]; carried {
		above := u.pose(carrier, Rotation)
		return func(t float64) space.Quat { return after.Mul(above(t)).Mul(own(t)).Mul(before) }
	}
	return func(t float64) space.Quat { return after.Mul(own(t)).Mul(before) }
}

// scale returns a node's Scaling.
func (u *unposer) scale(n *Node) signal {
	if known := u.scales[n]; known != nil {
		return known
	}
	factors, sign := []signal{u.pose(n.Index, Scaling)}, 1.0
	if carrier, carried := u.rig.carrier[n]; carried {
		factors = append(factors, u.pose(carrier, Scaling))
	}
	if n.Parent == nil {
		sign = u.rig.handedness
	} else if n.inherit == compensated {
		factors = append(factors, u.scale(n.Parent))
	}
	u.scales[n] = func(t float64) space.Quat {
		product := space.Vec{sign, sign, sign}
		for _, factor := range factors {
			product = times(product, xyz(factor(t)))
		}
		return vector(product)
	}
	return u.scales[n]
}

// shift returns a node's Translation.
func (u *unposer) shift(n *Node) signal {
	place, parts := u.pose(n.Index, Translation), n.Rest
	if carrier, carried := u.rig.carrier[n]; carried {
		own, above, turn, scale := place, u.pose(carrier, Translation), u.pose(carrier, Rotation), u.pose(carrier, Scaling)
		place = func(t float64) space.Quat {
			return vector(xyz(above(t)).Add(turn(t).Rotate(times(xyz(scale(t)), xyz(own(t))))))
		}
	}
	var turn, scale signal
	if parts[RotationPivot].Len()+parts[ScalingOffset].Len()+parts[ScalingPivot].Len() > 0 {
		turn, scale = u.turn(n), u.scale(n)
	}
	return func(t float64) space.Quat {
		v := xyz(place(t))
		if n.Parent == nil {
			v = u.rig.upright.Inverse().Rotate(v).Scale(u.rig.handedness)
		}
		if turn != nil {
			parts[Rotation], parts[Scaling] = angles(n.order, turn(t), space.Vec{}), xyz(scale(t))
		}
		return vector(v.Sub(n.pivotShift(&parts)))
	}
}

// moments returns the times that need a key, and whether the value only steps.
func (u *unposer) moments(duration float64) (all []float64, steps bool) {
	gap, _ := JumpGaps(duration)
	steps = !slices.ContainsFunc(u.read, func(c *anim.Channel) bool { return len(c.Times) > 1 && c.Interpolation != anim.Step })
	all = []float64{0, duration}
	for _, c := range u.read {
		for k, t := range c.Times {
			if all = append(all, t); !steps && c.Interpolation == anim.Step && k > 0 {
				all = append(all, max(0, t-gap))
			}
		}
	}
	slices.Sort(all)
	return slices.CompactFunc(all, func(a, b float64) bool { return math.Abs(a-b) < gap/4 || a == b }), steps
}

// Splines returns the curves that give a node its Translation, Rotation or Scaling while
// its other parts rest. Angles start near some others. It is safe for concurrent use.
func (p *Poses) Splines(n *Node, part Part, duration float64, near space.Vec) [3]Spline {
	u := &unposer{Poses: p, scales: map[*Node]signal{}}
	f := lineFitter{at: [...]func(*Node) signal{u.shift, u.turn, u.scale}[part](n), last: near, reach: stray}
	moments, steps := u.moments(duration)
	if part == Rotation {
		f.turns = n
	} else {
		first, spread := xyz(f.at(0)), 0.0
		for k, t := range moments {
			spread = max(spread, xyz(f.at(t)).Sub(first).Len(), xyz(f.at((t+moments[max(k-1, 0)])/2)).Sub(first).Len())
		}
		f.reach = max(stray*min(1, spread), 1e-5*spread, 1e-6*first.Len(), 1e-9)
	}
	if steps {
		f.join = Constant
	}
	for k, t := range moments {
		if k == 0 || steps {
			f.add(t, f.value(t))
		} else {
			f.extend(t)
		}
	}
	for axis, s := range f.splines {
		if len(s) > 2 && !slices.ContainsFunc(s, func(k Key) bool { return math.Abs(k.Value-s[0].Value) > f.reach/100 }) {
			f.splines[axis] = Spline{s[0], s[0]}
			f.splines[axis][1].Time = duration
		}
	}
	return f.splines
}

// A lineFitter follows a signal with straight lines, which all programs read alike.
type lineFitter struct {
	at      signal
	turns   *Node // whose angles these are, or nil
	reach   float64
	join    Join
	time    float64
	last    space.Vec
	splines [3]Spline
}

func (f *lineFitter) value(t float64) space.Vec {
	if f.turns != nil {
		return angles(f.turns.order, f.at(t), f.last)
	}
	return xyz(f.at(t))
}

func (f *lineFitter) add(t float64, v space.Vec) {
	f.time, f.last = t, v
	for axis, x := range v {
		f.splines[axis] = append(f.splines[axis], Key{Time: t, Value: x, Join: f.join, LeaveWeight: third, ArriveWeight: third})
	}
}

// extend adds a key at a time, and before it those that a line to there would need.
func (f *lineFitter) extend(t float64) {
	const shortest = 2e-5 // seconds
	if v := f.value(t); t-f.time < max(shortest, 1e-7*t) || f.fits(t, v) {
		f.add(t, v)
		return
	}
	f.extend((f.time + t) / 2)
	f.extend(t)
}

func (f *lineFitter) fits(t float64, v space.Vec) bool {
	change := v.Sub(f.last)
	// Blender blends the quaternions of bones, which strays by 1/250 of the turn cubed.
	if turn := change.Len() * math.Pi / 180; f.turns != nil && turn*turn*turn > 250*f.reach {
		return false
	}
	for _, share := range [...]float64{0.5, 0.21, 0.79} {
		line, want := f.last.Add(change.Scale(share)), f.at(f.time+share*(t-f.time))
		miss := line.Sub(xyz(want)).Len()
		if f.turns != nil {
			miss = quaternion(f.turns.order, line).Angle(want)
		}
		if miss > f.reach {
			return false
		}
	}
	return true
}

// FirstAngles returns those with which a take's base layer starts each node that it turns.
func (t *Take) FirstAngles() map[*Node]space.Vec {
	first := map[*Node]space.Vec{}
	for _, track := range t.Tracks {
		n, axis := t.scene.Placed(track.Target()), slices.Index(components[:], "d|"+track.Component)
		if n != nil && axis >= 0 && track.Target().Property == PartNames[Rotation] && track.Driver.Layer == t.Layers[0] {
			k, _ := slices.BinarySearch(track.ticks, t.Start)
			v := first[n]
			v[axis] = float64(track.values[min(k, track.Keys()-1)])
			first[n] = v
		}
	}
	return first
}

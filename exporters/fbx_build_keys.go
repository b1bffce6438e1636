package exporters

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/format/fbx"
	"github.com/taper/taper/internal/maths/space"
)

// How far straight lines between new keys may stray from a channel: in radians, or as
// a share of its extent. The looser bound is for the moments between the frames of a
// channel that has a key on each.
const fbxStray, fbxStrayOffFrames = 1e-4, 1e-3

// An fbxTrack is the three curves of a node's translation, rotation or scale.
type fbxTrack struct {
	node     int
	property anim.Property
	step     bool
	curves   [3]newFBXCurve
}

// An fbxMotion has each node's rotation order, and each take's tracks.
type fbxMotion struct {
	orders []fbxOrder
	tracks [][]fbxTrack
}

// keyForFBX turns channels into linear and constant keys, since Blender ignores tangents.
// What one take moves is keyed in all, or Blender would carry its last value over.
func keyForFBX(nodes []anim.Node, joints []bool, takes []take, rate float64) (*fbxMotion, error) {
	type target struct {
		node     int
		property anim.Property
	}
	var targets []target
	channels, turns, keys := map[target][]*anim.Channel{}, make([][]*anim.Channel, len(nodes)), 0
	for i := range takes {
		for n := range takes[i].Channels {
			c := &takes[i].Channels[n]
			at := target{c.Node, c.Property}
			if channels[at] == nil {
				targets, channels[at] = append(targets, at), make([]*anim.Channel, len(takes))
			}
			if channels[at][i], keys = c, keys+len(c.Times); c.Property == anim.Rotation {
				turns[c.Node] = append(turns[c.Node], c)
			}
		}
	}
	const bytesPerTrack = 8 << 10 // of records
	if err := limits.CheckMemory(bytesPerTrack * float64(len(targets)) * float64(len(takes))); err != nil {
		return nil, err
	}
	m := &fbxMotion{orders: make([]fbxOrder, len(nodes)), tracks: make([][]fbxTrack, len(takes))}
	parallel.For(len(nodes), 16*keys, func(n int) { m.orders[n] = clearestOrder(turns[n]) })
	for i := range takes {
		m.tracks[i] = make([]fbxTrack, len(targets))
	}
	budget := &fbxBudget{}
	parallel.For(len(takes)*len(targets), 16*keys, func(job int) {
		i, n := job/len(targets), job%len(targets)
		node := targets[n].node
		c := channels[targets[n]][i]
		if c == nil {
			c = restChannel(nodes, node, targets[n].property)
		}
		k := fbxKeyer{channel: c, cursor: c.Cursor(), clock: fbxClock(cmp.Or(takes[i].FPS, rate)), order: m.orders[node], budget: budget}
		// Blender gives what is not a bone XYZ angles, whose lines are not those of another order.
		k.everyFrame = c.Property == anim.Rotation && !joints[node] && k.order != 0
		k.value = k.order.nearest(nodes[node].Rotation, space.Vec{})
		m.tracks[i][n] = k.track(takes[i].duration)
	})
	if err := budget.failure.Load(); err != nil {
		return nil, *err
	}
	return m, nil
}

func restChannel(nodes []anim.Node, node int, property anim.Property) *anim.Channel {
	n := &nodes[node]
	c := &anim.Channel{Node: node, Property: property, Interpolation: anim.Linear, Times: []float64{0}}
	for _, x := range map[anim.Property][]float64{anim.Translation: n.Translation[:], anim.Rotation: n.Rotation[:], anim.Scale: n.Scale[:]}[property] {
		c.Values, c.Width = append(c.Values, float32(x)), c.Width+1
	}
	return c
}

// An fbxBudget stops the making of keys, whose count is not known beforehand, at the limits.
type fbxBudget struct {
	batches atomic.Int64
	failure atomic.Pointer[error]
}

const fbxKeyBatch = 256

func (b *fbxBudget) spendBatch() {
	const between, bytesPerKey = 4096, 3 * (8 + 4)
	if n := b.batches.Add(1); n%between == 0 {
		size := float64(n) * fbxKeyBatch * bytesPerKey
		if err := cmp.Or(limits.CheckFile(size), limits.CheckMemory(size)); err != nil {
			b.failure.CompareAndSwap(nil, &err)
		}
	}
}

// An fbxClock is a frame rate.
type fbxClock float64

// frame returns the nearest frame, and whether a time is on it as nearly as float32 allows.
func (c fbxClock) frame(t float64) (frame float64, on bool) {
	frame = math.Round(t * float64(c))
	return frame, math.Abs(t*float64(c)-frame) <= min(2e-7*frame, 0.01)
}

func (c fbxClock) ticks(t float64) int64 {
	if frame, on := c.frame(t); on {
		t = frame / float64(c)
	}
	return int64(math.Round(t * newFBXTicks))
}

// An fbxKeyer makes the keys of one channel.
type fbxKeyer struct {
	channel    *anim.Channel
	cursor     anim.Cursor
	clock      fbxClock
	order      fbxOrder
	everyFrame bool
	budget     *fbxBudget
	stray      float64

	time   float64 // of the last key
	value  space.Vec
	ticks  []int64
	values [3][]float32
}

func (k *fbxKeyer) track(duration float64) fbxTrack {
	c := k.channel
	k.ticks = make([]int64, 0, len(c.Times))
	k.add(0, k.valueAt(0))
	extent := 1.0
	if c.Property != anim.Rotation && c.Interpolation == anim.Cubic {
		extent = cubicExtent(c)
	}
	for i, t := range c.Times {
		switch {
		case t == 0 || k.budget.failure.Load() != nil:
		case i == 0, c.Interpolation == anim.Linear && c.Property != anim.Rotation:
			k.add(t, k.valueAt(t))
		case c.Interpolation == anim.Step:
			k.jump(t)
		default:
			k.follow(t, extent)
		}
	}
	if k.clock.ticks(duration) > k.ticks[len(k.ticks)-1] { // for readers that go by keys, not by the take's range
		k.add(duration, k.value)
	}

	track := fbxTrack{node: c.Node, property: c.Property, step: c.Interpolation == anim.Step}
	all := fbx.Int64Array(k.ticks)
	for axis, values := range k.values {
		times := all
		if len(values) > 2 && slices.Min(values) == slices.Max(values) {
			times, values = fbx.Int64Array([]int64{0, k.ticks[len(k.ticks)-1]}), values[:2]
		}
		track.curves[axis] = newFBXCurve{float64(values[0]), times, fbx.Float32Array(values)}
	}
	return track
}

func (k *fbxKeyer) sample(t float64) (v space.Quat) {
	k.cursor.At(t, v[:k.channel.Width])
	return v
}

// valueAt returns the value for a key that comes next.
func (k *fbxKeyer) valueAt(t float64) space.Vec {
	v := k.sample(t)
	if k.channel.Property == anim.Rotation {
		return k.order.nearest(v, k.value)
	}
	return space.Vec(v[:3])
}

func (k *fbxKeyer) add(t float64, value space.Vec) {
	tick := k.clock.ticks(t)
	if n := len(k.ticks); n > 0 {
		tick = max(tick, k.ticks[n-1]+1)
	}
	k.time, k.value, k.ticks = t, value, append(k.ticks, tick)
	for axis, x := range value {
		k.values[axis] = append(k.values[axis], float32(x))
	}
	if len(k.ticks)%fbxKeyBatch == 0 {
		k.budget.spendBatch()
	}
}

// jump adds a constant key. Blender draws a line to it all the same, so the old value
// is keyed again just before, though not so near that Blender would merge the two.
func (k *fbxKeyer) jump(t float64) {
	const gap = 0.02 // frames
	value := k.valueAt(t)
	if hold := t - gap/float64(k.clock); hold > k.time && value.Sub(k.value).Len() > 0 {
		k.add(hold, k.value)
	}
	k.add(t, value)
}

// follow adds keys up to the channel's next one.
func (k *fbxKeyer) follow(to, extent float64) {
	const mostHalvings, mostFrames = 20, 10_000
	first, onFirst := k.clock.frame(k.time)
	last, onLast := k.clock.frame(to)
	if k.stray = fbxStray * extent; onFirst && onLast && last == first+1 && k.channel.Property == anim.Rotation {
		k.stray = fbxStrayOffFrames
	}
	if k.everyFrame && last-first < mostFrames && !k.fitsAHold(to) {
		for frame := first; frame <= last; frame++ {
			if t := frame / float64(k.clock); t > k.time && (frame > first || !onFirst) && t < to && (frame < last || !onLast) {
				k.reach(t, mostHalvings)
			}
		}
	}
	k.reach(to, mostHalvings)
}

func (k *fbxKeyer) fitsAHold(to float64) bool {
	return k.fits(to, k.value) && k.valueAt(to).Sub(k.value).Len() < 1e-6
}

// reach adds a key at a time, and before it those that a line to there would need.
func (k *fbxKeyer) reach(t float64, halvings int) {
	const shortest = 1e-6 // seconds
	value := k.valueAt(t)
	if halvings == 0 || t-k.time < shortest || k.fits(t, value) || k.budget.failure.Load() != nil {
		k.add(t, value)
		return
	}
	k.reach((k.time+t)/2, halvings-1)
	k.reach(t, halvings-1)
}

// fits reports whether a line from the last key to a new one stays near the channel.
func (k *fbxKeyer) fits(t float64, value space.Vec) bool {
	const margin = 0.85 // for the worst moment, which lies between those tried
	change, rotation := value.Sub(k.value), k.channel.Property == anim.Rotation
	if rotation {
		// Blender blends the quaternions of bones, which strays by 1/250 of the turn cubed.
		turn := (math.Abs(change[0]) + math.Abs(change[1]) + math.Abs(change[2])) * math.Pi / 180
		if turn*turn*turn > 250*k.stray {
			return false
		} else if k.channel.Interpolation == anim.Linear && turn*turn < 8*k.stray {
			return true
		}
	}
	for _, u := range [...]float64{0.5, 0.25, 0.75} {
		line, want := k.value.Add(change.Scale(u)), k.sample(k.time+u*(t-k.time))
		miss := line.Sub(space.Vec(want[:3])).Len()
		if rotation {
			miss = k.order.quaternion(line).Angle(want)
		}
		if miss > margin*k.stray {
			return false
		}
	}
	return true
}

// cubicExtent returns the size of the box that a curve fills, or what float32 can tell if that is more.
func cubicExtent(c *anim.Channel) float64 {
	cursor := c.Cursor()
	var low, high, v space.Vec
	cursor.At(0, low[:])
	high = low
	for k, t := range c.Times[1:] {
		for _, u := range [...]float64{0.75, 0.5, 0.25, 0} {
			cursor.At(t-u*(t-c.Times[k]), v[:])
			for axis, x := range v {
				low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
			}
		}
	}
	return max(high.Sub(low).Len(), 1e-7/fbxStray*max(low.Len(), high.Len()))
}

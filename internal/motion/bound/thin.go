package bound

import (
	"math"
	"slices"
	"sync"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
)

// A Thinning says how to drop keys.
type Thinning struct {
	// Distance is how far a point may move, at the times that are looked at.
	Distance float64
	// OnKeys looks only at the keys, which are frames.
	OnKeys bool
	// Fixed reports whether the key that shows a source time must stay as it is.
	Fixed func(source float64) bool
}

// Thins reports whether Thin can drop keys of a channel.
func (f *Figure) Thins(channels []anim.Channel, i int) bool {
	return strays(channels, i) && !f.composed && f.Measured(i) && channels[i].Interpolation == anim.Linear
}

// Thin returns the channels with few keys in the LINEAR transforms. It goes down each part
// from its top. A channel is fitted so that no point below it strays, given the errors above
// it and none below; so the channels below can always keep their keys, and may also make up
// for it. Keys stay at times where the channel had one, but need not be on its curve.
func (f *Figure) Thin(channels []anim.Channel, how Thinning) []anim.Channel {
	var blocks []*block
	work, still, thins := 0, stillOf(channels), make([]bool, len(channels))
	for i := range thins {
		thins[i] = f.Thins(channels, i)
	}
	thinned := func(channel int) bool { return channel >= 0 && thins[channel] }
	for n := range f.parts {
		p := &f.parts[n]
		if !slices.ContainsFunc(p.driving(false), thinned) {
			continue
		}
		times, limits := p.instants(channels, how.OnKeys), p.limits(how.Distance, thinned)
		size := min(max(blockPoses/len(p.joints), 256), 4096)
		if len(times)*len(p.joints) > 10*blockPoses {
			size = max(size/5, 256) // it then fits in a cache
		}
		for from := 0; from+1 < len(times); from += size {
			blocks = append(blocks, &block{Figure: f, part: p, channels: channels, still: still, thinned: thinned, how: &how, limits: limits, times: times[from:min(from+size+1, len(times))]})
		}
		work += len(times) * len(p.joints)
	}
	fitters := sync.Pool{New: func() any { return &fitter{} }}
	parallel.For(len(blocks), 1000*work, func(n int) {
		fit := fitters.Get().(*fitter)
		fit.block, fit.effort = blocks[n], effortFor(work)
		fit.thin()
		fitters.Put(fit)
	})
	found := make([][]keys, len(channels))
	for _, b := range blocks {
		for i, keys := range b.found {
			found[i] = append(found[i], keys)
		}
	}
	result := slices.Clone(channels)
	parallel.For(len(found), work, func(i int) {
		if found[i] != nil {
			result[i] = withKeys(channels[i], found[i])
		}
	})
	return result
}

// blockPoses bounds the memory of a block. Each channel keeps a key at its ends.
const blockPoses = 100_000

// Keys are some of a channel's own, with the values that they are to have.
type keys struct {
	indices []int
	values  []float32
}

// withKeys joins the keys of blocks, which may share their ends.
func withKeys(c anim.Channel, blocks []keys) anim.Channel {
	count := 0
	for _, b := range blocks {
		count += len(b.indices)
	}
	kept, values := make([]int, 0, count), make([]float32, 0, count*c.Width)
	for _, b := range blocks {
		if n := len(kept); n > 0 && kept[n-1] == b.indices[0] {
			b.indices, b.values = b.indices[1:], b.values[c.Width:]
		}
		kept, values = append(kept, b.indices...), append(values, b.values...)
	}
	c.Times, c.SourceTimes, c.Values = timebase.Pick(c.Times, 1, kept), timebase.Pick(c.SourceTimes, 1, kept), values
	if c.Property == anim.Rotation {
		space.Align(c.Values)
	}
	return c
}

// instants returns the times at which a part's points are looked at: its keys, the moment
// before each jump, and enough between them where they do not move in straight lines.
func (p *part) instants(channels []anim.Channel, onKeys bool) []float64 {
	const gentle = 0.15 // radians
	var all anim.Clip
	for _, i := range p.driving(false) {
		c := &channels[i]
		if all.Channels = append(all.Channels, *c); onKeys || Still(c) {
			continue
		}
		var more []float64
		for k := 1; k < len(c.Times); k++ {
			from, to, pieces := c.Times[k-1], c.Times[k], 1.0
			switch {
			case c.Interpolation == anim.Step:
				more = append(more, math.Nextafter(to, 0))
			case c.Interpolation == anim.Cubic:
				pieces = 4
			case c.Property == anim.Rotation:
				if a, b := c.Value(k-1), c.Value(k); math.Abs(space.QOf(a).Dot(space.QOf(b))) < 1-gentle*gentle/8 {
					pieces = math.Exp2(math.Ceil(math.Log2(max(space.QuatOf(a).Angle(space.QuatOf(b))/gentle, 1)))) // so that channels share them
				}
			}
			for n := 1.0; n < pieces; n++ {
				more = append(more, from+(to-from)*n/pieces)
			}
		}
		if more != nil {
			all.Channels = append(all.Channels, anim.Channel{Times: more})
		}
	}
	return keyTimes(all.Channels)
}

// limits returns the error that points may have once each channel is fitted. It rises down a
// chain, so that every channel has some room of its own. The top takes the most, having the longest lever.
func (p *part) limits(distance float64, thins func(channel int) bool) [][3]float64 {
	_, below := p.chains(counting(thins))
	limits := make([][3]float64, len(p.joints))
	for i, j := range p.joints {
		used, left := 0.0, below[i]
		if j.parent >= 0 {
			used = limits[j.parent][rotation]
		}
		for _, kind := range fitOrder {
			if thins(j.channels[kind]) {
				used, left = used+(distance-used)/math.Sqrt(math.Sqrt(float64(left))), left-1
			}
			limits[i][kind] = used
		}
	}
	return limits
}

var fitOrder = [...]int{translation, scale, rotation}

// A block is a part over a stretch of time, which is thinned by itself.
type block struct {
	*Figure
	*part
	channels []anim.Channel
	still    []bool
	thinned  func(channel int) bool
	how      *Thinning
	limits   [][3]float64
	times    []float64
	found    map[int]keys
}

// A placing is where a joint is at each time, and where it should be.
type placing struct{ got, want []space.Affine }

// A limb is a joint at one time, with all below it, in its own frame.
type limb struct {
	// tip is its farthest point, and ball holds them all.
	tip  space.V
	ball ball
}

// resized returns a list of some length, with the memory and stale contents of another.
func resized[T any](list []T, n int) []T { return slices.Grow(list[:0], n)[:n] }

func (f *fitter) thin() {
	f.sample()
	f.found = map[int]keys{}
	level := func(depth int) placing {
		if depth == len(f.path) {
			f.path = append(f.path, placing{})
		}
		p := &f.path[depth]
		p.got, p.want = resized(p.got, len(f.times)), resized(p.want, len(f.times))
		return *p
	}
	top := level(0)
	for k := range f.times {
		top.got[k], top.want[k] = f.base, f.base
	}
	depths := make([]int, len(f.joints))
	for i, j := range f.joints {
		if j.parent >= 0 {
			depths[i] = depths[j.parent] + 1
		}
		if j.end == i+1 && !slices.ContainsFunc(j.channels[:], f.thinned) {
			continue
		}
		above, own := level(depths[i]), level(depths[i]+1)
		for k := range f.times {
			own.want[k].SetProduct(&above.want[k], &f.locals[i][k])
			own.got[k].SetProduct(&above.got[k], &f.locals[i][k])
		}
		for _, kind := range fitOrder {
			if c := j.channels[kind]; f.thinned(c) {
				if keys := f.fit(i, kind, above.got, own); keys.indices != nil {
					f.found[c] = keys
				}
			}
		}
	}
}

func (f *fitter) sample() {
	pl, n := f.newPlayer(f.part, f.channels, f.still, nil), len(f.times)
	f.poses, f.locals, f.limbs = resized(f.poses, len(f.joints)), resized(f.locals, len(f.joints)), resized(f.limbs, len(f.joints))
	for i := range f.joints {
		f.poses[i], f.locals[i], f.limbs[i] = resized(f.poses[i], n), resized(f.locals[i], n), resized(f.limbs[i], n)
		alone := limb{space.VOf(f.joints[i].hull.centre[:]), f.joints[i].hull.ball}
		for k := range n {
			f.poses[i][k], f.limbs[i][k] = pl.poses[i], alone
		}
	}
	for _, d := range pl.drivers {
		for k, t := range f.times {
			d.cursor.At(t, f.poses[d.joint][k].part(d.kind))
		}
	}
	for i, j := range slices.Backward(f.joints) {
		for k := range f.times {
			m, p, own := &f.locals[i][k], &f.poses[i][k], &f.limbs[i][k]
			if m.SetPose(&p.translation, space.QOf(p.rotation[:]), &p.scale); j.parent < 0 {
				continue
			}
			above := &f.limbs[j.parent][k]
			if tip := m.Apply(own.tip); tip.Dot(tip) > above.tip.Dot(above.tip) {
				above.tip = tip
			}
			above.ball.hold(m.Apply(space.VOf(own.ball.centre[:])), own.ball.radius*max(math.Abs(p.scale[0]), math.Abs(p.scale[1]), math.Abs(p.scale[2])))
		}
	}
}

// within reports whether no point at or below a joint is off by more than the limit at a time,
// if the joint has some slip, which need not be measured, and those below it are true.
func (f *fitter) within(joint, k int, s *slip) bool {
	j, l := &f.joints[joint], &f.limbs[joint][k]
	if tip := s.Apply(l.tip); tip.Dot(tip) > f.limit*f.limit {
		return false
	}
	if s.measure(); s.at(&l.ball.centre)+s.stretch*l.ball.radius <= f.limit {
		return true
	} else if j.hull.worst(s, f.limit, f.limit) > f.limit {
		return false
	}
	var below slip
	for child := joint + 1; child < j.end; child = f.joints[child].end {
		if below.SetProduct(&s.Affine, &f.locals[child][k]); !f.within(child, k, &below) {
			return false
		}
	}
	return true
}

package bound

import (
	"math"
	"slices"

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
	work := 0
	for n := range f.parts {
		p := &f.parts[n]
		if !slices.ContainsFunc(p.driving(false), func(i int) bool { return f.Thins(channels, i) }) {
			continue
		}
		times, limits := p.instants(channels, how.OnKeys), p.limits(how.Distance, func(c int) bool { return f.Thins(channels, c) })
		size := min(max(blockPoses/len(p.joints), 256), 4096)
		for from := 0; from+1 < len(times); from += size {
			blocks = append(blocks, &block{Figure: f, part: p, channels: channels, how: &how, limits: limits, times: times[from:min(from+size+1, len(times))]})
		}
		work += len(times) * len(p.joints)
	}
	parallel.For(len(blocks), 1000*work, func(n int) {
		blocks[n].effort = effortFor(work)
		blocks[n].thin()
	})
	found := make([][]key, len(channels))
	for _, b := range blocks {
		for i, keys := range b.found {
			if n := len(found[i]); n > 0 && found[i][n-1].index == keys[0].index {
				keys = keys[1:]
			}
			found[i] = append(found[i], keys...)
		}
	}
	thinned := slices.Clone(channels)
	for i, keys := range found {
		if keys != nil {
			thinned[i] = withKeys(channels[i], keys)
		}
	}
	return thinned
}

// blockPoses bounds the memory of a block. Each channel keeps a key at its ends.
const blockPoses = 100_000

// A key is one of a channel's own, with the value that it is to have.
type key struct {
	index int
	value [4]float64
	exact bool
}

func withKeys(c anim.Channel, keys []key) anim.Channel {
	kept := make([]int, len(keys))
	for n, k := range keys {
		kept[n] = k.index
	}
	c.Times, c.SourceTimes = timebase.Pick(c.Times, 1, kept), timebase.Pick(c.SourceTimes, 1, kept)
	c.Values = slices.Clone(timebase.Pick(c.Values, c.Width, kept))
	for n, k := range keys {
		for i := 0; i < c.Width && !k.exact; i++ {
			c.Value(n)[i] = float32(k.value[i])
		}
	}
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
				if a, b := space.QuatOf(c.Value(k-1)), space.QuatOf(c.Value(k)); math.Abs(a.Dot(b)) < 1-gentle*gentle/8 {
					pieces = math.Exp2(math.Ceil(math.Log2(max(a.Angle(b)/gentle, 1)))) // so that channels share them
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
	return all.KeyTimes()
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
	how      *Thinning
	limits   [][3]float64
	times    []float64
	effort   effort
	found    map[int][]key

	// For each joint and time: its true pose, that as a matrix, and its farthest point.
	poses  [][]pose
	locals [][]space.Affine
	tips   [][]space.Vec
}

// A placing is where a joint is at each time, and where it should be.
type placing struct{ got, want []space.Affine }

func (b *block) thin() {
	b.sample()
	b.found = map[int][]key{}
	base := slices.Repeat([]space.Affine{b.base}, len(b.times))
	path := []placing{{base, base}} // by depth
	depths := make([]int, len(b.joints))
	f := &fitter{block: b}
	for i, j := range b.joints {
		if j.parent >= 0 {
			depths[i] = depths[j.parent] + 1
		}
		if len(path) < depths[i]+2 {
			path = append(path, placing{make([]space.Affine, len(b.times)), make([]space.Affine, len(b.times))})
		}
		above, own := path[depths[i]], path[depths[i]+1]
		for k := range b.times {
			own.want[k].SetProduct(&above.want[k], &b.locals[i][k])
			own.got[k].SetProduct(&above.got[k], &b.locals[i][k])
		}
		for _, kind := range fitOrder {
			if c := j.channels[kind]; b.Thins(b.channels, c) {
				if keys := f.fit(i, kind, above.got, own); keys != nil {
					b.found[c] = keys
				}
			}
		}
	}
	b.poses, b.locals, b.tips = nil, nil, nil
}

func (b *block) sample() {
	pl, n := b.newPlayer(b.part, b.channels, nil), len(b.times)
	b.poses, b.locals, b.tips = make([][]pose, len(b.joints)), make([][]space.Affine, len(b.joints)), make([][]space.Vec, len(b.joints))
	for i := range b.joints {
		b.poses[i], b.locals[i] = slices.Repeat(pl.poses[i:i+1], n), make([]space.Affine, n)
		b.tips[i] = slices.Repeat([]space.Vec{b.joints[i].hull.centre}, n)
	}
	for _, d := range pl.drivers {
		for k, t := range b.times {
			d.cursor.At(t, b.poses[d.joint][k].part(d.kind))
		}
	}
	for i, j := range slices.Backward(b.joints) {
		for k := range b.times {
			m := &b.locals[i][k]
			if *m = b.poses[i][k].matrix(); j.parent >= 0 {
				if tip, other := m.Turn(b.tips[i][k]).Add(m.Column(3)), &b.tips[j.parent][k]; tip.Dot(tip) > other.Dot(*other) {
					*other = tip
				}
			}
		}
	}
}

// within reports whether no point at or below a joint is off by more than a limit at a time,
// if the joint has some slip and those below it are true.
func (b *block) within(joint, k int, s *slip, limit float64) bool {
	j := &b.joints[joint]
	if s.at(space.Vec{})+s.stretch*j.reach <= limit {
		return true
	} else if s.at(b.tips[joint][k]) > limit || j.hull.worst(s, limit, limit) > limit {
		return false
	}
	for child := joint + 1; child < j.end; child = b.joints[child].end {
		var below slip
		below.SetProduct(&s.Affine, &b.locals[child][k])
		if below.measure(); !b.within(child, k, &below, limit) {
			return false
		}
	}
	return true
}

package bound

import (
	"math"
	"slices"
	"sync"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hugemem"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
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
		in, limits, sizes := p.instants(channels, still, how.OnKeys), p.limits(how.Distance, thinned), f.rigidSizes(p, channels, still)
		times := in.all
		size := min(max(blockPoses/len(p.joints), 256), 4096)
		if len(times)*len(p.joints) > 10*blockPoses {
			size = max(size/5, 256) // it then fits in a cache
		}
		for from := 0; from+1 < len(times); from += size {
			blocks = append(blocks, &block{Figure: f, part: p, channels: channels, still: still, thinned: thinned, how: &how, limits: limits, sizes: sizes, instants: in, times: times[from:min(from+size+1, len(times))]})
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
	result, lengths := slices.Clone(channels), make([]int, len(channels))
	for i := range found {
		for _, keys := range found[i] {
			lengths[i] += len(keys.values)
		}
	}
	values := hugemem.Split(lengths)
	parallel.For(len(found), work, func(i int) {
		if found[i] != nil {
			result[i] = withKeys(channels[i], found[i], values[i])
		}
	})
	return result
}

// blockPoses bounds the memory of a block. Each channel keeps a key at its ends.
const blockPoses = 100_000

// Keys are some of a channel's own, with the values that they are to have.
type keys struct {
	indices []int32
	values  []float32
}

// withKeys joins the keys of blocks, which may share their ends. It is given room for all their values.
func withKeys(c anim.Channel, blocks []keys, room []float32) anim.Channel {
	count := len(room) / c.Width
	times, values := make([]float64, 0, count), room[:0]
	sources, same := times, slices.Equal(c.Times, c.SourceTimes)
	if !same {
		sources = make([]float64, 0, count)
	}
	last := int32(-1)
	for _, b := range blocks {
		if b.indices[0] == last {
			b.indices, b.values = b.indices[1:], b.values[c.Width:]
		}
		for _, last = range b.indices {
			if times = append(times, c.Times[last]); !same {
				sources = append(sources, c.SourceTimes[last])
			}
		}
		values = append(values, b.values...)
	}
	c.Times, c.SourceTimes, c.Values = times, sources[:len(times)], values
	if c.Property == anim.Rotation {
		space.Align(c.Values)
	}
	return c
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
	sizes    []float64 // of the joints, if they are rigid
	times    []float64
	instants *instants
	found    map[int]keys
}

// resized returns a list of some length, with the memory and stale contents of another.
func resized[T any](list []T, n int) []T { return slices.Grow(list[:0], n)[:n] }

func (f *fitter) thin() {
	if f.stage = &f.affine; f.sizes != nil {
		f.stage = &f.rigid
	}
	f.stage.sample(f.block)
	f.found = map[int]keys{}
	depths, matter := make([]int, len(f.joints)), f.instants.matter(f.part, f.times)
	thins := func(j joint) bool { return slices.ContainsFunc(j.channels[:], f.thinned) }
	for i, j := range f.joints {
		if j.parent >= 0 {
			depths[i] = depths[j.parent] + 1
		}
		leads := slices.ContainsFunc(f.joints[i+1:j.end], thins)
		if !leads && !thins(j) {
			continue
		}
		f.looks, f.seen = f.looks[:0], f.seen[:0]
		for k, t := range f.times {
			if matter[i*len(f.times)+k] {
				f.looks, f.seen = append(f.looks, k), append(f.seen, t)
			}
		}
		f.stage.enter(i, depths[i])
		for _, kind := range fitOrder {
			if c := j.channels[kind]; f.thinned(c) {
				if keys := f.fit(c, kind, leads || kind != rotation); keys.indices != nil {
					f.found[c] = keys
				}
			}
		}
	}
}

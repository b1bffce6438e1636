package bound

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

// largest returns at least the largest size, by some norm, that a channel takes.
func largest(c *anim.Channel, norm func([]float32) float64) (most float64) {
	for k := range c.Times {
		size := norm(c.Value(k))
		if w := c.Width; c.Interpolation == anim.Cubic && k > 0 {
			tangents := norm(c.Values[(3*k-1)*w:][:w]) + norm(c.Values[3*k*w:][:w])
			size = max(size, norm(c.Value(k-1))) + tangents*(c.Times[k]-c.Times[k-1])*4/27
		}
		most = max(most, size)
	}
	return most
}

func length(v []float32) float64 { return vertex(v, 0).Len() }

func greatest(v []float32) float64 { return float64(max(slices.Max(v), -slices.Min(v))) }

func (f *Figure) largestShift(j *joint) float64 {
	if c := j.channels[translation]; c >= 0 {
		return largest(&f.clip.Channels[c], length)
	}
	return space.Vec(f.nodes[j.node].Translation).Len()
}

func (f *Figure) largestScale(j *joint) float64 {
	if c := j.channels[scale]; c >= 0 {
		return largest(&f.clip.Channels[c], greatest)
	}
	s := f.nodes[j.node].Scale
	return max(math.Abs(s[0]), math.Abs(s[1]), math.Abs(s[2]))
}

// scales returns at least the most that each node's world transform ever lengthens anything.
func (f *Figure) scales(rest *skeleton.Rig) []float64 {
	sizes := make([]float64, len(f.nodes))
	for i := range sizes {
		sizes[i] = stretchOf(rest.Matrix(i))
	}
	for _, p := range f.parts {
		for i := range p.joints {
			sizes[p.joints[i].node] = p.above(i, sizes) * f.largestScale(&p.joints[i])
		}
	}
	return sizes
}

func (p *part) above(joint int, sizes []float64) float64 {
	if parent := p.joints[joint].parent; parent >= 0 {
		return sizes[p.joints[parent].node]
	}
	return stretchOf(p.base)
}

// Still reports whether a channel holds one value.
func Still(c *anim.Channel) bool {
	if c.Interpolation == anim.Cubic && len(c.Times) > 1 && (greatest(c.Values[:c.Width]) > 0 || greatest(c.Values[2*c.Width:][:c.Width]) > 0) {
		return false
	}
	return slices.Equal(c.Values[c.Stride():], c.Values[:len(c.Values)-c.Stride()])
}

// strays reports whether a channel, if there is one, can be played with an error.
func strays(channels []anim.Channel, i int) bool {
	return i >= 0 && channels[i].Interpolation != anim.Step && !Still(&channels[i])
}

// chains returns, for each joint, how many of the channels that pass a test are above it,
// and the most that are on a way down from it, its own included.
func (p *part) chains(counts func(channel int) bool) (above, below []int) {
	above, below = make([]int, len(p.joints)), make([]int, len(p.joints))
	own := make([]int, len(p.joints))
	for i, j := range p.joints {
		for _, c := range j.channels {
			if counts(c) {
				own[i]++
			}
		}
		if j.parent >= 0 {
			above[i] = above[j.parent] + own[j.parent]
		}
	}
	for i, j := range slices.Backward(p.joints) {
		if below[i] += own[i]; j.parent >= 0 {
			below[j.parent] = max(below[j.parent], below[i])
		}
	}
	return above, below
}

func (f *Figure) findLevers(sizes []float64) {
	for _, p := range f.parts {
		above, below := p.chains(func(c int) bool { return strays(f.clip.Channels, c) })
		for i := range slices.Backward(p.joints) {
			j, outer := &p.joints[i], p.above(i, sizes)
			j.reach = max(j.reach, j.hull.centre.Len()+j.hull.radius)
			for kind, lever := range [3]float64{translation: outer, rotation: sizes[j.node] * j.reach, scale: outer * j.reach} {
				if c := j.channels[kind]; c >= 0 {
					f.levers[c], f.crowds[c] = lever, max(above[i]+below[i], 1)
				}
			}
			if reach := f.largestShift(j) + f.largestScale(j)*j.reach; j.parent >= 0 {
				p.joints[j.parent].reach = max(p.joints[j.parent].reach, reach)
			} else {
				f.Extent = max(f.Extent, p.base.Column(3).Len()+outer*reach)
			}
		}
	}
}

// MovesPoints reports whether a channel moves any point.
func (f *Figure) MovesPoints(channel int) bool { return f.crowds[channel] > 0 }

// Alone returns the error that a channel may have for no point to move by more than a
// distance, if it were the only one with any. That is infinite if it moves no point.
func (f *Figure) Alone(channel int, distance float64) float64 {
	const widest = 0.1 // radians; beyond it the errors of a chain no longer simply add up
	if !f.MovesPoints(channel) {
		return math.Inf(1)
	}
	allowed := distance / max(f.levers[channel], 1e-30)
	if f.clip.Channels[channel].Property == anim.Rotation {
		return min(allowed, widest)
	}
	return allowed
}

// MorphShare returns the part of a distance that Shares gives to morphs.
func (f *Figure) MorphShare() float64 {
	var morphs, joints bool
	for i := range f.crowds {
		if f.MovesPoints(i) && strays(f.clip.Channels, i) {
			morphs, joints = morphs || f.Morphs(i), joints || !f.Morphs(i)
		}
	}
	switch {
	case !morphs:
		return 0
	case joints:
		return 0.25
	}
	return 1
}

// Shares returns the error that each channel may have, all at once, for no point to move by
// more than a distance: an angle for a rotation, and otherwise a distance between values.
// It is infinite for a channel that moves no point.
func (f *Figure) Shares(distance float64) []float64 {
	shares, morphs := make([]float64, len(f.levers)), f.MorphShare()
	for i := range shares {
		share := 1 - morphs
		if f.Morphs(i) {
			share = morphs
		}
		shares[i] = f.Alone(i, max(share, 1e-6)*distance/float64(max(f.crowds[i], 1)))
	}
	return shares
}

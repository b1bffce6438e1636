package bound

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/surface"
)

// A Comparison is channels beside those that they stand for.
type Comparison struct {
	Result, Source []anim.Channel
	// Dense are the result's with every key of the source still in them.
	Dense []anim.Channel
	// Shown takes a time of the result to that of the source, or is nil if they are one.
	// Even says that it is a straight line between the keys.
	Shown func(t float64) float64
	Even  bool
	// OnKeys looks only at the dense keys, which are frames.
	OnKeys bool
}

func (c *Comparison) shown(t float64) float64 {
	if c.Shown == nil {
		return t
	}
	return c.Shown(t)
}

// Errors are how far points are from their places, at worst.
type Errors struct {
	// Near has, for each channel of a transform, the error of the part that it is in.
	Near []float64
	// Joints and Morphs are the errors that each cause. They add up.
	Joints, Morphs float64
}

// Measure returns the errors of a comparison.
func (f *Figure) Measure(c *Comparison) Errors {
	const block = 2048
	type stretch struct {
		part, pieces int
		keys         []float64
		worst        float64
	}
	var stretches []stretch
	work := 0
	for n := range f.parts {
		keys, pieces := c.cells(f.parts[n].driving(f.composed))
		for from := 0; from == 0 || from+1 < len(keys); from += block {
			stretches = append(stretches, stretch{part: n, pieces: pieces, keys: keys[from:min(from+block+1, len(keys))]})
		}
		work += 100 * len(keys) * len(f.parts[n].joints)
	}
	var result, source surface.Composition
	if f.composed {
		result, source = f.composer.Compose(c.Result), f.composer.Compose(c.Source)
	}
	stillResult, stillSource := stillOf(c.Result), stillOf(c.Source)
	parallel.For(len(stretches), work, func(n int) {
		s := &stretches[n]
		p := &f.parts[s.part]
		var errorAt gauge
		if sizes := f.rigidSizes(p, c.Result, stillResult); sizes != nil && slices.Equal(sizes, f.rigidSizes(p, c.Source, stillSource)) {
			errorAt = f.rigidGauge(p, c, stillResult, stillSource, sizes)
		} else {
			errorAt = c.affineGauge(f.newPlayer(p, c.Result, stillResult, result), f.newPlayer(p, c.Source, stillSource, source))
		}
		s.worst = c.peak(s.keys, s.pieces, f.composed, errorAt)
	})
	e := Errors{Near: make([]float64, len(f.levers)), Morphs: f.MorphError(c)}
	for _, s := range stretches {
		for _, i := range f.parts[s.part].driving(f.composed) {
			e.Near[i] = max(e.Near[i], s.worst)
		}
		e.Joints = max(e.Joints, s.worst)
	}
	return e
}

// A gauge returns the largest error of some points at a time of the result, or another error if that is larger.
type gauge func(t, other float64) float64

// affineGauge compares two players of a part.
func (c *Comparison) affineGauge(got, want *player) gauge {
	var off slip
	return func(t, other float64) float64 {
		got.pose(t, nil)
		want.pose(c.shown(t), got)
		for i := range got.joints {
			if off.setDifference(&got.world[i], &want.world[i]); !off.plainlyWithin(&got.joints[i].hull.ball, other) {
				off.measure()
				other = got.joints[i].hull.worst(&off, other, math.Inf(1))
			}
		}
		return other
	}
}

// driving returns the channels of a part's transforms, or else of its curves.
func (p *part) driving(curves bool) (channels []int) {
	for i := range p.joints {
		channels = append(channels, p.joints[i].driving(curves)...)
	}
	return channels
}

func (j *joint) driving(curves bool) (channels []int) {
	if curves {
		for _, c := range j.curves {
			channels = append(channels, c.channel)
		}
		return channels
	}
	return slices.DeleteFunc(slices.Clone(j.channels[:]), func(c int) bool { return c < 0 })
}

// cells returns the times between which some channels are smooth, and into how many
// pieces to cut each stretch between them for its error to be a parabola in each.
func (c *Comparison) cells(channels []int) (keys []float64, pieces int) {
	var all anim.Clip
	pieces = 2
	if !c.Even {
		pieces = 4
	}
	for _, i := range channels {
		if all.Channels = append(all.Channels, c.Dense[i], c.Result[i]); c.Source[i].Interpolation == anim.Cubic && !Still(&c.Source[i]) {
			pieces = 8
		}
	}
	if keys = keyTimes(all.Channels); len(keys) < 500 { // few keys are far apart, and cheap
		pieces *= 2
	}
	return keys, pieces
}

// keyTimes is a clip's KeyTimes. It is quick where most keys are among one channel's.
func keyTimes(channels []anim.Channel) []float64 {
	var longest []float64
	for i := range channels {
		if len(channels[i].Times) > len(longest) {
			longest = channels[i].Times
		}
	}
	all := anim.Clip{Channels: []anim.Channel{{Times: longest}}}
	for i := range channels {
		if times := channels[i].Times; 100*len(times) < len(longest) || !among(times, longest) {
			all.Channels = append(all.Channels, anim.Channel{Times: times})
		}
	}
	return all.KeyTimes()
}

// among reports whether all of some times are in a list. Both are in order.
func among(times, list []float64) bool {
	if timebase.Same(times, list) {
		return true
	}
	found := 0
	for _, t := range list {
		if found < len(times) && times[found] == t {
			found++
		}
	}
	return found == len(times)
}

// peak returns the top of an error over the stretches between some times. The error
// may be given as another, which is at most half the top so far, where it is less than that.
// With steps, any key may be a jump.
func (c *Comparison) peak(keys []float64, pieces int, steps bool, errorAt gauge) (top float64) {
	if c.OnKeys || len(keys) == 1 {
		for _, t := range keys {
			top = max(top, errorAt(t, top))
		}
		return top
	}
	errors := make([]float64, pieces+1)
	// Where the source jumps, keys are as close as a file can hold them. Nothing plays between those.
	jump := func(k int) bool {
		return k > 0 && k < len(keys) && keys[k]-keys[k-1] < 1e-6*max(keys[k], 1e-3*keys[len(keys)-1])
	}
	for k, known := 1, false; k < len(keys); k++ {
		if jump(k) {
			known = false
			continue
		}
		from, to := keys[k-1], keys[k]
		inset := min(1e-6*to, (to-from)/4)
		if steps || jump(k-1) {
			from, known = from+inset, false
		}
		if steps || jump(k+1) {
			to -= inset
		}
		if errors[0] = errors[pieces]; !known {
			errors[0], known = errorAt(from, top/2), true
		}
		for n := 1; n <= pieces; n++ {
			errors[n] = errorAt(from+(to-from)*float64(n)/float64(pieces), top/2)
		}
		top = max(top, slices.Max(errors))
		for n := 1; n < pieces; n++ {
			slope, bend := (errors[n+1]-errors[n-1])/2, 2*errors[n]-errors[n-1]-errors[n+1]
			if math.Abs(slope) < bend {
				top = max(top, errors[n]+slope*slope/(2*bend))
			}
		}
	}
	return top
}

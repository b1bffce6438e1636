package bound

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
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
	// Duration is the result's. Keys that collide are nudged apart by a step of float32 at that time.
	Duration float64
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
		var g gauge
		if sizes := f.rigidSizes(p, c.Result, stillResult); sizes != nil && slices.Equal(sizes, f.rigidSizes(p, c.Source, stillSource)) {
			g = f.rigidGauge(p, c, stillResult, stillSource, sizes)
		} else {
			g = affineGauge(f.newPlayer(p, c.Result, stillResult, result), f.newPlayer(p, c.Source, stillSource, source))
		}
		s.worst = c.peak(s.keys, s.pieces, f.composed, g)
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

// A gauge raises each error to that of some points at a time of the result, which shows one of the source.
type gauge func(times, shown, errors []float64)

// batch is the most times that a gauge is given at once.
const batch = 32

// affineGauge compares two players of a part.
func affineGauge(got, want *player) gauge {
	var off slip
	return func(times, shown, errors []float64) {
		for n, t := range times {
			got.pose(t, nil)
			want.pose(shown[n], got)
			for i := range got.joints {
				if off.setDifference(&got.world[i], &want.world[i]); !off.plainlyWithin(&got.joints[i].hull.ball, errors[n]) {
					off.measure()
					errors[n] = got.joints[i].hull.worst(&off, errors[n], math.Inf(1))
				}
			}
		}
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

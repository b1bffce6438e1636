package original

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/fbx/scene"
)

// CurveTarget starts the Target of an FBX curve whose motion other channels hold as
// poses, or that has none.
const CurveTarget = "fbx:"

// FBX is an FBX file. Its takes are the document's clips as read, and its nodes
// the document's first.
type FBX struct {
	*scene.Scene
	common
	Path string
	// Carried are the nodes whose carriers follow the scene's own nodes in the document.
	Carried []*scene.Node
	// Curves has, for each take, the channel of each track as it was imported. They
	// follow a clip's first channel, which has its own keys. It is nil if the file
	// was read only to be converted, and a take's is nil if it will only be scaled.
	Curves [][]anim.Channel
	// Rates has the frame rate that each clip was given.
	Rates     []float64
	Tolerance float64
	// Allowed are the folders that textures may be read from.
	Allowed []string

	meshes lazyMeshes
}

// Format returns FBX.
func (*FBX) Format() *format.Format { return format.FBX }

// Inputs returns the file's path.
func (f *FBX) Inputs() []string { return []string{f.Path} }

// Unit returns the file's, in metres.
func (f *FBX) Unit() float64 { return f.Metres }

// Start returns where a take starts on the file's timeline.
func (f *FBX) Start(clip int) *float64 {
	if clip < 0 || clip >= len(f.Takes) {
		return new(0.0)
	}
	return new(f.Takes[clip].Begins())
}

// CurvesOf returns the channels of a clip that stand for its take's curves, or
// false if they are not those that were imported.
func (f *FBX) CurvesOf(clip int, c *anim.Clip) ([]anim.Channel, bool) {
	if f.Curves == nil || !f.isAllOf(clip, c) || len(c.Channels) <= len(f.Curves[clip]) {
		return nil, false
	}
	curves := c.Channels[1 : 1+len(f.Curves[clip])]
	return curves, slices.EqualFunc(curves, f.Curves[clip], func(a, b anim.Channel) bool { return a.Source == b.Source })
}

// Scale returns the factor by which the length of a clip has changed.
func (f *FBX) Scale(clip int, duration float64) float64 {
	if own := f.Takes[clip].Duration(); own > 0 || duration > 0 {
		return duration / own
	}
	return 1
}

// IsScaled reports whether all that has been done to a track, of some that stand for
// a take's curves, is to multiply its times by a factor.
func (f *FBX) IsScaled(clip, track int, curves []anim.Channel, scale float64) bool {
	return len(curves) == 0 || f.isScaledCurve(clip, track, &curves[track], scale)
}

func (f *FBX) isScaledCurve(clip, track int, c *anim.Channel, scale float64) bool {
	return scale > 0 && scale < math.MaxFloat64 && isScaled(c, &f.Curves[clip][track], scale, 1e-12*f.Takes[clip].Duration())
}

func isScaled(c, source *anim.Channel, scale, slack float64) bool {
	if c.Interpolation != source.Interpolation || len(c.Times) != len(source.Times) {
		return false
	}
	for k, t := range source.Times {
		if math.Abs(c.Times[k]/scale-t) > slack || c.SourceTimes != nil && math.Abs(c.SourceTimes[k]-t) > slack {
			return false
		}
	}
	for i, v := range source.Values {
		if tangent := c.Interpolation == anim.Cubic && i%3 != 1; !tangent && c.Values[i] != v ||
			tangent && math.Abs(float64(c.Values[i])*scale-float64(v)) > 1e-6*math.Abs(float64(v))+1e-30 {
			return false
		}
	}
	return true
}

// Spline returns the curve to write for one track of a clip that lasts some time.
func (f *FBX) Spline(clip, track int, c *anim.Channel, duration float64) scene.Spline {
	take := f.Takes[clip]
	source, _ := take.Play(take.Tracks[track].Curve) // it has played before
	return scene.SplineOf(c, duration, source, take.Duration(), Reach(source, f.Curves[clip][track].Property, f.Tolerance))
}

// Reach returns how far keys may be from a spline at some tolerance, in its own units.
func Reach(s scene.Spline, property anim.Property, tolerance float64) float64 {
	if property == anim.Angle {
		return tolerance * 180 / math.Pi
	}
	low, high := s[0].Value, s[0].Value
	for k := range s {
		low, high = min(low, s[k].Value), max(high, s[k].Value)
	}
	return tolerance * min(1, high-low)
}

// Count gives the curves and keys that an FBX stores, or the poses of a conversion.
func (f *FBX) Count(_ int, c *anim.Clip, use Use) (channels, keys int) {
	clip := f.TakeOf(c)
	curves, ok := f.CurvesOf(clip, c)
	if (ok || f.Curves == nil && f.isAllOf(clip, c)) && len(c.Channels) > 0 && c.Channels[0].SourceTimes == nil {
		return len(f.Takes[clip].Tracks), f.Takes[clip].Keys()
	} else if use == Converted || f.Curves == nil && len(f.Takes) > 0 {
		return count(c.Channels, func(_ int, c anim.Channel) bool { return c.Node >= 0 })
	} else if !ok {
		draft, _, _ := f.Draft(c) // it fails only without curves
		for i := range draft.Curves {
			keys += draft.Curves[i].Keys()
		}
		return len(draft.Curves), keys
	}
	take := f.Takes[clip]
	counts, duration := make([]int, len(take.Tracks)), c.Duration()
	parallel.For(len(counts), 10*c.Keys(), func(i int) {
		if counts[i] = take.Tracks[i].Keys(); !f.IsScaled(clip, i, curves, f.Scale(clip, duration)) {
			counts[i] = len(f.Spline(clip, i, &curves[i], duration))
		}
	})
	for _, n := range counts {
		keys += n
	}
	return len(counts), keys
}

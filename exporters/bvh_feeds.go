package exporters

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/format/bvh"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/skeleton"
)

// visibleMiss is the angle, in radians, past which a joint has too few axes for a rotation.
const visibleMiss = 1e-3

// A bvhFeed fills some columns of each row from a channel.
type bvhFeed struct {
	channel, original *anim.Channel
	moments           []float64 // of the source, for each frame
	columns, axes     []int
	// angles has those of every frame, for a rotation that is not the source's.
	angles []float64
}

// withRests returns a clip that drives all the source's columns: what it left alone rests.
func withRests(clip anim.Clip, source *original.BVH, nodes []anim.Node) *anim.Clip {
	for _, c := range source.Channels {
		poses.Drive(&clip.Channels, nodes, c.Node, c.Property)
	}
	return &clip
}

// feedsFor ties baked channels to the source's columns. Those from the index resting
// on only rest. It also returns the channels whose motion the columns cannot hold.
func feedsFor(source *original.BVH, nodes []anim.Node, channels []anim.Channel, resting int) (feeds []bvhFeed, homeless []*anim.Channel) {
	all, fit := make([]bvhFeed, len(channels)), make([]bool, len(channels))
	parallel.For(len(channels), 8*len(channels)*source.Frames(), func(i int) {
		c, fd := &channels[i], &all[i]
		if fit[i] = true; !poses.IsTransform(c) {
			return
		}
		if own := poses.Find(source.Channels, c.Node, c.Property); own >= 0 {
			*fd = bvhFeed{channel: c, original: &source.Channels[own], moments: c.Times}
			fd.columns, fd.axes = source.Joints[c.Node].Columns(bvh.Kind(slices.Index(original.BVHProperties[:], c.Property)))
			if c.SourceTimes != nil {
				fd.moments = c.SourceTimes
			}
		}
		switch {
		case c.Property != anim.Rotation || fd.channel == nil:
			fit[i] = len(fd.axes) >= 3 || staysAtRest(nodes, c, fd.axes)
		case i >= resting:
			fd.angles = make([]float64, len(c.Times)*len(fd.columns))
		case !fd.traces(source.File):
			fit[i] = fd.unroll(source.File) <= visibleMiss
		}
	})
	for i, fd := range all {
		if !fit[i] {
			homeless = append(homeless, &channels[i])
		} else if fd.channel != nil {
			feeds = append(feeds, fd)
		}
	}
	return feeds, homeless
}

// staysAtRest reports whether a transform keeps its node's own value on all but some axes.
func staysAtRest(nodes []anim.Node, c *anim.Channel, except []int) bool {
	rest := poses.AtRest(nodes, c.Node, c.Property).Values
	slack := 1e-5 * max(1, space.Distance(rest, make([]float32, len(rest))))
	for k := range c.Times {
		if c.Property == anim.Rotation {
			if chord(c.Value(k), rest) > slack {
				return false
			}
			continue
		}
		for axis, v := range c.Value(k) {
			if math.Abs(float64(v-rest[axis])) > slack && !slices.Contains(except, axis) {
				return false
			}
		}
	}
	return true
}

// chord is about half the angle between two rotations, and quicker to find.
func chord(a, b []float32) float64 {
	return math.Sqrt(float64(squareChord((*[4]float32)(a), (*[4]float32)(b))))
}

func squareChord(a, b *[4]float32) float32 {
	x, y, z, w := b[0], b[1], b[2], b[3]
	if a[0]*x+a[1]*y+a[2]*z+a[3]*w < 0 {
		x, y, z, w = -x, -y, -z, -w
	}
	x, y, z, w = a[0]-x, a[1]-y, a[2]-z, a[3]-w
	return x*x + y*y + z*z + w*w
}

// place returns the fractional source frame that a frame shows.
func (fd *bvhFeed) place(source *bvh.File, frame int) float64 {
	at, last := fd.moments[frame]*source.Rate, float64(source.Frames()-1)
	if at > 0 && at < last {
		return at
	}
	return min(max(at, 0), last)
}

// traces reports whether every rotation is the source's at its moment: that of a frame,
// or between frames no further from the nearest than a curve through its neighbours goes.
func (fd *bvhFeed) traces(source *bvh.File) bool {
	last, values, originals := source.Frames()-1, fd.channel.Values, fd.original.Values
	for frame := range fd.channel.Times {
		at := fd.place(source, frame)
		nearest := int(at + 0.5)
		value, near := (*[4]float32)(values[4*frame:]), (*[4]float32)(originals[4*nearest:])
		if *value == *near {
			continue
		}
		share := 4 * math.Abs(at-float64(nearest))
		if share > 1 {
			share = 1
		}
		// Most frames pass by the one step that they lie in, which takes no roots.
		if k := int(at); k < last && fd.channel.SourceTimes != nil &&
			squareChord(value, near) <= float32(share*share)*squareChord((*[4]float32)(originals[4*k:]), (*[4]float32)(originals[4*k+4:])) {
			continue
		}
		gap := chord(value[:], near[:]) - 1e-4
		for k := max(nearest-2, 0); k < min(nearest+2, last) && fd.channel.SourceTimes != nil; k++ {
			gap -= share * chord(fd.original.Value(k), fd.original.Value(k+1))
		}
		if gap > 0 {
			return false
		}
	}
	return true
}

// unroll finds each frame's angles from the last one's, and the first from the source's.
// It returns the worst miss, in radians.
func (fd *bvhFeed) unroll(source *bvh.File) (miss float64) {
	row, angles := make([]float64, source.Width), make([]float64, len(fd.columns))
	source.Row(int(math.Round(fd.place(source, 0))), row, make([][]byte, source.Width))
	for n, column := range fd.columns {
		angles[n] = row[column]
	}
	fd.angles = make([]float64, 0, len(angles)*len(fd.channel.Times))
	for frame := range fd.channel.Times {
		miss = max(miss, skeleton.Order(fd.axes).Nearest(space.QuatOf(fd.channel.Value(frame)), angles))
		fd.angles = append(fd.angles, angles...)
	}
	return miss
}

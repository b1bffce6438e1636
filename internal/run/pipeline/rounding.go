package pipeline

import (
	"cmp"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/exporters"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/retime"
)

// roundingShare is the part of the error allowed that goes to compression's rounding.
const roundingShare = 0.25

// finest is the part of a channel's magnitude that retiming may spend whatever the tolerance.
const finest = 1e-6

// retimeRounded is retimeClips for clips that may be compressed. It holds back a share of the
// error allowed, and tells the exporter what that lets it do to each channel.
func retimeRounded(doc *anim.Document, group []int, options retime.Options, to *format.Format, write *exporters.Options) ([]retime.Report, error) {
	compressed := func(clip int) bool { return write.Compress || original.CameCompressed(doc, &doc.Clips[clip]) }
	if !to.Patches(format.GLTF) || !slices.ContainsFunc(group, compressed) {
		return retimeClips(doc, group, options, to)
	}
	tolerance := cmp.Or(options.Tolerance, retime.DefaultTolerance)
	before := map[drive]float64{}
	for _, clip := range group {
		for _, c := range doc.Clips[clip].Channels {
			before[drive{clip, c.Node, c.Property}] = roundingOf(&c, tolerance)
		}
	}
	if options.Tolerance = (1 - roundingShare) * tolerance; format.Named(doc.Format).Traced {
		options.Tolerance -= roundingShare * curveShare * tolerance / (1 - curveShare) // the importer took its share of the whole
	}
	reports, err := retimeClips(doc, group, options, to)
	if err != nil {
		return nil, err
	}
	for _, clip := range group {
		allowed := make([]float64, len(doc.Clips[clip].Channels))
		for i, c := range doc.Clips[clip].Channels {
			allowed[i] = min(roundingOf(&c, tolerance), before[drive{clip, c.Node, c.Property}])
		}
		write.Rounding[clip] = allowed
	}
	return reports, nil
}

// A drive is a property of a node in a clip.
type drive struct {
	clip, node int
	property   anim.Property
}

// roundingOf returns what the tolerance allows a channel, less what retiming may spend.
func roundingOf(c *anim.Channel, tolerance float64) float64 {
	spread, magnitude := 1.0, 1.0
	if c.Property != anim.Rotation {
		spread, magnitude = 0, 0
		for j := range c.Width {
			lo, hi := c.Value(0)[j], c.Value(0)[j]
			for k := range c.Times {
				lo, hi = min(lo, c.Value(k)[j]), max(hi, c.Value(k)[j])
			}
			spread, magnitude = max(spread, float64(hi)-float64(lo)), max(magnitude, float64(hi), -float64(lo))
		}
	}
	whole := tolerance * min(1, spread)
	return max(0, min(roundingShare*whole, whole-(1+curveShare)*finest*magnitude))
}

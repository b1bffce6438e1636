package pipeline

import (
	"cmp"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/exporters"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/motion/rounding"
	"github.com/taper/taper/retime"
)

// retimeRounded is retimeClips for clips that may be compressed. It holds back a share of the
// error allowed, and tells the exporter what that lets it do to each channel.
func retimeRounded(doc *anim.Document, group []int, options retime.Options, to *format.Format, write *exporters.Options) ([]retime.Report, error) {
	compressed := func(clip int) bool { return write.Compress || original.CameCompressed(doc, &doc.Clips[clip]) }
	if !to.Patches(format.GLTF) || !slices.ContainsFunc(group, compressed) {
		return retimeClips(doc, group, options, to)
	}
	tolerance := cmp.Or(options.Tolerance, retime.DefaultTolerance)
	budgets := make([]rounding.Budget, len(group))
	for n, clip := range group {
		budgets[n] = rounding.NewBudget(&doc.Clips[clip], tolerance)
	}
	if options.Tolerance = (1 - rounding.Share) * tolerance; format.Named(doc.Format).Traced {
		options.Tolerance -= rounding.Share * curveShare * tolerance / (1 - curveShare) // the importer took its share of the whole
	}
	reports, err := retimeClips(doc, group, options, to)
	if err != nil {
		return nil, err
	}
	for n, index := range group {
		clip := &doc.Clips[index]
		allowed := budgets[n].Allowed(clip)
		if write.Rounding[index] = allowed; options.Reduce && compressed(index) {
			reports[n].Keys += rounding.ShareTimes(clip, allowed)
		}
	}
	return reports, nil
}

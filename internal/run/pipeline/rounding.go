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
	options.Reserve = rounding.Share
	reports, err := retimeClips(doc, group, options, to)
	if err != nil {
		return nil, err
	}
	for n, index := range group {
		if compressed(index) {
			write.Rounding[index] = allowRounding(doc, &doc.Clips[index], budgets[n], options, &reports[n])
		}
	}
	return reports, nil
}

// allowRounding returns how far each channel of a retimed clip may move, and brings its report up to date.
func allowRounding(doc *anim.Document, clip *anim.Clip, budget rounding.Budget, options retime.Options, report *retime.Report) []float64 {
	allowed, scale, keys := budget.Allowed(clip), cmp.Or(options.UnitScale, 1), clip.Keys()
	var world rounding.World
	if report.MaxError != nil {
		world = rounding.NewWorld(doc, clip, report.Spare/scale)
		world.Propose(allowed)
	}
	if options.Reduce {
		rounding.ShareTimes(clip, allowed)
	}
	if report.MaxError != nil {
		report.MaxError = new(*report.MaxError + scale*world.Fit(clip, allowed, scale))
	}
	report.Keys += clip.Keys() - keys
	return allowed
}

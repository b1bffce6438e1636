package pipeline

import (
	"cmp"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/exporters"
	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/motion/rounding"
	"github.com/taper/taper/retime"
)

// A roundedClip is a retimed clip, with how far compression may move each of its channels.
type roundedClip struct {
	clip   anim.Clip
	report retime.Report
	// version is how it is stored, and retimed how it was before its channels shared times.
	version, retimed rounding.Version
}

// retimeRounded is retimeClips for clips that may be compressed. It holds back a share of the
// error allowed, and tells the exporter what that lets it do to each channel.
func retimeRounded(doc *anim.Document, group []int, options retime.Options, to *format.Format, write *exporters.Options) ([]retime.Report, error) {
	came := slices.ContainsFunc(group, func(clip int) bool { return original.CameCompressed(doc, &doc.Clips[clip]) })
	if !to.Patches(format.GLTF) || !came && !write.Compress {
		return retimeClips(doc, group, options, to)
	}
	results, err := tryRounded(doc, group, options, to, write.Compress)
	if err != nil {
		return nil, err
	}
	var whole []roundedClip
	if options.Reduce { // evenly spaced keys compress so well that fewer may take more bytes
		options.Reduce = false
		if whole, err = tryRounded(doc, group, options, to, write.Compress); err != nil {
			return nil, err
		}
	}
	reports := make([]retime.Report, len(group))
	for n, index := range group {
		r := results[n]
		if whole != nil && r.version.Allowed != nil {
			r = smaller(whole[n], r)
		}
		r.report.Keys -= r.clip.Keys()
		if r.clip.Channels = r.version.Channels; write.Compress || r.version.Allowed != nil {
			hidden.Of(write).Rounding[index] = r.version.Allowed
		}
		r.report.Keys += r.clip.Keys()
		doc.Clips[index], reports[n] = r.clip, r.report
	}
	return reports, nil
}

// tryRounded retimes clips, and leaves the document as it was. Only those that will be compressed may be rounded.
func tryRounded(doc *anim.Document, group []int, options retime.Options, to *format.Format, compress bool) ([]roundedClip, error) {
	tolerance := cmp.Or(options.Tolerance, retime.DefaultTolerance)
	options.Tolerance, hidden.Of(&options).Reserve = (1-rounding.Share)*tolerance, rounding.Share
	if format.Named(doc.Format).Traced {
		options.Tolerance -= rounding.Share * curveShare * tolerance / (1 - curveShare) // the importer took its share of the whole
	}
	sources := make([]anim.Clip, len(group))
	for n, index := range group {
		sources[n] = doc.Clips[index]
	}
	reports, err := retimeClips(doc, group, options, to)
	if err != nil {
		return nil, err
	}
	results := make([]roundedClip, len(group))
	for n, index := range group {
		r := &results[n]
		r.clip, r.report, doc.Clips[index] = doc.Clips[index], reports[n], sources[n]
		if r.version.Channels = r.clip.Channels; compress || original.CameCompressed(doc, &sources[n]) {
			r.allow(doc, rounding.NewBudget(&sources[n], tolerance), options)
		}
	}
	return results, nil
}

// allow works out how far each channel may move, and adds what that comes to to the error reported.
func (r *roundedClip) allow(doc *anim.Document, budget rounding.Budget, options retime.Options) {
	clip := r.clip
	allowed, scale := budget.Allowed(&clip), cmp.Or(options.UnitScale, 1)
	r.retimed = rounding.Version{Channels: clip.Channels, Allowed: slices.Clone(allowed)}
	var world rounding.World
	if r.report.MaxError != nil {
		world = rounding.NewWorld(doc, &clip, hidden.Of(&r.report).Spare/scale)
		world.Propose(allowed)
	}
	if options.Reduce {
		rounding.ShareTimes(&clip, allowed)
	}
	if r.report.MaxError != nil {
		r.report.MaxError = new(*r.report.MaxError + scale*world.Fit(&clip, allowed, scale))
	}
	r.version = rounding.Version{Channels: clip.Channels, Allowed: allowed}
}

// smaller returns a clip with all its keys, unless dropping some saves bytes.
func smaller(whole, reduced roundedClip) roundedClip {
	if reduced.report.MaxError == nil { // a bound in the world holds only for the channels together
		if mixed := rounding.Mix(whole.version, reduced.retimed); !reduced.version.Beats(mixed) {
			reduced.version = mixed
		}
	}
	if reduced.version.Beats(whole.version) {
		return reduced
	}
	return whole
}

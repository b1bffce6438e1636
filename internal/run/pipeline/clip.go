package pipeline

import (
	"cmp"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/retime"
)

// curveShare is the part of the tolerance that an importer may spend on following
// a format's curves with keys. Retiming gets the rest, so the error counts once.
const curveShare = 0.1

func curveTolerance(o retime.Options) float64 {
	return curveShare * cmp.Or(o.Tolerance, retime.DefaultTolerance)
}

// retimeClip retimes a clip for output in some format.
func retimeClip(doc *anim.Document, clip int, options retime.Options, to *format.Format) (retime.Report, warning.List, error) {
	from := format.Named(doc.Format)
	patched := to.Patches(from)
	options.Bake = to.Frames
	if from.Drawing {
		options.Tolerance = cmp.Or(options.Tolerance, retime.DefaultTolerance) - curveTolerance(options)
		options.Reduce = options.Reduce || patched // the keys are Taper's own, so none need stay
	}
	before := counted(doc, clip, patched)
	report, err := retime.ApplyClip(doc, clip, options)
	warnings := warning.Join(report.Warnings, report.WarningKinds)
	if from.Drawing && options.Interp != "" && (options.Interp != "step" || options.FPS == 0) {
		warnings.Add(warning.Request, "--interp joins the keys that Taper made to follow the drawing: its key points for SVG, and points on its paths otherwise; "+
			"to pace the travel, use a shape")
	}
	if slices.ContainsFunc(doc.Clips[clip].Channels, original.IsNative) { // the same motion is there twice
		report.SourceKeys, report.Keys = before.Keys(), counted(doc, clip, patched).Keys()
	}
	return report, warnings, err
}

// counted returns a clip with only the channels that are such to a user.
func counted(doc *anim.Document, clip int, patched bool) *anim.Clip {
	source, shown := doc.Source.(original.Source), &anim.Clip{}
	for i, c := range doc.Clips[clip].Channels {
		if source.Counts(clip, i, c, patched) {
			shown.Channels = append(shown.Channels, c)
		}
	}
	return shown
}

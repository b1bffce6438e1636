package pipeline

import (
	"cmp"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/retime"
)

// curveShare is the part of the tolerance spent on following an SVG's curves with
// keys. Retiming gets the rest, so the error counts once, against the true curve.
const curveShare = 0.1

func curveTolerance(o retime.Options) float64 {
	return curveShare * cmp.Or(o.Tolerance, retime.DefaultTolerance)
}

// retimeDrawing retimes the clip of an SVG, for output in some format.
func retimeDrawing(doc *anim.Document, options retime.Options, format string) (retime.Report, error) {
	options.Tolerance = cmp.Or(options.Tolerance, retime.DefaultTolerance) - curveTolerance(options)
	options.Reduce = options.Reduce || format == "svg" // the keys are Taper's own, so none need stay
	written := func() (keys int) {
		for _, c := range doc.Clips[0].Channels {
			if original.IsProgress(c) == (format == "svg") {
				keys += len(c.Times)
			}
		}
		return keys
	}
	before := written()
	report, err := retime.ApplyClip(doc, 0, options)
	if options.Interp != "" && (options.Interp != "step" || options.FPS == 0) {
		report.Warnings = append(report.Warnings, "--interp joins the keys that Taper made to follow the drawing: its key points for SVG, and points on its paths otherwise; "+
			"to pace the travel, use a shape")
	}
	report.SourceKeys, report.Keys = before, written()
	return report, err
}

// isArtwork reports whether a document is a drawing with no motion of its own.
func isArtwork(doc *anim.Document) bool {
	source, ok := doc.Source.(*original.SVG)
	return ok && len(source.Travels) > 0 && source.Travels[0].Element == nil
}

package pipeline

import (
	"cmp"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/run/settings"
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
	source, use := doc.Source.(original.Source), original.Converted
	if patched {
		use = original.Patched
	}
	if from.Traced {
		options.Tolerance = cmp.Or(options.Tolerance, retime.DefaultTolerance) - curveTolerance(options)
	}
	options.Reduce = options.Reduce || from.Drawing && patched // the keys are Taper's own, so none need stay
	_, before := source.Count(clip, &doc.Clips[clip], use)
	report, err := retime.ApplyClip(doc, clip, options)
	warnings := warning.Join(report.Warnings, report.WarningKinds)
	if from.Drawing && options.Interp != "" && (options.Interp != "step" || options.FPS == 0) {
		warnings.Add(warning.Request, "--interp joins the keys that Taper made to follow the drawing: its key points for SVG, and points on its paths otherwise; "+
			"to pace the travel, use a shape")
	}
	report.SourceKeys = before
	_, report.Keys = source.Count(clip, &doc.Clips[clip], use)
	return report, warnings, err
}

// readFor returns what to tell the importer of a file's use, so that it can skip work.
func (p *Pipeline) readFor(output string) string {
	measures := p.Plot != "" || p.Settings.Any(func(o *settings.Options) bool {
		return o.Retime.Along != "" && o.Retime.Along != "time" || o.Arrange.Add != nil || o.Arrange.Join != ""
	})
	if measures && (output == "" || format.Named(output).Traced) {
		return ""
	}
	return cmp.Or(output, "input")
}

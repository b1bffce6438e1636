package pipeline

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/analysis/plots"
	"github.com/taper/taper/retime"
)

// WithOwnClips returns a document whose clips can be replaced without changing doc.
func WithOwnClips(doc *anim.Document) *anim.Document {
	own := *doc
	own.Clips = slices.Clone(doc.Clips)
	return &own
}

// plot draws a clip as it is in a source, which it may change, and in the result.
func (p *Pipeline) plot(input string, source, result *anim.Document, options retime.Options, report retime.Report) (_ []byte, err error) {
	clip, along := report.Clip, "pose"
	if strings.HasPrefix(options.Along, "node:") {
		along = options.Along
	}
	if options.SourceFPS > 0 {
		if _, err := retime.ApplyClip(source, clip, retime.Options{SourceFPS: options.SourceFPS}); err != nil {
			return nil, err
		}
	}
	change := plots.Change{Each: options.Along == "each"}
	change.Output, change.Source = report.TimeMap()
	if change.Before, err = analysis.Measure(source, clip, along); err != nil {
		return nil, err
	}
	// Keys that only moved have no rate of their own, and are played at the source's.
	result = WithOwnClips(result)
	result.Clips[clip].FPS = cmp.Or(report.FPS, change.Before.FPS)
	if change.After, err = analysis.Measure(result, clip, along); err != nil {
		return nil, err
	}
	return plots.Retiming(filepath.Base(Name(input))+", "+result.ClipLabel(clip), &change, p.Plot)
}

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

// plot draws a clip, or a scene, as it is in a source, which it may change, and in the result.
func (p *Pipeline) plot(input string, source, result *anim.Document, options retime.Options, reports []retime.Report) (_ []byte, err error) {
	report := slices.MaxFunc(reports, func(a, b retime.Report) int { return cmp.Compare(a.Duration, b.Duration) })
	label := result.ClipLabel(report.Clip)
	clip, along := report.Clip, "pose"
	if strings.HasPrefix(options.Along, "node:") || options.Along == "surface" {
		along = options.Along
	}
	for i := 0; i < len(reports) && options.SourceFPS > 0; i++ {
		if _, err := retime.ApplyClip(source, reports[i].Clip, retime.Options{SourceFPS: options.SourceFPS}); err != nil {
			return nil, err
		}
	}
	if result = WithOwnClips(result); len(reports) > 1 {
		source.Clips[clip], result.Clips[clip], label = scene(source, reports), scene(result, reports), "the scene"
	}
	change := plots.Change{Each: options.Along == "each"}
	change.Output, change.Source = report.TimeMap()
	if change.Before, err = analysis.Measure(source, clip, along); err != nil {
		return nil, err
	}
	// Keys that only moved have no rate of their own, and are played at the source's.
	result.Clips[clip].FPS = cmp.Or(report.FPS, change.Before.FPS)
	if change.After, err = analysis.Measure(result, clip, along); err != nil {
		return nil, err
	}
	return plots.Retiming(filepath.Base(Name(input))+", "+label, &change, p.Plot)
}

// scene returns one clip that plays those of some reports at once.
func scene(doc *anim.Document, reports []retime.Report) (whole anim.Clip) {
	for _, r := range reports {
		clip := &doc.Clips[r.Clip]
		whole.Channels, whole.FPS = append(whole.Channels, clip.Channels...), max(whole.FPS, clip.FPS)
	}
	return whole
}

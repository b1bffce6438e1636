package pipeline

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/analysis/plots"
	"github.com/taper/taper/internal/motion/restframe"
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
	if options.Loop || options.Cycle != "" {
		if change.Seams, err = seams(source, result, clip, options, report.Cycle); err != nil {
			return nil, err
		}
	}
	return plots.Retiming(filepath.Base(Name(input))+", "+label, &change, p.Plot)
}

// seams returns a clip's seam before a cycle was found in it, before that was closed, and in the result.
func seams(source, result *anim.Document, clip int, options retime.Options, cycle []float64) (all []plots.Seam, err error) {
	add := func(name string, doc *anim.Document, restFrame bool) {
		seam, from := plots.Seam{Name: name}, 0.0
		if rate := doc.Clips[clip].FPS; restFrame && source.Clips[clip].Framed && rate > 0 {
			from = 1 / rate
		}
		if err == nil {
			seam.Gait, err = analysis.GaitOf(doc, clip, from, options.Root, options.SourceUp)
			all = append(all, seam)
		}
	}
	cut := func(how retime.Options) *anim.Document {
		doc := WithOwnClips(source)
		if how.Reverse = options.Reverse; err == nil {
			_, err = retime.ApplyClip(doc, clip, how)
		}
		return doc
	}
	// The search for a cycle passes over a reference pose unasked.
	restFrame := options.KeepRestFrame || cycle != nil && restframe.Found(source.Nodes, &source.Clips[clip])
	add("Before", cut(retime.Options{Trim: options.Trim, StartAtZero: options.StartAtZero, KeepRestFrame: restFrame}), restFrame)
	if cycle != nil && options.Loop {
		add("The cycle", cut(retime.Options{Trim: fmt.Sprintf("%.9f:%.9f", cycle[0], cycle[1])}), false)
	}
	if add("After", result, options.KeepRestFrame); err == nil {
		all[len(all)-1].KeepRoot(all[0].Gait)
	}
	return all, err
}

// scene returns one clip that plays those of some reports at once.
func scene(doc *anim.Document, reports []retime.Report) (whole anim.Clip) {
	for _, r := range reports {
		clip := &doc.Clips[r.Clip]
		whole.Channels, whole.FPS = append(whole.Channels, clip.Channels...), max(whole.FPS, clip.FPS)
	}
	return whole
}

package studio

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/figure"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/retime"
)

// mostFrames is more than a page can chart.
const mostFrames = 500_000

// A preview is a retimed clip, frame by frame.
type preview struct {
	Duration float64 `json:"duration"`
	FPS      float64 `json:"fps"`
	// Source is the moment that each frame shows, and Covered the distance by then.
	// Frame k is at min(k/FPS, Duration).
	Source  numbers `json:"source"`
	Covered numbers `json:"covered"`
	// Film takes the place of the scene's, at output times, where the output's poses
	// are not the source's: along each, or with keys joined anew.
	Film *film `json:"film"`

	// Original is the distance by each frame of the source, at SourceFPS.
	Original  numbers `json:"original"`
	SourceFPS float64 `json:"sourceFps"`
	Unit      string  `json:"unit"`
	// Trail is the joint that is measured or, for the pose, that goes furthest; or -1.
	Trail int `json:"trail"`

	// Kept is the part of the source that the cut leaves, and Counted says that its
	// keys show a rate, so that a time may be written in frames.
	Kept           [2]float64 `json:"kept"`
	SourceDuration float64    `json:"sourceDuration"`
	Counted        bool       `json:"counted"`
	// Pins part the spans. They and Ramp are in the order of the output.
	Pins []mark `json:"pins"`
	Ramp []mark `json:"ramp"`
	// Curves are the speeds of no shape, of one for all spans, or of one for each.
	Curves     []numbers  `json:"curves"`
	AccelRange [2]float64 `json:"accelRange"`

	Command     string    `json:"command"`
	NeedsRecipe bool      `json:"needsRecipe"`
	Warnings    pageTexts `json:"warnings"`
}

// numbers are written to eight digits of the largest, which is faster and shorter.
type numbers []float64

func (list numbers) MarshalJSON() ([]byte, error) {
	out, largest := append(make([]byte, 0, 10*len(list)+2), '['), 1e-9
	for _, x := range list {
		largest = max(largest, math.Abs(x))
	}
	decimals := number.Decimals(largest)
	for i, x := range list {
		if i > 0 {
			out = append(out, ',')
		}
		out = number.AppendFixed(out, x, decimals)
	}
	return append(out, ']'), nil
}

func (m *motionStudio) preview(r request) (any, error) {
	o, ruler, err := m.measured(r)
	if err != nil {
		return nil, err
	}
	fig := figure.Of(m.doc, &m.doc.Clips[r.Clip])
	p := &preview{Original: ruler.Covered, SourceFPS: ruler.FPS, Unit: ruler.Unit, Trail: slices.Index(fig.Nodes(), ruler.Node)}
	if err := p.retime(m, ruler, fig, o); err != nil {
		return nil, err
	}
	model := cmp.Or(o.Model, retime.DefaultModel())
	p.AccelRange = [2]float64{model.Min, model.Max}
	p.mark(&m.doc.Clips[r.Clip], o)
	if p.Curves, err = shapeCurves(o); err != nil {
		return nil, err
	}
	stack, err := m.stack(r.State)
	if err == nil {
		p.Command, p.NeedsRecipe = m.command(r.State, stack)
	}
	return p, err
}

// retime bakes the stand-in, or else the clip itself, on the output's frames.
func (p *preview) retime(m *motionStudio, r *ruler, fig figure.Figure, o retime.Options) error {
	doc, clip := pipeline.WithOwnClips(m.doc), r.clip
	if o.Reduce, o.FPS = false, cmp.Or(o.FPS, r.FPS); suits(o) {
		if doc, clip = pipeline.WithOwnClips(&r.standIn), 0; r.along != "" {
			o.Along = "pose"
		}
	}
	if err := checkFrames(r, o); err != nil {
		return err
	}
	report, err := retime.ApplyClip(doc, clip, o)
	if err != nil || report.Keys == 0 {
		return cmp.Or(err, fmt.Errorf("%s has no keys", m.doc.ClipLabel(r.clip)))
	}
	longest := slices.MaxFunc(doc.Clips[clip].Channels, func(a, b anim.Channel) int { return len(a.Times) - len(b.Times) })
	p.Duration, p.FPS, p.Source, p.Warnings = report.Duration, report.FPS, longest.SourceTimes, r.warnings(report, longest.SourceTimes)
	if o.Along == "each" || o.Interp != "" {
		after, err := analysis.Measure(doc, clip, r.measure)
		if err == nil {
			p.Covered, p.Film = after.Covered, m.film(fig, &doc.Clips[clip])
		}
		return err
	}
	p.Covered = make(numbers, len(p.Source))
	for k := 1; k < len(p.Source); k++ {
		if k > 1 || !r.restFrame {
			p.Covered[k] = p.Covered[k-1] + math.Abs(r.covered(p.Source[k])-r.covered(p.Source[k-1]))
		}
	}
	return nil
}

// checkFrames refuses a length that would take the server's memory to preview.
func checkFrames(r *ruler, o retime.Options) error {
	report := retimeEnds(&r.standIn.Clips[0], r.FPS, retime.Options{Trim: o.Trim, Speed: o.Speed, Duration: o.Duration, Ramp: o.Ramp})
	if timebase.FrameCount(report.Duration, max(o.FPS, r.FPS)) > mostFrames {
		return fmt.Errorf("more than %d frames are too many to preview; shorten the clip, or lower the rate", mostFrames)
	}
	return nil
}

// retimeEnds retimes no more of a clip than its first and last moments. Any error is
// the real retime's to report.
func retimeEnds(clip *anim.Clip, fps float64, o retime.Options) retime.Report {
	first := clip.Duration()
	for i := range clip.Channels {
		first = min(first, clip.Channels[i].Times[0])
	}
	report, _ := retime.ApplyClip(clock(fps, slices.Compact([]float64{first, clip.Duration()})), 0, o)
	return report
}

// clock returns a clip with keys at some times and nothing to show.
func clock(fps float64, times []float64) *anim.Document {
	keys := anim.Channel{Node: -1, Property: anim.Other, Interpolation: anim.Linear, Width: 1, Times: times, Values: make([]float32, len(times))}
	return &anim.Document{Clips: []anim.Clip{{FPS: fps, Channels: []anim.Channel{keys}}}}
}

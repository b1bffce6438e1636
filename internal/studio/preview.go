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
	"github.com/taper/taper/internal/run/settings"
	"github.com/taper/taper/retime"
)

// mostFrames is more than a page can chart.
const mostFrames = 500_000

// A preview is a retimed clip, frame by frame.
type preview struct {
	Duration float64 `json:"duration"`
	FPS      float64 `json:"fps"`
	// Lead is the time that a kept rest frame takes. Of a clip that repeats, all this is one pass.
	Lead float64 `json:"lead"`
	// Source is the moment that each frame shows, and Covered the distance by then.
	// Frame k is at min(k/FPS, Duration).
	Source  numbers `json:"source"`
	Covered numbers `json:"covered"`
	// Film takes the place of the scene's, at output times, where the output's poses
	// are not the source's: along each, with keys joined anew, or in a cycle.
	Film *film `json:"film"`
	// Seam is measured for a cycle only.
	Seam *seam `json:"seam"`

	// Original is the distance by each frame of the source, at SourceFPS. It is left out
	// if the request names the same Ruler.
	Original  numbers `json:"original,omitzero"`
	Ruler     string  `json:"ruler"`
	SourceFPS float64 `json:"sourceFps"`
	Unit      string  `json:"unit"`
	// Trail is the joint that is measured or, for the pose, that goes furthest; or -1.
	Trail int `json:"trail"`

	// Kept is the part of the source that the cut leaves, and Counted says that its
	// keys show a rate, so that a time may be written in frames.
	Kept           [2]float64 `json:"kept"`
	SourceDuration float64    `json:"sourceDuration"`
	Counted        bool       `json:"counted"`
	// Keys are the times of the source's own keys. They are nil if each frame has one.
	Keys *numbers `json:"keys"`
	// Pins part the spans. They, Ramp and Holds are in the order of the output.
	Pins  []mark `json:"pins"`
	Ramp  []mark `json:"ramp"`
	Holds []mark `json:"holds"`
	// Parts are those of a take that is split.
	Parts []part `json:"parts"`
	// Curves are the speeds of each span, evenly sampled, and Paces their means. 1 is the source's.
	Curves     []numbers  `json:"curves"`
	Paces      []float64  `json:"paces"`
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
	p := &preview{Ruler: ruler.id, SourceFPS: ruler.FPS, Unit: ruler.Unit, Trail: m.jointOf(fig, ruler.Node), Keys: ruler.keys}
	if r.Ruler != ruler.id {
		p.Original = ruler.Covered
	}
	if err := p.retime(m, ruler, fig, &o); err != nil {
		return nil, err
	}
	model := cmp.Or(o.Model, retime.DefaultModel())
	p.AccelRange = [2]float64{model.Min, model.Max}
	if p.mark(&m.doc.Clips[r.Clip], o); m.listed[r.Clip].Take {
		p.markParts(m.how.Split)
	}
	if p.Kept[0]*p.SourceFPS > 0.999 {
		p.Warnings = slices.DeleteFunc(p.Warnings, func(text string) bool { return text == restFrameHint })
	}
	if err := p.curves(ruler, o); err != nil {
		return nil, err
	}
	stack, err := m.stack(r.State)
	if err == nil {
		p.Command, p.NeedsRecipe = m.command(r.State, stack)
	}
	return p, err
}

// retime plays the stand-in, or else the clip itself, on the output's frames. A cycle in
// the options becomes its trim.
func (p *preview) retime(m *motionStudio, r *ruler, fig figure.Figure, o *retime.Options) (err error) {
	cycles := (&settings.Options{Retime: *o}).Cycles()
	if p.Warnings, err = m.trimToCycle(r, o); err != nil {
		return err
	}
	if p.FPS = cmp.Or(timebase.ExactRate(o.FPS), r.FPS); r.restFrame {
		p.Lead = 1 / p.FPS
	}
	if err := checkFrames(r, *o); err != nil {
		return err
	}
	if cycles || !suits(*o) {
		err = p.playClip(m, r, fig, *o, cycles)
	} else {
		err = p.playStandIn(r, *o)
	}
	if err != nil || p.Covered != nil {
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

func (p *preview) playStandIn(r *ruler, o retime.Options) error {
	doc := pipeline.WithOwnClips(&r.standIn)
	if o.Reduce, o.MaxError, o.Bake, o.FPS = false, "", true, p.FPS; r.along != "" {
		o.Along = "pose"
	}
	report, err := retime.ApplyClip(doc, 0, o)
	if err == nil {
		p.Duration, p.Source = report.Duration, doc.Clips[0].Channels[0].SourceTimes
		p.Warnings = append(p.Warnings, r.warnings(report, p.Source)...)
	}
	return err
}

func (p *preview) playClip(m *motionStudio, r *ruler, fig figure.Figure, o retime.Options, cycles bool) error {
	// Baking rounds a loop to whole frames, and makes steps of frames, so those are baked only if the output is.
	o.Reduce, o.MaxError = false, ""
	if o.Bake = o.FPS > 0 || o.On > 0 || m.outputFormat().Frames || !o.Loop && o.Repeat < 2 && o.Interp != "step"; o.Bake && o.Interp != "step" {
		o.FPS = p.FPS
	}
	doc, report, err := m.apply(r.clip, o)
	if err != nil || report.Keys == 0 {
		return cmp.Or(err, fmt.Errorf("%s has no keys", m.doc.ClipLabel(r.clip)))
	} else if timebase.FrameCount(report.Duration, p.FPS) > mostFrames {
		return errTooLong
	}
	clip, passes := &doc.Clips[r.clip], max(o.Repeat, 1)
	output, moments := report.TimeMap()
	if lead := int(math.Round(p.Lead * p.FPS)); output != nil {
		output = output[:lead+(len(output)-lead)/passes]
	} else {
		longest := slices.MaxFunc(clip.Channels, func(a, b anim.Channel) int { return len(a.SourceTimes) - len(b.SourceTimes) })
		output, moments = longest.Times[:len(longest.SourceTimes)], longest.SourceTimes
	}
	p.Duration = p.Lead + (report.Duration-p.Lead)/float64(passes)
	for _, t := range timebase.FrameTimes(p.Duration, p.FPS) {
		p.Source = append(p.Source, lookUp(output, moments, t*(1+1e-12))) // past any jump on the frame
	}
	p.Warnings = append(p.Warnings, r.warnings(report, p.Source)...)
	if o.Along == "each" || o.Interp != "" {
		after, err := analysis.Measure(doc, r.clip, r.measure)
		if err != nil {
			return err
		}
		p.Covered = after.Covered[:min(len(after.Covered), len(p.Source))]
	}
	if p.Covered != nil || o.Loop || o.RootMotion == "remove" {
		p.Film = m.film(fig, clip, p.FPS)
	}
	if cycles {
		p.Seam, err = m.seamOf(doc, r.clip, fig, p, o)
	}
	return err
}

var errTooLong = fmt.Errorf("more than %d frames are too many to preview; shorten the clip, or lower the rate", mostFrames)

// checkFrames refuses a length that would take the server's memory to preview.
func checkFrames(r *ruler, o retime.Options) error {
	report := retimeEnds(&r.standIn.Clips[0], r.FPS, retime.Options{Trim: o.Trim, Speed: o.Speed, Duration: o.Duration, Ramp: o.Ramp, Holds: o.Holds})
	if timebase.FrameCount(report.Duration, max(o.FPS, r.FPS)) > mostFrames {
		return errTooLong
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

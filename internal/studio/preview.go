package studio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/figure"
	"github.com/taper/taper/internal/framerate"
	"github.com/taper/taper/internal/moment"
	"github.com/taper/taper/internal/number"
	"github.com/taper/taper/internal/pipeline"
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

	// Pins are in the order of the output, and Ramp in that of the state.
	Pins []mark `json:"pins"`
	Ramp []mark `json:"ramp"`
	// Profile is the speed profile's curve, evenly sampled, in the units of its values.
	Profile    numbers    `json:"profile"`
	AccelRange [2]float64 `json:"accelRange"`

	Command     string   `json:"command"`
	NeedsRecipe bool     `json:"needsRecipe"`
	Warnings    []string `json:"warnings"`
}

// A mark is a source moment that a setting names, and where it lands.
type mark struct {
	// Index is its place in the setting's list.
	Index   int     `json:"index"`
	Source  float64 `json:"source"`
	Output  float64 `json:"output"`
	Covered float64 `json:"covered"`
}

// numbers are written to seven digits of the largest, which is faster and shorter.
type numbers []float64

func (list numbers) MarshalJSON() ([]byte, error) {
	out, largest := append(make([]byte, 0, 10*len(list)+2), '['), 1e-9
	for _, x := range list {
		largest = max(largest, math.Abs(x))
	}
	decimals := int(min(max(7-math.Floor(math.Log10(largest)), 0), 9))
	for i, x := range list {
		if i > 0 {
			out = append(out, ',')
		}
		out = number.AppendFixed(out, x, decimals)
	}
	return append(out, ']'), nil
}

func (m *motionStudio) preview(r request) (any, error) {
	o, err := m.options(r)
	if err != nil {
		return nil, err
	}
	ruler, err := m.rulerFor(r.Clip, o.Along, r.Measure)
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
	p.Pins, p.Ramp = p.marks(ruler, o.Pins, true), p.marks(ruler, o.Ramp, false)
	slices.SortStableFunc(p.Pins, func(a, b mark) int { return cmp.Compare(a.Output, b.Output) })
	if p.Profile, err = profileCurve(o.Profile); err != nil {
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
	p.Duration, p.FPS, p.Warnings = report.Duration, report.FPS, slices.Compact(slices.Concat(r.Warnings, report.Warnings))
	longest := slices.MaxFunc(doc.Clips[clip].Channels, func(a, b anim.Channel) int { return len(a.Times) - len(b.Times) })
	p.Source = longest.SourceTimes
	if o.Along == "each" || o.Interp != "" {
		after, err := analysis.Measure(doc, clip, r.measure)
		if err == nil {
			p.Covered, p.Film = after.Covered, m.film(fig, &doc.Clips[clip])
		}
		return err
	}
	p.Covered = make(numbers, len(p.Source))
	for k := 1; k < len(p.Source); k++ {
		p.Covered[k] = p.Covered[k-1] + math.Abs(r.covered(p.Source[k])-r.covered(p.Source[k-1]))
	}
	return nil
}

// checkFrames refuses a length that would take the server's memory to preview.
func checkFrames(r *ruler, o retime.Options) error {
	clock := r.standIn.Clips[0]
	ends := clock.Channels[0]
	ends.Times, ends.Values = slices.Compact([]float64{0, clock.Duration()}), make([]float32, 6)
	ends.Values, clock.FPS = ends.Values[:3*len(ends.Times)], r.FPS
	clock.Channels = []anim.Channel{ends}
	length := retime.Options{Trim: o.Trim, Speed: o.Speed, Duration: o.Duration, Ramp: o.Ramp}
	// Any error is the real retime's to report.
	report, _ := retime.ApplyClip(&anim.Document{Nodes: r.standIn.Nodes, Clips: []anim.Clip{clock}}, 0, length)
	if frames := framerate.Count(report.Duration, max(o.FPS, r.FPS)); frames > mostFrames {
		return fmt.Errorf("%.3g frames are too many to preview; shorten the clip, or lower the rate", frames)
	}
	return nil
}

// marks finds where the source moments of pins or of a ramp land.
func (p *preview) marks(r *ruler, entries []string, aimed bool) []mark {
	times := framerate.Times(p.Duration, p.FPS)[:min(len(p.Source), len(p.Covered))]
	rising := slices.Clone(p.Source[:len(times)])
	sign := math.Copysign(1, rising[len(rising)-1]-rising[min(1, len(rising)-1)])
	for k := range rising {
		rising[k] *= sign
	}
	marks := []mark{}
	for i, entry := range entries {
		from, to, _ := strings.Cut(entry, "=")
		at, err := moment.Parse(from)
		if err != nil {
			continue // "keys"
		}
		m := mark{Index: i}
		m.Source, _ = at.Seconds(r.Duration(), r.FPS) // the retime has read these
		m.Output = lookUp(rising, times, sign*m.Source)
		if target, err := moment.Parse(to); aimed && err == nil {
			m.Output, _ = target.Seconds(p.Duration, p.FPS)
		}
		m.Covered = lookUp(times, p.Covered, m.Output)
		marks = append(marks, m)
	}
	return marks
}

// profileCurve reads a profile's speed off a retimed clock.
func profileCurve(values []float64) (numbers, error) {
	if len(values) == 0 {
		return nil, nil
	}
	const samples = 400
	clock := anim.Channel{Node: -1, Property: anim.Other, Interpolation: anim.Linear, Width: 1, Times: []float64{0, 1}, Values: []float32{0, 1}}
	doc := &anim.Document{Clips: []anim.Clip{{Channels: []anim.Channel{clock}}}}
	if _, err := retime.Apply(doc, retime.Options{Profile: values, FPS: samples}); err != nil {
		return nil, err
	}
	// The spline's mean is that of the trapezoid rule, less what its two ends bend off it.
	n, mean := len(values)-1, values[0]
	if n > 0 {
		for _, v := range values[1:] {
			mean += v
		}
		mean = (mean - (values[0]+values[n])/2 + (values[n]-values[n-1]-values[1]+values[0])/12) / float64(n)
	}
	shown, curve := doc.Clips[0].Channels[0].SourceTimes, make(numbers, samples)
	for k := range curve {
		curve[k] = mean * samples * (shown[k+1] - shown[k])
	}
	return curve, nil
}

package studio

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/pipeline"
	"github.com/taper/taper/retime"
)

// A ruler is a source clip reduced to one node that moves along a line as far as
// the clip does. Retiming it gives the clip's time map for a small part of the
// work, since the hierarchy is measured once and not on every drag.
type ruler struct {
	clip           int
	along, measure string
	*analysis.Motion
	standIn anim.Document
}

// fewestMarks keeps the stand-in true between the frames of a short clip.
const fewestMarks = 2000

// measured returns the options of a request's clip, and its ruler.
func (m *motionStudio) measured(r request) (retime.Options, *ruler, error) {
	o, err := m.options(r)
	if err != nil {
		return o, nil, err
	}
	ruler, err := m.rulerFor(r.Clip, o.Along, r.Measure)
	return o, ruler, err
}

// rulerFor returns the ruler of a clip that is paced along one thing and charted
// by another.
func (m *motionStudio) rulerFor(clip int, along, measure string) (*ruler, error) {
	if along == "time" || along == "each" {
		along = ""
	}
	if r := m.ruler; r != nil && r.clip == clip && r.along == along && r.measure == measure {
		return r, nil
	}
	r := &ruler{clip: clip, along: along, measure: measure}
	var err error
	if r.Motion, err = analysis.Measure(m.doc, clip, measure); err != nil {
		return nil, err
	}
	// At an even speed along the measure, output time is progress.
	source := &m.doc.Clips[clip]
	report, err := retime.ApplyClip(pipeline.WithOwnClips(m.doc), clip, retime.Options{Along: along, Tolerance: 1})
	if err != nil {
		return nil, err
	}
	r.Warnings = append(r.Warnings, report.Warnings...)
	progress, moments := report.TimeMap()
	line := anim.Channel{Property: anim.Translation, Interpolation: anim.Linear, Width: 3}
	parts := math.Ceil(fewestMarks / float64(len(r.Times)))
	for k, t := range r.Times {
		for part := parts - 1; part >= 0; part-- {
			if mark := t - (t-r.Times[max(k-1, 0)])*part/parts; len(line.Times) == 0 || mark > line.Times[len(line.Times)-1] {
				line.Times, line.Values = append(line.Times, mark), append(line.Values, float32(lookUp(moments, progress, mark)), 0, 0)
			}
		}
	}
	r.standIn = anim.Document{
		Nodes: []anim.Node{anim.NewNode("", -1)},
		Clips: []anim.Clip{{Name: source.Name, FPS: source.FPS, Framed: source.Framed, Channels: []anim.Channel{line}}},
	}
	m.ruler = r
	return r, nil
}

// suits reports whether the stand-in can take a clip's place under some options.
// It cannot where they look at the channels or their keys.
func suits(o retime.Options) bool {
	return o.Along != "each" && o.Interp == "" && !o.StartAtZero && !slices.Contains(o.Pins, "keys")
}

// lookUp reads a polyline whose xs never fall, and holds its ends.
func lookUp(xs, ys []float64, x float64) float64 {
	if len(xs) == 0 {
		return 0
	}
	i := sort.SearchFloat64s(xs, x)
	if i == 0 || i == len(xs) {
		return ys[max(i-1, 0)]
	}
	return ys[i-1] + (ys[i]-ys[i-1])*(x-xs[i-1])/cmp.Or(xs[i]-xs[i-1], 1)
}

// covered returns the charted distance by a moment of the source.
func (r *ruler) covered(moment float64) float64 { return lookUp(r.Times, r.Covered, moment) }

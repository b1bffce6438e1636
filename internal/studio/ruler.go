package studio

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/restframe"
	"github.com/taper/taper/retime"
)

// A ruler is a source clip reduced to one node that moves along a line as far as
// the clip does. Retiming it gives the clip's time map for a small part of the
// work, since the hierarchy is measured once and not on every drag.
type ruler struct {
	subject
	id string
	*analysis.Motion
	standIn anim.Document
	// skipped is the warning of what jumps when a map passes over one of the pauses.
	skipped string
	pauses  [][2]float64
	// progress is how far what is paced has come by some moments.
	moments, progress []float64
	keys              *numbers
	cycle             foundCycle
}

// A subject is a clip that is paced along one thing and charted by another.
type subject struct {
	clip           int
	along, measure string
	restFrame      bool
}

const restFrameHint = "Frame 0 is far from the rest. If it is a reference pose, tick Keep rest frame."

// fewestMarks keeps the stand-in true between the frames of a short clip.
const fewestMarks = 2000

// measured returns the options of a request's clip, and its ruler.
func (m *motionStudio) measured(r request) (retime.Options, *ruler, error) {
	o, err := m.options(r)
	if err != nil {
		return o, nil, err
	}
	o.Pins, o.Ramp, o.Holds = timebase.SplitMoments(o.Pins), timebase.SplitMoments(o.Ramp), timebase.SplitMoments(o.Holds)
	s := subject{r.Clip, o.Along, r.Measure, o.KeepRestFrame && m.doc.Clips[r.Clip].Framed}
	if s.along == "time" || s.along == "each" {
		s.along = ""
	}
	if m.ruler == nil || m.ruler.subject != s {
		m.ruler, err = m.newRuler(s)
	}
	return o, m.ruler, err
}

func (m *motionStudio) newRuler(s subject) (r *ruler, err error) {
	doc := m.doc
	r = &ruler{subject: s, id: rand.Text()}
	if r.Motion, err = analysis.Measure(doc, s.clip, s.measure); err != nil {
		return nil, err
	}
	source := &doc.Clips[s.clip]
	if source.Keys() == 0 {
		return nil, fmt.Errorf("%s has no keys", doc.ClipLabel(s.clip))
	}
	if s.measure == "surface" && r.Node < 0 { // it has no trail of its own
		if pose, err := analysis.Measure(doc, s.clip, "pose"); err == nil {
			r.Node = pose.Node
		}
	}
	if format.Named(doc.Format).Drawing {
		r.keys = &numbers{} // they are Taper's, made to follow the drawing
	} else if keys := ownKeys(source, len(r.Times), r.FPS); keys != nil {
		r.keys = &keys
	}
	if s.restFrame && len(r.Covered) > 2 {
		r.dropLeap()
	} else if restframe.Found(doc.Nodes, source) { // in the page's words, in place of the retime's
		r.Warnings.Add(warning.RestFrame, restFrameHint)
	}
	// At an even speed along the measure, output time is progress. Only the map is
	// wanted, so the frames are few.
	_, report, err := m.apply(s.clip, retime.Options{Along: s.along, FPS: 1})
	if err != nil {
		return nil, err
	}
	for _, w := range warning.Join(report.Warnings, report.WarningKinds) {
		if w.Kind == warning.Jump {
			r.skipped = w.Text
		} else if w.Kind != warning.RestFrame {
			r.Warnings = append(r.Warnings, w)
		}
	}
	progress, moments := report.TimeMap()
	r.moments, r.progress = moments, progress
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
	for k := 1; k < len(moments) && r.skipped != ""; k++ {
		if progress[k]-progress[k-1] <= 2*timebase.Slack*report.Duration && moments[k]-moments[k-1] > 1e-4*report.Duration {
			r.pauses = append(r.pauses, [2]float64{moments[k-1], moments[k]})
		}
	}
	return r, nil
}

// dropLeap leaves the leap from a rest frame out of the distances.
func (r *ruler) dropLeap() {
	leap := r.Covered[1]
	for k := range r.Covered[1:] {
		r.Covered[k+1] -= leap
	}
}

// warnings returns the clip's under a retime of it or its stand-in, whose frames show some moments.
func (r *ruler) warnings(report retime.Report, shown []float64) []string {
	all := r.Warnings.Texts()
	for _, w := range warning.Join(report.Warnings, report.WarningKinds) {
		if !slices.Contains(all, w.Text) && w.Kind != warning.RestFrame && (r.skipped == "" || w.Kind != warning.Jump) {
			all = append(all, w.Text)
		}
	}
	for k := 1; k < len(shown); k++ {
		from, to := min(shown[k-1], shown[k]), max(shown[k-1], shown[k])
		// The first pause whose middle half starts after this frame.
		i := sort.Search(len(r.pauses), func(i int) bool { return (3*r.pauses[i][0]+r.pauses[i][1])/4 > from })
		if i < len(r.pauses) && (r.pauses[i][0]+3*r.pauses[i][1])/4 < to {
			return append(all, r.skipped)
		}
	}
	return all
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

// paced returns how far what is paced has come by a moment of the source.
func (r *ruler) paced(moment float64) float64 { return lookUp(r.moments, r.progress, moment) }

// covered returns the charted distance by a moment of the source.
func (r *ruler) covered(moment float64) float64 { return lookUp(r.Times, r.Covered, moment) }

package studio

import (
	"reflect"
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/figure"
	"github.com/taper/taper/retime"
)

// A foundCycle is the trim that a search gave, which a drag need not repeat.
type foundCycle struct {
	search   retime.Options
	trim     string
	warnings []string
}

// trimToCycle puts the trim that gives the same in the place of a cycle, and returns the search's warnings.
func (m *motionStudio) trimToCycle(r *ruler, o *retime.Options) ([]string, error) {
	if o.Cycle == "" {
		return nil, nil
	}
	search := retime.Options{Trim: o.Trim, StartAtZero: o.StartAtZero, KeepRestFrame: o.KeepRestFrame, Cycle: o.Cycle, Root: o.Root, SourceUp: o.SourceUp}
	if !reflect.DeepEqual(search, r.cycle.search) {
		_, report, err := m.apply(r.clip, search)
		if err != nil || report.Cycle == nil {
			return nil, err
		}
		r.cycle = foundCycle{search: search, trim: secondsText(report.Cycle[0]) + ":" + secondsText(report.Cycle[1])}
		for _, w := range warning.Join(report.Warnings, report.WarningKinds) {
			if w.Kind != warning.RestFrame {
				r.cycle.warnings = append(r.cycle.warnings, w.Text)
			}
		}
	}
	o.Trim, o.Cycle = r.cycle.trim, ""
	return r.cycle.warnings, nil
}

func secondsText(t float64) string { return strconv.FormatFloat(t, 'f', -1, 64) }

// A seam is the farthest that a joint ends from where it began, as taper analyze measures it.
type seam struct {
	Gap  float64 `json:"gap"`
	Unit string  `json:"unit"`
	// Strides take each figure from one pass to the next, if any travels. Joints and Places
	// have the index of the stride for each of the scene's and the model's, or -1.
	Strides []stride `json:"strides"`
	Joints  []int    `json:"joints"`
	Places  []int    `json:"places"`
}

// A stride turns about the origin, and then shifts.
type stride struct {
	Turn  space.Quat `json:"turn"`
	Shift space.Vec  `json:"shift"`
}

func (m *motionStudio) seamOf(doc *anim.Document, clip int, fig figure.Figure, p *preview, o retime.Options) (*seam, error) {
	gait, err := analysis.GaitOf(doc, clip, p.Lead, o.Root, o.SourceUp)
	if err != nil {
		return nil, err
	}
	s := &seam{Gap: gait.Seam(), Unit: gait.Unit, Joints: []int{}, Places: []int{}}
	strides, carrier := gait.Strides(p.Duration - p.Lead)
	if strides == nil {
		return s, nil
	}
	for _, one := range strides {
		s.Strides = append(s.Strides, stride{space.AxisAngle(one.Up, one.Turn), one.Shift})
	}
	inherited := func(node int) int {
		for ; node >= 0; node = doc.Nodes[node].Parent {
			if i := carrier(node); i >= 0 {
				return i
			}
		}
		return -1
	}
	for _, node := range fig.Nodes() {
		s.Joints = append(s.Joints, inherited(node))
	}
	for _, node := range m.model().nodes {
		s.Places = append(s.Places, inherited(node))
	}
	return s, nil
}

package studio

import (
	"reflect"
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/base/warning"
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
}

func seamOf(doc *anim.Document, clip int, lead float64, o retime.Options) (*seam, error) {
	gait, err := analysis.GaitOf(doc, clip, lead, o.Root, o.SourceUp)
	if err != nil {
		return nil, err
	}
	return &seam{gait.Seam(), gait.Unit}, nil
}

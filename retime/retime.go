// Package retime changes the timing of the clips in a document.
//
// A retime is one monotone map from output time to source time, shared by all
// channels of a clip. Speed, profiles, eases, ramps and pins are ways to build
// that map, and one resampler turns any map into keys that stay within a
// tolerance of the source at every instant. The package knows no file format.
package retime

import (
	"fmt"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/motion/bound"
	"github.com/taper/taper/internal/motion/clips"
)

// Apply retimes the clips that the options select, and reports on each. If it
// fails, the document is as it was.
func Apply(doc *anim.Document, options Options) ([]Report, error) {
	p, err := newPlan(options)
	if err != nil {
		return nil, err
	}
	selected, err := clips.Select(doc, options.Clips...)
	if err != nil {
		return nil, err
	}
	return p.applyAll(doc, selected)
}

// ApplyClips is Apply for the clips with some indices, whatever options.Clips says.
func ApplyClips(doc *anim.Document, indices []int, options Options) ([]Report, error) {
	p, err := newPlan(options)
	if err != nil {
		return nil, err
	}
	for _, index := range indices {
		if index < 0 || index >= len(doc.Clips) {
			return nil, fmt.Errorf("no clip %d among %d", index, len(doc.Clips))
		}
	}
	return p.applyAll(doc, indices)
}

func (p *plan) applyAll(doc *anim.Document, selected []int) ([]Report, error) {
	apply := p.applyApart
	if p.Together && len(selected) > 1 {
		apply = p.applyTogether
	}
	retimed, reports, err := apply(doc, selected)
	if err != nil {
		return nil, err
	}
	doc.Clips = slices.Clone(doc.Clips)
	for n, i := range selected {
		doc.Clips[i] = retimed[n]
	}
	return reports, nil
}

func (p *plan) applyApart(doc *anim.Document, selected []int) (retimed []anim.Clip, reports []Report, err error) {
	retimed, reports = make([]anim.Clip, len(selected)), make([]Report, len(selected))
	err = bound.Each(len(selected), func(n int) (err error) {
		retimed[n], reports[n], err = p.apply(doc, selected[n])
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	if clips.Disjoint(doc, selected) {
		var maps clips.Maps
		for n := range reports {
			maps.Add(reports[n].TimeMap)
		}
		if r := &reports[0]; maps.OutOfStep() {
			r.Warnings, r.WarningKinds = append(r.Warnings, clips.Torn), append(r.WarningKinds, warning.Request)
		}
	}
	return retimed, reports, nil
}

// ApplyClip retimes the clip with an index, whatever options.Clips says.
func ApplyClip(doc *anim.Document, index int, options Options) (Report, error) {
	p, err := newPlan(options)
	if err != nil {
		return Report{}, err
	}
	if index < 0 || index >= len(doc.Clips) {
		return Report{}, fmt.Errorf("no clip %d among %d", index, len(doc.Clips))
	}
	clip, report, err := p.apply(doc, index)
	if err == nil {
		doc.Clips[index] = clip
	}
	return report, err
}

func (p *plan) apply(doc *anim.Document, index int) (anim.Clip, Report, error) {
	j := job{plan: p, doc: doc}
	clip, err := doc.Clips[index], doc.CheckClip(index)
	if err != nil {
		return clip, Report{}, err
	}
	if clip, err = j.run(clip); err != nil {
		return clip, Report{}, fmt.Errorf("%s: %w", doc.ClipLabel(index), err)
	}
	return clip, j.reportOn(index), nil
}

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
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/suggest"
	"github.com/taper/taper/internal/wildcard"
)

// Apply retimes the clips that the options select, and reports on each. If it
// fails, the document is as it was.
func Apply(doc *anim.Document, options Options) ([]Report, error) {
	p, err := newPlan(options)
	if err != nil {
		return nil, err
	}
	selected, err := Select(doc, options.Clips...)
	if err != nil {
		return nil, err
	}
	clips := slices.Clone(doc.Clips)
	reports := make([]Report, len(selected))
	for n, i := range selected {
		if clips[i], reports[n], err = p.apply(doc, i); err != nil {
			return nil, err
		}
	}
	doc.Clips = clips
	return reports, nil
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
	j.report.Clip = index
	return clip, j.report, nil
}

// Select returns, in order, the indices of the clips that any pattern names, or
// of all clips if there is no pattern. A pattern is a name, or else a glob with
// *, ? and [sets], or else an index from 0. One that names no clip is an error.
func Select(doc *anim.Document, patterns ...string) ([]int, error) {
	var selected []int
	if len(patterns) == 0 {
		for i := range doc.Clips {
			selected = append(selected, i)
		}
	}
	for _, pattern := range patterns {
		found := match(doc.Clips, pattern)
		if len(found) == 0 {
			return nil, noClip(doc.Clips, pattern)
		}
		selected = append(selected, found...)
	}
	slices.Sort(selected)
	return slices.Compact(selected), nil
}

func match(clips []anim.Clip, pattern string) (found []int) {
	for _, fits := range []func(i int) bool{
		func(i int) bool { return clips[i].Name == pattern },
		func(i int) bool { return wildcard.Match(pattern, clips[i].Name) },
		func(i int) bool { return strconv.Itoa(i) == pattern },
	} {
		for i := range clips {
			if fits(i) {
				found = append(found, i)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

func noClip(clips []anim.Clip, pattern string) error {
	names := make([]string, len(clips))
	for i := range clips {
		if names[i] = clips[i].Name; names[i] == "" {
			names[i] = strconv.Itoa(i)
		}
	}
	return fmt.Errorf("no clip %q; %s", pattern, suggest.Hint(pattern, names))
}

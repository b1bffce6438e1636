package analysis

import (
	"slices"
	"sort"

	"github.com/taper/taper/anim"
)

// A Fitted is a stretch between two moments, in seconds, with the profile that gives its
// speed back. An even stretch and a hold have none.
type Fitted struct {
	Start, End float64
	Profile    []float64
}

// Proposal is Timing for a part of the clip itself. It cuts at about so many key frames
// at most, and elsewhere only where one profile cannot follow the motion between two.
func Proposal(doc *anim.Document, clip int, along string, m *Motion, start, end float64, most int) (fitted []Fitted, err error) {
	p, err := paceOf(doc, clip, along, m)
	if err != nil {
		return nil, err
	}
	frame := func(t float64) int { return min(sort.SearchFloat64s(m.Times, t-0.5/m.FPS), len(m.Times)-1) }
	first, last := frame(start), frame(end)
	if first >= last {
		return nil, nil
	}
	var keys []int
	for _, s := range m.SpansUpTo(most * (len(m.Times) - 1) / (last - first)) {
		if !p.held[s.From] {
			keys = append(keys, s.From)
		}
	}
	loose := max(looseShare*(p.covered[last]-p.covered[first]), 1e-6)
	near := min(loose/2, closeLag*p.usual/m.Duration())
	for _, part := range p.refine(p.between(first, last, keys, near), near, loose, 0) {
		if p.stepped || slices.Max(append(part.profile, 0)) == 0 {
			part.profile = nil
		}
		fitted = append(fitted, Fitted{m.Times[part.from], m.Times[part.to], part.profile})
	}
	return fitted, nil
}

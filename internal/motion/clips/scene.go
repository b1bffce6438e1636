package clips

import (
	"math"
	"math/bits"
	"sort"

	"github.com/taper/taper/anim"
)

// Torn is the warning about clips that are Disjoint and OutOfStep.
const Torn = "the clips drive different nodes and get different time maps, so they fall out of step; if they are one scene, add --together"

// Disjoint reports whether there are several clips and no two drive the same
// thing, as when a scene is exported with a clip for each object.
func Disjoint(doc *anim.Document, selected []int) bool {
	type driven struct {
		node   int
		morphs bool // shape keys get a clip apart from their object's
		target string
	}
	owners := map[driven]int{}
	for _, i := range selected {
		for _, c := range doc.Clips[i].Channels {
			what := driven{node: c.Node, morphs: c.Property == anim.Weights}
			if c.Node < 0 {
				what.target = c.Target
			}
			if owner, ok := owners[what]; ok && owner != i && c.Target != anim.OwnKeys {
				return false
			}
			owners[what] = i
		}
	}
	return len(selected) > 1
}

// A timeMap is a clip's, as a polyline.
type timeMap struct{ output, source []float64 }

func (m timeMap) duration() float64 {
	if len(m.output) < 2 || m.source[0] == m.source[len(m.source)-1] {
		return 0 // one pose is in step with anything
	}
	return m.output[len(m.output)-1]
}

func (m timeMap) at(t float64) float64 {
	i := max(1, sort.SearchFloat64s(m.output, t))
	return m.source[i-1] + (m.source[i]-m.source[i-1])*(t-m.output[i-1])/(m.output[i]-m.output[i-1])
}

// Maps gathers what OutOfStep needs of the maps of a scene.
type Maps struct {
	list []timeMap
	torn bool
}

// Add asks for one more map, unless those so far are known to be out of step: it is slow to draw.
func (s *Maps) Add(draw func() (output, source []float64)) {
	if !s.torn {
		output, source := draw()
		s.list = append(s.list, timeMap{output, source})
		s.torn = bits.OnesCount(uint(len(s.list))) == 1 && s.OutOfStep()
	}
}

// OutOfStep reports whether any map, while it lasts, strays from the longest.
func (s *Maps) OutOfStep() bool {
	var longest timeMap
	for _, m := range s.list {
		if m.duration() > longest.duration() {
			longest = m
		}
	}
	const samples = 32
	for _, m := range s.list {
		for k := 0; k < samples && m.duration() > 0; k++ {
			t := (float64(k) + 1/math.Pi) / samples * m.duration() // off the frames, where a map may jump
			if math.Abs(m.at(t)-longest.at(t)) > 1e-4*max(longest.source[0], longest.source[len(longest.source)-1]) {
				return true
			}
		}
	}
	return false
}

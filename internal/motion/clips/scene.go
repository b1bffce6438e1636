package clips

import (
	"math"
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

// A Map is a clip's time map, as a polyline.
type Map struct{ Output, Source []float64 }

func (m Map) duration() float64 {
	if len(m.Output) < 2 || m.Source[0] == m.Source[len(m.Source)-1] {
		return 0 // one pose is in step with anything
	}
	return m.Output[len(m.Output)-1]
}

func (m Map) at(t float64) float64 {
	i := max(1, sort.SearchFloat64s(m.Output, t))
	return m.Source[i-1] + (m.Source[i]-m.Source[i-1])*(t-m.Output[i-1])/(m.Output[i]-m.Output[i-1])
}

// OutOfStep reports whether any map, while it lasts, strays from the longest.
func OutOfStep(maps []Map) bool {
	var longest Map
	for _, m := range maps {
		if m.duration() > longest.duration() {
			longest = m
		}
	}
	const samples = 32
	for _, m := range maps {
		for k := 0; k < samples && m.duration() > 0; k++ {
			t := (float64(k) + 1/math.Pi) / samples * m.duration() // off the frames, where a map may jump
			if math.Abs(m.at(t)-longest.at(t)) > 1e-4*max(longest.Source[0], longest.Source[len(longest.Source)-1]) {
				return true
			}
		}
	}
	return false
}

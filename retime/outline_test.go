package retime

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/motion/bake"
)

// crowd returns a scene of objects that each wander on key times of their own.
func crowd(objects int) *anim.Document {
	random, doc := rand.New(rand.NewPCG(3, 4)), &anim.Document{Clips: make([]anim.Clip, 1)}
	for node := range objects {
		c := travel(node, anim.Linear, nil)
		for at := random.Float64() / 4; at < 3; at += 0.1 + random.Float64()/2 {
			c.Times, c.Values = append(c.Times, at), append(c.Values, random.Float32(), random.Float32(), 0)
		}
		doc.Nodes, doc.Clips[0].Channels = append(doc.Nodes, anim.NewNode("", -1)), append(doc.Clips[0].Channels, c)
	}
	return doc
}

func TestAnOutlineIsAsNearTheMapAsItSays(t *testing.T) {
	_, report := retimed(t, crowd(40), Options{Along: "pose", Profile: []float64{0, 25, 1}})
	m, random := report.timing.m, rand.New(rand.NewPCG(5, 6))
	outlined := m.outlined()
	for range 200 {
		a := m.between(point{}, m.end(), random.Float64())
		b := m.between(a, m.end(), random.Float64()/4)
		tolerance := math.Pow(10, -3-3*random.Float64())
		if outlined.outlineFor(tolerance) == nil {
			t.Fatalf("no outline serves a tolerance of %g", tolerance)
		}
		line, bend := outlined.trace(nil, a, b, tolerance), outlined.bend(a, b)
		for i := 1; i < len(line); i++ {
			p := m.between(line[i-1], line[i], random.Float64())
			if off := offChord(line[i-1], line[i], p); off > tolerance {
				t.Fatalf("the outline for %g is off by %g at %v", tolerance, off, p)
			}
			if off := offChord(a, b, p); off > bend {
				t.Fatalf("the map bends by %g at %v, and its outline says at most %g", off, p, bend)
			}
		}
	}
}

func TestACrowdTracedByOutlinesKeepsTheTolerance(t *testing.T) {
	doc := crowd(40)
	sources := doc.Clips[0].Channels
	clip, report := retimed(t, doc, Options{Along: "pose", Profile: []float64{1, 25, 1}, Tolerance: 1e-3})
	m := report.timing.m
	if m.sharedBy(sources, bake.Groups(sources)).outlines == nil {
		t.Fatal("the crowd has no outlines")
	}
	for i := range sources {
		for at := 0.0; at < report.Duration; at += 0.003 {
			if e := difference(&sources[i], valueAt(&clip.Channels[i], at), valueAt(&sources[i], m.source(at))); e > 1e-3 {
				t.Fatalf("object %d is off by %g at %g s", i, e, at)
			}
		}
	}
}

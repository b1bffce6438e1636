package retime

import (
	"math"
	"slices"
	"sort"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
)

func scalar(kind anim.Interpolation, times []float64, values ...float32) anim.Channel {
	return anim.Channel{Node: -1, Property: anim.Other, Target: "value", Interpolation: kind, Width: 1, Times: times, Values: values}
}

func travel(node int, kind anim.Interpolation, times []float64, values ...float32) anim.Channel {
	return anim.Channel{Node: node, Property: anim.Translation, Interpolation: kind, Width: 3, Times: times, Values: values}
}

// spin turns a node about z through some angles, in degrees.
func spin(node int, times []float64, degrees ...float64) anim.Channel {
	c := anim.Channel{Node: node, Property: anim.Rotation, Interpolation: anim.Linear, Width: 4, Times: times, Values: make([]float32, 4*len(times))}
	for k, d := range degrees {
		space.AxisAngle(2, d*math.Pi/180).Store(c.Value(k))
	}
	return c
}

// clock is a channel whose value is the source time.
func clock(duration float64) anim.Channel {
	return scalar(anim.Linear, []float64{0, duration}, 0, float32(duration))
}

// document has a chain of three nodes, each one unit along x from its parent.
func document(channels ...anim.Channel) *anim.Document {
	nodes := []anim.Node{anim.NewNode("root", -1), anim.NewNode("arm", 0), anim.NewNode("hand", 1)}
	nodes[1].Translation[0], nodes[2].Translation[0] = 1, 1
	return &anim.Document{Nodes: nodes, Clips: []anim.Clip{{Name: "clip", FPS: 24, Channels: channels}}}
}

// retimed returns a retimed copy of a document's first clip.
func retimed(t testing.TB, doc *anim.Document, o Options) (*anim.Clip, Report) {
	t.Helper()
	out := *doc
	reports, err := Apply(&out, o)
	if err == nil {
		err = out.CheckClip(0)
	}
	if err != nil {
		t.Fatalf("%+v: %v", o, err)
	}
	return &out.Clips[0], reports[0]
}

func valueAt(c *anim.Channel, t float64) []float64 {
	value, cursor := make([]float64, c.Width), c.Cursor()
	cursor.At(t, value)
	return value
}

// mapped reads a report's time map.
func mapped(r Report) func(t float64) float64 {
	output, source := r.TimeMap()
	return func(t float64) float64 {
		i := min(max(sort.SearchFloat64s(output, t), 1), len(output)-1)
		return source[i-1] + (source[i]-source[i-1])*(t-output[i-1])/(output[i]-output[i-1])
	}
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.9g, want %.9g ± %g", what, got, want, tolerance)
	}
}

func sameKeys(t testing.TB, c anim.Channel, times []float64, values ...float32) {
	t.Helper()
	closeTimes := slices.EqualFunc(c.Times, times, func(a, b float64) bool { return math.Abs(a-b) <= 1e-6*times[len(times)-1] })
	if !closeTimes || !slices.Equal(c.Values, values) {
		t.Errorf("keys are %v: %v, want %v: %v", c.Times, c.Values, times, values)
	}
}

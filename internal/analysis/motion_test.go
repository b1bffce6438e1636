package analysis

import (
	"math"
	"testing"

	"github.com/taper/taper/anim"
)

// slide moves a node one unit along x at each of some keys, a gap apart.
func slide(node int, kind anim.Interpolation, keys int, gap float64) anim.Channel {
	c := anim.Channel{Node: node, Property: anim.Translation, Interpolation: kind, Width: 3}
	for k := range keys {
		c.Times, c.Values = append(c.Times, float64(k)*gap), append(c.Values, float32(k), 0, 0)
	}
	return c
}

func TestStepKeysAreMotionOrJumps(t *testing.T) {
	smooth := slide(0, anim.Linear, 2, 2)
	for name, c := range map[string]struct {
		channels []anim.Channel
		length   float64
	}{
		"jumps on frames, beside smooth motion":      {[]anim.Channel{smooth, slide(1, anim.Step, 5, 0.5)}, 1},
		"jumps between frames, beside smooth motion": {[]anim.Channel{smooth, slide(1, anim.Step, 5, 0.43)}, 1},
		"twos, beside smooth motion":                 {[]anim.Channel{smooth, slide(1, anim.Step, 25, 2.0/24)}, 25},
		"held poses alone":                           {[]anim.Channel{slide(1, anim.Step, 5, 0.5)}, 4},
	} {
		doc := &anim.Document{
			Nodes: []anim.Node{anim.NewNode("a", -1), anim.NewNode("b", -1)},
			Clips: []anim.Clip{{FPS: 24, Channels: c.channels}},
		}
		if m, err := Measure(doc, 0, "pose"); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if math.Abs(m.Length()-c.length) > 1e-6 {
			t.Errorf("%s: the length is %v, want %v", name, m.Length(), c.length)
		}
	}
}

func TestOriginsThatOnlyRoundingMovesAreStill(t *testing.T) {
	tip := anim.NewNode("tip", 0)
	tip.Translation = [3]float64{2e-6, 5, 0} // all but on the axis
	twist := anim.Channel{Property: anim.Rotation, Interpolation: anim.Linear, Width: 4, Times: []float64{0, 0.1}, Values: []float32{0, 0, 0, 1, 0, 1, 0, 0}}
	m, err := Measure(&anim.Document{Nodes: []anim.Node{anim.NewNode("root", -1), tip}, Clips: []anim.Clip{{FPS: 20, Channels: []anim.Channel{twist}}}}, 0, "")
	if err != nil {
		t.Fatal(err)
	} else if m.Unit != "rad" || math.Abs(m.Length()-math.Pi) > 1e-5 {
		t.Errorf("it covers %v %s, want half a turn", m.Length(), m.Unit)
	}
}

package retime

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

const strideLength = 1.03 // seconds, which is no whole number of frames

// keyed returns a channel with a key on each of some frames, at 24 a second.
func keyed(node int, property anim.Property, frames int, value func(t float64) []float64) anim.Channel {
	c := anim.Channel{Node: node, Property: property, Interpolation: anim.Linear, Width: len(value(0))}
	for k := range frames {
		c.Times = append(c.Times, float64(k)/24)
		for _, v := range value(float64(k) / 24) {
			c.Values = append(c.Values, float32(v))
		}
	}
	return c
}

// stroller goes at 2 units a second, turning at some rate, and swings two legs. Its hips are below a stage.
func stroller(frames int, turning float64) *anim.Document {
	nodes := []anim.Node{anim.NewNode("stage", -1), anim.NewNode("hips", 0), anim.NewNode("left", 1), anim.NewNode("left foot", 2), anim.NewNode("right", 1), anim.NewNode("right foot", 4)}
	nodes[2].Translation[0], nodes[4].Translation[0], nodes[3].Translation[1], nodes[5].Translation[1] = 0.1, -0.1, -1, -1
	about := func(node, axis int, angle func(float64) float64) anim.Channel {
		return keyed(node, anim.Rotation, frames, func(t float64) []float64 { q := space.AxisAngle(axis, angle(t)); return q[:] })
	}
	swing := func(t float64) float64 { return 0.5 * math.Sin(2*math.Pi*t/strideLength) }
	doc := document(
		keyed(1, anim.Translation, frames, func(t float64) []float64 {
			if turning == 0 {
				return []float64{0, math.Cos(swing(t)), 2 * t}
			}
			return []float64{2 * (1 - math.Cos(turning*t)) / turning, math.Cos(swing(t)), 2 * math.Sin(turning*t) / turning}
		}),
		about(1, 1, func(t float64) float64 { return turning * t }), about(2, 0, swing), about(4, 0, func(t float64) float64 { return -swing(t) }))
	doc.Nodes = nodes
	return doc
}

func placeAt(doc *anim.Document, clip *anim.Clip, node int, t float64) space.Vec {
	rig := skeleton.NewRig(doc.Nodes, clip)
	rig.Pose(t)
	return rig.Position(node)
}

func TestACycleIsOneStrideBetweenFrames(t *testing.T) {
	for _, turning := range []float64{0, 0.6} {
		doc := stroller(120, turning)
		for _, c := range doc.Clips[0].Channels[2:] {
			space.AxisAngle(2, 1.5).Store(c.Value(0)) // a reference pose
		}
		clip, r := retimed(t, doc, Options{Cycle: "auto"})
		if near(t, "the stride", clip.Duration(), strideLength, 0.004); r.Cycle[0] < 0.04 || len(r.Warnings) > 0 {
			t.Errorf("the cycle is %v, with warnings %q", r.Cycle, r.Warnings)
		}
		clip, _ = retimed(t, doc, Options{Cycle: "1.5s:2.5s"})
		near(t, "two strides", clip.Duration(), 2*strideLength, 0.004)
	}
}

func TestAMotionThatNeverComesBackIsKeptWhole(t *testing.T) {
	doc := document(spin(0, []float64{0, 0.4, 0.7, 0.85, 1}, 0, 60, 90, 88, 90))
	if clip, r := retimed(t, doc, Options{Cycle: "auto"}); clip.Duration() != 1 || !strings.Contains(fmt.Sprint(r.Warnings), "keeps it all") {
		t.Errorf("it keeps %v, with warnings %q", r.Cycle, r.Warnings)
	}
}

func TestLoopClosesEveryKindOfChannel(t *testing.T) {
	morph := keyed(0, anim.Weights, 25, func(t float64) []float64 { return []float64{0.2 + 0.5*t*t, 0.5 + 0.3*math.Sin(5*t)} })
	steps, curve := scalar(anim.Step, []float64{0, 0.5, 1}, 1, 2, 3), scalar(anim.Cubic, []float64{0, 1}, 0, 0, 3, -1, 1, 0)
	curve.Target = "curve"
	clip, _ := retimed(t, document(morph, steps, curve), Options{Loop: true})
	for i, step := range []float64{1.0 / 24, 0.1, 1e-4} {
		c := &clip.Channels[i]
		for k, first := range valueAt(c, 0) {
			near(t, "the last value", valueAt(c, 1)[k], first, 1e-6)
			if c.Interpolation != anim.Step {
				near(t, "the last velocity", (first-valueAt(c, 1-step)[k])/step, (valueAt(c, step)[k]-first)/step, 0.25)
			}
		}
	}
	sameKeys(t, clip.Channels[1], steps.Times, 1, 2, 1)
}

func TestALoopIsLeftAsItIs(t *testing.T) {
	doc := document(keyed(1, anim.Translation, 25, func(t float64) []float64 { return []float64{0, math.Cos(2 * math.Pi * t), 0} }))
	got, _ := retimed(t, doc, Options{Loop: true})
	if want, _ := retimed(t, doc, Options{}); !reflect.DeepEqual(got, want) {
		t.Error("--loop changes it")
	}
}

func TestAProfileUnderLoopIsClosed(t *testing.T) {
	_, r := retimed(t, document(clock(1)), Options{Loop: true, Profile: []float64{1, 4, 2}})
	at := mapped(r)
	const want = (2 + 4*1 + 4) / 6.0 / (7.0 / 3) // the spline at its first knot, over its mean
	near(t, "the first speed", at(0.004)/0.004, want, 0.01)
	near(t, "the last speed", (1-at(0.996))/0.004, want, 0.01)
}

func TestLoopGoesWithOtherTiming(t *testing.T) {
	for _, o := range []Options{
		{Ease: "ease-in-out"}, {Ease: "quad-in"}, {Profile: []float64{1, 3}}, {Holds: []string{"0.5s=0.3s"}, FPS: 30}, {Reverse: true}, {Together: true}, {On: 2}, {On: 3, Speed: 1.3}, {FPS: 25, Speed: 0.7},
	} {
		o.Loop, o.RootMotion = true, "remove"
		doc := stroller(24, 0)
		clip, r := retimed(t, doc, o)
		for node := range doc.Nodes {
			near(t, fmt.Sprintf("%+v: the gap", o), placeAt(doc, clip, node, 0).Sub(placeAt(doc, clip, node, clip.Duration())).Len(), 0, 1e-5)
		}
		if frames := clip.Duration() * r.FPS / float64(max(o.On, 1)); math.Abs(frames-math.Round(frames)) > 1e-4 {
			t.Errorf("%+v: it lasts %v poses", o, frames)
		}
	}
}

func TestRepeatGoesOnRoundACurve(t *testing.T) {
	doc := stroller(150, 0.6)
	o := Options{Trim: fmt.Sprint(":", strideLength), Loop: true, Repeat: 5}
	clip, r := retimed(t, doc, o)
	for time := 0.0; time < 5*strideLength; time += 0.07 {
		near(t, "a foot's error", placeAt(doc, clip, 3, time).Sub(placeAt(doc, &doc.Clips[0], 3, time)).Len(), 0, 0.01)
		near(t, "the source time", mapped(r)(time), math.Mod(time, strideLength), 1e-5)
	}
	o.Duration = "2s"
	clip, _ = retimed(t, doc, o)
	near(t, "the duration", clip.Duration(), 2, 1e-6)
}

func TestRootMotionIsRemovedUnderAnyParent(t *testing.T) {
	for up, turn := range map[string]space.Quat{"y": space.AxisAngle(1, 1).Mul(space.AxisAngle(0, 0.2)), "z": space.AxisAngle(2, 1).Mul(space.AxisAngle(0, 1.4))} {
		doc, axis := stroller(25, 0), strings.Index("xyz", up)
		for i := range doc.Nodes[0].Scale {
			doc.Nodes[0].Scale[i] *= 3
		}
		doc.Nodes[0].Scale[2] = 2
		doc.Nodes[0].Rotation = turn
		source := &doc.Clips[0]
		way := placeAt(doc, source, 1, 1).Sub(placeAt(doc, source, 1, 0))
		way[axis] = 0
		clip, _ := retimed(t, doc, Options{RootMotion: "remove", SourceUp: up})
		for _, time := range []float64{0, 0.3, 0.75, 1} {
			near(t, up+" up: a foot's error", placeAt(doc, source, 3, time).Sub(way.Scale(time)).Sub(placeAt(doc, clip, 3, time)).Len(), 0, 1e-5)
		}
		clip, _ = retimed(t, doc, Options{GroundSpeed: 2, SourceUp: up})
		near(t, up+" up: the duration", clip.Duration(), way.Len()/2, 1e-4)
	}
}

// withLooseFoot adds a foot that is keyed beside the hips, and goes at some speed.
func withLooseFoot(doc *anim.Document, speed float64) (foot int) {
	foot, doc.Nodes = len(doc.Nodes), append(doc.Nodes, anim.NewNode("loose foot", 0))
	doc.Clips[0].Channels = slices.Insert(doc.Clips[0].Channels, 0, keyed(foot, anim.Translation, 25, func(t float64) []float64 {
		return []float64{0.2, 0, speed*t + 0.4*math.Sin(2*math.Pi*t)}
	}))
	return foot
}

func TestALooseFootGoesWithTheRootAndIsNone(t *testing.T) {
	doc := stroller(25, 0)
	foot := withLooseFoot(doc, 2)
	clip, _ := retimed(t, doc, Options{Loop: true, RootMotion: "remove"})
	near(t, "the foot, on the spot", placeAt(doc, clip, foot, 0.25)[2], 0.4, 1e-3)
	clip, _ = retimed(t, doc, Options{Loop: true, Repeat: 3})
	near(t, "the foot, in the third pass", placeAt(doc, clip, foot, 2.25)[2], 4.9, 1e-3)

	doc = stroller(25, 0)
	doc.Clips[0].Channels = doc.Clips[0].Channels[1:]
	withLooseFoot(doc, 0)
	if _, r := retimed(t, doc, Options{RootMotion: "remove"}); !strings.Contains(fmt.Sprint(r.Warnings), "no node travels") {
		t.Errorf("the warnings are %q", r.Warnings)
	}
}

func TestGroundSpeedNeedsMotionOverTheGround(t *testing.T) {
	hop := travel(0, anim.Linear, []float64{0, 0.5, 1}, 0, 0, 0, 0, 1, 0, 0, 0, 0)
	for _, c := range []anim.Channel{clock(1), hop, spin(1, []float64{0, 0.5, 1}, 0, 80, 0)} {
		if _, err := Apply(document(c), Options{GroundSpeed: 1}); err == nil || !strings.Contains(err.Error(), "no speed over the ground") {
			t.Errorf("%v: the error is %v", c.Property, err)
		}
	}
}

func BenchmarkCycle(b *testing.B) {
	for _, frames := range []int{4511, 45110} {
		doc := stroller(frames, 0.1)
		for len(doc.Nodes) < 31 { // as many joints as a capture has
			limb := doc.Clips[0].Channels[2+len(doc.Nodes)%2]
			limb.Node = len(doc.Nodes)
			doc.Nodes, doc.Clips[0].Channels = append(doc.Nodes, anim.NewNode("", limb.Node-2)), append(doc.Clips[0].Channels, limb)
			doc.Nodes[limb.Node].Translation[1] = 0.1
		}
		b.Run(fmt.Sprint(frames), func(b *testing.B) {
			for b.Loop() {
				retimed(b, doc, Options{Cycle: "auto"})
			}
		})
	}
}

package retime

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/cycle"
)

// pair has two strollers some way apart. The second turns, and its nodes are 6 on from the first's.
func pair(frames int, apart, turning float64) *anim.Document {
	doc, second := stroller(frames, 0), stroller(frames, turning)
	second.Nodes[0].Translation[0] = apart
	for _, n := range second.Nodes {
		if n.Name += " 2"; n.Parent >= 0 {
			n.Parent += 6
		}
		doc.Nodes = append(doc.Nodes, n)
	}
	for _, c := range second.Clips[0].Channels {
		c.Node += 6
		doc.Clips[0].Channels = append(doc.Clips[0].Channels, c)
	}
	return doc
}

func TestEachFigureKeepsItsOwnTravel(t *testing.T) {
	for _, c := range []struct{ apart, turning float64 }{{2, 0.3}, {2, -1.2}, {100, 0.6}} {
		doc, trim := pair(100, c.apart, c.turning), fmt.Sprint(":", strideLength)
		label := func(what string) string { return fmt.Sprint(c, ": ", what) }
		clip, _ := retimed(t, doc, Options{Trim: trim})
		g := cycle.NewGait(doc.Nodes, clip.Channels, clip.Duration(), 24, -1, 1)
		near(t, label("the seam"), g.Seam(), 0, 0.01)
		near(t, label("the ground speed"), g.GroundSpeed(), 2, 0.01)
		clip, _ = retimed(t, doc, Options{Cycle: "auto"})
		near(t, label("the stride"), clip.Duration(), strideLength, 0.004)

		clip, _ = retimed(t, doc, Options{Trim: trim, Loop: true, Repeat: 3})
		spot, _ := retimed(t, doc, Options{Trim: trim, Loop: true, RootMotion: "remove"})
		for _, hips := range []int{1, 7} {
			near(t, label("a foot's error in the third pass"), placeAt(doc, clip, hips+2, 2.8).Sub(placeAt(doc, &doc.Clips[0], hips+2, 2.8)).Len(), 0, 0.02)
			near(t, label("the way on the spot"), placeAt(doc, spot, hips, 0).Sub(placeAt(doc, spot, hips, strideLength)).Len(), 0, 1e-4)
		}
		one, _ := retimed(t, doc, Options{Trim: trim, Loop: true, RootMotion: "remove", Root: "hips 2"})
		near(t, label("the way of the figure not named"), placeAt(doc, one, 1, strideLength)[2], 2*strideLength, 1e-3)
	}
}

func TestSittingDownIsNoWayOverTheGround(t *testing.T) {
	doc := stroller(13, 0)
	bend := func(t float64) []float64 { q := space.AxisAngle(0, -2*t); return q[:] }
	doc.Clips[0].Channels = []anim.Channel{
		keyed(1, anim.Translation, 13, func(t float64) []float64 { return []float64{0, math.Cos(2 * t), -math.Sin(2*t) / 2} }),
		keyed(2, anim.Rotation, 13, bend), keyed(4, anim.Rotation, 13, bend),
	}
	if _, err := Apply(doc, Options{GroundSpeed: 1}); err == nil || !strings.Contains(err.Error(), "no speed over the ground") {
		t.Errorf("the error is %v", err)
	}
}

func TestAStrideUpStairsHasAGroundSpeed(t *testing.T) {
	doc := stroller(26, 0)
	doc.Clips[0].Channels[0] = keyed(1, anim.Translation, 26, func(t float64) []float64 { return []float64{0, 1 + 0.3*t, 0.4 * t} })
	clip, _ := retimed(t, doc, Options{Trim: fmt.Sprint(":", strideLength), GroundSpeed: 0.8})
	near(t, "the duration", clip.Duration(), strideLength/2, 1e-3)
}

func TestClipsOfOneFigureAreNoSceneToMeasure(t *testing.T) {
	for _, o := range []Options{{Together: true, Cycle: "auto"}, {Together: true, GroundSpeed: 1}} {
		doc := stroller(50, 0)
		doc.Clips = append(doc.Clips, stroller(30, 0.5).Clips...)
		if _, err := Apply(doc, o); err == nil || !strings.Contains(err.Error(), "leave out --together") {
			t.Errorf("%+v: the error is %v", o, err)
		}
	}
}

package retime

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
)

// stairs is a spline with no slopes.
func stairs(times []float64, heights ...float32) anim.Channel {
	c := travel(0, anim.Cubic, times)
	for _, h := range heights {
		c.Values = append(c.Values, 0, 0, 0, h, 0, 0, 0, 0, 0)
	}
	return c
}

func TestReduceKeepsJumpsSharp(t *testing.T) {
	// The 2 shows only at 1 s, as where a step that holds meets one that leads.
	doc := document(stairs([]float64{0, 1 - 4e-9, 1, 1 + 1e-6, 2, 2 + 4e-9, 3, 4}, 1, 1, 2, 3, 3, 5, 5, 0))
	doc.Clips[0].Precise = true
	for _, o := range []Options{{Reduce: true}, {Reduce: true, MaxError: "0.001"}} {
		clip, _ := retimed(t, doc, o)
		for at, want := range map[float64]float64{0.5: 1, 1: 2, 1.5: 3, 2: 3, 2 + 1e-7: 5} {
			near(t, fmt.Sprintf("under %q, the value at %v", o.MaxError, at), valueAt(&clip.Channels[0], at)[0], want, 1e-3)
		}
	}
}

func TestReduceLeavesStepsThatAnImporterMade(t *testing.T) {
	own := scalar(anim.Step, []float64{0, 2, 4}, 0, 0, 0)
	own.Target = anim.OwnKeys
	count := scalar(anim.Step, []float64{0, 0.5, 1, 1.5, 2, 4}, 0, 1, 2, 3, 3, 3)
	clip, _ := retimed(t, document(own, count), Options{Reduce: true})
	sameKeys(t, clip.Channels[1], count.Times, count.Values...) // or the exporter could not know its three keys in them
}

func TestBoundAddsNoKeyAtTheEnd(t *testing.T) {
	const end = 0.825 // float32 rounds it down
	clip, _ := retimed(t, document(travel(0, anim.Linear, []float64{0, end}, 0, 0, 0, 1, 0, 0)), Options{MaxError: "0.001"})
	sameKeys(t, clip.Channels[0], []float64{0, end}, 0, 0, 0, 1, 0, 0)
}

func TestBoundAllowsAJumpAtTheStart(t *testing.T) {
	// Only the hand turns in the first second, which therefore passes in no time.
	doc := document(travel(0, anim.Linear, []float64{1, 6}, 0, 0, 0, 5, 0, 0), spin(2, []float64{0, 1}, 0, 90))
	clip, _ := retimed(t, doc, Options{Along: "pose", MaxError: "0.001"})
	near(t, "the way at 3 s", valueAt(&clip.Channels[0], 3)[0], 2.5, 1e-3)
}

func TestRefusalNamesABoundForEveryClip(t *testing.T) {
	for _, together := range []bool{false, true} {
		doc := document(travel(0, anim.Linear, []float64{0, 1}, 0, 0, 0, 1, 0, 0))
		doc.Clips = append(slices.Clip(doc.Clips), anim.Clip{Name: "far", Channels: []anim.Channel{travel(0, anim.Linear, []float64{0, 1}, 0, 0, 0, 1000, 0, 0)}})
		_, err := Apply(doc, Options{MaxError: "1e-9", Together: together})
		_, rest, _ := strings.Cut(fmt.Sprint(err), "the least is about ")
		least, _, _ := strings.Cut(rest, " ")
		if _, again := Apply(doc, Options{MaxError: least, Together: together}); least == "" || again != nil {
			t.Errorf("after %v: %v", err, again)
		}
	}
}

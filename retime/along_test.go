package retime

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
)

func TestAlongPassesPausesAndWarnsOfJumps(t *testing.T) {
	doc := document(travel(0, anim.Linear, []float64{0, 1, 3, 4}, 0, 0, 0, 1, 0, 0, 1, 0, 0, 4, 0, 0), clock(4))
	clip, report := retimed(t, doc, Options{Along: "node:hand"})
	for _, at := range []float64{0.5, 0.99, 1.01, 3} {
		near(t, fmt.Sprint("x at ", at), valueAt(&clip.Channels[0], at)[0], at, 1e-5)
	}
	near(t, "clock before the pause", valueAt(&clip.Channels[1], 1-1e-5)[0], 1, 1e-3)
	near(t, "clock after the pause", valueAt(&clip.Channels[1], 1+1e-5)[0], 3, 1e-3)
	if len(report.Warnings) != 1 || !strings.HasSuffix(report.Warnings[0], "jumps: value") {
		t.Errorf("warnings: %q", report.Warnings)
	}
}

func TestAlongThroughDeadStops(t *testing.T) {
	// Out to 10 and back to 5, stopping dead at each key.
	doc := document(travel(0, anim.Linear, []float64{0, 1, 2}, 0, 0, 0, 10, 0, 0, 5, 0, 0))
	clip, _ := retimed(t, doc, Options{Interp: "smoothstep", Along: "pose", Duration: "15s"})
	for at := 0.0; at <= 15; at += 0.01 {
		near(t, fmt.Sprint("x at ", at), valueAt(&clip.Channels[0], at)[0], 10-math.Abs(at-10), 1e-3)
	}
	if clip.Keys() > 6 {
		t.Errorf("%d keys for two straight lines", clip.Keys())
	}
}

func TestAlongMeasuresInTheWorld(t *testing.T) {
	// The root travels π in one second; in the next it turns by 90°, which takes
	// the hand, 2 units out and scaled by 3, a distance of 3π.
	doc := document(travel(0, anim.Linear, []float64{0, 1}, 0, 0, 0, 0, 0, math.Pi), spin(0, []float64{1, 2}, 0, 90))
	doc.Nodes[0].Scale = [3]float64{3, 3, 3}
	for along, want := range map[string]float64{"node:hand": 0.25, "node:arm": 0.4, "pose": 0.4, "time": 0.5} {
		clip, _ := retimed(t, doc, Options{Along: along})
		near(t, along+": the travel's share of the time", clip.Channels[0].Times[1]/2, want, 1e-6)
	}
}

func TestAlongFallsBack(t *testing.T) {
	turn := spin(2, []float64{0, 1, 2}, 0, 30, 120) // the last joint, so no origin moves
	clip, report := retimed(t, document(turn, clock(2)), Options{Along: "pose"})
	near(t, "the time of 30° of 120°", clip.Channels[0].Times[1], 0.5, 1e-6)
	if len(report.Warnings) > 0 {
		t.Errorf("warnings: %q", report.Warnings)
	}
	clip, report = retimed(t, document(turn), Options{Along: "node:hand"})
	if clip.Channels[0].Times[1] != 1 || len(report.Warnings) != 1 {
		t.Errorf("a still node gave the times %v and the warnings %q", clip.Channels[0].Times, report.Warnings)
	}
}

func TestAlongEachAndStepJumps(t *testing.T) {
	times := []float64{0, 1, 2}
	doc := document(scalar(anim.Linear, times, 0, 1, 4), spin(0, times, 0, 90, 120), scalar(anim.Step, times, 0, 100, 101))
	clip, _ := retimed(t, doc, Options{Along: "each"})
	for i, want := range []float64{0.5, 1.5, 1} {
		near(t, fmt.Sprint("middle key of channel ", i), clip.Channels[i].Times[1], want, 1e-6)
	}
}

func TestControlNodesAreNotMotion(t *testing.T) {
	doc := document(travel(0, anim.Linear, []float64{0, 1, 2}, 0, 0, 0, 1, 0, 0, 2, 0, 0), travel(2, anim.Linear, []float64{0, 1}, 0, 0, 0, 50, 0, 0))
	doc.Nodes[2].Control = true
	clip, _ := retimed(t, doc, Options{Along: "pose"})
	near(t, "middle key", clip.Channels[0].Times[1], 1, 1e-6)
}

func TestASlightSwingKeepsItsPace(t *testing.T) {
	// The whole swing is 35 times the tolerance, which alone would allow a lag of 3%.
	for _, along := range []string{"node:hand", "pose", "each"} {
		clip, _ := retimed(t, document(spin(0, []float64{0, 1}, 0, 2)), Options{Along: along, Ease: "quad-in"})
		for at := 0.0; at <= 1; at += 0.003 {
			turned := 2 * math.Asin(valueAt(&clip.Channels[0], at)[2]) * 180 / math.Pi
			near(t, fmt.Sprintf("%s: share covered at %v", along, at), turned/2, at*at, 0.002)
		}
	}
}

func TestJointsStayInStepUnderAMeasure(t *testing.T) {
	// The arm undoes the root's turn, so the hand keeps its heading at every instant.
	doc := document(spin(0, []float64{0, 1}, 0, 90), spin(1, []float64{0, 1}, 0, -90), travel(0, anim.Linear, []float64{0, 1}, 0, 0, 0, 0, 0, 0.9))
	clip, _ := retimed(t, doc, Options{Along: "pose", Profile: []float64{1, 25, 1}})
	for at := 0.0; at <= 1; at += 0.003 {
		turned := 2 * math.Asin(valueAt(&clip.Channels[0], at)[2]) / (math.Pi / 2)
		near(t, fmt.Sprint("travel against turn at ", at), valueAt(&clip.Channels[2], at)[2]/0.9, turned, 1e-6)
	}
}

package acceptance

import (
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

type analysedClip struct {
	Name                  string
	Length, Duration, FPS float64
	Spans                 []analysedSpan
}

type analysedSpan struct {
	Start, End, Acceleration, Distance float64
	Label                              string
	StartFrame                         int `json:"start_frame"`
	EndFrame                           int `json:"end_frame"`
	Hold                               bool
}

func analyse(t *testing.T, path string, flags ...string) []analysedClip {
	t.Helper()
	watchProduct()
	var found struct{ Clips []analysedClip }
	out, err := exec.Command(binary, append([]string{"analyze", path, "--json"}, flags...)...).Output()
	if err == nil {
		err = json.Unmarshal(out, &found)
	}
	if err != nil {
		t.Fatalf("taper analyze %s: %v", path, err)
	}
	return found.Clips
}

func TestSpansCoverEachClipAndItsPath(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		for i, got := range analyse(t, source.path) {
			at, c := 0.0, source.clips[i]
			for _, s := range got.Spans {
				if s.Start != at || s.End <= at {
					t.Fatalf("clip %d: a span from %v to %v follows one that ends at %v", i, s.Start, s.End, at)
				}
				at = s.End
			}
			if math.Abs(at-c.duration()) > 1e-5*at || got.FPS >= 100 && float64(len(got.Spans)) > 1+8*at { // a dance of four beats a second has eight
				t.Errorf("clip %d: %d spans end at %v of %v s", i, len(got.Spans), at, c.duration())
			}
			if source.bvh != nil && at > 0 {
				if want := worldOdometer(source.nodes, c, "", c.keyTimes()).total(); math.Abs(got.Length-want) > 1e-3*want {
					t.Errorf("the length is %v, want %v", got.Length, want)
				}
			}
		}
	})
}

func TestTimingPutOnAnotherClipIsFoundAgain(t *testing.T) {
	t.Parallel()
	// A point that speeds up threefold, cruises, holds, and slows down.
	var rows []string
	x := 0.0
	for _, leg := range [][3]float64{{1, 0, 0}, {16, 1, 3}, {12, 3, 3}, {6, 0, 0}, {14, 4, 1}} {
		for k := 0.5; k < leg[0]; k++ {
			x += lerp(leg[1], leg[2], k/leg[0])
			rows = append(rows, fmt.Sprint(x))
		}
	}
	dir := t.TempDir()
	source, recipe := filepath.Join(dir, "point.bvh"), filepath.Join(dir, "timing.json")
	writeFile(t, source, fmt.Appendf(nil, "HIERARCHY\nROOT p\n{\nOFFSET 0 0 0\nCHANNELS 1 Xposition\n}\nMOTION\nFrames: 49\nFrame Time: 0.0416667\n%s\n", strings.Join(rows, "\n")))
	want := analyse(t, source, "--recipe-out", recipe)[0]
	var labels []string
	for _, s := range want.Spans {
		labels = append(labels, fmt.Sprintf("%s to %.0f", s.Label, 24*s.End))
	}
	if !slices.Equal(labels, []string{"accelerate to 16", "even to 28", "even to 34", "decelerate to 48"}) {
		t.Fatalf("the source has the spans %q", labels)
	}
	for _, name := range []string{"walk.bvh", "walk.glb", "path.svg"} {
		output := filepath.Join(dir, name)
		retime(t, fixture(name), output, "--recipe", recipe, "--clip", "0", "--duration", "3s")
		got := analyse(t, output)[0]
		if len(got.Spans) != len(want.Spans) {
			t.Fatalf("%s has the spans %+v", name, got.Spans)
		}
		for i, s := range got.Spans {
			w := want.Spans[i]
			if s.Label != w.Label || math.Abs(s.End-1.5*w.End) > 2.01/got.FPS || math.Abs(s.Acceleration-w.Acceleration) > 0.06 || math.Abs(s.Distance/got.Length-w.Distance/want.Length) > 0.04 {
				t.Errorf("%s, span %d: %+v, want %+v", name, i, s, w)
			}
		}
	}
}

package acceptance

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

type analysedClip struct {
	Name, Unit            string
	Length, Duration, FPS float64
	GroundSpeed           float64 `json:"ground_speed"`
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
			if math.Abs(at-c.duration()) > 1e-5*at {
				t.Errorf("clip %d: the spans end at %v of %v s", i, at, c.duration())
			}
			if count := len(got.Spans); got.FPS >= 100 && float64(count) > 1+6*at {
				p := newPace(got.FPS, playerOf(t, source.path)(i, &got))
				if needed := p.slopes(); count > 1+needed {
					t.Errorf("clip %d: %d spans in %v s, where its speed has %d rises and falls", i, count, at, needed)
				}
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

// slopes counts the sides of the hills: the rises and falls of the steady speed by a tenth of the top, by turns.
func (p pace) slopes() (count int) {
	steady := p.steady()
	low, high, way := steady[0], steady[0], 0
	for _, speed := range steady {
		low, high = min(low, speed), max(high, speed)
		if way <= 0 && speed-low > p.top/10 {
			count, way, low, high = count+1, 1, speed, speed
		} else if way >= 0 && high-speed > p.top/10 {
			count, way, low, high = count+1, -1, speed, speed
		}
	}
	return count
}

func TestABounceHasKeysAtItsLandingsAndApexes(t *testing.T) {
	t.Parallel()
	// The last hop, of 0.2 s, changes its speed too little to be parted.
	want := []float64{0.5, 0.9, 1.3, 1.625, 1.95, 2.2, 2.45, 2.625, 2.8}
	for _, fps := range []float64{60, 120} {
		got := analyse(t, fixture("bounce.gltf"), "--along", "node:Ball", "--source-fps", fmt.Sprint(fps))[0].keyFrames()
		if !slices.EqualFunc(got, want, func(key int, time float64) bool { return math.Abs(float64(key)-time*fps) < 0.51 }) {
			t.Errorf("at %v fps the key frames are %v, want them at %v s", fps, got, want)
		}
	}
}

func TestATwistIsMeasuredByItsAngles(t *testing.T) {
	t.Parallel()
	corpus(t)
	source := filepath.Join(os.Getenv("TAPER_CORPUS"), "fbx/blender279_three_takes_7400_binary.fbx")
	if got := analyse(t, source, "--clip", "*Spin")[0]; got.Unit != "rad" || got.Length < 1 {
		t.Errorf("it covers %v %s", got.Length, got.Unit)
	}
	// The first take is still, so the recipe is the second's.
	recipe := filepath.Join(t.TempDir(), "timing.json")
	if analyse(t, source, "--recipe-out", recipe); !strings.Contains(string(must(os.ReadFile(recipe))), "Spin") {
		t.Error("the recipe is not of the first take that moves")
	}
}

package studio

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/run/settings"
	"github.com/taper/taper/retime"
)

func fixture(name string) string { return filepath.Join("..", "..", "testdata", name) }

func opened(tb testing.TB, input string) *Server {
	tb.Helper()
	dir := tb.TempDir()
	s, err := Open(Config{Input: input, Output: filepath.Join(dir, "out"+filepath.Ext(input)), Settings: &settings.Stack{}})
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func ask[Answer any](tb testing.TB, s *Server, name, request string) (answer Answer) {
	tb.Helper()
	body, err := s.answer(s.routes[name], []byte(request))
	if err == nil {
		err = json.Unmarshal(body, &answer)
	}
	if err != nil {
		tb.Fatalf("%s %s: %v", name, request, err)
	}
	return answer
}

type previewed struct {
	Duration, FPS   float64
	Source, Covered []float64
	Warnings        []string
	Curves          [][]float64
	Pins            []mark
}

func TestPreviewShowsTheMomentsOfTheRealRetime(t *testing.T) {
	for _, members := range []string{
		`"profile":[1,25,1],"along":"pose"`, `"accel":[0.3,-0.3],"pin":["1s=20f"],"trim":"10f:","reverse":true,"along":"pose"`,
		`"ramp":["1s=2","2s=0.5"],"fps":24`, `"ease":"sine-in","pin":["keys"],"duration":"2s"`,
	} {
		for _, name := range []string{"walk.bvh", "bounce.gltf", "motion.svg"} {
			if name == "motion.svg" && members[1] == 'a' {
				continue // it has no frames to count
			}
			got := ask[previewed](t, opened(t, fixture(name)), "preview", `{"state":{"clips":[{`+members+`}]}}`)
			doc, err := importers.Open(fixture(name), importers.Options{})
			recipe, _ := settings.ParseRecipe([]byte(`{"version":1,` + members + `}`))
			if err != nil {
				t.Fatal(err)
			}
			reports, err := retime.Apply(doc, (&settings.Stack{Recipe: recipe}).ForFile(name).Retime)
			if err != nil {
				t.Fatal(err)
			}
			output, source := reports[0].TimeMap()
			for k, shown := range got.Source {
				if want := lookUp(output, source, min(float64(k)/got.FPS, got.Duration)); math.Abs(shown-want) > 0.002 {
					t.Fatalf("%s, %s: frame %d shows %v, want %v", name, members, k, shown, want)
				}
			}
		}
	}
}

func TestCurvesAreInUnitsOfTheSourcesSpeed(t *testing.T) {
	// Each wants the speeds at the start and the end of the first span, and at the end of the last.
	for members, want := range map[string][3]float64{
		`"speed":2`:                   {2, 2, 2},
		`"profile":[1,3],"speed":0.5`: {0.25, 0.75, 0.75},
		`"profile":[1,3],"speed":0.5,"hold":["1s=2s"],"along":"pose"`: {0.25, 0.75, 0.75},
		`"profile":[1,3,1],"loop":true`:                               {5.0 / 6, 5.0 / 6, 5.0 / 6},
		`"spans":[{},{}],"pin":["2s=4s"],"duration":"6s"`:             {0.5, 0.5, 1},
		`"pin":["2s=4s"],"duration":"6s"`:                             {21.0 / 52, 9.0 / 13, 15.0 / 13}, // Fritsch and Butland's
	} {
		curves := ask[previewed](t, opened(t, fixture("walk.bvh")), "preview", `{"state":{"clips":[{`+members+`}]}}`).Curves
		first, last := curves[0], curves[len(curves)-1]
		for i, got := range []float64{first[0], first[len(first)-1], last[len(last)-1]} {
			if math.Abs(got-want[i]) > 0.005 {
				t.Errorf("%s: speed %d is %v, want %v", members, i, got, want[i])
			}
		}
	}
}

func TestPinsPartTheSpansHoweverTheyAreWritten(t *testing.T) {
	// The clip lasts 3 s.
	for members, want := range map[string][]mark{
		`"pin":["0=0","2s=2.5s","1s=50%","1000ms=1.5"]`:                      {{Source: 1, Output: 1.5}, {Source: 2, Output: 2.5}},
		`"pin":["1.5s"],"trim":"1s:","reverse":true,"speed":2,"ease":"ease"`: {{Source: 1.5, Output: 0.75}},
		`"pin":["2s"],"hold":["1s=0.5s","2s=1s"]`:                            {{Source: 2, Output: 2.5}},
		`"pin":["1s"],"ramp":["1s=0.5","2s=2"]`:                              {{Source: 1, Output: 2}},
		`"pin":["2s"],"ramp":["1s=0.5","2s=2"],"reverse":true`:               {{Source: 2, Output: 0.5}},
		`"spans":[{"time":1,"distance":2},{"time":2,"distance":1}]`:          {{Source: 2, Output: 1}},
	} {
		got := ask[previewed](t, opened(t, fixture("bounce.gltf")), "preview", `{"state":{"clips":[{`+members+`}]}}`).Pins
		if !slices.EqualFunc(got, want, func(a, b mark) bool { return math.Hypot(a.Source-b.Source, a.Output-b.Output) < 1e-5 }) {
			t.Errorf("%s: the pins are %v, want %v", members, got, want)
		}
	}
}

func TestAClipIsNotPreviewedWithAnothersSettings(t *testing.T) {
	s := opened(t, fixture("walk.glb"))
	own := ask[previewed](t, s, "preview", `{"clip":1,"state":{"clips":[{},{}]}}`).Duration
	if got := ask[previewed](t, s, "preview", `{"clip":1,"state":{"clips":[{"speed":2},{}]}}`).Duration; got != own {
		t.Errorf("it lasts %v, want %v", got, own)
	}
}

func TestAPauseIsWarnedOfOnlyWhereItIsSkipped(t *testing.T) {
	// The root rests from frame 2 to frame 4, and turns all the while.
	input := writeBVH(t, "0 0\n1 10\n2 20\n2 30\n2 40\n3 50\n4 60\n")
	for members, want := range map[string]string{`"along":"pose"`: `jumps: rotation of "a"; Along set to surface also counts turns on the spot and morphs.`, `"along":"pose","pin":["2f","4f"]`: ""} {
		got := strings.Join(ask[previewed](t, opened(t, input), "preview", `{"state":{"clips":[{`+members+`}]}}`).Warnings, "")
		if !strings.HasSuffix(got, want) || want == "" && got != "" {
			t.Errorf("%s: the warning is %q, want %q", members, got, want)
		}
	}
}

func TestARestFrameCoversNoDistance(t *testing.T) {
	rows := "500 0\n"
	for k := range 20 {
		rows += fmt.Sprintf("%d 0\n", k)
	}
	s := opened(t, writeBVH(t, rows))
	if got := ask[previewed](t, s, "preview", `{"state":{"clips":[{}]}}`).Warnings; len(got) != 1 || !strings.Contains(got[0], "Keep rest frame") {
		t.Errorf("the warnings are %q", got)
	}
	got := ask[previewed](t, s, "preview", `{"state":{"clips":[{"keep-rest-frame":true,"reverse":true}]}}`)
	if length := got.Covered[len(got.Covered)-1]; len(got.Warnings) > 0 || math.Abs(length-2*19) > 1e-3 {
		t.Errorf("two joints that move by 19 cover %v, with warnings %q", length, got.Warnings)
	}
}

// writeBVH makes a file of one joint, whose rows are its x and its turn about y.
func writeBVH(t *testing.T, rows string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.bvh")
	text := fmt.Sprintf("HIERARCHY\nROOT a\n{\nOFFSET 0 0 0\nCHANNELS 2 Xposition Yrotation\nEnd Site\n{\nOFFSET 0 1 0\n}\n}\nMOTION\nFrames: %d\nFrame Time: 0.1\n%s", strings.Count(rows, "\n"), rows)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheOriginalIsSentOnlyIfThePageLacksIt(t *testing.T) {
	type answer struct {
		Ruler    string
		Original []float64
	}
	s := opened(t, fixture("walk.bvh"))
	first := ask[answer](t, s, "preview", `{"state":{"clips":[{}]}}`)
	for members, sent := range map[string]bool{`"speed":2`: false, `"keep-rest-frame":true`: true, `"along":"pose"`: true} {
		had := ask[answer](t, s, "preview", `{"state":{"clips":[{}]}}`)
		got := ask[answer](t, s, "preview", `{"ruler":"`+had.Ruler+`","state":{"clips":[{`+members+`}]}}`)
		if len(first.Original) == 0 || !slices.Equal(had.Original, first.Original) || (got.Original != nil) != sent {
			t.Errorf("%s: got %d distances after %d; want them sent: %t", members, len(got.Original), len(had.Original), sent)
		}
	}
}

// BenchmarkDrag answers a drag of the profile on the 4,511 frames of the CMU clip.
func BenchmarkDrag(b *testing.B) {
	input := filepath.Join(os.Getenv("TAPER_CORPUS"), "bvh", "cmu_01_03_long.bvh")
	if _, err := os.Stat(input); err != nil {
		b.Skip("TAPER_CORPUS does not name the corpus folder")
	}
	s := opened(b, input)
	drag := func(value int) {
		if _, err := s.answer(s.routes["preview"], fmt.Appendf(nil, `{"state":{"clips":[{"profile":[1,%d,1],"along":"pose"}]}}`, value)); err != nil {
			b.Fatal(err)
		}
	}
	drag(2)
	for value := 3; b.Loop(); value++ {
		drag(value)
	}
}

package training

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/taper/taper/internal/analysis"
)

// houseStyle is a known model: a line, and a hump that grows with its slope. The
// hump has no slope of its own, and nearly no mean.
func houseStyle(a, t float64) float64 { return 1 + a*t + (0.1+0.9*a*a)*(1.0/3-t*t) }

// tracks writes spans of the house style as CSV, three to a trajectory.
func tracks(spans int, noise float64) string {
	r := rand.New(rand.NewPCG(3, 1))
	var b strings.Builder
	b.WriteString("trajectory,time,x,y,key\n")
	var frame, x float64
	for span := range spans {
		if span%3 == 0 {
			frame, x = 0, 0
			fmt.Fprintf(&b, "hand %d,0,0,0,1\n", span/3)
		}
		a, n, size := 1.2*r.Float64()-0.6, 16+r.IntN(10), 1+r.Float64()
		for k := range n {
			frame, x = frame+1, x+size*houseStyle(a, 2*float64(k)/float64(n-1)-1)*(1+noise*r.NormFloat64())
			fmt.Fprintf(&b, "hand %d,%.6f,%.6f,%.6f,%d\n", span/3, frame/24, 0.6*x, -0.8*x, k/(n-1))
		}
	}
	return b.String()
}

func read(t *testing.T, text string) []Example {
	t.Helper()
	examples, err := ReadTracks([]byte(text), analysis.DefaultMinSpan)
	if err != nil {
		t.Fatal(err)
	}
	return examples
}

func TestTrainingGivesBackAKnownModel(t *testing.T) {
	examples := read(t, tracks(150, 0.02))
	result, err := Train(examples)
	if err != nil {
		t.Fatal(err)
	}
	worst := 0.0
	for a := -0.55; a <= 0.55; a += 0.05 {
		c := result.Model.Curve(a)
		for x := -1.0; x <= 1; x += 0.125 {
			worst = max(worst, math.Abs(c[0]+x*(c[1]+x*(c[2]+x*c[3]))-houseStyle(a, x)))
		}
	}
	t.Logf("%+v; the speed is off by at most %.4f", result, worst)
	if worst > 0.02 || result.Error > 0.02 || result.BuiltinError < 3*result.Error || result.ConstantError < 5*result.Error {
		t.Error("the model is not the known one")
	}
	if m := result.Model; result.Spans != 150 || math.Abs(m.Min+0.6) > 0.03 || math.Abs(m.Max-0.6) > 0.03 {
		t.Errorf("the range is %v to %v", m.Min, m.Max)
	}
	if again, _ := Train(examples); !reflect.DeepEqual(again, result) {
		t.Error("a second training differs")
	}
}

func TestAllCombinationsAreSearched(t *testing.T) {
	seen := map[string]bool{}
	for _, degrees := range combinations() {
		seen[fmt.Sprint(degrees)] = true
	}
	if len(seen) != 775 || !seen["[2 3 2 3]"] || !seen["[0 0]"] {
		t.Errorf("%d combinations", len(seen))
	}
}

func TestScantExamples(t *testing.T) {
	if _, err := Train(read(t, tracks(9, 0))); err == nil || !strings.Contains(err.Error(), "at least 10 spans") {
		t.Errorf("got %v", err)
	}
	// Ten alike can settle nothing but constants.
	alike := make([]Example, 10)
	for i := range alike {
		alike[i] = Example{[]float64{-1, 1}, []float64{0.75, 1.25}, 0.25}
	}
	result, err := Train(alike)
	if err != nil || fmt.Sprintf("%.3f %v %v", result.Model.Coefficients, result.Model.Min, result.Model.Max) != "[[1.000] [0.250]] 0.25 0.25" {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestTracksAsSpreadsheetsSaveThem(t *testing.T) {
	clean := tracks(6, 0)
	header, body, _ := strings.Cut(clean, "\n")
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(swap(",", "\t", "\n", "\r\n"))
	for name, text := range map[string]string{
		"no header":      body,
		"German":         "\ufeffsep=;\r\n" + swap(",", ";", ".", ",", "\n", "\r\n"),
		"Unicode text":   wide,
		"title and gaps": "Tracked hands,,,,\n\nTrajectory, Time (s), X [px], Y [px], Key?\n" + strings.ReplaceAll(body, "\n", "\n,,,,\n"),
		"quoted":         `"` + strings.TrimSuffix(swap(",", `","`, ".", ",", "\n", "\"\n\""), `"`),
		"words as marks": swap(",1\n", ",TRUE\n", ",0\n", ",\n"),
		"a z column":     swap(header, "trajectory,time,x,y,z,key", ",1\n", ",5,1\n", ",0\n", ",5,0\n"),
	} {
		if !reflect.DeepEqual(read(t, text), read(t, clean)) {
			t.Errorf("%s reads differently", name)
		}
	}
	for text, want := range map[string]string{
		header + "\na,0,1,2\na,1,#N/A,2":       `line 3: x: "#N/A" is not a number`,
		header + "\na,0,1,2\na,0,3,2":          "line 3: the trajectory is in two places",
		header + "\na,0,1,2\na,1,2,2\nA,2,3,2": `line 4: the trajectory "A" has only this point`,
		header + "\na,0,1,2,maybe":             `line 2: key: "maybe" is no mark`,
		header + "\na,0,990,2,\na,1,1,010,2,":  "if 1,010 is one number",
		header + "\na,0,\"1,23.4.5\",2":        "at most one decimal mark",
		"name,colour\nball,red\nbox,green\n":   "want the columns",
	} {
		if _, err := ReadTracks([]byte(text), 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzTracks(f *testing.F) {
	f.Add([]byte(tracks(1, 0)))
	f.Add([]byte("a;0;1,5;2;3\na;1;2;2;3\na;2;4;2;3\na;3;4;2;3\n;4;9;2;3"))
	f.Fuzz(func(t *testing.T, data []byte) {
		examples, _ := ReadTracks(data, 0)
		for _, e := range examples {
			if math.IsNaN(e.Acceleration) {
				t.Fatalf("%+v", e)
			}
		}
	})
}

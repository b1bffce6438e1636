package inbetween

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func warningsOf(f *Film) string { return strings.Join(f.drawings.Doc.Warnings.Texts(), "\n") }

// dash is a level line at some height, with some attributes.
func dash(y int, attributes string) string {
	return fmt.Sprintf(`<path d="M0,%d H9" %s/>`, y, attributes)
}

func heights(f *Film, frame int) (ys []float64) {
	for _, s := range strokesAt(f, frame) {
		ys = append(ys, s.Path[0].P[0].Y)
	}
	return ys
}

func TestStrokesPairByLabelAndEachKeyKeepsItsOrder(t *testing.T) {
	in := func(group, shapes string) string { return `<g inkscape:label="` + group + `">` + shapes + `</g>` }
	for _, c := range [][2]string{
		{dash(0, `inkscape:label="a"`) + dash(100, `inkscape:label="b"`), dash(104, `inkscape:label="b"`) + dash(4, `inkscape:label="a"`)},
		{dash(0, `data-name="a"`) + dash(100, ""), dash(104, "") + dash(4, `data-name="a"`)},
		{dash(0, `id="a"`) + dash(100, `id="b"`), dash(104, `id="b_2"`) + dash(4, `id="a_1_"`)},
		{in("left", dash(0, `data-name="lid"`)) + in("right", dash(100, `data-name="lid"`)), in("right", dash(104, `data-name="lid"`)) + in("left", dash(4, `data-name="lid"`))},
	} {
		f := filmOf(t, key(0, c[0])+key(4, c[1]), Options{})
		if got := fmt.Sprint(heights(f, 0), heights(f, 1), heights(f, 3), heights(f, 4), warningsOf(f)); got != "[0 100] [1 101] [103 3] [104 4]" {
			t.Errorf("%s: got %s", c[1], got)
		}
	}
	renamed := filmOf(t, key(0, dash(0, `data-name="open"`))+key(2, dash(8, `data-name="shut"`)), Options{})
	if got := heights(renamed, 1); !slices.Equal(got, []float64{4}) {
		t.Errorf("strokes with other labels are at %v", got)
	}
}

func TestTheStrokeThatIsMissingIsFoundAndNamed(t *testing.T) {
	unlike := []string{path("M20,72 H70 L112,74 V86 L70,88 H20 Z"), `<rect x="20" y="70" width="28" height="20" fill="#36c"/>`, `<circle cx="118" cy="80" r="9"/>`, dash(3, "")}
	alike := []string{dash(0, ""), dash(10, ""), dash(25, ""), dash(45, ""), dash(72, "")}
	for _, shapes := range [][]string{unlike, alike} {
		for gone := range shapes {
			all, rest := strings.Join(shapes, ""), `<g transform="translate(7 -40)">`+strings.Join(slices.Delete(slices.Clone(shapes), gone, gone+1), "")+`</g>`
			for body, want := range map[string]string{key(0, all) + key(2, rest): "stroke %d of a.key.0 will shrink", key(0, rest) + key(2, all): "stroke %d of a.key.2 will grow"} {
				if got := warningsOf(filmOf(t, body, Options{})); !strings.Contains(got, "partner, "+fmt.Sprintf(want, gone+1)) {
					t.Errorf("without %s: %s", shapes[gone], got)
				}
			}
		}
	}
}

func TestEveryKeyShowsItsOwnStrokesInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		body, want := "", make([][]float64, 4)
		for k := range want {
			shapes := ""
			for _, y := range random.Perm(6)[:random.IntN(7)] {
				shapes, want[k] = shapes+dash(y, fmt.Sprintf(`data-name="%d"`, y)), append(want[k], float64(y))
			}
			body += key(2*k, shapes)
		}
		f := filmOf(t, body, Options{})
		for k := range want {
			var got []float64
			for _, s := range strokesAt(f, 2*k) {
				if s.Path[0].Hull() > 1e-9 {
					got = append(got, s.Path[0].P[0].Y)
				}
			}
			if !slices.Equal(got, want[k]) {
				t.Fatalf("%s: key %d shows %v", body, k, got)
			}
		}
	}
}

func TestAHiddenLayerThatWillShowIsNamed(t *testing.T) {
	line := dash(0, "")
	hidden := func(name, shapes string) string { return `<g id="` + name + `" display="none">` + shapes + `</g>` }
	for _, c := range []struct {
		body    string
		strokes int
		named   bool
	}{
		{key(1, line) + hidden("sketch", line+line), 1, true},
		{key(1, line+hidden("sketch", line)), 2, true},
		{key(1, line+hidden("guide-sketch", line)), 1, false},
		{key(1, line) + hidden("Guides", hidden("sketch", line)), 1, false},
		{key(1, line) + hidden("sketch", ""), 1, false},
		{hidden("sketch", key(1, line)+core(1, "0,0 9,0")) + hidden("a.key.2", line), 1, false},
	} {
		f := filmOf(t, c.body, Options{})
		got := warningsOf(f)
		if named := strings.Count(got, `layer "sketch" will be shown; start its name with "guide"`) == 1; named != c.named || !named && got != "" || len(strokesAt(f, 1)) != c.strokes {
			t.Errorf("%s: %d strokes, and warnings %q", c.body, len(strokesAt(f, 1)), got)
		}
	}
}

func TestAStrokeKeepsItsIDWhereverItIsInTheOrder(t *testing.T) {
	for _, dress := range []string{"", ` style="mix-blend-mode:multiply"`} {
		body := ""
		for k, order := range [][]int{{0, 1, 2}, {2, 1, 0}, {1, 0, 2}} {
			shapes := ""
			for _, y := range order {
				shapes += dash(y, fmt.Sprintf(`id="k%dy%d" data-name="%[2]d"%s`, k, y, dress))
			}
			body += key(4*k, shapes)
		}
		entries, _, err := filmOf(t, body, Options{}).Render(Output{Path: "%d.svg"})
		if err != nil || len(entries) != 9 {
			t.Fatal(err, len(entries))
		}
		for _, e := range entries {
			for y := range 3 {
				if frame := string(e.Content.Bytes()); strings.Count(frame, fmt.Sprintf(`id="k0y%d" d="M0,%[1]d`, y)) != 1 {
					t.Fatalf("%s is %s", e.Path, frame)
				}
			}
		}
	}
}

package studio

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/taper/taper/internal/inbetween"
	"github.com/taper/taper/internal/run/settings"
)

func TestNamedGroupsChooseThePageForDrawings(t *testing.T) {
	for name, want := range map[string]string{"heron.svg": "drawings.html", "path.svg": "index.html"} {
		if got := opened(t, fixture(name)).index; got != want {
			t.Errorf("%s opens in %s", name, got)
		}
	}
	input := filepath.Join(t.TempDir(), "keys.svg")
	if err := os.WriteFile(input, []byte(`<svg viewBox="0 0 9 9"><g id="a.key.1"/></svg>`), 0o644); err != nil {
		t.Fatal(err)
	}
	for output, want := range map[string]string{input: "an input", "keys.glb": "saved as SVG"} {
		if _, err := Open(Config{Input: input, Output: output, Settings: &settings.Stack{}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("-o %s: got %v, want %q", output, err, want)
		}
	}
}

func TestAReplayGivesWhatEditingAfreshDoes(t *testing.T) {
	original, err := inbetween.Open(fixture("heron.svg"))
	if err != nil {
		t.Fatal(err)
	}
	r, random := replay{original: original}, rand.New(rand.NewPCG(1, 2))
	var edits []edit
	for i := range 70 {
		if i%25 == 24 { // undo, the second time beyond what is remembered
			edits = edits[:len(edits)-i/2]
		} else {
			edits = append(edits, edit{Do: "copy", Track: "fish.key", Frame: []int{1, 17}[random.IntN(2)], To: 40 + i})
		}
		got, err := r.drawings(edits)
		want, afresh := (&replay{original: original}).drawings(edits)
		if err != nil || afresh != nil || !bytes.Equal(got.Bytes(), want.Bytes()) || len(got.Track("fish.key").Groups) != 3+len(edits) {
			t.Fatalf("step %d differs: %v, %v", i, err, afresh)
		}
	}
}

func TestFoldsBetweenControlFramesAreMarked(t *testing.T) {
	// A half turn by straight lines passes through no length at all, at frame 3.
	drawings, err := inbetween.Parse([]byte(`<svg viewBox="0 0 99 99"><path id="a.key.1" d="M0,0 H9"/>
		<path id="a.skeleton.1" d="M0,0 H50"/><path id="a.skeleton.5" d="M0,0 H-50"/></svg>`))
	if err != nil {
		t.Fatal(err)
	}
	for rigid, want := range map[bool][][2]int{false: {{3, 3}}, true: {}} {
		if s, err := newScreening(drawings, curves{rigid, "linear"}); err != nil {
			t.Fatal(err)
		} else if got := s.rows[1].Folds; !reflect.DeepEqual(got, want) {
			t.Errorf("rigid %v: got %v, want %v", rigid, got, want)
		}
	}
}

// BenchmarkDrawingDrag is the server's part of one move of a joint: the edit, the film and the overlay.
func BenchmarkDrawingDrag(b *testing.B) {
	drawings, err := inbetween.Open(fixture("heron.svg"))
	if err != nil {
		b.Fatal(err)
	}
	d := drawingStudio{replay: replay{original: drawings}}
	for i := 0; b.Loop(); i++ {
		drag := edit{Do: "drag", Track: "neck.skeleton", Frame: 5, Drag: inbetween.Drag{Point: 4, To: [2]float64{280, 60 + float64(i%9)}}}
		if _, err := d.view(viewRequest{State: drawingState{Edits: []edit{drag}}, Frame: 5, Every: 2}); err != nil {
			b.Fatal(err)
		}
	}
}

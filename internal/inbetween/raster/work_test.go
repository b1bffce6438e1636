package raster

import (
	"errors"
	"image"
	"strings"
	"testing"

	"github.com/taper/taper/internal/format/svg"
)

func TestWhatLiesOffThePictureIsLittleWork(t *testing.T) {
	doc, err := svg.Parse([]byte(`<svg viewBox="0 0 1e-30 1e-30"><path d="M-9,-9 C30,-9 30,30 -9,30 Z" fill="red" stroke="red" stroke-linejoin="round"/></svg>`))
	if err != nil {
		t.Fatal(err)
	}
	c := newPainter(&job{Renderer: &Renderer{}, work: 1e5}, image.Pt(50, 50))
	if c.document(doc); c.err != nil || c.on.RGBAAt(25, 25).R != 255 {
		t.Error(c.err, c.on.RGBAAt(25, 25))
	}
}

func TestTooMuchWorkIsRefusedOnceForAFilm(t *testing.T) {
	var r Renderer
	dashes := `<path stroke="red" stroke-dasharray=".3" d="M0,0` + strings.Repeat(" H1e5 H0", 50) + `"/>`
	for _, shapes := range []string{dashes, ""} {
		if _, err := r.Draw([]byte(`<svg viewBox="0 0 8 8">`+shapes+`</svg>`), image.Pt(8, 8)); !errors.Is(err, errTooMuch) {
			t.Errorf("got %v", err)
		}
	}
}

package raster

import (
	"bytes"
	"image"
	"testing"
)

func TestAnAccentMayBeWrittenApartFromItsLetter(t *testing.T) {
	draw := func(text string) []byte {
		img, err := new(Renderer).Draw([]byte(`<svg viewBox="0 0 30 30"><text y="25" font-size="24">`+text+`</text></svg>`), image.Pt(30, 30))
		if err != nil {
			t.Fatal(err)
		}
		return img.Pix
	}
	if apart := draw("E&#776;"); !bytes.Equal(apart, draw("\u00cb")) || bytes.Equal(apart, draw("E")) {
		t.Error("E and a diaeresis are not drawn as \u00cb")
	}
}

package inbetween

import (
	"bytes"
	"errors"
	"image"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/taper/taper/internal/format/svg"
)

func TestTextPairsOnlyWithTextAndBringsNoScript(t *testing.T) {
	text, line := `<text onclick="go()">a &lt; b<script>go()</script><a href="javascript:go()">!</a></text>`, path("M0,0 H9")
	f := filmOf(t, key(0, text+line)+key(2, path("M0,20 H9")+text), Options{})
	entries, _, err := f.Render(Output{Path: "%d.svg"})
	if err != nil {
		t.Fatal(err)
	}
	if got := string(entries[1].Content.Bytes()); !strings.Contains(got, `d="M0,10`) || !strings.Contains(got, ">a &#60; b<tspan") || strings.Contains(got, "go()") {
		t.Errorf("the middle frame is %s", got)
	}
}

func TestWhatRefersToItselfIsDrawnOnce(t *testing.T) {
	const all = ` d="M0,0H9V9z" fill="url(#p)" mask="url(#m)" clip-path="url(#c)" marker-end="url(#k)"/>`
	f := filmOf(t, `<pattern id="p" width="1" height="1"><path`+all+`</pattern><mask id="m"><path`+all+`</mask><clipPath id="c" clip-path="url(#c)"><path`+all+
		`</clipPath><marker id="k"><path`+all+`</marker><path`+all+key(0, "<path"+all)+key(1, "<path"+all), Options{})
	entries, _, err := f.Render(Output{Path: "a.svg"})
	if err == nil {
		_, err = svg.Parse(entries[0].Content.Bytes())
	}
	if _, _, drawn := f.Render(Output{Path: "a.gif", Width: 40}); err != nil || drawn != nil {
		t.Error(err, drawn)
	}
}

func TestImagesAreReadOnlyFromBesideTheDrawing(t *testing.T) {
	dir := t.TempDir()
	folder := filepath.Join(dir, "art")
	var white bytes.Buffer
	if err := errors.Join(png.Encode(&white, &image.Gray{Pix: []byte{255}, Stride: 1, Rect: image.Rect(0, 0, 1, 1)}), os.Mkdir(folder, 0o700)); err != nil {
		t.Fatal(err)
	}
	for name, data := range map[string][]byte{"art/in.png": white.Bytes(), "out.png": white.Bytes(), "art/cut.png": white.Bytes()[:40]} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	// A mock, which nothing may call.
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("an image was fetched") }))
	defer server.Close()
	const elsewhere = "is not a file in the drawing's folder"
	for link, want := range map[string]string{
		"in.png": "", "../out.png": elsewhere, "none.png": elsewhere, server.URL + "/in.png": elsewhere, "cut.png": "is broken",
	} {
		f := filmOf(t, key(0, `<image x="-99" y="-99" width="198" href="`+link+`"/>`), Options{})
		f.drawings.Folder = folder
		entries, warnings, err := f.Render(Output{Path: "%d.png", Width: 8})
		if err != nil {
			t.Fatal(err)
		}
		picture, _ := png.Decode(bytes.NewReader(entries[0].Content.Bytes()))
		red, _, _, _ := picture.At(4, 4).RGBA()
		if got := strings.Join(warnings, "\n"); !strings.Contains(got, want) || (got == "") != (want == "") || (red > 0) != (want == "") {
			t.Errorf("%s: red is %d, and the warnings are %q", link, red, got)
		}
		if box, _ := f.Lightbox(); bytes.Contains(box.Shot(0), []byte("data:image")) == (want == elsewhere) {
			t.Errorf("%s: the lightbox shows %s", link, box.Shot(0))
		}
	}
}

func TestPixelsWarnOfWhatAnyFrameLeavesOut(t *testing.T) {
	for later, want := range map[string]string{
		`<text font-family="No Such Hand">hi</text>`:            `the font "No Such Hand", which is not installed`,
		`<text font-family="No Such Hand, monospace">hi</text>`: "",
		`<text>hi</text>`:                   "",
		`<text writing-mode="tb">hi</text>`: "vertical",
		`<text filter="url(#f)">hi</text>`:  "feTurbulence",
	} {
		f := filmOf(t, `<filter id="f"><feTurbulence/></filter>`+key(0, "<text>hi</text>")+key(3, later), Options{})
		_, warnings, err := f.Render(Output{Path: "a.gif", Width: 8})
		if got := strings.Join(warnings, "\n"); err != nil || !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s: %v, and the warnings are %q", later, err, got)
		}
	}
}

package inbetween

import (
	"strings"
	"testing"
)

func TestAStrayFrameNumberIsRefusedByName(t *testing.T) {
	drawing := func(y string) string { return strings.Repeat(path("M0,0 C10,10 20,"+y+" 30,0"), 8) }
	for stray, body := range map[string]string{
		"a.key.1000000": key(1, drawing("1")) + key(9, drawing("5")) + key(1_000_000, drawing("9")),
		"a.key.0":       key(0, drawing("1")) + key(999_990, drawing("5")) + key(1_000_000, drawing("9")),
	} {
		f := filmOf(t, body, Options{})
		_, err := f.Lightbox()
		failures := map[string]error{"the lightbox": err}
		for _, o := range []Output{{Path: "a.svg"}, {Path: "a.gif", Width: 8}, {Path: "%d.svg"}, {Path: "%d.png"}, {Path: "onion.svg", Onion: true}} {
			_, _, failures[o.Path] = f.Render(o)
		}
		for output, err := range failures {
			if err == nil || !strings.Contains(err.Error(), stray+": it makes a film of") {
				t.Errorf("%s gives %v, want a refusal that names %s", output, err, stray)
			}
		}
		if _, _, err := f.Render(Output{Path: "a.svg", Onion: true, Every: 100_000}); err != nil {
			t.Errorf("a few frames of it: %v", err)
		}
	}
}

func TestAnimatedSizeIsEstimatedClosely(t *testing.T) {
	f := filmOf(t, key(1, path("M0,0 C10,10 20,1 30,0"))+key(3000, path("M7,3 C90,10 20,77 130,40")), Options{})
	p, err := f.newCanvas(f.Canvas, false, asWritten)
	if err != nil {
		t.Fatal(err)
	}
	estimate, _ := p.animatedBytes()
	if size := float64(p.animated().Len()); estimate < 0.8*size || estimate > 1.25*size {
		t.Errorf("estimated %v bytes, and wrote %v", estimate, size)
	}
}

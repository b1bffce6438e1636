package inbetween

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/taper/taper/internal/maths/plane"
)

func TestUnlikeShapesTakeTheDirectWay(t *testing.T) {
	const circle = `<circle r="50"/>`
	for _, square := range []string{
		`<rect x="-50" y="-50" width="100" height="100"/>`,
		`<polygon points="-50,50 50,50 50,-50 -50,-50"/>`, // the other way round
		path("M-50,0 V-50 H50 V50 H-50 Z"),
	} {
		for _, body := range []string{key(1, circle) + key(3, square), key(1, square) + key(3, circle)} {
			s := strokesAt(filmOf(t, body, Options{}), 2)[0]
			r := plane.NewRuler(s.Path)
			for i := range 100 {
				// Half way, a corner is at the mean of 50 and 50√2.
				if radius := r.At(r.Length() * float64(i) / 100).Len(); radius < 49 || radius > 25*(1+math.Sqrt2)+0.1 {
					t.Fatalf("%s: half way, a point is %.4g from the middle", body, radius)
				}
			}
			if !s.Path[len(s.Path)-1].Closes {
				t.Errorf("%s: the outline is open", body)
			}
		}
	}
}

func TestWhatIsLeftOutOrMisnamedIsWarnedOf(t *testing.T) {
	line := path("M0,0 L1,1")
	for body, want := range map[string]string{
		key(1, `<g clip-path="circle(4px)">`+line+`</g>`):      "clips written as CSS functions are left out of a.key.1",
		key(1, `<path d="M0,0 H1" style="filter:blur(2px)"/>`): "filters written as CSS functions are left out",
		key(1, line+`<foreignObject/>`):                        "its foreignObject is left out of a.key.1",
		key(1, `<flowRoot/>`):                                  "flowed text is left out",
		key(1, line) + `<g id="a.skeleton.1"><path d="M0,0H9" stroke-width="9"/><text>elbow</text></g>`:                        "a.skeleton.1 is no key drawing",
		`<pattern id="p"/><marker id="m"/>` + key(1, `<path d="M0,0 H1" fill="url(#p)" marker-end="url(#m)"/><text>hi</text>`): "",
		key(1, line) + `<g id="a.skelton.1"/>`:                            "did you mean a.skeleton.1?",
		key(1, line) + `<g id="a.key20"/>`:                                "did you mean a.key.20?",
		key(1, line) + `<g id="a_key_20"/>`:                               "did you mean a.key.20?",
		key(1, line) + `<g id="piano_key_3"/><g id="a-leg-1"/>`:           "",
		key(1, `<g id="a_key_2" clip-path="none">`+line+`</g>`):           "",
		key(1, line) + `<path d="M0,0 H1" filter="url(#in-background)"/>`: "",
	} {
		got := strings.Join(filmOf(t, body, Options{}).drawings.Doc.Warnings.Texts(), "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: warnings are %q, want %q", body, got, want)
		}
	}
	if _, err := drawingsOf(`<g id="arm key 1"/>`); !errors.Is(err, ErrNoKeys) || !strings.Contains(err.Error(), "did you mean arm.key.1?") {
		t.Errorf("a file with only a misnamed key gave %v", err)
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for content, want := range map[string]string{
		"glTF\x02\x00\x00\x00\x00\x01\x00\x00": "this is glTF, and key drawings must be SVG",
		"%PDF-1.6":                             "save the drawing as SVG",
		"\x01\x02\x03":                         "this is another kind of file",
	} {
		if _, err := Parse([]byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", content, err, want)
		}
	}
}

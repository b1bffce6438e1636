package importers_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/format/original"
)

func readDrawing(body string, options importers.Options) (*anim.Document, error) {
	return importers.Read(strings.NewReader(`<svg xmlns="http://www.w3.org/2000/svg">`+body+`</svg>`), options)
}

func play(c *anim.Channel, t float64) []float64 {
	value, cursor := make([]float64, c.Width), c.Cursor()
	cursor.At(t, value)
	return value
}

func TestSVGPathGivesTheReferencePoints(t *testing.T) {
	doc, err := readDrawing(`<path d="M0,0 C0,100 20,100 300,0"/>`, importers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for share, want := range map[float64][2]float64{ // by SciPy
		0.1: {1.9253003, 36.7421097}, 0.25: {35.3910134, 74.4394378}, 0.5: {125.6263619, 59.0455389}, 0.75: {213.1719627, 30.5940365}, 0.9: {265.3063292, 12.34417},
	} {
		if got := play(&doc.Clips[0].Channels[0], 2*share); math.Hypot(got[0]-want[0], got[1]+want[1]) > 1.3e-4 || got[2] != 0 {
			t.Errorf("at %v of the path: %v, want %v with y negated", share, got, want)
		}
	}
}

func TestSVGCircleIsFollowedAndFacedAtEveryInstant(t *testing.T) {
	doc, err := readDrawing(`<circle r="10" transform="scale(5)"/>`, importers.Options{Orient: true})
	if err != nil {
		t.Fatal(err)
	}
	for at := 0.0; at <= 2; at += 0.0007 {
		sin, cos := math.Sincos(at * math.Pi)
		p, q := play(&doc.Clips[0].Channels[0], at), play(&doc.Clips[0].Channels[1], at)
		off, turned := math.Hypot(p[0]-50*cos, p[1]+50*sin), math.Remainder(2*math.Atan2(q[2], q[3])+(at+0.5)*math.Pi, 2*math.Pi)
		if off > 1e-4 || math.Abs(turned) > 1e-4 {
			t.Fatalf("at %v s it is off by %g and turned by %g", at, off, turned)
		}
	}
}

func TestSVGPathsArePickedByName(t *testing.T) {
	for picks, want := range map[string]string{
		"":             "packed smooth arcs gaps cusp squashed rounded oval line-1 nested copy polygon-1",
		"guide,arcs":   "guide arcs",
		"Skewed layer": "squashed rounded oval",
		"spare,copy":   "copy",
		"clip":         "circle-1",
		"line-1":       "line-1",
	} {
		doc, err := importers.Open("../testdata/shapes.svg", importers.Options{Paths: strings.FieldsFunc(picks, func(r rune) bool { return r == ',' })})
		if err != nil {
			t.Fatal(err)
		}
		var names []string
		for _, node := range doc.Nodes {
			names = append(names, node.Name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("--path %s: got %s, want %s", picks, got, want)
		}
	}
}

func TestSVGErrorsAndWarningsNameTheCause(t *testing.T) {
	motion := func(attributes string) string { return `<g><animateMotion path="M0 0h9" ` + attributes + `/></g>` }
	for body, want := range map[string]string{
		"\n<path id='p' d='M0 0 L1 x'/>":                    `line 2: <path id="p">: broken path data at offset 8`,
		`<text>hi</text><defs><path d="M0 0h1"/></defs>`:    "no usable shape",
		`<g transform="spin(3)"><path d="M0 0h1"/></g>`:     "<g>: broken or 3-D transform",
		`<rect width="1,5" height="2"/>`:                    `width="1,5" is not a length`,
		motion(`dur="1" calcMode="linear" keyTimes="0;2"`):  "entry 2 of keyTimes",
		motion(`dur="1" keyTimes="0;1" keyPoints="0;.5;1"`): "do not pair up",
		motion(`dur="1" calcMode="spline" keyTimes="0;1"`):  "need 1 keySplines",
		motion(`dur="1" begin="click"`):                     `begin="click" waits for an event`,
		motion(`dur="indefinite"`):                          "is no length of time",
	} {
		doc, err := readDrawing(body, importers.Options{})
		if err != nil {
			doc = &anim.Document{Warnings: []string{err.Error()}}
		} else {
			for _, kept := range doc.Source.(*original.SVG).Kept {
				doc.Warnings = append(doc.Warnings, kept.Text)
			}
		}
		if !slices.ContainsFunc(doc.Warnings, func(w string) bool { return strings.Contains(w, want) }) {
			t.Errorf("%s: got %q, want %q", body, doc.Warnings, want)
		}
	}
}

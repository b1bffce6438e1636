package svg

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func styledDrawing(t *testing.T, css, body string) *Document {
	t.Helper()
	d, err := Parse([]byte("<svg><style>" + css + "</style>" + body + "</svg>"))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestScaleCSSRewritesOnlyTimes(t *testing.T) {
	// «a|b» is a in the source, and b at half the length.
	const css = `/* animation:1s */a>b:hover{-webkit-animation:x2s «2|1»s steps(4) «-.5|-0.25»S 3,"1s;}" «300|150»ms;content:"animation:1s"}
<![CDATA[@media (width<9px){a{transition:fill/*1s*/«1e1|5»s 0s;fill:url(a;animation:1s)}}]]>
a&gt;b{--a:«4|2»s;--b:var(--a);--other:4s;animation-delay:calc(var(--b) + 2*«1|0.5»s),var(--c,«3|1.5»s);animation-name:a-1s}
@property --c{initial-value:«8|4»s}`
	const body = `<g style='font:&quot;A&quot;;animation-duration: «1.0|0.5»s' id="1s"/>`
	side := func(text string, i int) string {
		parts := strings.Split(strings.ReplaceAll(text, "»", "«"), "«")
		for k := 1; k < len(parts); k += 2 {
			parts[k] = strings.Split(parts[k], "|")[i]
		}
		return strings.Join(parts, "")
	}
	for i, factor := range []float64{1, 0.5} {
		ed := styledDrawing(t, side(css, 0), side(body, 0)).Edit()
		ed.ScaleCSS(factor)
		if got, _ := ed.Bytes(); string(got) != styledDrawing(t, side(css, i), side(body, i)).text {
			t.Errorf("by %v:\n%s", factor, got)
		}
	}
}

func TestCSSAnimationsFollowTheCascade(t *testing.T) {
	for style, want := range map[string]CSSAnimation{
		"":                                     {Settled: 2, Keys: []float64{0, 0.5, 2}},
		"animation-delay:calc(1s - 2*250ms)":   {Settled: 2.5, Keys: []float64{0.5, 1, 2.5}},
		"animation:1s k infinite alternate 3s": {Period: 2, Settled: 3, Keys: []float64{3, 3.25, 4}},
		"animation:k 1s reverse 2.5":           {Settled: 2.5, Keys: []float64{0, 0.75, 1}},
		"animation-play-state:paused":          {Kept: "it is paused"},
	} {
		got, _ := styledDrawing(t, "@keyframes k{25%{opacity:0}}g{animation:k 2s,absent 9s}", `<g style="`+style+`"/>`).CSSAnimations()
		if len(got) != 1 {
			t.Fatalf("%q: %d animations", style, len(got))
		}
		if a := got[0]; a.Period != want.Period || a.Settled != want.Settled || a.Kept != want.Kept || !slices.Equal(a.Keys, want.Keys) {
			t.Errorf("%q: got %+v", style, a)
		}
	}
}

func TestCSSOffTheTimelineIsNamed(t *testing.T) {
	_, warnings := styledDrawing(t, "@keyframes k{to{opacity:0}}g:hover{animation:k 1s}a{transition:fill 1s}b{transition:none}g{animation:k 1s}", "<g/><a/><b/>").CSSAnimations()
	if texts := warnings.Texts(); len(texts) != 2 || !strings.Contains(texts[0], "g:hover") || !strings.Contains(texts[1], "transition of a") {
		t.Errorf("got %q", texts)
	}
}

func TestRetimeCSS(t *testing.T) {
	const a, b = "opacity:0", "opacity:1"
	for _, c := range []struct {
		timing          string
		replay          Replay
		frames, entries string
	}{
		{"1s linear 1s", Replay{[]float64{0, 3}, []float64{3, 0}, 3, false}, "0%{" + b + "}100%{" + a + "}", "taper-1 1s linear 1s"},
		{"1s linear infinite", Replay{[]float64{0, 1, 4}, []float64{0, 0.5, 1}, 1, true}, "linear(0,.5 25%,1)", "taper-1 4s linear infinite"},
		{"1s linear 1s infinite", Replay{[]float64{0, 4}, []float64{0, 2}, 2, true}, "linear(0,1 50%,0 50%,1)", "taper-1 2s linear 2s,taper-2 4s linear 4s infinite"},
		{"4s linear", Replay{[]float64{0, 1}, []float64{1, 2}, 4, false}, "linear(.25,.5)", "taper-1 1s linear forwards"},
	} {
		d := styledDrawing(t, "@keyframes k{from{"+a+"}to{"+b+"}}g{animation:k "+c.timing+"}", `<g style="fill:red"/>`)
		animations, _ := d.CSSAnimations()
		ed := d.Edit()
		ed.RetimeCSS(animations, &c.replay, false)
		out, _ := ed.Bytes()
		if !strings.Contains(string(out), c.frames) || !strings.Contains(string(out), "fill:red;animation:"+c.entries+`"`) {
			t.Errorf("%s: got %s", c.timing, out)
		}
		again, err := Parse(out)
		if err != nil {
			t.Fatal(err)
		}
		if animations, _ = again.CSSAnimations(); len(animations) != 1+strings.Count(c.entries, ",") || animations[0].Kept != "" {
			t.Errorf("%s: the output cannot be retimed again", c.timing)
		}
	}
}

func TestCSSEasings(t *testing.T) {
	for text, want := range map[string]float64{
		"ease": 0.68254, "steps(4)": 0.25, "steps(2, jump-both)": 1.0 / 3, "steps(3,jump-none)": 0.5,
		"step-start": 1, "linear(0, 1, 0)": 0.8, "linear(0, .2 10% 50%, 1)": 0.2,
	} {
		pieces := (&cssTrack{frames: []cssFrame{{easing: text}, {offset: 1}}}).iteration()
		if got := pieces[pieceAt(pieces, 0.4)].at(0.4); math.Abs(got-want) > 2*cssTolerance {
			t.Errorf("%s at 0.4 is %v, want %v", text, got, want)
		}
	}
}

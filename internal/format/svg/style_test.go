package svg

import (
	"strings"
	"testing"
)

func styledPlace(t *testing.T, css string) *Place {
	t.Helper()
	d, err := Parse([]byte(`<svg><style>` + css + `</style><g><path id="é" d="M0 0h1"/><text/></g><use id="u" href="#%C3%A9"/></svg>`))
	if err != nil {
		t.Fatal(err)
	}
	p := d.ByID("u").Linked().Place()
	if p.Err != nil || len(d.Warnings) > 0 {
		t.Fatalf("%s: %v, %v", css, p.Err, d.Warnings)
	}
	return p
}

func TestDoubtsNameWhatMayMoveAPlace(t *testing.T) {
	for css, want := range map[string]string{
		"@media (max-width: 9px) { g { scale: 2 } }":                  "@media (max-width: 9px) g",
		"g:hover { rotate: 1deg }":                                    "g:hover",
		"g { translate: 3vw }":                                        "3vw",
		"g { translate: min(1px, 2%) }":                               "min(",
		"g { transform: perspective(9px) rotateY(9deg) }":             "perspective",
		"g { transform-box: fill-box; scale: 2 }":                     "fill-box",
		"svg:hover { --s: 2 } path { scale: var(--s, 1) }":            "svg:hover",
		"svg:hover { --s: 2 } g:hover { fill: red }":                  "",
		"text:hover { scale: 2 } @media print { g { scale: 2 } }":     "",
		"g { transform-box: fill-box; transform: translateZ(0) }":     "",
		"@keyframes k { to { scale: 2 } } g { transform: rotate(3) }": "",
	} {
		got := strings.Join(styledPlace(t, css).Doubts().Texts(), "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", css, got, want)
		}
	}
}

func TestDeclarationsAreInOrderAndSubstituted(t *testing.T) {
	var got string
	for _, d := range styledPlace(t, `:root { --A: 2s; --b: var(--A); --c: var(--c) }
		#é { b: var(--c, "x;y") } path { d: 1 ! important; a: var(--b) var(--a, 1s) } g > #é { c: var(--none) }`).Declarations() {
		got += d.Name + "=" + d.Value + "|"
	}
	if want := `a=2s 1s|b="x;y"|c=|d=1|`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

package acceptance

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const placedDrawing = `<svg xmlns="http://www.w3.org/2000/svg" width="400" height="200" viewBox="-20 10 400 200"><g id="outer">
<rect x="5" y="9" width="30" height="20" transform="rotate(20)"/><path class="a b" data-k="one-two" d="M9 9C90 -40 70 80 20 30"/>
<path id="it" transform="translate(3 4)" d="M10 20Q60 90 80 10"/><circle cx="70" cy="50" r="8"/></g><style>`

var placingStyles = []string{
	"g { scale: 2 3; rotate: 30deg; translate: 10% 5px; transform: skewX(10deg) }",
	"#it { rotate: x 60deg; scale: 50%; translate: 1px 2px 3px }",
	"#it { rotate: 1 2 3 40deg; transform: rotateY(.1turn) translateZ(9px); transform-origin: 5px 6px 7px }",
	"g { transform: translate3d(4px, 5px, 0) scale3d(2, 3, 1) rotateZ(1rad) } #it { transform: translateZ(0) }",
	"g { transform: matrix3d(1,2,0,0, 3,4,0,0, 0,0,1,0, 5,6,0,1) } #it { rotate: 180deg y }",
	"#it { transform: translate(40, 10) } g { transform: scale(2); transform: rotate(30) }",
	"#it { transform: rotate(9deg, 1px, 1px) } g { transform: scale(2), scale(2); translate: 4 }",
	"g { --s: 2; --t: calc(var(--s) * (3px + 1%)) } #it { transform: scale(var(--s)) translate(var(--t), var(--u, 2px)) }",
	"#it { transform: scale(var(--none)) }",
	":root { font-size: 10px } g { font-size: 3rem; translate: 2rem 1em }",
	"#it { transform-box: fill-box; transform-origin: center; rotate: 40deg; translate: 50% 10% }",
	"g { transform-box: fill-box; transform-origin: bottom right; scale: 2 } #it { transform-box: fill-box }",
	"g { transform-origin: 50% 25%; scale: 2 } #it { transform-origin: 10 20; scale: 3 }",
	"@media screen { g { scale: 2 } } @media print, not all { #it { scale: 3 } } @media not print { #it { rotate: 5deg } }",
	"@supports (rotate: 1deg) and (not (translate: 4)) { g { scale: 2 } } @supports not (scale: 2) { #it { scale: 3 } }",
	"g > :nth-child(2n+1) { scale: 2 } path:nth-of-type(2) { rotate: 5deg } :nth-last-child(-n + 2) { translate: 3px } svg:root { translate: none }",
	"rect:first-child ~ path:not(.a, circle) { scale: 2 } rect + #it { rotate: 5deg } g:only-of-type { translate: 3px }",
	`[data-k|=one] + [d^="M10 2"] { scale: 2 } [class~=b] + * { rotate: 5deg } [id="OUTER" i] { translate: 3px }`,
	"g { scale: 2; > path:last-of-type { scale: 3 } } :where(#it) { rotate: 5deg } path { rotate: 9deg }",
}

func TestStylesPlaceElementsAsInChromium(t *testing.T) {
	b := newBrowser(t)
	drawings := []string{`<svg xmlns="http://www.w3.org/2000/svg"><g style="transform: translate(40, 10)">
		<g transform="scale(2)" transform-origin="7 8"><path id="it" style="scale: 2; transform-origin: 10 20" d="M10 20Q60 90 80 10"/></g></g></svg>`}
	for _, css := range placingStyles {
		drawings = append(drawings, placedDrawing+css+"</style></svg>")
	}
	for _, text := range drawings {
		path := filepath.Join(t.TempDir(), "placed.svg")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		b.openFile(t, path)
		want := call[[]float64](t, b, `id => {
			const m = DOMMatrix.fromMatrix(document.documentElement.getScreenCTM()).inverse().multiply(document.getElementById(id).getScreenCTM());
			return [m.a, m.b, m.c, m.d, m.e, m.f];
		}`, "it")
		output := filepath.Join(t.TempDir(), "placed.glb")
		if code, said := taper(t, "retime", path, "--path", "it", "-o", output); code != 0 || strings.Contains(said, "cannot work out") {
			t.Fatalf("%s\n%s", text, said)
		}
		// Three points that are not in line fix the matrix: the curve's ends, and the keys between them.
		played := load(t, output)
		travel := played.clips[0].channels[0]
		for k, time := range travel.times {
			got := positionsAt(played, 0, time)[travel.node]
			off := func(u float64) float64 {
				x, y := 10*(1-u)*(1-u)+120*u*(1-u)+80*u*u, 20*(1-u)*(1-u)+180*u*(1-u)+10*u*u
				return math.Hypot(want[0]*x+want[2]*y+want[4]-got[0], want[1]*x+want[3]*y+want[5]+got[1])
			}
			u := float64(min(k, 1))
			for step := 0.1; k > 0 && k < len(travel.times)-1 && step > 1e-8; step /= 10 {
				for i, around := -100.0, u; i <= 100; i++ {
					if next := around + i*step/10; off(next) < off(u) {
						u = next
					}
				}
			}
			if !(off(u) < 1e-3) || len(travel.times) < 3 {
				t.Errorf("%s\nkey %d of %d, at %v, is %g from the curve under %v", text, k, len(travel.times), got, off(u), want)
				break
			}
		}
	}
}

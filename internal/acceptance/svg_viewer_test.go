package acceptance

import (
	"os"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

func TestRetimedAnimationsKeepTheirConditions(t *testing.T) {
	const (
		frames      = `@keyframes k{to{opacity:0}}@keyframes j{to{fill:red}}`
		slide       = `@keyframes s{to{transform:translate(60px)}}`
		lively      = `@media (prefers-reduced-motion:no-preference)`
		calm        = `@media (prefers-reduced-motion:reduce)`
		light, dark = `@media (prefers-color-scheme:light)`, `@media (prefers-color-scheme:dark)`
		on, off     = `.a{animation:k 2s linear both}`, `.a{animation:none}`
	)
	viewers := [][2]string{{"no-preference", "light"}, {"reduce", "light"}, {"no-preference", "dark"}, {"reduce", "dark"}}
	b := newBrowser(t)
	for _, c := range []struct {
		name, css, style string
		retimed          string // for each viewer: y, or n for one who keeps what the source plays
		warns            bool
	}{
		{"switched on", lively + `{` + on + `}`, "animation-delay:.5s", "ynyn", false},
		{"switched off", on + calm + `{` + off + `}`, "", "ynyn", false},
		{"off unless", off + lively + `{` + light + `{.a{animation:s 2s infinite!important}}}`, "", "ynnn", false},
		{"on by either", lively + `{` + on + `}` + light + `{` + on + `}`, "", "yyyn", false},
		{"off, then on again", on + calm + `{` + off + `}` + dark + `{` + on + `}`, "", "ynyy", false},
		{"replaced", on + dark + `{.a{animation:j 3s both}}`, "animation-delay:.5s", "yynn", true},
		{"replacing", `.a{animation:j 3s both}` + light + `{` + on + `}`, "", "yynn", true},
		{"by a variable", `.a{animation:k var(--t) both}svg{--t:2s}` + calm + `{svg{--t:5s}}`, "", "ynyn", true},
		{"cut short", calm + `{*{animation-duration:1ms!important}}`, "animation:k 2s both", "ynyn", true},
		{"paused", on + calm + `{.a{animation-play-state:paused}}`, "", "ynyn", false},
		{"by its keyframes", `.a{animation:m 2s both}` + lively + `{@keyframes m{to{opacity:0}}}`, "", "ynyn", false},
		{"by its sheet", `</style><style media="(prefers-color-scheme:light)">` + on, "", "yynn", false},
		{"supported", `@supports (opacity:0){` + on + `}`, "", "yyyy", false},
		{"not supported", `@supports (no-such:thing){` + on + `}`, "", "nnnn", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			input := saveDrawing(t, svgOf(`<style>`+frames+slide+c.css+`</style><rect class="a" width="9" height="9" style="`+c.style+`"/>`))
			ease, reverse := drawingMaps[3], drawingMaps[1]
			once, first, said := retimedDrawing(t, input, strings.Fields(ease.flags)...)
			_, second, _ := retimedDrawing(t, once, reverse.flags)
			_, fast, _ := retimedDrawing(t, once, "--speed", "2")
			if strings.Contains(said, "depends on @media") != c.warns {
				t.Errorf("want a warning: %v, but: %s", c.warns, said)
			}
			source, length := string(must(os.ReadFile(input))), drawingLength(t, input)
			for i, viewer := range viewers {
				if viewer[0] == "reduce" && !strings.Contains(c.css, "motion") || viewer[1] == "dark" && !strings.Contains(c.css, "scheme") {
					continue // it is like an earlier one
				}
				must(chromedp.Call(b, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{
					{Name: "prefers-reduced-motion", Value: viewer[0]}, {Name: "prefers-color-scheme", Value: viewer[1]},
				}}))
				var eased, back, halved [][3]float64
				for _, alpha := range []float64{0.13, 0.31, 0.77} {
					from, fromEnd := alpha*length, alpha*length
					if c.retimed[i] == 'y' {
						from, fromEnd = ease.source(alpha)*length, ease.source(1-alpha)*length
					}
					eased, back = append(eased, [3]float64{alpha * length, from, from}), append(back, [3]float64{alpha * length, fromEnd, fromEnd})
					halved = append(halved, [3]float64{alpha * length / 2, from, from})
				}
				outputs := map[string][][3]float64{first: eased}
				if c.style != "" { // some are retimed a second time
					outputs[second], outputs[fast] = back, halved
				}
				for output, moments := range outputs {
					verdict := call[struct {
						Faults []string `json:"faults"`
						Judged int      `json:"judged"`
					}](t, b, playSideBySide, source, output, moments)
					if len(verdict.Faults) > 0 || verdict.Judged < len(moments) {
						t.Errorf("for %v: %s\n%s", viewer, strings.Join(verdict.Faults, "\n"), output)
					}
				}
			}
		})
	}
}

package acceptance

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A sketcher makes up animated drawings.
type sketcher struct {
	*rand.Rand
	loops bool
	ids   []string // animations that end, for others to wait on
	style string
}

func (s *sketcher) pick(choices ...string) string { return choices[s.IntN(len(choices))] }

// time is a multiple of a quarter second, in one of its spellings.
func (s *sketcher) time(fewest, most int) string {
	quarters := fewest + s.IntN(most-fewest+1)
	return s.pick(fmt.Sprint(float64(quarters)/4, "s"), fmt.Sprint(250*quarters, "ms"))
}

// fill puts a number from 5 to 94 for each # in a pattern.
func (s *sketcher) fill(pattern string) string {
	for strings.Contains(pattern, "#") {
		pattern = strings.Replace(pattern, "#", fmt.Sprint(5+s.IntN(90)), 1)
	}
	return pattern
}

func (s *sketcher) list(pattern string, count int) string {
	return s.fill(strings.Join(slices.Repeat([]string{pattern}, count), ";"))
}

func (s *sketcher) schedule() string {
	if s.loops && s.IntN(3) > 0 {
		return fmt.Sprintf(`dur="%s" begin="%s" repeatCount="indefinite"`, s.pick("1s", "2s", "500ms"), s.time(-3, 4))
	}
	begin := s.pick("0s", s.time(-1, 6), s.time(0, 1)+"; "+s.time(3, 9))
	if len(s.ids) > 0 && s.IntN(2) == 0 {
		begin = s.pick(s.ids...) + s.pick(".end", ".begin", ".end+"+s.time(1, 4), ".begin + "+s.time(1, 4), ".end-0.25s")
	}
	s.ids = append(s.ids, fmt.Sprint("a", len(s.ids)))
	return fmt.Sprintf(`id="%s" begin="%s" dur="%s" fill="%s" %s`, s.ids[len(s.ids)-1], begin, s.time(2, 6), s.pick("freeze", "freeze", "remove"),
		s.pick("", "", "", `repeatCount="2"`, `repeatCount="1.5"`, `repeatCount="3" accumulate="sum"`, `repeatDur="1.75s"`,
			`repeatCount="indefinite" end="3.25s"`, `min="1.3s"`, `repeatCount="2" max="1.25s"`))
}

// pacing gives a calcMode, and what goes with it, for three values.
func (s *sketcher) pacing() string {
	times := s.fill(`keyTimes="0;0.#5;1"`)
	return s.pick("", `calcMode="linear" `+times, `calcMode="paced"`, `calcMode="discrete"`, `calcMode="discrete" `+times,
		`calcMode="spline" keySplines="0.4 0 0.2 1;0.3,0.1,0.7,0.6" `+times)
}

func (s *sketcher) values(pattern string, sums bool) string {
	forms := []string{`from="%[1]s" to="%[1]s"`, `to="%s"`, `from="%[1]s" by="%[1]s"`, `by="%s"`}
	if !sums {
		forms = forms[:2]
	}
	if s.IntN(5) < 2 {
		return s.fill(fmt.Sprintf(s.pick(forms...), pattern))
	}
	return fmt.Sprintf(`values="%s" %s`, s.list(pattern, 3), s.pacing())
}

func (s *sketcher) animation(kind int) string {
	additive := s.pick("", ` additive="sum"`)
	animate := func(name, pattern string, sums bool) string {
		return fmt.Sprintf(`animate attributeName="%s" %s`, name, s.values(pattern, sums))
	}
	switch kind {
	case 0:
		return animate("x", s.pick("#", "#px"), true) + additive
	case 1:
		return animate("opacity", "0.#", false)
	case 2:
		return animate("fill", "rgb(#,1#,#)", false)
	case 3:
		return animate("stroke-dasharray", "# #", false)
	case 4:
		return animate("d", "M# #L# #Q# # # #", false)
	case 5:
		form := strings.Split(s.pick("translate:# #", "rotate:# 20 30", "scale:1.#", "skewX:1.#"), ":")
		return fmt.Sprintf(`animateTransform attributeName="transform" type="%s" values="%s" %s%s`, form[0], s.list(form[1], 3), s.pacing(), additive)
	case 6:
		return "set " + s.fill(s.pick(`attributeName="x" to="#"`, `attributeName="visibility" to="hidden"`, `attributeName="fill" to="teal"`))
	}
	return "animateMotion " + s.pick(s.values("#,#", true), s.fill(`path="M# #l# #h#"`),
		s.fill(`path="M# #h#v#" calcMode="linear" keyPoints="0;0.#;1" keyTimes="0;0.#;1"`)) + additive
}

func (s *sketcher) css(id string) {
	count := s.pick("1", "2", "1.5")
	if s.loops {
		count = "infinite"
	}
	property := s.pick("opacity: 0.#", "transform: translate(#px, #px)", "transform: rotate(#deg)", "fill: rgb(#, 1#, #)")
	s.style += fmt.Sprintf("#%[1]s { animation: k%[1]s %s %s %s %s %s %s }\n", id, s.pick("1s", "500ms", "2s"),
		s.pick("linear", "ease", "ease-in-out", "steps(3)"), s.time(-1, 3), count, s.pick("normal", "alternate", "reverse"), s.pick("none", "both", "forwards"))
	s.style += s.fill(fmt.Sprintf("@keyframes k%s { from { %[2]s } 40%% { %[2]s } to { %[2]s } }\n", id, property))
}

// sketch returns the drawing of a seed. Those of odd seeds never end.
func sketch(seed uint64) string {
	s := &sketcher{Rand: rand.New(rand.NewPCG(seed, 1)), loops: seed%2 == 1}
	var body strings.Builder
	if s.loops && s.IntN(2) == 0 {
		fmt.Fprintf(&body, `<rect width="9" height="9"><%s id="ping" begin="%s;pong.end+0.5s" dur="1s"/></rect>`+"\n", s.animation(0), s.time(0, 2))
		fmt.Fprintf(&body, `<rect width="9" height="9"><%s id="pong" begin="ping.end-0.25s" dur="0.75s" fill="%s"/></rect>`+"\n", s.animation(7), s.pick("freeze", "remove"))
	} else if s.loops {
		fmt.Fprintf(&body, `<rect width="9" height="9"><%s dur="1s" repeatCount="indefinite"/></rect>`+"\n", s.animation(0))
	}
	for range 4 {
		kind, name, shape := s.IntN(9), "rect", `x="12" width="20" height="10"`
		if kind == 4 {
			name, shape = "path", `d="M0 0L9 9Q20 0 30 30"`
		}
		fmt.Fprintf(&body, `<%s %s fill="peru" stroke-dasharray="4 2">`+"\n", name, shape)
		for range 1 + s.IntN(2) {
			fmt.Fprintf(&body, "  <%s %s/>\n", s.animation(kind), s.schedule())
		}
		fmt.Fprintf(&body, "</%s>\n", name)
	}
	if seed%4 >= 2 {
		s.css("styled")
		fmt.Fprintf(&body, `<style>%s</style><rect id="styled" width="9" height="9"/>`+"\n", s.style)
	}
	return svgOf(body.String())
}

func svgOf(body string) string {
	return `<svg xmlns="http://www.w3.org/2000/svg" width="300" height="300">` + "\n" + body + "</svg>\n"
}

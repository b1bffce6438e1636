package svg

import (
	"fmt"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/warning"
)

// placing are the properties that say where an element sits.
var placing = []string{
	"transform", "-webkit-transform", "translate", "rotate", "scale", "transform-origin", "transform-box", "offset", "offset-path",
	"x", "y", "cx", "cy", "r", "rx", "ry", "width", "height", "d",
}

func (p *Place) doubt(format string, args ...any) {
	p.doubts = append(p.doubts, fmt.Sprintf(format, args...))
}

// Doubts names each rule that Taper cannot work out and that may bear on where this
// place, or one around it, sits. Matrix holds a best guess.
func (p *Place) Doubts() (list warning.List) {
	add := func(e *Element, what string) {
		const longestQuote = 120
		err := e.Errorf("Taper cannot work out %.*q, so positions may differ from a browser's", longestQuote, what)
		if w := (warning.Warning{Kind: warning.Assumed, Text: err.Error()}); len(list) < mostWarnings && !slices.Contains(list, w) {
			list = append(list, w)
		}
	}
	var byVariable, byFont bool // whether anything so far is placed by what it inherits
	for ; p != nil; p = p.Outer {
		for _, what := range p.doubts {
			add(p.Element, what)
		}
		for _, property := range placing {
			byVariable = byVariable || strings.Contains(p.winner(property), "var(")
			byFont = byFont || strings.Contains(p.Style(property), "em")
		}
		if font := p.Style("font"); byFont && font != "" {
			add(p.Element, "font: "+font)
		}
		bears := func(d styled) bool {
			return p.Outer != nil && slices.Contains(placing, d.Name) || byVariable && strings.HasPrefix(d.Name, "--") || byFont && d.Name == "font-size"
		}
		for _, r := range p.candidates() {
			if slices.ContainsFunc(r.declarations, bears) {
				if v := r.test(p.Element); v == likely || v == unlikely {
					add(r.owner, r.source)
				}
			}
		}
	}
	return list
}

// WarnOfDoubts adds the place's Doubts to the document's warnings, each once.
func (p *Place) WarnOfDoubts() {
	for _, w := range p.Doubts() {
		if d := p.doc; len(d.Warnings) < mostWarnings && !slices.Contains(d.Warnings, w) {
			d.Warnings = append(d.Warnings, w)
		}
	}
}

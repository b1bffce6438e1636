package svg

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/taper/taper/internal/base/warning"
)

// cssToken matches a number with its unit, or a name, which may hold digits.
var cssToken = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`([+-]?(?:\d*\.\d+|\d+)(?:[eE][+-]?\d+)?)([\w[:^ascii:]-]*)|[\w#[:^ascii:]-]+`)
})

func holdsTimes(property string) bool {
	kind, part, _ := strings.Cut(unprefixed(property), "-")
	return (kind == "animation" || kind == "transition") && (part == "" || part == "duration" || part == "delay")
}

// property returns what an entry gives a value to.
func (entry cssEntry) property() string {
	if entry.name == "initial-value" && entry.block != nil {
		return strings.TrimSpace(strings.TrimPrefix(entry.block.prelude, "@property"))
	}
	return entry.name
}

// timeVariables returns the custom properties that durations and delays are made from.
func timeVariables(sources []cssSource) map[string]bool {
	uses, used := map[string][]string{}, map[string]bool{}
	var queue []string
	for _, s := range sources {
		for _, entry := range s.entries {
			if !strings.Contains(entry.mask, "--") {
				continue
			} else if names := cssToken().FindAllString(entry.mask, -1); holdsTimes(entry.name) {
				queue = append(queue, names...)
			} else {
				uses[entry.name] = append(uses[entry.name], names...)
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		if name := queue[0]; strings.HasPrefix(name, "--") && !used[name] {
			used[name], queue = true, append(queue, uses[name]...)
		}
	}
	return used
}

// cssNumber writes a number to some significant digits, with no exponent.
func cssNumber(x float64, digits int) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// ScaleCSS multiplies every duration and delay of the style sheets and style attributes.
func (ed *Editor) ScaleCSS(factor float64) {
	if factor == 1 {
		return
	}
	sources := ed.doc.cssSources()
	variables := timeVariables(sources)
	for _, s := range sources {
		var changes []splice
		for _, entry := range s.entries {
			if !holdsTimes(entry.name) && !variables[entry.property()] {
				continue
			}
			for _, m := range cssToken().FindAllStringSubmatchIndex(entry.mask, -1) {
				if m[2] < 0 || !slices.Contains([]string{"s", "ms"}, strings.ToLower(entry.mask[m[4]:m[5]])) {
					continue
				}
				if x, err := strconv.ParseFloat(entry.mask[m[2]:m[3]], 64); err == nil && x != 0 {
					changes = append(changes, splice{entry.start + m[2], entry.start + m[3], cssNumber(x*factor, 12)})
				}
			}
		}
		if len(changes) > 0 {
			ed.changeCSS(&s, changes)
		}
	}
}

// changeCSS makes changes, in order, to a source's text. Where references hide
// their places, it writes the whole text anew.
func (ed *Editor) changeCSS(s *cssSource, changes []splice) {
	if s.owner.FromEntity {
		s.owner.Warn(warning.NotRetimed, "its CSS comes out of an entity, and is not retimed")
		return
	}
	places := s.places()
	if places != nil && !slices.ContainsFunc(changes, func(c splice) bool { return places[c.end]-places[c.start] != c.end-c.start }) {
		for _, c := range changes {
			ed.splices = append(ed.splices, splice{places[c.start], places[c.end], c.text})
		}
		return
	}
	text := string((&Editor{&Document{text: s.text}, changes}).apply(0, len(s.text)))
	if s.attr != nil {
		ed.Change(*s.attr, text)
	} else {
		ed.splices = append(ed.splices, splice{s.owner.content, s.owner.contentEnd, Escape(text)})
	}
}

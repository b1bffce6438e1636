package inbetween

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/format/svg"
)

var patterns = sync.OnceValues(func() (name, escape *regexp.Regexp) {
	// Illustrator escapes characters as _x2E_, and it and Figma add _2 or _1_ to a repeated id.
	return regexp.MustCompile(`^(.+)\.((?i:key|skeleton)|(?i:skeleton)-.+)\.([^._]*)(?:_\d+_?)*$`), regexp.MustCompile(`_x[0-9A-Fa-f]{2}_`)
})

// parseName splits the first of an element's names that has the form of a group's.
func parseName(e *svg.Element) (cel, kind, frame string) {
	for _, name := range e.Names() {
		if cel, kind, frame = splitName(name); cel != "" {
			break
		}
	}
	return cel, kind, frame
}

// splitName returns the parts of a group's name, or nothing if it has another form.
func splitName(name string) (cel, kind, frame string) {
	if !strings.Contains(name, ".") && !strings.Contains(name, "_x") {
		return "", "", ""
	}
	pattern, escape := patterns()
	m := pattern.FindStringSubmatch(escape.ReplaceAllStringFunc(name, func(code string) string {
		r, _ := strconv.ParseUint(code[2:4], 16, 8) // the pattern has checked it
		return string(rune(r))
	}))
	if m == nil {
		return "", "", ""
	}
	word := min(len(m[2]), len("skeleton"))
	return m[1], strings.ToLower(m[2][:word]) + m[2][word:], m[3]
}

var looseName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(.+)[._ -]([A-Za-z]+)[._ -]*(\d+)$`) })

// misnamed returns a name of an element that is nearly a group's, the cel that it
// has, and what was likely meant; or nothing.
func misnamed(e *svg.Element) (name, cel, meant string) {
	for _, name := range e.Names() {
		m := looseName().FindStringSubmatch(name)
		switch {
		case m == nil:
		case slices.Contains([]string{"key", "keys", "kye", "keyframe"}, strings.ToLower(m[2])): // too short to judge by distance
			return name, m[1], m[1] + ".key." + m[3]
		case len(lookup.Near(m[2], []string{"skeleton"})) > 0 && len(m[2]) > 3:
			return name, m[1], m[1] + ".skeleton." + m[3]
		}
	}
	return "", "", ""
}

// labels are the names by which a stroke finds its partner, the surest first: with those of
// the groups around it, its own, and its id without what a program adds to a copy's.
type labels [3]string

const byID = 2

var copyMark = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(_\d+_?)+$`) })

func labelsOf(p, key *svg.Place) (l labels) {
	for o := p; o != key; o = o.Outer {
		if name := cmp.Or(o.Label(), o.Get("data-name")); name != "" {
			if l[0] += name + "\x00"; o == p {
				l[1] = name
			}
		}
	}
	if p != key {
		l[byID] = copyMark().ReplaceAllString(p.Get("id"), "")
	}
	return l
}

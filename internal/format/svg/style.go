package svg

import (
	"cmp"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/warning"
)

// A styleSheet files rules under the most telling part of their subject: "#id",
// ".class", a tag or "*". It takes selectors of tags, classes and ids, joined as
// descendants or children, which is all that drawing programs write.
type styleSheet map[string][]*rule

type rule struct {
	steps        []step // the subject first, then its ancestors
	weight, rank int
	declarations string
}

// A step is what one element must have, and whether the next must be its parent.
type step struct {
	marks  []string
	direct bool
}

func readSheets(root *Element) styleSheet {
	sheet, rank := styleSheet{}, 0
	root.Walk(func(e *Element) {
		for css := withoutComments(strings.Join(e.text, "")); css != ""; {
			var selectors, block string
			selectors, block, css = nextRule(css)
			if strings.Contains(selectors, "keyframes") {
				e.Warn(warning.NotRetimed, "CSS animations are not retimed")
			}
			for selector := range strings.SplitSeq(selectors, ",") {
				if r := parseSelector(selector); r != nil && !strings.Contains(selectors, "@") {
					r.rank, r.declarations, rank = rank, block, rank+1
					key := r.steps[0].marks[len(r.steps[0].marks)-1]
					sheet[key] = append(sheet[key], r)
				}
			}
		}
	})
	return sheet
}

func withoutComments(css string) string {
	var out strings.Builder
	for found := true; found; {
		var before string
		before, css, found = strings.Cut(css, "/*")
		out.WriteString(before)
		_, css, _ = strings.Cut(css, "*/")
	}
	return out.String()
}

func nextRule(css string) (selectors, block, rest string) {
	selectors, rest, _ = strings.Cut(css, "{")
	selectors = selectors[strings.LastIndexByte(selectors, ';')+1:] // after any @import
	for i, depth := 0, 1; i < len(rest); i++ {
		switch rest[i] {
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return selectors, rest[:i], rest[i+1:]
			}
		}
	}
	return selectors, rest, ""
}

func parseSelector(selector string) *rule {
	if strings.ContainsAny(selector, ":[+~") {
		return nil
	}
	r := &rule{}
	for _, word := range slices.Backward(strings.Fields(strings.ReplaceAll(selector, ">", " > "))) {
		if word == ">" && len(r.steps) > 0 {
			r.steps[len(r.steps)-1].direct = true
			continue
		}
		marks := strings.Fields(strings.ReplaceAll(strings.ReplaceAll(word, ".", " ."), "#", " #"))
		for _, mark := range marks {
			r.weight += [...]int{1, 0, 1 << 10, 1 << 20}[1+strings.IndexByte("*.#", mark[0])]
		}
		r.steps = append(r.steps, step{marks: marks})
	}
	if len(r.steps) == 0 {
		return nil
	}
	return r
}

func (e *Element) marks() []string {
	marks := []string{"*", e.Name, "#" + e.Get("id")}
	for class := range strings.FieldsSeq(e.Get("class")) {
		marks = append(marks, "."+class)
	}
	return marks
}

func (r *rule) matches(e *Element) bool {
	direct := true
	for _, s := range r.steps {
		for ; ; e = e.Parent {
			if e == nil {
				return false
			}
			if has := e.marks(); !slices.ContainsFunc(s.marks, func(mark string) bool { return !slices.Contains(has, mark) }) {
				break
			} else if direct {
				return false
			}
		}
		e, direct = e.Parent, s.direct
	}
	return true
}

// Style returns the value that an element itself gives a property, by its style,
// the style sheet or an attribute, or "". It is not safe for concurrent use.
func (e *Element) Style(property string) string {
	if e.style == nil {
		e.cascade()
	}
	return cmp.Or(e.style[property], e.Get(property))
}

// HasStyleSheet reports whether rules could outrank the attributes of a new element.
func (d *Document) HasStyleSheet() bool { return len(d.sheet) > 0 }

// unstyled is shared by the elements that no rule reaches, and is never written.
var unstyled = map[string]string{}

// A Declaration gives a property a value. The value is without its !important.
type Declaration struct{ Name, Value string }

// Declarations returns all that styles give the element, in the order of the
// cascade: the lowest first, and those marked !important last.
func (e *Element) Declarations() []Declaration {
	var rules []*rule
	if len(e.doc.sheet) > 0 {
		for _, mark := range e.marks() {
			rules = append(rules, e.doc.sheet[mark]...)
		}
	}
	rules = slices.DeleteFunc(rules, func(r *rule) bool { return !r.matches(e) })
	slices.SortFunc(rules, func(a, b *rule) int { return cmp.Or(a.weight-b.weight, a.rank-b.rank) })
	var plain, important []Declaration
	for _, r := range append(rules, &rule{declarations: withoutComments(e.Get("style"))}) {
		for declaration := range strings.SplitSeq(r.declarations, ";") {
			name, value, found := strings.Cut(declaration, ":")
			value, _, forced := strings.Cut(value, "!important")
			if d := (Declaration{strings.ToLower(strings.TrimSpace(name)), strings.TrimSpace(value)}); forced {
				important = append(important, d)
			} else if found {
				plain = append(plain, d)
			}
		}
	}
	return append(plain, important...)
}

func (e *Element) cascade() {
	e.style = unstyled
	if all := e.Declarations(); len(all) > 0 {
		e.style = map[string]string{}
		for _, d := range all {
			e.style[d.Name] = d.Value
		}
	}
}

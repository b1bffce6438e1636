package svg

import (
	"cmp"
	"slices"
	"strings"
)

// A Declaration gives a property a value. The value is without its !important.
type Declaration struct{ Name, Value string }

// A styled is a declaration as it was written, var() and all.
type styled struct {
	Declaration
	important bool
}

func readDeclarations(css string) (list []styled) {
	for _, text := range splitOutside(css, ";") {
		name, value, _ := strings.Cut(text, ":")
		if name = strings.TrimSpace(name); !strings.HasPrefix(name, "--") {
			name = strings.ToLower(name)
		}
		end := indexOutside(value, "!")
		if d := (Declaration{name, strings.TrimSpace(value[:end])}); d.Value != "" {
			list = append(list, styled{d, end < len(value)})
		}
	}
	return list
}

// candidates returns the rules that are filed under one of an element's marks.
func (e *Element) candidates() (rules []*rule) {
	if len(e.doc.sheet) > 0 {
		for _, mark := range e.marks() {
			rules = append(rules, e.doc.sheet[mark]...)
		}
	}
	return rules
}

// asWritten returns an element's declarations in the order of the cascade.
func (e *Element) asWritten() []styled {
	if e.written == nil {
		e.written = e.cascadeOf(slices.DeleteFunc(e.candidates(), func(r *rule) bool { return !r.matches(e) }))
	}
	return e.written
}

// cascadeOf puts the declarations of some rules, which it reorders, and of the style attribute in order.
func (e *Element) cascadeOf(rules []*rule) []styled {
	slices.SortFunc(rules, func(a, b *rule) int { return cmp.Or(cmp.Compare(a.weight, b.weight), a.rank-b.rank) })
	rules = append(rules, &rule{declarations: readDeclarations(withoutComments(e.Get("style")))})
	written := []styled{}
	for _, important := range []bool{false, true} {
		for _, r := range rules {
			for _, d := range r.declarations {
				if d.important == important {
					written = append(written, d)
				}
			}
		}
	}
	return written
}

// Declarations returns all that styles give the element, in the order of the
// cascade: the lowest first, and those marked !important last. Each var() is
// replaced; a value in which one stands for nothing is "".
func (e *Element) Declarations() (list []Declaration) {
	for _, d := range e.asWritten() {
		list = append(list, Declaration{d.Name, e.ownVariables().expand(d.Value)})
	}
	return list
}

// Style returns the value that an element itself gives a property, by its style,
// the style sheet or an attribute, or "". It is not safe for concurrent use.
func (e *Element) Style(property string) string {
	if e.style == nil {
		e.cascade()
	}
	if value, set := e.style[property]; set {
		return value
	}
	return e.ownVariables().expand(e.Get(property))
}

// Style is the element's, with the custom properties of any use element around it.
func (p *Place) Style(property string) string { return p.variables.expand(p.winner(property)) }

// winner returns the value that comes out on top, as it was written.
func (e *Element) winner(property string) string {
	for _, d := range slices.Backward(e.asWritten()) {
		if d.Name == property {
			return d.Value
		}
	}
	return e.Get(property)
}

// HasStyleSheet reports whether rules could outrank the attributes of a new element.
func (d *Document) HasStyleSheet() bool { return len(d.sheet) > 0 }

// unstyled is shared by the elements that no rule reaches, and is never written.
var unstyled = map[string]string{}

func (e *Element) cascade() {
	if e.style = unstyled; len(e.asWritten()) > 0 {
		e.style = map[string]string{}
	}
	for _, d := range e.Declarations() {
		e.style[d.Name] = d.Value
	}
}

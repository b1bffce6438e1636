package svg

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// An Editor gathers changes to a document, and leaves the document as it is.
// Changes must not overlap, and elements from entities cannot be changed.
type Editor struct {
	doc     *Document
	splices []splice
}

type splice struct {
	start, end int
	text       string
}

// Edit returns an editor with no changes yet.
func (d *Document) Edit() *Editor { return &Editor{doc: d} }

// Set gives an element an attribute, in its old place if it had one.
func (ed *Editor) Set(e *Element, name, value string) {
	s := splice{e.attrsEnd, e.attrsEnd, fmt.Sprintf(` %s="%s"`, name, Escape(value))}
	if a := e.attr("", name); a != nil {
		written := ed.doc.text[a.start:a.end]
		s.start, s.end = a.start, a.end
		s.text = written[:len(written)-len(strings.TrimLeft(written, " \t\r\n"))] + s.text[1:]
	}
	ed.splices = append(ed.splices, s)
}

// Change gives an attribute another value. Its name, its quotes and as much of the
// value's start as is the same stay as they were written.
func (ed *Editor) Change(a Attr, value string) {
	written := ed.doc.text[a.start:a.end]
	start := a.start + strings.IndexByte(written, written[len(written)-1]) + 1
	for _, r := range ed.doc.text[start : a.end-1] {
		rest, same := strings.CutPrefix(value, string(r))
		if !same || r == '&' {
			break
		}
		start, value = start+len(value)-len(rest), rest
	}
	ed.splices = append(ed.splices, splice{start, a.end - 1, Escape(value)})
}

// SetStyle gives an element a property: by an attribute, unless a style would outrank that.
func (ed *Editor) SetStyle(e *Element, property, value string) {
	if e.Style(property); e.style[property] == "" {
		ed.Set(e, property, value)
		return
	}
	others := slices.DeleteFunc(strings.Split(e.Get("style"), ";"), func(declaration string) bool {
		name, _, _ := strings.Cut(declaration, ":")
		return slices.Contains([]string{"", property}, strings.TrimSpace(name))
	})
	ed.Set(e, "style", strings.Join(append(others, property+":"+value), ";"))
}

// StyleFrom returns all that styles give an element, as the value of a style attribute,
// if a rule reaches it by one of some ids; and otherwise "". With that, it looks the
// same when the ids change.
func (e *Element) StyleFrom(isChanging func(id string) bool) string {
	byID := func(s step) bool {
		return slices.ContainsFunc(s.marks, func(mark string) bool { return mark[0] == '#' && isChanging(mark[1:]) })
	}
	var declarations []string
	if slices.ContainsFunc(e.marks(), func(mark string) bool {
		return slices.ContainsFunc(e.doc.sheet[mark], func(r *rule) bool { return slices.ContainsFunc(r.steps, byID) && r.matches(e) })
	}) {
		e.cascade()
		for _, property := range slices.Sorted(maps.Keys(e.style)) {
			if e.style[property] != "" {
				declarations = append(declarations, property+":"+e.style[property])
			}
		}
	}
	return strings.Join(declarations, ";")
}

// Retag makes an element one of another kind, in the same namespace.
func (ed *Editor) Retag(e *Element, name string) {
	ed.splices = append(ed.splices, splice{e.start + len("<"), e.start + len("<") + len(e.tag), e.Prefix() + name})
	if e.contentEnd < e.end {
		ed.splices = append(ed.splices, splice{e.contentEnd + len("</"), e.contentEnd + len("</") + len(e.tag), e.Prefix() + name})
	}
}

// Unset removes attributes.
func (ed *Editor) Unset(e *Element, names ...string) {
	for _, name := range names {
		if a := e.attr("", name); a != nil {
			ed.splices = append(ed.splices, splice{a.start, a.end, ""})
		}
	}
}

// Append adds markup at the end of an element that has an end tag.
func (ed *Editor) Append(e *Element, markup string) {
	ed.splices = append(ed.splices, splice{e.contentEnd, e.contentEnd, markup})
}

// Prepend adds markup at the start of an element that has an end tag.
func (ed *Editor) Prepend(e *Element, markup string) {
	ed.splices = append(ed.splices, splice{e.content, e.content, markup})
}

// Before adds markup in front of an element.
func (ed *Editor) Before(e *Element, markup string) {
	ed.splices = append(ed.splices, splice{e.start, e.start, markup})
}

// indent returns the line break and the space in front of an element that starts a line, or "".
func (e *Element) indent() string {
	before := strings.TrimRight(e.doc.text[:e.start], " \t")
	if before, starts := strings.CutSuffix(before, "\n"); starts {
		return e.doc.text[len(strings.TrimSuffix(before, "\r")):e.start]
	}
	return ""
}

// Beside adds markup after an element or in front of it, on a line of its own if the element has one.
func (ed *Editor) Beside(e *Element, after bool, markup string) {
	if after {
		ed.splices = append(ed.splices, splice{e.end, e.end, e.indent() + markup})
	} else {
		ed.Before(e, markup+e.indent())
	}
}

// Remove takes out an element, with the start of its line.
func (ed *Editor) Remove(e *Element) {
	ed.splices = append(ed.splices, splice{e.start - len(e.indent()), e.end, ""})
}

// Replace puts markup in an element's place.
func (ed *Editor) Replace(e *Element, markup string) {
	ed.splices = append(ed.splices, splice{e.start, e.end, markup})
}

// Markup returns an element as it was written.
func (e *Element) Markup() string { return e.doc.text[e.start:e.end] }

// apply returns a part of the document, which must hold all the changes, with them made.
func (ed *Editor) apply(from, to int) (out []byte) {
	slices.SortStableFunc(ed.splices, func(a, b splice) int { return cmp.Or(a.start-b.start, a.end-b.end) })
	at, windows := from, strings.Contains(ed.doc.text, "\r\n")
	for _, s := range ed.splices {
		if windows && s.start == s.end {
			s.text = strings.ReplaceAll(strings.ReplaceAll(s.text, "\r\n", "\n"), "\n", "\r\n")
		}
		out, at = append(append(out, ed.doc.text[at:s.start]...), s.text...), s.end
	}
	return append(out, ed.doc.text[at:to]...)
}

// Markup returns an element with the changes, all of which must be within it.
func (ed *Editor) Markup(e *Element) string { return string(ed.apply(e.start, e.end)) }

// Bytes returns the changed document, in the encoding that it declares.
func (ed *Editor) Bytes() ([]byte, error) {
	out := ed.apply(0, len(ed.doc.text))
	if ed.doc.encoding != nil {
		return ed.doc.encoding.NewEncoder().Bytes(out)
	}
	return out, nil
}

// Escape returns text as it must be written in XML content or a quoted
// attribute to stay text. The result is ASCII, and so fits any encoding.
func Escape(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r < ' ' && r != '\t' && r != '\n' && r != '\r', r == 0xfffe, r == 0xffff:
			out.WriteString("&#65533;") // XML cannot hold these at all
		case r < ' ' || r > '~' || strings.ContainsRune(`<>&"'`, r):
			fmt.Fprintf(&out, "&#%d;", r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

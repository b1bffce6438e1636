package svg

import (
	"cmp"
	"fmt"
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

// Replace puts markup in an element's place.
func (ed *Editor) Replace(e *Element, markup string) {
	ed.splices = append(ed.splices, splice{e.start, e.end, markup})
}

// Markup returns an element as it was written.
func (e *Element) Markup() string { return e.doc.text[e.start:e.end] }

// Bytes returns the changed document, in the encoding that it declares.
func (ed *Editor) Bytes() ([]byte, error) {
	slices.SortStableFunc(ed.splices, func(a, b splice) int { return cmp.Or(a.start-b.start, a.end-b.end) })
	var out []byte
	at, windows := 0, strings.Contains(ed.doc.text, "\r\n")
	for _, s := range ed.splices {
		if windows && s.start == s.end {
			s.text = strings.ReplaceAll(strings.ReplaceAll(s.text, "\r\n", "\n"), "\n", "\r\n")
		}
		out, at = append(append(out, ed.doc.text[at:s.start]...), s.text...), s.end
	}
	if out = append(out, ed.doc.text[at:]...); ed.doc.encoding != nil {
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

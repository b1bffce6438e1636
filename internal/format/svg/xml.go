package svg

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/limits"
)

// The XML reader is ours because encoding/xml gives neither the places of
// attributes nor entities that hold elements, which Illustrator writes.

// Sniff reports whether text, without its leading space, starts as XML does.
func Sniff(text []byte) bool { return bytes.HasPrefix(text, []byte("<")) }

// Parse reads a document. Its errors carry a line.
func Parse(data []byte) (*Document, error) {
	d := &Document{byID: map[string]*Element{}, extents: map[extentKey]extent{}}
	if err := d.decode(data); err != nil {
		return nil, err
	}
	top := &Element{}
	r := &reader{shared: &shared{doc: d, entities: map[string]string{}, scopes: map[string][]string{}}, text: d.text}
	err := r.content(top, 0)
	switch {
	case err == nil && r.at < len(r.text):
		err = errors.New("an end tag has no start tag")
	case err == nil && len(top.Children) == 0:
		err = errors.New("there is no element; the file may be cut short")
	}
	if err != nil {
		return nil, fault.At([]byte(d.text), r.at, err)
	}
	d.Root = top.Children[0]
	if d.Root.Parent = nil; d.Root.Name != "svg" || d.Root.FromEntity {
		return nil, errors.New(notSVG(d.Root.tag))
	}
	if len(top.Children) > 1 {
		return nil, top.Children[1].Errorf("it follows the end of the drawing; a file holds one <svg>")
	}
	d.sheet = readSheets(d.Root)
	return d, nil
}

func notSVG(tag string) string {
	switch strings.ToLower(tag) {
	case "html":
		return "this is a web page, not the file itself; download the raw file, or save the drawing alone as SVG"
	case "collada":
		return "this is a COLLADA file, which Taper does not read; export it as glTF 2.0 (.glb)"
	}
	return fmt.Sprintf("this XML is not SVG: it starts with <%s>, or is in another namespace", tag)
}

// shared is the state of the readers of a document and of its entities.
type shared struct {
	doc      *Document
	entities map[string]string
	scopes   map[string][]string // the namespaces that each prefix has stood for
	expanded int
}

// A reader reads the document's text, or that of an entity.
type reader struct {
	*shared
	text  string
	at    int
	outer *reader // what referred to the entity
}

// place returns where in the document the reader is.
func (r *reader) place() int {
	for r.outer != nil {
		r = r.outer
	}
	return r.at
}

func (r *reader) accept(token string) bool {
	found := strings.HasPrefix(r.text[r.at:], token)
	if found {
		r.at += len(token)
	}
	return found
}

func (r *reader) skipSpace() {
	for r.at < len(r.text) && r.text[r.at] <= ' ' {
		r.at++
	}
}

// until returns the text before a token, and moves past both.
func (r *reader) until(token, what string) (string, error) {
	text, _, found := strings.Cut(r.text[r.at:], token)
	if !found {
		return "", fmt.Errorf("%s does not end; the file may be cut short", what)
	}
	r.at += len(text) + len(token)
	return text, nil
}

func (r *reader) name() string {
	start := r.at
	for r.at < len(r.text) && r.text[r.at] > ' ' && !strings.Contains(`<>/="'&;[]`, r.text[r.at:r.at+1]) {
		r.at++
	}
	return r.text[start:r.at]
}

// content reads into an element, up to an end tag or the end of the text.
func (r *reader) content(e *Element, depth int) (err error) {
	if depth > limits.Depth {
		return fmt.Errorf("the XML is %w", limits.ErrDepth)
	}
	for err == nil && r.at < len(r.text) && !strings.HasPrefix(r.text[r.at:], "</") {
		var text string
		switch {
		case r.accept("<!--"):
			_, err = r.until("-->", "a comment")
		case r.accept("<?"):
			_, err = r.until("?>", "a declaration")
		case r.accept("<![CDATA["):
			text, err = r.until("]]>", "a CDATA section")
		case r.accept("<!DOCTYPE"), r.accept("<!doctype"):
			err = r.doctype()
		case r.accept("<"):
			err = r.element(e, depth+1)
		case r.accept("&"):
			text, err = r.include(e, depth)
		default:
			text = r.text[r.at:]
			if n := strings.IndexAny(text, "<&"); n >= 0 {
				text = text[:n]
			}
			r.at += len(text)
		}
		if e.Name == "style" {
			e.text = append(e.text, text)
		} else if text != "" && e.holdsWords() {
			e.words = append(e.words, words{len(e.Children), text})
		}
	}
	return err
}

func (r *reader) element(parent *Element, depth int) error {
	e := &Element{Parent: parent, index: len(parent.Children), doc: r.doc, start: r.place() - 1, FromEntity: r.outer != nil}
	if e.tag = r.name(); e.tag == "" {
		return errors.New("a < starts no element; in text, write it as &lt;")
	} else if depth == 1 && strings.EqualFold(e.tag, "html") {
		return errors.New(notSVG(e.tag)) // before its loose syntax gets the blame
	}
	empty, err := r.attributes(e)
	if err != nil {
		return fmt.Errorf("in <%s>: %w", e.tag, err)
	}
	defer r.leaveScope(r.enterScope(e))
	if id := e.Get("id"); id != "" && r.doc.byID[id] == nil {
		r.doc.byID[id] = e
	}
	parent.Children = append(parent.Children, e)
	e.content, e.contentEnd, e.end = r.place(), r.place(), r.place()
	if empty {
		return nil
	}
	if err := r.content(e, depth); err != nil {
		return err
	}
	e.contentEnd = r.place()
	r.accept("</")
	closer := r.name()
	if r.skipSpace(); r.at == len(r.text) {
		return fmt.Errorf("<%s> is not closed; the file may be cut short", e.tag)
	} else if closer != e.tag || !r.accept(">") {
		return fmt.Errorf("<%s> is closed by </%s>", e.tag, closer)
	}
	e.end = r.place()
	return nil
}

// attributes reads to the end of a start tag, and reports whether it is also the end tag.
func (r *reader) attributes(e *Element) (empty bool, err error) {
	for {
		e.attrsEnd = r.place()
		if r.skipSpace(); r.accept("/>") {
			return true, nil
		} else if r.accept(">") {
			return false, nil
		}
		a := Attr{start: e.attrsEnd, Name: r.name()}
		r.skipSpace()
		assigned := r.accept("=")
		if r.skipSpace(); len(r.text)-r.at < 2 {
			return false, errors.New("the tag does not end; the file may be cut short")
		} else if a.Name == "" || !assigned || !r.accept(`"`) && !r.accept("'") {
			return false, fmt.Errorf(`want name="value" at %q`, a.Name)
		}
		if a.Value, err = r.until(r.text[r.at-1:r.at], "the value of "+a.Name); err == nil {
			a.Value, err = r.replace(a.Value, 0)
		}
		if err != nil {
			return false, err
		}
		a.end = r.place()
		e.Attrs = append(e.Attrs, a)
	}
}

// usualPrefixes serve files that use them without declaring them.
var usualPrefixes = map[string]string{"": Namespace, "svg": Namespace, "xlink": xlinkNamespace, "inkscape": inkscapeNamespace}

// enterScope resolves an element's prefixes, and returns those that it declares.
func (r *reader) enterScope(e *Element) (declared []string) {
	for _, a := range e.Attrs {
		if kind, prefix, _ := strings.Cut(a.Name, ":"); kind == "xmlns" {
			r.scopes[prefix], declared = append(r.scopes[prefix], a.Value), append(declared, prefix)
		}
	}
	resolve := func(prefix string) string {
		if scope := r.scopes[prefix]; len(scope) > 0 {
			return scope[len(scope)-1]
		} else if usual, ok := usualPrefixes[prefix]; ok {
			return usual
		}
		return prefix
	}
	for i := range e.Attrs {
		if prefix, name, found := strings.Cut(e.Attrs[i].Name, ":"); found {
			e.Attrs[i].Namespace, e.Attrs[i].Name = resolve(prefix), name
		}
	}
	if resolve(strings.TrimSuffix(e.Prefix(), ":")) == Namespace {
		e.Name = e.tag[len(e.Prefix()):]
	}
	return declared
}

func (r *reader) leaveScope(declared []string) {
	for _, prefix := range declared {
		r.scopes[prefix] = r.scopes[prefix][:len(r.scopes[prefix])-1]
	}
}

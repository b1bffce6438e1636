// Package svg reads an SVG document as a tree that remembers where each part was
// written, so that one element can be changed and the rest kept byte for byte. It
// knows SVG's geometry, styles and motion, but nothing of clips.
package svg

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/warning"
)

// The namespaces that Taper looks into.
const (
	Namespace         = "http://www.w3.org/2000/svg"
	xlinkNamespace    = "http://www.w3.org/1999/xlink"
	inkscapeNamespace = "http://www.inkscape.org/namespaces/inkscape"
)

// A Document is an SVG file.
type Document struct {
	Root     *Element
	Warnings warning.List

	text     string            // in UTF-8
	encoding encoding.Encoding // to write it back in, or nil for UTF-8
	byID     map[string]*Element
	sheet    styleSheet
	extents  map[extentKey]extent
}

// An Element is an XML element.
type Element struct {
	// Name has no prefix. It is "" for an element outside SVG's namespace.
	Name     string
	Parent   *Element
	Children []*Element
	Attrs    []Attr
	// FromEntity says that the element came out of an entity, and cannot be edited.
	FromEntity bool

	doc     *Document
	tag     string // as written
	text    []string
	words   []words
	style   map[string]string // what the style sheet and the style attribute give it, once asked
	written []styled          // the same in order, once asked
	custom  *customProperties
	// Its place among its siblings, from 0; and, once asked, among those with its tag, from 1.
	index, amongTag int
	tagCounts       map[string]int // of its children
	// Where the start tag begins, where its attributes end, where the content
	// begins and ends, and where the element ends. In an entity, all are the reference's place.
	start, attrsEnd, content, contentEnd, end int
}

// An Attr is an attribute, with its references replaced.
type Attr struct {
	Namespace, Name, Value string
	start, end             int // with the space before it
}

func (e *Element) attr(namespace, name string) *Attr {
	if i := slices.IndexFunc(e.Attrs, func(a Attr) bool { return a.Name == name && a.Namespace == namespace }); i >= 0 {
		return &e.Attrs[i]
	}
	return nil
}

func (a *Attr) value() string {
	if a == nil {
		return ""
	}
	return strings.TrimSpace(a.Value)
}

// Get returns an attribute's value without the space around it, or "".
func (e *Element) Get(name string) string { return e.attr("", name).value() }

// Label returns the name that Inkscape shows, or "".
func (e *Element) Label() string { return e.attr(inkscapeNamespace, "label").value() }

// Names returns the names that drawing programs give an element, the one that they
// show first: its label, Illustrator's data-name, and its id.
func (e *Element) Names() []string { return []string{e.Label(), e.Get("data-name"), e.Get("id")} }

// IsLayer reports whether an element is a layer: one of Inkscape's, or a group at the top.
func (e *Element) IsLayer() bool {
	return e.Name == "g" && (e.Parent == e.doc.Root || e.attr(inkscapeNamespace, "groupmode").value() == "layer")
}

// IsNamed reports whether a name is the element's id or label.
func (e *Element) IsNamed(name string) bool {
	return e != nil && name != "" && (e.Get("id") == name || e.Label() == name)
}

// Href returns the element's link, or "".
func (e *Element) Href() string {
	if own := e.attr("", "href"); own != nil {
		return own.value()
	}
	return e.attr(xlinkNamespace, "href").value()
}

// Linked returns the element of this document that e links to, or nil.
func (e *Element) Linked() *Element {
	if id, local := strings.CutPrefix(e.Href(), "#"); local {
		return e.doc.byFragment(id)
	}
	return nil
}

// byFragment returns the element that the part of a link after its # names, or nil.
func (d *Document) byFragment(fragment string) *Element {
	if id, err := url.PathUnescape(fragment); err == nil && d.byID[id] != nil {
		return d.byID[id]
	}
	return d.byID[fragment]
}

// ByID returns the first element with an id, or nil.
func (d *Document) ByID(id string) *Element { return d.byID[id] }

// Walk calls visit on an element and all inside it, in document order.
func (e *Element) Walk(visit func(*Element)) {
	visit(e)
	for _, child := range e.Children {
		child.Walk(visit)
	}
}

// Prefix returns the prefix, with its colon, that puts a child in e's namespace.
func (e *Element) Prefix() string { return e.tag[:strings.IndexByte(e.tag, ':')+1] }

// String names the element for a message.
func (e *Element) String() string {
	if id := e.Get("id"); id != "" {
		return fmt.Sprintf("<%s id=%q>", e.tag, id)
	}
	return "<" + e.tag + ">"
}

// Errorf returns an error that names the element and its line.
func (e *Element) Errorf(format string, args ...any) error {
	return fault.At([]byte(e.doc.text[:e.start]), e.start, fmt.Errorf("%s: %w", e, fmt.Errorf(format, args...)))
}

// mostWarnings keeps a drawing with one flaw in every shape from burying the user.
const mostWarnings = 20

// Warn adds a warning that names the element and its line.
func (e *Element) Warn(kind, format string, args ...any) {
	switch d := e.doc; {
	case len(d.Warnings) < mostWarnings:
		if w := (warning.Warning{Kind: kind, Text: e.Errorf(format, args...).Error()}); !slices.Contains(d.Warnings, w) {
			d.Warnings = append(d.Warnings, w)
		}
	case len(d.Warnings) == mostWarnings:
		d.Warnings.Add(kind, "further warnings about the drawing are left out")
	}
}

package svg

import (
	"cmp"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/plane"
)

// A Place is an element where it is drawn. One that use elements repeat has several.
type Place struct {
	*Element
	// Outer is the place of the parent, or of the use element. It is nil at the root.
	Outer *Place
	// Matrix takes the element's own coordinates, or its content's, to the root's user units.
	Matrix plane.Matrix
	// Own is the element's transform alone.
	Own plane.Matrix
	// Viewport is the size that percentages are of.
	Viewport plane.Point
	// Hidden says that it or something around it has display: none.
	Hidden bool
	// Err is what is wrong with its transform, or with one around it. It matters
	// only if the place is used.
	Err error

	fontSize, rootFontSize float64
	variables              *customProperties
	doubts                 []string // what could not be worked out of its own transform
	depth                  int
}

// unknownViewport is what browsers give a drawing that states no size.
var unknownViewport = plane.Point{X: 300, Y: 150}

// enter returns the place of an element inside p, which is nil for the root.
func (p *Place) enter(e *Element) *Place {
	in := &Place{Matrix: plane.Identity, Viewport: unknownViewport, fontSize: defaultFontSize, rootFontSize: defaultFontSize}
	if p != nil {
		*in = *p
	}
	in.Element, in.Outer, in.Own, in.depth = e, p, plane.Identity, in.depth+1
	in.variables, in.doubts = in.variables.with(e), nil
	in.Hidden = in.Hidden || in.Style("display") == "none"
	if size, ok := in.Length(in.Style("font-size"), in.fontSize); ok {
		in.fontSize = size
	} else if size, ok := fontSizes[in.Style("font-size")]; ok {
		in.fontSize = size
	}
	m := measurer{Place: in}
	if p == nil {
		in.rootFontSize = in.fontSize
		_, in.Viewport = e.fit(m.pair("width", "height", in.Viewport)) // an odd size harms only percentages
		return in
	}
	in.Own, m.err = in.transform()
	in.Matrix = in.Matrix.Times(in.Own)
	if e.Name == "use" || e.Name == "svg" || e.Name == "symbol" {
		in.Matrix = in.Matrix.Times(plane.Translation(m.pair("x", "y", plane.Point{})))
	}
	if e.Name == "svg" || e.Name == "symbol" {
		size := m.pair("width", "height", in.Viewport)
		if use := (measurer{Place: p}); p.Name == "use" {
			size = use.pair("width", "height", size)
		}
		var fit plane.Matrix
		fit, in.Viewport = e.fit(size)
		in.Matrix = in.Matrix.Times(fit)
	}
	in.Err = cmp.Or(in.Err, m.err)
	return in
}

// Place returns where an element stands in the document, drawn or not.
func (e *Element) Place() *Place {
	if e == nil {
		return nil
	}
	return e.Parent.Place().enter(e)
}

// Inherited returns the value of a property here or in the nearest place around.
func (p *Place) Inherited(property string) string {
	for ; p != nil; p = p.Outer {
		if value := p.Style(property); value != "" && value != "inherit" {
			return value
		}
	}
	return ""
}

// Within returns the nearest place, from p outward, that passes a test, or nil.
func (p *Place) Within(test func(*Place) bool) *Place {
	for p != nil && !test(p) {
		p = p.Outer
	}
	return p
}

// undrawn are the elements whose content shows only where something refers to it.
var undrawn = []string{"", "defs", "symbol", "clipPath", "mask", "marker", "pattern", "font", "filter", "metadata", "foreignObject"}

// Drawn returns p and the places inside it in the order of drawing, hidden ones too.
func (p *Place) Drawn() ([]*Place, error) {
	var w walker
	return w.places, w.walk(p, false)
}

type walker struct {
	places   []*Place
	expanded int
}

func (w *walker) walk(p *Place, repeated bool) error {
	if p.depth > limits.Depth {
		return p.Errorf("use elements refer to each other, or are %w", limits.ErrDepth)
	}
	if repeated {
		const leastCost = 40 // a place takes more memory than the shortest tag does
		w.expanded += leastCost
		for _, a := range p.Attrs {
			w.expanded += len(a.Value)
		}
		if w.expanded > limits.ExpansionBytes {
			return p.Errorf("it %w", limits.ErrExpansion)
		}
	}
	w.places = append(w.places, p)
	if p.Name == "use" {
		if target := p.Linked(); target != nil {
			return w.walk(p.enter(target), true)
		} else if p.Href() != "" {
			p.Warn(warning.LeftOut, "%q is not in this file, and is passed over", p.Href())
		}
		return nil
	}
	for _, child := range p.Children {
		if slices.Contains(undrawn, child.Name) || p.Name == "switch" && !child.passesSwitch() {
			continue
		}
		if err := w.walk(p.enter(child), repeated); err != nil || p.Name == "switch" {
			return err
		}
	}
	return nil
}

// passesSwitch reports whether a viewer with no extensions, in English, shows a choice.
func (e *Element) passesSwitch() bool {
	language := e.attr("", "systemLanguage")
	return e.Name != "title" && e.Name != "desc" && e.attr("", "requiredExtensions") == nil && (language == nil || strings.Contains(language.Value, "en"))
}

package inbetween

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// A prop is text or an image in a key. Its stroke is a small frame on it, which is
// tweened like any other and not drawn; the prop moves as that frame does.
type prop struct {
	// body takes the unit square to about where it shows.
	matrix, body plane.Matrix
	// It is written anew, so that it owes nothing to the groups around it and brings no script.
	attributes, style, inner string
	// An image has a link, and a number among the layer's. Text may have paths to run along.
	link   string
	number int
	rails  []string
}

// boxOf returns an image's box, or a guess at that of a line of text.
func boxOf(p *svg.Place) (box plane.Matrix) {
	if p.Name == "image" {
		box = p.Frame()
		box[0], box[3] = cmp.Or(box[0], box[3], 1), cmp.Or(box[3], box[0], 1)
	} else if first, at := p.Anchor(); first != nil {
		size, letters := first.Font().Size, 0
		first.Words(func(text string, _ *svg.Place) { letters += utf8.RuneCountInString(strings.TrimSpace(text)) })
		width := size / 2 * float64(max(letters, 2))
		box = plane.Matrix{width, 0, 0, size, at.X - first.Anchoring()*width, at.Y - 0.8*size}
	}
	return box
}

// outlineOf returns a shape's outline, or a prop's frame.
func outlineOf(p *svg.Place) (plane.Path, error) {
	switch p.Name {
	case "image": // its middle, since a skeleton seldom covers the corners
		return svg.Edge(boxOf(p).Times(plane.Matrix{0.5, 0, 0, 0.5, 0.25, 0.25})), nil
	case "text": // about one letter, so that it does not matter what the text says
		first, at := p.Anchor()
		if first == nil {
			return nil, nil
		}
		side := 0.6 * first.Font().Size
		return svg.Edge(plane.Matrix{side, 0, 0, side, at.X - first.Anchoring()*side, at.Y - side}), nil
	}
	return p.Outline()
}

// propOf reads the prop at a place, and brings its paint's lengths to its own coordinates.
func (l *Layer) propOf(p *svg.Place, paint *svg.Paint) *prop {
	made := &prop{matrix: p.Matrix, body: p.Matrix.Times(boxOf(p))}
	if p.Name == "image" {
		made.link, made.attributes = p.Href(), attributesOf(p, "preserveAspectRatio")
		for i, name := range []string{"width", "", "", "height", "x", "y"} {
			if name != "" && p.Style(name) != "" && p.Style(name) != "auto" {
				made.attributes += fmt.Sprintf(` %s="%v"`, name, p.Frame()[i])
			}
		}
		if rendering := p.Inherited("image-rendering"); rendering != "" {
			made.attributes += ` style="image-rendering:` + svg.Escape(rendering) + `"`
		}
		*paint = svg.Paint{Fill: svg.Ink{None: true}, Stroke: svg.Ink{None: true}, Opacity: paint.Opacity}
		if made.number = slices.IndexFunc(l.images, func(o *prop) bool { return o.link == made.link && o.attributes == made.attributes }); made.number < 0 {
			made.number, l.images = len(l.images), append(l.images, made)
		}
		return made
	}
	if scale := math.Sqrt(math.Abs(p.Matrix.Determinant())); scale > 0 {
		paint.Width, paint.Offset = paint.Width/scale, paint.Offset/scale
		for i := range paint.Dashes {
			paint.Dashes[i] /= scale
		}
	}
	made.attributes, made.style, made.inner = attributesOf(p, textAttributes...), textStyle(p, nil), made.words(p)
	return made
}

var (
	textAttributes = strings.Fields("x y dx dy rotate textLength lengthAdjust startOffset side")
	textProperties = strings.Fields(`font-stretch font-variant font-variant-caps font-variant-ligatures font-variant-numeric font-feature-settings
		font-variation-settings font-kerning letter-spacing word-spacing text-anchor text-decoration text-decoration-line text-transform text-rendering
		dominant-baseline writing-mode text-orientation direction unicode-bidi white-space color`)
)

func attributesOf(p *svg.Place, names ...string) (attributes string) {
	for _, name := range names {
		if value := p.Get(name); value != "" {
			attributes += " " + name + `="` + svg.Escape(value) + `"`
		}
	}
	if p.Name != "image" && p.KeepsSpace() {
		attributes += ` xml:space="preserve"`
	}
	return attributes
}

// textStyle returns how text at a place looks: all but its paint, or where it differs from an outer place.
func textStyle(p, outer *svg.Place) string {
	var style []string
	if font := p.Font(); outer == nil || font != outer.Font() {
		style = append(style, fmt.Sprint("font-size:", font.Size, "px"), fmt.Sprint("font-weight:", font.Weight),
			"font-style:"+map[bool]string{true: "italic", false: "normal"}[font.Italic])
		if font.Families != "" {
			style = append(style, "font-family:"+font.Families)
		}
	}
	names := slices.Clone(textProperties)
	if outer != nil {
		names = append(names, "baseline-shift", "alignment-baseline", "visibility")
		for _, a := range paintAttributes[:len(paintAttributes)-1] {
			names = append(names, a.name)
		}
	}
	for _, name := range names {
		if value := p.Inherited(name); value != outer.Inherited(name) {
			style = append(style, name+":"+value)
		}
	}
	return svg.Escape(strings.Join(style, ";"))
}

// railMark stands for the start of the id of a path that text runs along.
const railMark = "\x02"

// words returns the markup inside a text, or a part of one.
func (t *prop) words(p *svg.Place) string {
	var out strings.Builder
	p.Words(func(text string, child *svg.Place) {
		if child == nil {
			out.WriteString(svg.Escape(text))
			return
		}
		tag, attributes := p.Prefix()+"tspan", attributesOf(child, textAttributes...)
		if child.Name == "textPath" {
			tag, attributes = p.Prefix()+child.Name, attributes+strings.Replace(linkTo(fmt.Sprint("#", len(t.rails))), "#", "#"+railMark, 1)
			t.rails = append(t.rails, string(svg.AppendPath(nil, child.TextPath(), 6)))
		}
		fmt.Fprintf(&out, `<%s%s style="%s">%s</%[1]s>`, tag, attributes, textStyle(child, p), t.words(child))
	})
	return out.String()
}

// prop returns the elements of a stroke that stands for one.
func (s *scene) prop(m *moved, paint svg.Paint) (nodes []node) {
	t := m.shown().prop
	n := node{name: "text", id: m.id, fixed: t.attributes, style: t.style, inner: t.inner, paint: &paint, placed: "transform", matrix: m.fit(m.side).Times(t.matrix)}
	if m.shown().element == "image" {
		n.name, n.fixed, n.paint, n.values = "image", t.attributes+linkTo(s.link(t.link)), nil, []value{{"opacity", rounded(paint.Opacity)}}
		if s.repeats {
			n.name, n.fixed = "use", linkTo("#"+s.imageID(s.layer, t))
		}
	}
	if paint.Fill.Server, paint.Stroke.Server = m.shown().Fill.Server, m.shown().Stroke.Server; s.clipping {
		n.paint, n.values = nil, nil
	}
	if t.rails != nil {
		id, defs := s.newID()+"-", node{name: "defs"}
		for i, rail := range t.rails {
			defs.children = append(defs.children, node{name: "path", id: fmt.Sprint(id, i), fixed: ` d="` + rail + `"`})
		}
		nodes, n.inner = []node{defs}, strings.ReplaceAll(n.inner, railMark, id)
	}
	return append(nodes, n)
}

func (p *canvas) imageID(l *Layer, t *prop) string {
	return fmt.Sprint(p.prefix, slices.Index(p.Layers, l), "-image-", t.number)
}

// appendImages defines a layer's images, for a picture that shows them more than once.
func (p *canvas) appendImages(out []byte, l *Layer) []byte {
	for _, t := range l.images {
		out = fmt.Appendf(out, `<%s><%s id="%s"%s%s/></%[1]s>`+"\n", p.tag("defs"), p.tag("image"), p.imageID(l, t), t.attributes, linkTo(p.link(t.link)))
	}
	return out
}

func linkTo(link string) string {
	return ` xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="` + svg.Escape(link) + `"`
}

package inbetween

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// A canvas is the file's own text without its named groups, with a gap for the
// camera and one for each layer.
type canvas struct {
	*Film
	parts [][]byte
	gaps  []int // the layer between each part and the next, or cameraGap
	tag   func(name string) string
	link  linker
	// prefix starts the ids that are made up, and none of the file's.
	prefix string
}

const cameraGap = -1

// gapMark is a byte that no XML holds.
const gapMark = "\x01"

func gap(i int) string { return gapMark + strconv.Itoa(i) + gapMark }

// newCanvas lays the background out within bounds. If sized, the root states
// them even where they are the file's own.
func (f *Film) newCanvas(bounds svg.Canvas, sized bool, link linker) (*canvas, error) {
	doc := f.drawings.Doc
	if strings.Contains(doc.Root.Markup(), gapMark) {
		return nil, doc.Root.Errorf("it holds a control character, which XML may not")
	}
	p := &canvas{Film: f, tag: func(name string) string { return doc.Root.Prefix() + name }, link: link, prefix: "taper-"}
	for strings.Contains(doc.Root.Markup(), p.prefix) {
		p.prefix += "x"
	}
	editor := doc.Edit()
	if own, stated := doc.Canvas(); sized || !stated || own != bounds {
		editor.Set(doc.Root, "viewBox", spaced(bounds.Corner.X, bounds.Corner.Y, bounds.Size.X, bounds.Size.Y))
		editor.Set(doc.Root, "width", spaced(bounds.Pixels))
		editor.Set(doc.Root, "height", spaced(bounds.Pixels*bounds.Size.Y/bounds.Size.X))
	}
	if f.camera != nil {
		editor.Prepend(doc.Root, gap(cameraGap))
		editor.Append(doc.Root, "</"+p.tag("g")+">")
	}
	for i, l := range f.Layers {
		editor.Before(l.before.Element, gap(i))
	}
	p.clear(editor, doc.Root)
	text, err := editor.Bytes()
	for i, part := range bytes.Split(text, []byte(gapMark)) {
		if i%2 == 0 {
			p.parts = append(p.parts, part)
		} else if n, err := strconv.Atoi(string(part)); err == nil && n < len(f.Layers) {
			p.gaps = append(p.gaps, n)
		}
	}
	if err == nil && len(p.gaps) != len(p.parts)-1 {
		err = doc.Root.Errorf("the file holds a control character, which XML may not")
	}
	return p, err
}

// resources are the elements that strokes may refer to, which programs put anywhere.
var resources = []string{"defs", "style", "linearGradient", "radialGradient", "pattern", "symbol", "marker", "filter", "clipPath", "mask"}

// clear removes the named groups under an element, but for their resources, and
// shows the hidden layers that are not guides.
func (p *canvas) clear(editor *svg.Editor, e *svg.Element) {
	if p.drawings.isGroup(e) {
		editor.Replace(e, p.resourcesIn(e))
		return
	}
	p.relink(editor, e)
	if isRevealed(e) {
		editor.Set(e, "style", strings.TrimPrefix(e.Get("style")+";display:inline", ";"))
	}
	for _, child := range e.Children {
		if child.Name != "" {
			p.clear(editor, child)
		}
	}
}

func (p *canvas) resourcesIn(e *svg.Element) (markup string) {
	if slices.Contains(resources, e.Name) && !e.FromEntity {
		editor := p.drawings.Doc.Edit()
		e.Walk(func(in *svg.Element) { p.relink(editor, in) })
		return editor.Markup(e)
	}
	for _, child := range e.Children {
		markup += p.resourcesIn(child)
	}
	return markup
}

// relink changes an element's link, if it is an image, to what the output needs.
func (p *canvas) relink(editor *svg.Editor, e *svg.Element) {
	for _, a := range e.Attrs {
		if e.Name == "image" && a.Name == "href" && !e.FromEntity && p.link(e.Href()) != e.Href() {
			editor.Change(a, p.link(e.Href()))
		}
	}
}

// fill returns the canvas with what a function writes for the camera's opening tag,
// and what another writes inside each layer's group.
func (p *canvas) fill(camera func() []byte, layer func(out []byte, l *Layer) []byte) files.Content {
	content := files.Content{p.parts[0]}
	for i, index := range p.gaps {
		var out []byte
		if index == cameraGap {
			out = camera()
		} else {
			out = append(layer(p.openLayer(p.Layers[index]), p.Layers[index]), "</"+p.tag("g")+">"...)
		}
		content = append(content, out, p.parts[i+1])
	}
	return content
}

// openLayer starts a group in which coordinates are the root's, and no paint is inherited.
func (p *canvas) openLayer(l *Layer) []byte {
	out := fmt.Appendf(nil, `<%s data-cel="%s"`, p.tag("g"), svg.Escape(l.Name))
	if m := l.before.Outer.Matrix; m != plane.Identity {
		out = fmt.Appendf(out, ` transform="%s"`, matrixText(m.Inverse()))
	}
	for _, a := range paintAttributes {
		if inherited := l.before.Outer.Inherited(a.name); inherited != "" && a.usual != "" && a.name != "opacity" {
			out = fmt.Appendf(out, ` %s="%s"`, a.name, a.usual)
		}
	}
	if slices.ContainsFunc([]string{"marker", "marker-start", "marker-mid", "marker-end"}, func(name string) bool { return l.before.Outer.Inherited(name) != "" }) {
		out = append(out, ` style="marker:none"`...)
	}
	return append(out, ">\n"...)
}

// still returns a frame as a picture.
func (p *canvas) still(frame int) files.Content {
	return p.fill(func() []byte {
		out := fmt.Appendf(nil, `<%s transform="`, p.tag("g"))
		for i, arguments := range p.view(frame) {
			out = fmt.Appendf(out, "%s(%s) ", cameraSteps[i], arguments)
		}
		return append(out[:len(out)-1], `">`...)
	}, func(out []byte, l *Layer) []byte { return p.appendStrokes(out, l, frame, true) })
}

// appendStrokes writes a layer at a frame. If it is not named, it is one of several
// in a picture that has the layer's images.
func (p *canvas) appendStrokes(out []byte, l *Layer, frame int, named bool) []byte {
	if l.dressed {
		s := scene{canvas: p, layer: l, cue: cue{pose: poseOf(l.controls, frame)}, repeats: !named, name: fmt.Sprint(p.prefix, slices.Index(p.Layers, l), "-", frame)}
		s.interval, s.share = l.at(frame)
		s.side = sideAt(s.share)
		return p.appendNodes(out, [][]node{s.nodes(0, len(l.movers[s.interval]), named)}, nil)
	}
	decimals := p.decimals()
	l.Strokes(frame, func(s *Stroke) {
		if !named {
			s.ID = ""
		}
		out = append(p.openStroke(out, s, decimals), "/>\n"...)
	})
	return out
}

// openStroke appends a path's tag, short of its end.
func (p *canvas) openStroke(out []byte, s *Stroke, decimals int) []byte {
	if out = append(append(out, '<'), p.tag("path")...); s.ID != "" {
		out = fmt.Appendf(out, ` id="%s"`, svg.Escape(s.ID))
	}
	return p.appendPaint(append(svg.AppendPath(append(out, ` d="`...), s.Path, decimals), '"'), &s.Paint, "")
}

// appendPaint appends the attributes of a paint, and a style.
func (p *canvas) appendPaint(out []byte, paint *svg.Paint, more string) []byte {
	var style []byte
	for _, a := range paintAttributes {
		value := a.value(paint)
		if value != a.usual {
			out = append(append(append(append(append(out, ' '), a.name...), `="`...), value...), '"')
		}
		if p.drawings.Doc.HasStyleSheet() { // whose rules outrank attributes
			style = fmt.Appendf(style, "%s:%s;", a.name, value)
		}
	}
	if style != nil {
		style = append(style, "marker:inherit;"...)
	}
	if style = append(style, more...); style != nil {
		out = fmt.Appendf(out, ` style="%s"`, style)
	}
	return out
}

func matrixText(m plane.Matrix) string { return "matrix(" + strings.Trim(fmt.Sprint(m), "[]") + ")" }

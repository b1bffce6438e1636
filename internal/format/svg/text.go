package svg

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/taper/taper/internal/maths/plane"
)

// words are characters in an element, after some number of its children.
type words struct {
	after int
	text  string
}

func (e *Element) holdsWords() bool {
	return e.Name == "text" || e.Name == "tspan" || e.Name == "textPath" || e.Name == "a"
}

// Words visits the content of a text element, or of one inside it, in order: either
// characters or the place of a child that shows.
func (p *Place) Words(visit func(text string, child *Place)) {
	rest := p.words
	for i := 0; i <= len(p.Children); i++ {
		for ; len(rest) > 0 && rest[0].after == i; rest = rest[1:] {
			visit(rest[0].text, nil)
		}
		if i < len(p.Children) && p.Children[i].holdsWords() && p.Children[i].Style("display") != "none" {
			visit("", p.enter(p.Children[i]))
		}
	}
}

// KeepsSpace reports whether runs of white space show in full.
func (p *Place) KeepsSpace() bool {
	for ; p != nil; p = p.Outer {
		if style := p.Style("white-space"); style != "" {
			return style == "pre" || style == "pre-wrap" || style == "break-spaces"
		} else if a := p.attr("xml", "space"); a != nil {
			return a.value() == "preserve"
		}
	}
	return false
}

// Lengths reads an attribute that is a list of them, such as a text's x.
func (p *Place) Lengths(name string, whole float64) (list []float64) {
	for text := range strings.FieldsFuncSeq(p.Get(name), func(r rune) bool { return r == ',' || r <= ' ' }) {
		length, _ := p.Length(text, whole)
		list = append(list, length)
	}
	return list
}

// A Font is what text asks to be set in.
type Font struct {
	// Families is the list as it was written, or "".
	Families string
	Size     float64
	Weight   int
	Italic   bool
}

var fontProperties = []string{"font-family", "font-size", "font-weight", "font-style"}

// Font returns that of text at a place.
func (p *Place) Font() Font {
	if p == nil {
		return Font{Size: defaultFontSize, Weight: 400}
	}
	outer := p.Outer.Font()
	f, relative := outer, Place{Element: p.Element, fontSize: outer.Size, rootFontSize: p.rootFontSize}
	set := func(property, value string) bool {
		weight, _ := strconv.Atoi(value)
		size, isLength := relative.Length(value, outer.Size)
		switch {
		case value == "" || value == "inherit":
		case property == "font-family":
			f.Families = value
		case property == "font-style":
			f.Italic = value == "italic" || strings.HasPrefix(value, "oblique")
		case property == "font-weight":
			f.Weight = max(weight, map[string]int{"normal": 400, "bold": 700, "bolder": 700, "lighter": 100}[value])
		case isLength || fontSizes[value] > 0:
			f.Size = max(size, fontSizes[value])
			return true
		}
		return false
	}
	for _, property := range fontProperties {
		set(property, p.Get(property))
	}
	for _, d := range p.Declarations() {
		if slices.Contains(fontProperties, d.Name) {
			set(d.Name, d.Value)
		} else if parts := strings.Fields(d.Value); d.Name == "font" && len(parts) > 1 {
			f.Weight, f.Italic = 400, false
			for i, part := range parts {
				if weight, _ := strconv.Atoi(part); weight > 0 || part == "bold" {
					set("font-weight", part)
				} else if size, _, _ := strings.Cut(part, "/"); set("font-size", size) {
					f.Families = strings.Join(parts[i+1:], " ")
					break
				}
				f.Italic = f.Italic || part == "italic" || part == "oblique"
			}
		}
	}
	return f
}

// Anchoring returns the share of a line's width that lies before its anchor.
func (p *Place) Anchoring() float64 {
	return map[string]float64{"middle": 0.5, "end": 1}[p.Inherited("text-anchor")]
}

// TextPath returns the path that a textPath element lays its letters along, in the text's coordinates.
func (p *Place) TextPath() plane.Path {
	target := p.Linked().Place()
	if target == nil {
		return nil
	}
	path, _ := target.Outline() // a broken one shows no text
	return path.Transformed(target.Own)
}

// Anchor returns the place of a text's first characters, and the point on the baseline that they are set from.
func (p *Place) Anchor() (first *Place, at plane.Point) {
	var descend func(in *Place, from plane.Point)
	descend = func(in *Place, from plane.Point) {
		from = plane.Point{X: append(in.Lengths("x", p.Viewport.X), from.X)[0], Y: append(in.Lengths("y", p.Viewport.Y), from.Y)[0]}
		if path := in.TextPath(); len(path) > 0 && in.Name == "textPath" {
			ruler := plane.NewRuler(path)
			offset, _ := in.Length(in.Get("startOffset"), ruler.Length())
			from = ruler.At(min(max(offset, 0), ruler.Length()))
		}
		in.Words(func(text string, child *Place) {
			if first == nil && child != nil {
				descend(child, from)
			} else if first == nil && strings.TrimSpace(text) != "" {
				first, at = in, from
			}
		})
	}
	descend(p, plane.Point{})
	return first, at
}

// textBox guesses at the box of a text, as one line of letters of the usual width.
func (p *Place) textBox() plane.Matrix {
	first, at := p.Anchor()
	if first == nil {
		return plane.Matrix{}
	}
	letters := 0
	p.Walk(func(e *Element) {
		for _, w := range e.words {
			letters += utf8.RuneCountInString(strings.TrimSpace(w.text))
		}
	})
	const wide, ascent, tall = 0.58, 0.91, 1.12
	em := first.Font().Size
	width := wide * em * float64(letters)
	return plane.Matrix{width, 0, 0, tall * em, at.X - first.Anchoring()*width, at.Y - ascent*em}
}

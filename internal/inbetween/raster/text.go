package raster

import (
	"math"
	"strings"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/norm"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// A letter is a character of a text element.
type letter struct {
	in   *svg.Place
	char rune
	// given has the x, y, dx, dy and rotate that it is given, or NaN.
	given [5]float64
	// along is the textPath around it, or nil.
	along *svg.Place

	face          *face
	glyph         sfnt.GlyphIndex
	size, advance float64
	at            plane.Point
}

// gather adds the letters inside a place, with white space as it shows.
func gather(letters []letter, p, along *svg.Place) []letter {
	first, keeps, nan := len(letters), p.KeepsSpace(), math.NaN()
	if p.Name == "textPath" {
		along = p
	}
	var run []byte // which comes in pieces, where an accent is a character reference
	flush := func() {
		for _, char := range string(norm.NFC.Bytes(run)) {
			if char = max(char, ' '); char != ' ' || keeps || len(letters) > 0 && letters[len(letters)-1].char != ' ' {
				letters = append(letters, letter{in: p, char: char, given: [5]float64{nan, nan, nan, nan, nan}, along: along})
			}
		}
		run = nil
	}
	p.Words(func(text string, child *svg.Place) {
		if run = append(run, text...); child != nil {
			flush()
			letters = gather(letters, child, along)
		}
	})
	flush()
	for k, name := range []string{"x", "y", "dx", "dy", "rotate"} {
		list := p.Lengths(name, [2]float64{p.Viewport.X, p.Viewport.Y}[k%2])
		for i := 0; first+i < len(letters) && (i < len(list) || name == "rotate" && list != nil); i++ {
			if given := &letters[first+i].given[k]; math.IsNaN(*given) {
				*given = list[min(i, len(list)-1)]
			}
		}
	}
	return letters
}

// or returns a number, or another in the place of NaN.
func or(x, absent float64) float64 {
	if math.IsNaN(x) {
		return absent
	}
	return x
}

// set gives letters their glyphs and their places on a level line.
func (c *painter) set(letters []letter) {
	var pen plane.Point
	var want svg.Font
	start := 0
	anchor := func(end int) {
		share := letters[start].in.Anchoring()
		shift := share * (letters[end-1].at.X + letters[end-1].advance - letters[start].at.X)
		for ; start < end; start++ {
			letters[start].at.X -= shift
		}
	}
	for i := range letters {
		l, before := &letters[i], &letters[max(i-1, 0)]
		if i == 0 || l.in != before.in {
			want = l.in.Font()
		}
		l.face, l.glyph = c.glyph(c.faceOf(want), want, l.char)
		advance, _ := l.face.GlyphAdvance(nil, l.glyph, em, font.HintingNone)
		spacing, _ := l.in.Length(l.in.Inherited("letter-spacing"), want.Size)
		if gap, ok := l.in.Length(l.in.Inherited("word-spacing"), want.Size); ok && l.char == ' ' {
			spacing += gap
		}
		l.size, l.advance = want.Size, want.Size*ems(advance)+spacing
		switch {
		case i == 0:
		case l.along != before.along || !math.IsNaN(l.given[0]) || !math.IsNaN(l.given[1]):
			anchor(i)
		case l.face == before.face && l.size == before.size:
			kern, _ := l.face.Kern(nil, before.glyph, l.glyph, em, font.HintingNone)
			pen.X += l.size * ems(kern)
		}
		if pen = (plane.Point{X: or(l.given[0], pen.X), Y: or(l.given[1], pen.Y)}); l.along != nil && (i == 0 || l.along != before.along) {
			pen = plane.Point{}
		}
		l.at = pen.Add(plane.Point{X: or(l.given[2], 0), Y: or(l.given[3], 0)})
		pen = l.at.Add(plane.Point{X: l.advance})
		l.at.Y += l.drop()
	}
	anchor(len(letters))
}

// drop returns how far a letter's baseline lies below its place.
func (l *letter) drop() (y float64) {
	ascent, descent, x := l.face.heights()
	switch l.in.Inherited("dominant-baseline") {
	case "middle":
		y = x / 2
	case "central":
		y = (ascent - descent) / 2
	case "hanging":
		y = 0.8 * ascent
	case "text-before-edge", "text-top":
		y = ascent
	case "text-after-edge", "text-bottom", "ideographic":
		y = -descent
	}
	y *= l.size
	for p := l.in; p.Name != "text"; p = p.Outer {
		if shift := p.Style("baseline-shift"); shift != "" {
			rise, _ := p.Length(shift, p.Font().Size)
			y -= rise + map[string]float64{"super": 0.5, "sub": -0.5}[shift]*(ascent+descent)*p.Font().Size
		}
	}
	return y
}

// outline returns a letter's, with any line under or through it, about its own origin.
func (l *letter) outline() plane.Path {
	var path plane.Path
	if l.glyph != 0 {
		path = l.face.outline(l.glyph).Transformed(plane.Scaling(l.size, l.size))
	}
	lines := l.in.Inherited("text-decoration") + l.in.Inherited("text-decoration-line")
	for _, line := range []struct {
		name string
		top  float64
	}{{"underline", 0.075}, {"line-through", -0.33}, {"overline", -0.9}} {
		if strings.Contains(lines, line.name) {
			path = append(path, svg.Edge(plane.Matrix{l.advance, 0, 0, l.size / 20, 0, line.top * l.size})...)
		}
	}
	return path
}

// unset names what a letter asks for that set does not do, or is "".
func (l *letter) unset() string {
	mode := l.in.Inherited("writing-mode")
	switch {
	case strings.HasPrefix(mode, "tb") || strings.HasPrefix(mode, "vertical"):
		return "the vertical setting of text"
	case l.in.Inherited("direction") == "rtl" || l.char >= 0x590 && l.char < 0x1100 && !unicode.Is(unicode.Georgian, l.char):
		return "the joining and ordering of letters in scripts such as Arabic, Hebrew and Devanagari"
	case l.in.Inherited("textLength") != "":
		return "the stretching of text to a textLength"
	case l.in.Inherited("font-variant") == "small-caps" || l.in.Inherited("font-variant-caps") == "small-caps" || strings.HasSuffix(l.in.Inherited("text-transform"), "case"):
		return "the changing of text's case"
	}
	return ""
}

func (c *painter) text(p *svg.Place) {
	letters := gather(nil, p, nil)
	if last := len(letters) - 1; last >= 0 && letters[last].char == ' ' && !letters[last].in.KeepsSpace() {
		letters = letters[:last]
	}
	if len(letters) == 0 {
		return
	}
	c.set(letters)
	var cells plane.Path
	var ruler *plane.Ruler
	paths := make([]plane.Path, len(letters))
	for i := range letters {
		l := &letters[i]
		if what := l.unset(); what != "" {
			c.leaveOut("%s; an SVG output keeps it", what)
		}
		m := plane.Translation(l.at)
		if l.along != nil {
			if i == 0 || l.along != letters[i-1].along {
				ruler = plane.NewRuler(l.along.TextPath())
			}
			offset, _ := l.along.Length(l.along.Get("startOffset"), ruler.Length())
			middle := offset + l.at.X + l.advance/2
			if !(middle >= 0 && middle < ruler.Length()) {
				continue
			}
			segment := ruler.Segment(middle)
			heading := ruler.Path[segment].Heading(ruler.Parameter(segment, middle))
			m = plane.Translation(ruler.At(middle)).Times(plane.Rotation(heading.Angle())).Times(plane.Translation(plane.Point{X: -l.advance / 2, Y: l.at.Y}))
		}
		m = m.Times(plane.Rotation(or(l.given[4], 0) * math.Pi / 180))
		ascent, descent, _ := l.face.heights()
		paths[i], cells = l.outline().Transformed(m), append(cells, svg.Edge(m.Times(plane.Matrix{l.advance, 0, 0, (ascent + descent) * l.size, 0, -ascent * l.size}))...)
	}
	var run plane.Path
	for i, box := 0, svg.BoxOf(cells); i < len(letters); i++ {
		in := letters[i].in
		if run = append(run, paths[i]...); i+1 < len(letters) && letters[i+1].in == in {
			continue
		}
		if visible(in) {
			c.paint(in, run, box)
		}
		run = nil
	}
}

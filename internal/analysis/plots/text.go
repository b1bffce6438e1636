package plots

import (
	"cmp"
	"image/color"
	"math"
	"strconv"
	"strings"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// The fonts have the widths of Arial, which most viewers of an SVG can match.
type fonts struct{ regular, bold *opentype.Font }

func parseFonts() (fonts, error) {
	regular, regularErr := opentype.Parse(liberationsansregular.TTF)
	bold, boldErr := opentype.Parse(liberationsansbold.TTF)
	return fonts{regular, bold}, cmp.Or(regularErr, boldErr)
}

type style struct {
	size   float64
	bold   bool
	colour color.RGBA
}

var (
	titleStyle   = style{17, true, ink}
	headingStyle = style{11.5, true, ink}
	noteStyle    = style{10, false, muted}
	numberStyle  = style{9, false, muted}
	keyStyle     = style{8.5, true, ink}
)

func (s style) in(c color.RGBA) style { return style{s.size, s.bold, c} }

// An anchor is the share of a text's width that lies left of its place.
type anchor float64

const (
	flushLeft  anchor = 0
	centred    anchor = 0.5
	flushRight anchor = 1
)

func (f fonts) of(s style) *opentype.Font {
	if s.bold {
		return f.bold
	}
	return f.regular
}

func (p *plot) lacks(r rune) bool {
	glyph, err := p.fonts.regular.GlyphIndex(nil, r)
	return err != nil || glyph == 0
}

// width allows a full em for each glyph that a viewer must find in another font.
func (p *plot) width(s style, text string) float64 {
	// At this size, the lengths are in the font's own units. The fonts are built in, so an error only means no kerning.
	f := p.fonts.of(s)
	em := fixed.Int26_6(f.UnitsPerEm())
	var buffer sfnt.Buffer
	var units fixed.Int26_6
	var last sfnt.GlyphIndex
	for _, r := range text {
		glyph, _ := f.GlyphIndex(&buffer, r)
		kern, _ := f.Kern(&buffer, last, glyph, em, font.HintingNone)
		advance, _ := f.GlyphAdvance(&buffer, glyph, em, font.HintingNone)
		if glyph == 0 {
			advance = em
		}
		units, last = units+kern+advance, glyph
	}
	return s.size * float64(units) / float64(em)
}

// A lettering is a line of text in its place.
type lettering struct {
	style
	text string
	// at is the left end of the baseline. Upright text is then turned about the pivot.
	at, pivot point
	upright   bool
	// width is 0 for a text that needs another font.
	width float64
}

// text draws a line whose digits are centred on a height, and returns its width.
func (p *plot) text(s style, a anchor, at point, text string) float64 {
	return p.letter(lettering{style: s, text: text, pivot: at}, a)
}

// upright draws a centred line that reads upward.
func (p *plot) upright(s style, at point, text string) {
	p.letter(lettering{style: s, text: text, pivot: at, upright: true}, centred)
}

func (p *plot) letter(l lettering, a anchor) (width float64) {
	const digitHeight = 0.7
	if width = p.width(l.style, l.text); !strings.ContainsFunc(l.text, p.lacks) {
		l.width = width
	}
	l.at = point{l.pivot.x - float64(a)*width, l.pivot.y + l.size*digitHeight/2}
	p.write(l)
	return width
}

// name makes a user's text fit to draw. It spells out as an escape what would not
// show or would break XML, and cuts the middle out of what is wider than the room.
func (p *plot) name(s style, text string, room float64) string {
	const most = 300 // more characters than fit across a plot
	runes := []rune(text)
	spell := func(runes []rune) string {
		var b strings.Builder
		for _, r := range runes {
			if unicode.IsGraphic(r) && (!p.raster || !p.lacks(r)) {
				b.WriteRune(r)
			} else {
				b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
			}
		}
		return b.String()
	}
	if len(runes) <= most && p.width(s, spell(runes)) <= room {
		return spell(runes)
	}
	for keep := min(len(runes), most) / 2; ; keep-- {
		if cut := spell(runes[:keep]) + "…" + spell(runes[len(runes)-keep:]); keep == 0 || p.width(s, cut) <= room {
			return cut
		}
	}
}

// header draws the title of a plot, and a line of facts under it.
func (p *plot) header(title string, facts ...string) {
	const room = plotWidth - 2*margin
	p.text(titleStyle, flushLeft, point{margin, 32}, p.name(titleStyle, title, room))
	p.text(noteStyle, flushLeft, point{margin, 51}, p.name(noteStyle, strings.Join(facts, " · "), room))
}

// heading names a chart, with a note beside the name.
func (p *plot) heading(at point, c color.RGBA, name, note string) {
	if at.x += p.text(headingStyle.in(c), flushLeft, at, name) + 8; note != "" {
		p.text(noteStyle, flushLeft, point{at.x, at.y + 0.5}, p.name(noteStyle, note, 420))
	}
}

// rounded writes a number to some digits, with an exponent only if it is extreme.
func rounded(v float64, digits int) string {
	text := strconv.FormatFloat(v, 'g', digits, 64)
	if size := math.Abs(v); size >= 1 && size < 1e6 {
		v, _ = strconv.ParseFloat(text, 64)
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return text
}

func counted(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return strconv.Itoa(n) + " " + thing + "s"
}

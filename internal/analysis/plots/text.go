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
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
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

func (p *plot) face(s style) *font.Face {
	if s.bold {
		return &font.Face{Font: font.Font{Size: vg.Length(s.size), Weight: xfont.WeightBold}, Face: p.fonts.bold}
	}
	return &font.Face{Font: font.Font{Size: vg.Length(s.size)}, Face: p.fonts.regular}
}

func (p *plot) lacks(r rune) bool {
	glyph, err := p.fonts.regular.GlyphIndex(nil, r)
	return err != nil || glyph == 0
}

// width allows a full em for each glyph that a viewer must find in another font.
func (p *plot) width(s style, text string) float64 {
	return p.face(s).Width(strings.Map(func(r rune) rune {
		if p.lacks(r) {
			return '—'
		}
		return r
	}, text)).Points()
}

// text draws a line whose digits are centred on a height, and returns its width.
func (p *plot) text(s style, a anchor, at point, text string) float64 {
	const digitHeight = 0.7
	width := p.width(s, text)
	if p.widths = append(p.widths, width); strings.ContainsFunc(text, p.lacks) {
		p.widths[len(p.widths)-1] = 0
	}
	p.canvas.SetColor(s.colour)
	p.canvas.FillString(*p.face(s), p.onCanvas(point{at.x - float64(a)*width, at.y + s.size*digitHeight/2}), text)
	return width
}

// upright draws a centred line that reads upward.
func (p *plot) upright(s style, at point, text string) {
	p.canvas.Push()
	p.canvas.Translate(p.onCanvas(at))
	p.canvas.Rotate(math.Pi / 2)
	p.text(s, centred, point{0, p.height}, text)
	p.canvas.Pop()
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

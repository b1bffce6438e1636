package svg

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"

	"github.com/taper/taper/internal/base/warning"
)

// An Ink is a fill or a stroke.
type Ink struct {
	// None says that it is not painted at all. Server is a reference such as
	// url(#sky), for which Colour is then only a stand-in.
	None   bool
	Server string
	// Colour is red, green and blue in sRGB. It and Opacity run from 0 to 1.
	Colour  [3]float64
	Opacity float64
}

// A Paint is how a shape looks. Lengths are in the root's user units.
type Paint struct {
	Fill, Stroke Ink
	// Opacity is the product of the shape's own and that of the groups around it.
	Opacity, Width  float64
	Dashes          []float64
	Cap, Join, Rule string
	// Order is that of paint-order, Limit the longest mitre, and Offset where the dashes start.
	Order         string
	Limit, Offset float64
}

// Paint returns the look of the shape at a place. Only the groups inside outer
// add their opacity; with nil, all do.
func (p *Place) Paint(outer *Place) Paint {
	scale := math.Sqrt(math.Abs(p.Matrix.Determinant()))
	if p.Style("vector-effect") == "non-scaling-stroke" {
		scale = 1
	}
	paint := Paint{
		Fill: p.ink("fill", "black"), Stroke: p.ink("stroke", "none"), Opacity: 1, Width: scale,
		Cap: p.Inherited("stroke-linecap"), Join: p.Inherited("stroke-linejoin"), Rule: p.Inherited("fill-rule"),
		Order: p.Inherited("paint-order"), Limit: 4,
	}
	if limit, ok := p.Length(p.Inherited("stroke-miterlimit"), 0); ok && limit >= 1 {
		paint.Limit = limit
	}
	if offset, ok := p.Length(p.Inherited("stroke-dashoffset"), p.Diagonal()); ok {
		paint.Offset = offset * scale
	}
	if width, ok := p.Length(p.Inherited("stroke-width"), p.Diagonal()); ok && width >= 0 {
		paint.Width = width * scale
	}
	for dash := range strings.FieldsFuncSeq(p.Inherited("stroke-dasharray"), func(r rune) bool { return r == ',' || r <= ' ' }) {
		if length, ok := p.Length(dash, p.Diagonal()); ok && length >= 0 {
			paint.Dashes = append(paint.Dashes, length*scale)
		}
	}
	for at := p; at != nil && at != outer; at = at.Outer {
		paint.Opacity *= at.Opacity()
	}
	return paint
}

// Opacity returns an element's own.
func (p *Place) Opacity() float64 { return fraction(p.Style("opacity"), 1) }

// Layers returns "fill", "stroke" and "markers" in the order in which they are painted.
func (p *Paint) Layers() (order []string) {
	usual := []string{"fill", "stroke", "markers"}
	for _, word := range append(strings.Fields(p.Order), usual...) {
		if slices.Contains(usual, word) && !slices.Contains(order, word) {
			order = append(order, word)
		}
	}
	return order
}

// Colour returns that of a property which is not inherited, such as flood-color,
// with the opacity of another.
func (p *Place) Colour(property, opacity string) Ink {
	text := cmp.Or(p.Style(property), "black")
	if strings.EqualFold(text, "currentColor") {
		text = cmp.Or(p.Inherited("color"), "black")
	}
	colour, alpha, _ := parseColour(strings.ToLower(text))
	return Ink{Colour: colour, Opacity: alpha * fraction(p.Style(opacity), 1)}
}

// fraction reads a number of which whole is 1, or a percentage, and holds it from
// 0 to 1. What is no number is 1.
func fraction(text string, whole float64) float64 {
	s := scanner{text: text}
	x, ok := s.number()
	if !ok {
		return 1
	} else if s.word() == "%" {
		whole = 100
	}
	return min(max(x/whole, 0), 1)
}

func (p *Place) ink(property, absent string) Ink {
	text := cmp.Or(p.Inherited(property), absent)
	ink := Ink{Opacity: fraction(p.Inherited(property+"-opacity"), 1)}
	if strings.HasPrefix(text, "url(") {
		if server := p.Referred(text, "linearGradient", "radialGradient", "pattern"); server != nil {
			ink.Server, ink.Colour = text, meanColour(server)
			return ink
		}
		_, fallback, _ := strings.Cut(text, ")")
		text = cmp.Or(strings.TrimSpace(fallback), "none")
	}
	if strings.EqualFold(text, "currentColor") {
		text = cmp.Or(p.Inherited("color"), "black")
	}
	colour, alpha, ok := parseColour(strings.ToLower(text))
	if ink.None = text == "none"; !ok && !ink.None {
		p.Warn(warning.Assumed, "%s: %q is not a colour that Taper knows; it is taken as black", property, text)
	}
	ink.Colour, ink.Opacity = colour, ink.Opacity*alpha
	return ink
}

// parseColour reads a name, #rgb with or without alpha, rgb() or hsl(), in lower case.
func parseColour(text string) (colour [3]float64, alpha float64, ok bool) {
	if named, ok := colornames.Map[text]; ok || text == "transparent" {
		return [3]float64{float64(named.R) / 255, float64(named.G) / 255, float64(named.B) / 255}, float64(named.A) / 255, true
	}
	if digits, isHex := strings.CutPrefix(text, "#"); isHex {
		digits, _, _ = strings.Cut(digits, " ") // an ICC colour may follow
		size, parts := (len(digits)+3)/4, [4]float64{3: 1}
		ok = len(digits) >= 3 && len(digits) <= 8 && len(digits)%size == 0
		for i := 0; ok && i < len(digits)/size; i++ {
			v, err := strconv.ParseUint(digits[i*size:][:size], 16, 8)
			parts[i], ok = float64(v)/float64(int(1)<<(4*size)-1), err == nil
		}
		return [3]float64(parts[:3]), parts[3], ok
	}
	name, rest, _ := strings.Cut(text, "(")
	parts := append(strings.FieldsFunc(rest, func(r rune) bool { return strings.ContainsRune(" ,/)", r) }), "1")
	if name = strings.TrimSuffix(name, "a"); len(parts) < 4 || name != "rgb" && name != "hsl" {
		return colour, 1, false
	}
	hue, _ := (&scanner{text: parts[0]}).number()
	light := fraction(parts[2], 100)
	for i := range colour {
		if colour[i] = fraction(parts[i], 255); name == "hsl" {
			k := math.Mod(math.Mod(hue/30, 12)+[...]float64{12, 20, 16}[i], 12)
			colour[i] = light - fraction(parts[1], 100)*min(light, 1-light)*max(-1, min(k-3, 9-k, 1))
		}
	}
	return colour, fraction(parts[3], 1), true
}

package svg

import (
	"math"
	"strings"

	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/plane"
)

// pixels gives the user units in each absolute unit.
var pixels = map[string]float64{"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "q": 96 / 101.6, "pt": 96.0 / 72, "pc": 16}

const defaultFontSize = 16

var fontSizes = map[string]float64{"xx-small": 9, "x-small": 10, "small": 13, "medium": 16, "large": 18, "x-large": 24, "xx-large": 32}

// scanLength reads a length in user units. A percentage is of whole.
func (p *Place) scanLength(s *scanner, whole float64) (float64, bool) {
	x, ok := s.number()
	switch unit := strings.ToLower(s.word()); unit {
	case "%":
		return x * whole / 100, ok
	case "em":
		return x * p.fontSize, ok
	case "rem":
		return x * p.rootFontSize, ok
	case "ex", "ch":
		p.Warn(warning.Assumed, "a length in %s depends on the font; it is taken as half an em", unit)
		return x * p.fontSize / 2, ok
	default:
		return x * pixels[unit], ok && pixels[unit] != 0
	}
}

// Length reads a length in user units. A percentage is of whole.
func (p *Place) Length(text string, whole float64) (float64, bool) {
	s := scanner{text: text}
	x, ok := p.scanLength(&s, whole)
	return x, ok && s.done()
}

// Diagonal is what the percentage of a length without a direction is of.
func (p *Place) Diagonal() float64 { return p.Viewport.Len() / math.Sqrt2 }

// A measurer reads the lengths of one element, and keeps the first error.
type measurer struct {
	*Place
	err error
}

func (m *measurer) length(name string, whole, absent float64) float64 {
	text := m.Style(name)
	if text == "" || text == "auto" {
		return absent
	}
	x, ok := m.Length(text, whole)
	if !ok && m.err == nil {
		m.err = m.Errorf("%s=%q is not a length; write a number with a point, in px, mm, cm, in, pt, pc, em or %%", name, text)
	}
	return x
}

// pair reads a horizontal and a vertical length.
func (m *measurer) pair(x, y string, absent plane.Point) plane.Point {
	return plane.Point{X: m.length(x, m.Viewport.X, absent.X), Y: m.length(y, m.Viewport.Y, absent.Y)}
}

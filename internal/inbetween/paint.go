package inbetween

import (
	"cmp"
	"encoding/hex"
	"math"

	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/format/svg"
)

// paintAttributes spell a paint, escaped for XML. Those with their usual value
// need not be written.
var paintAttributes = []struct {
	name, usual string
	value       func(*svg.Paint) string
}{
	{"fill", "", func(p *svg.Paint) string { return inkText(p.Fill) }},
	{"fill-opacity", "1", func(p *svg.Paint) string { return rounded(p.Fill.Opacity) }},
	{"fill-rule", "nonzero", func(p *svg.Paint) string { return svg.Escape(cmp.Or(p.Rule, "nonzero")) }},
	{"stroke", "", func(p *svg.Paint) string { return inkText(p.Stroke) }},
	{"stroke-opacity", "1", func(p *svg.Paint) string { return rounded(p.Stroke.Opacity) }},
	{"stroke-width", "", func(p *svg.Paint) string { return rounded(p.Width) }},
	{"stroke-linecap", "butt", func(p *svg.Paint) string { return svg.Escape(cmp.Or(p.Cap, "butt")) }},
	{"stroke-linejoin", "miter", func(p *svg.Paint) string { return svg.Escape(cmp.Or(p.Join, "miter")) }},
	{"stroke-dasharray", "none", func(p *svg.Paint) string { return cmp.Or(spaced(p.Dashes...), "none") }},
	{"stroke-dashoffset", "0", func(p *svg.Paint) string { return rounded(p.Offset) }},
	{"stroke-miterlimit", "4", func(p *svg.Paint) string { return rounded(cmp.Or(p.Limit, 4)) }},
	{"paint-order", "normal", func(p *svg.Paint) string { return svg.Escape(cmp.Or(p.Order, "normal")) }},
	{"opacity", "1", func(p *svg.Paint) string { return rounded(p.Opacity) }},
}

func rounded(x float64) string { return string(number.AppendFixed(nil, x, 4)) }

// inkText returns an ink as the value of a fill or stroke attribute.
func inkText(ink svg.Ink) string {
	if ink.None {
		return "none"
	} else if ink.Server != "" {
		return svg.Escape(ink.Server)
	}
	var rgb [3]byte
	for i, v := range ink.Colour {
		rgb[i] = byte(math.Round(255 * v))
	}
	return "#" + hex.EncodeToString(rgb[:])
}

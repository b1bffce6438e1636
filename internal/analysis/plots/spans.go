package plots

import (
	"image/color"
	"slices"

	"github.com/taper/taper/internal/analysis"
)

// A look is how a kind of span is drawn. Its wedge has the shape of its speed, so
// that it can be told without colour.
type look struct {
	label  string
	colour color.RGBA
	// first and last are the wedge's heights, from 0 to 1.
	first, last float64
}

const hold = "hold"

var looks = [...]look{
	{analysis.Accelerate, orange, 0, 1},
	{analysis.Even, green, 0.5, 0.5},
	{analysis.Decelerate, blue, 1, 0},
	{hold, grey, 0.12, 0.12},
}

func lookOf(s *analysis.Span) look {
	label := s.Label()
	if s.Hold {
		label = hold
	}
	return looks[slices.IndexFunc(looks[:], func(l look) bool { return l.label == label })]
}

const wedgeHeight = 8

// parted narrows a box, so that paper shows between neighbours.
func parted(b box) box {
	gap := min(0.5, b.width()/10)
	return box{b.left + gap, b.top, b.right - gap, b.bottom}
}

func (p *plot) wedge(l look, left, right, bottom float64) {
	if b := parted(box{left: left, right: right}); b.width() >= grain/2 {
		p.fill(l.colour, point{b.left, bottom}, point{b.left, bottom - wedgeHeight*l.first}, point{b.right, bottom - wedgeHeight*l.last}, point{b.right, bottom})
	}
}

// shadeSpans tints each span of a chart over time.
func (p *plot) shadeSpans(c *chart, m *analysis.Motion, spans []analysis.Span) {
	for i := range spans {
		if b := (box{c.x.at(m.Times[spans[i].From]), c.top, c.x.at(m.Times[spans[i].To]), c.bottom}); b.width() >= grain/2 {
			p.fill(tint(lookOf(&spans[i]).colour, 0.17), parted(b).corners()...)
		}
	}
}

// wedges puts each span's wedge above a chart over time.
func (p *plot) wedges(c *chart, m *analysis.Motion, spans []analysis.Span) {
	for i := range spans {
		p.wedge(lookOf(&spans[i]), c.x.at(m.Times[spans[i].From]), c.x.at(m.Times[spans[i].To]), c.top)
	}
}

// spanLegend draws the looks in a row that ends at a point.
func (p *plot) spanLegend(end point) {
	for _, l := range slices.Backward(looks[:]) {
		end.x -= p.text(noteStyle, flushRight, end, l.label) + 4
		p.wedge(l, end.x-20, end.x, end.y+3.5)
		end.x -= 34
	}
}

package plots

import (
	"github.com/taper/taper/internal/analysis"
)

const nothingMoves = "Nothing that is measured moves."

// subject says what was measured.
func subject(m *analysis.Motion) string {
	if m.IsPose() {
		return m.Subject + " (all nodes summed)"
	}
	return m.Subject
}

// extent says how long a motion is.
func extent(m *analysis.Motion) string {
	return rounded(m.Duration(), 4) + " s, " + counted(len(m.Times), "frame") + " at " + rounded(m.FPS, 5) + " fps"
}

// Analysis draws a motion's speed with its spans, its spacing chart and its
// trajectory, in a format from FormatOf. The title can be any text.
func Analysis(title string, m *analysis.Motion, spans []analysis.Span, format string) ([]byte, error) {
	// The heights of the headings.
	const speedAt, spacingAt, trailAt = 84, 304, 438
	below, view := box{chartLeft, trailAt + 16, chartRight, trailAt + 146}, planeOf(m.Trail)
	if len(m.Trail) > 0 {
		below.bottom = below.top + view.height(below.width())
	}
	height := below.bottom + 46
	if m.Length() == 0 {
		height = 200
	}
	p, err := newPlot(height, format)
	if err != nil {
		return nil, err
	}
	p.header(title, "Measured along "+subject(m), extent(m), counted(len(spans), "span"))
	if m.Length() == 0 {
		p.blank(box{margin, 72, plotWidth - margin, height - margin}, nothingMoves)
		return p.encode()
	}

	s := speedOf(m)
	c := s.chart(box{chartLeft, speedAt + 24, chartRight, spacingAt - 56}, m.Duration(), s.ceiling)
	p.heading(point{margin, speedAt}, ink, "Speed", s.offScale(c))
	p.spanLegend(point{chartRight, speedAt + 0.5})
	p.shadeSpans(c, m, spans)
	p.rule(c, paper)
	p.axes(c)
	p.speed(c, s, ink)

	r := &ruler{m, distanceAxis(m, m.Length()), spacingAt + 54, ink, strideFor(len(m.Times), mostTicks), []int{0}}
	for i := range spans {
		r.keys = append(r.keys, spans[i].To)
		p.wedge(lookOf(&spans[i]), r.at(spans[i].From), r.at(spans[i].To), r.y+wedgeHeight+5)
	}
	note := perFrame("tick", r.stride) + ", closer where slower; key frames are ringed"
	if len(r.keys) > mostKeys {
		note += " as room allows"
	}
	p.heading(point{margin, spacingAt}, ink, "Spacing", note)
	p.ruler(r)
	p.scale(r.distance, r.y+wedgeHeight+18)

	if len(m.Trail) > 0 {
		p.trajectory(trailAt, below, m, &view, r.keys)
	} else {
		p.progress(trailAt, below, m, r.keys)
	}
	return p.encode()
}

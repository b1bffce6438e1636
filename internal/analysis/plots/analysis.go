package plots

import (
	"slices"
	"strconv"

	"github.com/taper/taper/internal/analysis"
)

const nothingMoves = "Nothing that is measured moves."

// subject says what was measured.
func subject(m *analysis.Motion) string {
	switch {
	case m.Movers < 2:
		return m.Subject
	case m.IsPose():
		return m.Subject + " (mean of the " + counted(m.Movers, "joint") + " that move)"
	}
	return m.Subject + " (mean of the " + strconv.Itoa(m.Movers) + " that change)"
}

// meanOf returns a motion whose distances, which are sums, are shared among so many movers.
func meanOf(m *analysis.Motion, movers int) *analysis.Motion {
	mean := *m
	mean.Movers, mean.Covered = movers, slices.Clone(m.Covered)
	for k := range mean.Covered {
		mean.Covered[k] /= float64(max(movers, 1))
	}
	return &mean
}

// extent says how long a motion is.
func extent(m *analysis.Motion) string {
	return rounded(m.Duration(), 4) + " s, " + counted(len(m.Times), "frame") + " at " + rounded(m.FPS, 5) + " fps"
}

// Analysis draws a motion's speed with its spans, its spacing chart and its
// trajectory, in a format from FormatOf. The title can be any text.
func Analysis(title string, m *analysis.Motion, spans []analysis.Span, format string) ([]byte, error) {
	// The heights of the headings.
	const speedAt, spacingAt, trailAt = 84, 252, 490
	m = meanOf(m, m.Movers)
	below, view := box{chartLeft, trailAt + 16, chartRight, trailAt + 16}, planeOf(m.Trail)
	height := trailAt - 8.0
	if len(m.Trail) > 0 {
		below.bottom += view.height(below.width())
		height = below.bottom + 46
	} else if m.Length() == 0 {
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

	const right = chartRight - ladderRoom
	s, time := speedOf(m), timeAxis(m, m.Duration(), right)
	c := s.chart(box{chartLeft, speedAt + 24, right, spacingAt - 20}, time, s.ceiling)
	p.heading(point{margin, speedAt}, ink, "Speed", s.offScale(c))
	p.spanLegend(point{right, speedAt + 0.5})
	p.shadeSpans(c, m, spans)
	p.wedges(c, m, spans)
	p.rule(c, paper)
	p.upward(c)
	p.speed(c, s, ink)

	keys := []int{0}
	for i := range spans {
		keys = append(keys, spans[i].To)
	}
	c = spacingChart(box{chartLeft, spacingAt + 36, right, trailAt - 54}, time, m, m.Length())
	r := spacing{m, ink, strideFor(len(m.Times), mostTicks)}
	note := spacingNote(r.stride) + "; key frames are ringed"
	if len(keys) > mostKeys {
		note += " as room allows"
	}
	p.heading(point{margin, spacingAt}, ink, "Spacing", note)
	p.shadeSpans(c, m, spans)
	p.rule(c, paper)
	p.axes(c)
	p.keyFrames(c, m, keys)
	p.spacing(c, r)
	p.ladder(c, r, right+10, chartRight)

	if len(m.Trail) > 0 {
		p.trajectory(trailAt, below, m, &view, keys)
	}
	return p.encode()
}

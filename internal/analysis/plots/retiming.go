package plots

import (
	"image/color"

	"github.com/taper/taper/internal/analysis"
)

// A Change is what a retime did to a clip.
type Change struct {
	Before, After *analysis.Motion
	// Output and Source are the time map, as retime.Report gives it.
	Output, Source []float64
	// Each says that every channel had a map of its own.
	Each bool
	// Seams are drawn if the change makes a cycle.
	Seams []Seam
}

// shared returns the tops of two axes: the same, so that the eye can compare,
// unless one of the two would be too small to read.
func shared(a, b float64, sameUnit bool) [2]float64 {
	if top := max(a, b); sameUnit && (top <= 10*min(a, b) || min(a, b) == 0) {
		return [2]float64{top, top}
	}
	return [2]float64{a, b}
}

// Retiming draws the speed and the spacing before and after a change, and its
// time map, in a format from FormatOf. The title can be any text.
func Retiming(title string, change *Change, format string) ([]byte, error) {
	const (
		speedAt, speedRow     = 84, 132
		spacingAt, spacingRow = 372, 52
		speedRight, mapLeft   = 446, 528
		scaleHeight           = 34
	)
	before, after := change.Before, change.After
	speeds, sameUnit := [2]speed{speedOf(before), speedOf(after)}, before.Unit == after.Unit
	durations := shared(before.Duration(), after.Duration(), true)
	ceilings := shared(speeds[0].ceiling, speeds[1].ceiling, sameUnit)
	lengths := shared(before.Length(), after.Length(), sameUnit)
	between := 0.0 // the room for a scale of the first ruler's own
	if !sameUnit || lengths[0] != lengths[1] {
		between = scaleHeight
	}
	height := spacingAt + 2*spacingRow + between + scaleHeight + 22
	seamsAt := height + 14
	if len(change.Seams) > 0 {
		height += seamsHeight
	}
	p, err := newPlot(height, format)
	if err != nil {
		return nil, err
	}
	along := subject(before)
	if after.Subject != before.Subject {
		along += ", then " + subject(after)
	}
	p.header(title, "Timing before and after, measured along "+along)

	stride := strideFor(max(len(before.Times), len(after.Times)), mostTicks)
	p.heading(point{margin, spacingAt}, ink, "Spacing", perFrame("tick", stride)+", closer where slower")
	for i, s := range speeds {
		name, colour := [2]string{"Before", "After"}[i], [2]color.RGBA{vermillion, blue}[i]
		m, y := s.motion, speedAt+speedRow*float64(i)
		c := s.chart(box{chartLeft, y + 14, speedRight, y + 96}, durations[i], ceilings[i])
		note := extent(m)
		if cut := s.offScale(c); cut != "" {
			note += "; " + cut
		}
		if p.heading(point{margin, y}, colour, name, note); i == 0 {
			c.x.label = ""
		}
		if m.Length() == 0 {
			p.blank(c.box, nothingMoves)
		} else {
			p.rule(c, faint)
			p.shadeUnder(c, s, tint(colour, 0.15))
			p.axes(c)
			p.speed(c, s, colour)
		}

		r := &ruler{m, distanceAxis(m, lengths[i]), spacingAt + spacingRow + (spacingRow+between)*float64(i), colour, stride, []int{0, len(m.Times) - 1}}
		p.text(style{10, true, colour}, flushLeft, point{margin, r.y - 5}, name)
		if p.ruler(r); i == 1 || between > 0 {
			p.scale(r.distance, r.y+10)
		}
	}
	p.heading(point{mapLeft - (chartLeft - margin), speedAt}, ink, "Time map", "")
	p.timeMap(box{mapLeft, speedAt + 14, chartRight, speedAt + speedRow + 96}, change)
	if len(change.Seams) > 0 {
		p.seams(seamsAt, change.Seams)
	}
	return p.encode()
}

func (p *plot) timeMap(b box, change *Change) {
	if whole := (box{b.left - (chartLeft - margin), b.top, b.right, b.bottom}); change.Each {
		p.blank(whole, "With --along each, every channel has", "a map of its own, so there is no one map.")
		return
	} else if len(change.Output) == 0 {
		p.blank(whole, "The clip has no keys to map.")
		return
	}
	output, source := change.After.Duration(), change.Before.Duration()
	c := &chart{b, newAxis("Output time (s)", 0, output, b.left, b.right, 30), newAxis("Source time (s)", 0, source, b.bottom, b.top, 30)}
	p.grid(c)
	p.axes(c)
	p.dashed(grey, c.at(0, 0), c.at(min(output, source), min(output, source)))
	legend := point{b.right, b.top - 13.5}
	legend.x -= p.text(noteStyle, flushRight, legend, "unchanged") + 5
	p.dashed(grey, point{legend.x - 21, legend.y}, legend)

	line := make([]point, len(change.Output))
	for i := range line {
		line[i] = c.at(change.Output[i], change.Source[i])
	}
	p.stroke(blue, 1.8, envelope(line))
}

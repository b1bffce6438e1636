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
		speedAt, speedRow   = 84, 122
		spacingAt           = speedAt + 2*speedRow + 4
		spacingRow          = 200
		speedRight, mapLeft = 446, 528
	)
	before, after := meanOf(change.Before, change.Before.Movers), meanOf(change.After, change.After.Movers)
	sameUnit := before.Unit == after.Unit
	if movers := max(before.Movers, after.Movers); before.Subject == after.Subject { // so that one motion reads the same on both sides
		before, after = meanOf(change.Before, movers), meanOf(change.After, movers)
	}
	speeds := [2]speed{speedOf(before), speedOf(after)}
	durations := shared(before.Duration(), after.Duration(), true)
	ceilings := shared(speeds[0].ceiling, speeds[1].ceiling, sameUnit)
	lengths := shared(before.Length(), after.Length(), sameUnit)
	apart := 0.0 // the room for a second chart of spacing, if the two cannot share one
	if !sameUnit || lengths[0] != lengths[1] || durations[0] != durations[1] {
		apart = spacingRow
	}
	height := spacingAt + spacingRow + apart + 8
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
	p.heading(point{margin, spacingAt}, ink, "Spacing", spacingNote(stride))
	for i, s := range speeds {
		name, colour := [2]string{"Before", "After"}[i], [2]color.RGBA{vermillion, blue}[i]
		m, y := s.motion, speedAt+speedRow*float64(i)
		time := timeAxis(m, durations[i], speedRight)
		c := s.chart(box{chartLeft, y + 14, speedRight, y + 92}, time, ceilings[i])
		note := extent(m)
		if cut := s.offScale(c); cut != "" {
			note += "; " + cut
		}
		p.heading(point{margin, y}, colour, name, note)
		if c.x.label = ""; m.Length() == 0 {
			p.blank(c.box, nothingMoves)
		} else {
			p.grid(c)
			p.shadeUnder(c, s, tint(colour, 0.15))
			p.axes(c)
			p.speed(c, s, colour)
		}

		y = spacingAt + apart*float64(i)
		c = spacingChart(box{chartLeft, y + 16, speedRight, y + spacingRow - 36}, time, m, lengths[i])
		if i == 0 || apart > 0 {
			p.grid(c)
			p.axes(c)
		}
		r, left := spacing{m, colour, stride}, mapLeft-(chartLeft-margin)+130*float64(i)
		p.spacing(c, r)
		p.ladder(c, r, left, left+110)
		p.text(style{10, true, colour}, centred, point{left + 55, c.bottom + 12}, name)
	}
	p.heading(point{mapLeft - (chartLeft - margin), speedAt}, ink, "Time map", "")
	p.timeMap(box{mapLeft, speedAt + 14, chartRight, speedAt + speedRow + 92}, change)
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

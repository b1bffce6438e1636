package plots

import (
	"slices"

	"github.com/taper/taper/internal/analysis"
)

// A Seam is a clip's end and start at one stage of a change.
type Seam struct {
	Name string
	*analysis.Gait
}

const seamsHeight = 190

// seams draws the speed across each seam, side by side at one scale. The last is the result's.
func (p *plot) seams(top float64, seams []Seam) {
	p.heading(point{margin, top}, ink, "Seam", "the end, then the start again: mean speed of the joints, the root's travel aside. A spike is a pop")
	times, speeds, ceiling := make([][]float64, len(seams)), make([][]float64, len(seams)), 0.0
	for i, s := range seams {
		if times[i], speeds[i] = s.AcrossSeam(); speeds[i] != nil {
			ceiling = max(ceiling, 1.08*slices.Max(speeds[i]))
		}
	}
	const gutter = chartLeft - margin + 14
	width := (chartRight - chartLeft + gutter) / float64(len(seams))
	for i, s := range seams {
		left, colour := chartLeft+width*float64(i), vermillion
		if i == len(seams)-1 {
			colour = blue
		}
		b := box{left, top + 38, left + width - gutter, top + 130}
		p.heading(point{left - (chartLeft - margin), top + 24}, colour, s.Name, "gap "+rounded(s.Seam(), 3)+" "+s.Unit)
		if speeds[i] == nil || ceiling == 0 {
			p.blank(b, "No joint moves.")
			continue
		}
		reach := times[i][len(times[i])-1]
		c := &chart{b, across(b, "Time from the seam (s)", -reach, reach), upward(b, "Speed ("+s.Unit+"/s)", 0, ceiling)}
		p.rule(c, faint)
		p.axes(c)
		p.dashed(grey, point{c.at(0, 0).x, b.bottom}, point{c.at(0, 0).x, b.top})
		line := make([]point, len(times[i]))
		for k, t := range times[i] {
			line[k] = c.at(t, speeds[i][k])
		}
		if p.stroke(colour, 1.5, line); b.width() >= 6*float64(len(line)) {
			p.dots(colour, 2, line...)
		}
	}
}

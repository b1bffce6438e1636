package plots

import (
	"fmt"
	"image/color"
	"slices"

	"github.com/taper/taper/internal/analysis"
)

// A speed is a motion's speed over time.
type speed struct {
	motion *analysis.Motion
	steps  []analysis.Step
	// ceiling is the most that its chart should show.
	ceiling float64
}

// speedOf leaves a rare spike off the scale, such as the jump from the T-pose that
// opens a capture, where it would flatten all the rest.
func speedOf(m *analysis.Motion) speed {
	s := speed{motion: m, steps: m.Steps()}
	var moving []float64
	for _, step := range s.steps {
		if step.Speed > 0 {
			moving = append(moving, step.Speed)
		}
	}
	if slices.Sort(moving); len(moving) > 0 {
		const headroom, spike = 1.08, 3
		last := len(moving) - 1
		rare := min(len(moving)/20, 1+len(moving)/200)
		for rare > 0 && moving[last] > spike*moving[last-rare] {
			last, rare = last-1, rare-1
		}
		s.ceiling = headroom * moving[last]
	}
	return s
}

func (s speed) chart(b box, time axis, ceiling float64) *chart {
	return &chart{b, time, upward(b, "Speed ("+s.motion.Unit+"/s)", 0, ceiling)}
}

// trace returns a point at the middle of each step that moves, and the line
// through them, which runs level to the edge of a hold and drops there.
func (s speed) trace(c *chart) (line, middles []point) {
	for i, step := range s.steps {
		from, to := s.motion.Times[step.From], s.motion.Times[step.To]
		if step.Speed == 0 || len(s.steps) == 1 || i > 0 && s.steps[i-1].Speed == 0 {
			line = append(line, c.at(from, step.Speed))
		}
		if step.Speed > 0 {
			middle := c.at((from+to)/2, step.Speed)
			line, middles = append(line, middle), append(middles, middle)
		}
		if step.Speed == 0 || len(s.steps) == 1 || i+1 < len(s.steps) && s.steps[i+1].Speed == 0 {
			line = append(line, c.at(to, step.Speed))
		}
	}
	return envelope(line), middles
}

// shadeUnder fills the area under a speed, which is the distance covered.
func (p *plot) shadeUnder(c *chart, s speed, colour color.RGBA) {
	if line, _ := s.trace(c); len(line) > 0 {
		p.fill(colour, append(line, point{line[len(line)-1].x, c.bottom}, point{line[0].x, c.bottom})...)
	}
}

func (p *plot) speed(c *chart, s speed, colour color.RGBA) {
	line, middles := s.trace(c)
	if len(line) == 0 {
		return
	}
	room := (line[len(line)-1].x - line[0].x) / float64(len(s.steps))
	if p.stroke(colour, min(max(room, 0.7), 1.5), line); room >= 6 {
		p.dots(colour, 2, middles...)
	}
}

// offScale names the peak that a chart cuts off, or is empty.
func (s speed) offScale(c *chart) string {
	var peak analysis.Step
	for _, step := range s.steps {
		if step.Speed > peak.Speed {
			peak = step
		}
	}
	if peak.Speed <= c.y.high {
		return ""
	}
	return fmt.Sprintf("off the scale: %s %s/s into frame %d", rounded(peak.Speed, 3), s.motion.Unit, s.motion.Frame(peak.To))
}

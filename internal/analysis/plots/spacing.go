package plots

import (
	"image/color"
	"slices"
	"strconv"

	"github.com/taper/taper/internal/analysis"
)

const (
	// mostTicks is how many fit up a ladder and can still be told apart.
	mostTicks = 100
	// mostKeys is how many key frames can all be marked without hiding the frames.
	mostKeys = 40
	// ladderRoom is the width that a ladder takes beside its chart.
	ladderRoom = 34
)

// A spacing is the distance that a motion has covered at each frame.
type spacing struct {
	motion *analysis.Motion
	colour color.RGBA
	// stride is the frames to a dot, and to a tick.
	stride int
}

func spacingNote(stride int) string { return perFrame("dot and a tick", stride) }

// timeAxis is the one axis of a motion's speed and spacing.
func timeAxis(m *analysis.Motion, duration, right float64) axis {
	return across(box{left: chartLeft, right: right}, "Time (s)", m.Times[0], m.Times[0]+duration)
}

func spacingChart(b box, time axis, m *analysis.Motion, length float64) *chart {
	return &chart{b, time, upward(b, "Distance ("+m.Unit+")", 0, length)}
}

func (s spacing) frames(c *chart) []point {
	frames := make([]point, len(s.motion.Times))
	for k := range frames {
		frames[k] = c.at(s.motion.Times[k], s.motion.Covered[k])
	}
	return frames
}

// spacing draws the distance over time, with a dot for each tick of its ladder.
func (p *plot) spacing(c *chart, s spacing) {
	frames := s.frames(c)
	dots := every(s.stride, frames)
	p.stroke(s.colour, 0.8, envelope(frames))
	p.dots(s.colour, min(max((frames[len(frames)-1].x-frames[0].x)/float64(len(dots))/3.5, 1), 2), dots...)
}

// ladder draws the animator's spacing chart beside a chart: a tick at the height of each dot.
func (p *plot) ladder(c *chart, s spacing, left, right float64) {
	frames := s.frames(c)
	var ticks [][]point
	for _, at := range every(s.stride, frames) {
		ticks = append(ticks, []point{{left, at.y}, {right, at.y}})
	}
	p.stroke(s.colour, min(max(35/float64(len(ticks)), 0.4), 1), ticks...)
	p.stroke(s.colour, 1, []point{{left, frames[0].y}, {left, frames[len(frames)-1].y}})
}

// keyFrames puts the number of each key frame in a ring above its moment, room allowing.
func (p *plot) keyFrames(c *chart, m *analysis.Motion, keys []int) {
	if n := len(keys) - 1; n > 0 {
		keys = slices.Concat(keys[:1], keys[n:], keys[1:n]) // the ends have first claim
	}
	apart := 0.5
	if len(keys) > mostKeys {
		apart = 7
	}
	var taken []box
	var stems [][]point
	for _, key := range keys {
		text, at := strconv.Itoa(m.Frame(key)), c.at(m.Times[key], m.Covered[key])
		half := max(8, p.width(keyStyle, text)/2+3.25)
		ring := box{at.x - half, c.top - 22, at.x + half, c.top - 6}
		if room := (box{ring.left - apart, ring.top, ring.right + apart, ring.bottom}); !slices.ContainsFunc(taken, room.overlaps) {
			p.pill(ink, ring)
			p.text(keyStyle, centred, ring.centre(), text)
			stems, taken = append(stems, []point{{at.x, ring.bottom}, at}), append(taken, room)
		}
	}
	p.stroke(muted, 0.5, stems...)
}

package plots

import (
	"image/color"
	"slices"
	"strconv"

	"github.com/taper/taper/internal/analysis"
)

const (
	// mostTicks is how many fit across a plot and can still be told apart.
	mostTicks = 400
	// mostKeys is how many key frames can all be marked without hiding the frames.
	mostKeys = 40
)

// A ruler is a spacing chart: frames placed by the distance covered.
type ruler struct {
	motion   *analysis.Motion
	distance axis
	// y is the height of its line. Ticks and numbers take 36 points above it.
	y      float64
	colour color.RGBA
	// stride is the frames to a tick. keys are frames, in order.
	stride int
	keys   []int
}

func distanceAxis(m *analysis.Motion, length float64) axis {
	return across(box{left: chartLeft, right: chartRight}, "Distance ("+m.Unit+")", 0, length)
}

func (r *ruler) at(frame int) float64 { return r.distance.at(r.motion.Covered[frame]) }

func (r *ruler) number(frame int) string { return strconv.Itoa(r.motion.Frame(frame)) }

func (r *ruler) tick(frame int, height float64) []point {
	return []point{{r.at(frame), r.y}, {r.at(frame), r.y - height}}
}

func (p *plot) ruler(r *ruler) {
	last := len(r.motion.Times) - 1
	taken := p.keyFrames(r)
	var ticks [][]point
	count := last/r.stride + 1
	numbered := r.stride * strideFor(count, 32)
	for frame := 0; frame <= last; frame += r.stride {
		height, text := 10.0, r.number(frame)
		half := p.width(numberStyle, text)/2 + 2
		if b := (box{r.at(frame) - half, r.y - 32, r.at(frame) + half, r.y - 18}); frame%numbered == 0 && len(r.keys) <= mostKeys && !slices.ContainsFunc(taken, b.overlaps) {
			height, taken = 15, append(taken, b)
			p.text(numberStyle, centred, point{r.at(frame), r.y - 22}, text)
		}
		ticks = append(ticks, r.tick(frame, height))
	}
	p.stroke(r.colour, min(max(150/float64(count), 0.5), 1), ticks...)
	p.stroke(r.colour, 1, []point{{r.at(0), r.y}, {r.at(last), r.y}})
}

// keyFrames gives each key frame a heavy tick and, room allowing, its number in a
// ring, and returns the space taken. The keys at both ends of a hold share a ring.
func (p *plot) keyFrames(r *ruler) (taken []box) {
	var places [][2]int
	for _, key := range r.keys {
		if n := len(places) - 1; n >= 0 && r.motion.Covered[key] == r.motion.Covered[places[n][0]] {
			places[n][1] = key
		} else {
			places = append(places, [2]int{key, key})
		}
	}
	if n := len(places) - 1; n > 0 {
		places = slices.Insert(places[:n], 1, places[n]) // the ends have first claim
	}
	apart := 0.5
	if len(r.keys) > mostKeys {
		apart = 14
	}
	var ticks [][]point
	for _, keys := range places {
		text, x := r.number(keys[0]), r.at(keys[0])
		if keys[1] != keys[0] {
			text += "–" + r.number(keys[1])
		}
		half := max(8, p.width(keyStyle, text)/2+3.25)
		ring := box{x - half, r.y - 36, x + half, r.y - 20}
		if room := (box{ring.left - apart, ring.top, ring.right + apart, ring.bottom}); !slices.ContainsFunc(taken, room.overlaps) {
			p.pill(r.colour, ring)
			p.text(keyStyle.in(r.colour), centred, ring.centre(), text)
			ticks, taken = append(ticks, r.tick(keys[0], 20)), append(taken, room)
		} else if len(r.keys) <= mostKeys {
			ticks = append(ticks, r.tick(keys[0], 15))
		}
	}
	p.stroke(r.colour, 1.6, ticks...)
	return taken
}

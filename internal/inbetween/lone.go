package inbetween

import (
	"math"

	"github.com/taper/taper/internal/maths/plane"
)

// carryLone sends each stroke without a partner along with the nearest that it touches,
// so that a pupil does not leave a moving head as it shrinks.
func carryLone(tweens []*tween) {
	type host struct {
		*tween
		low, high [2]plane.Point
	}
	var lone []*tween
	for _, t := range tweens {
		if t.strokes[0] == nil || t.strokes[1] == nil {
			lone = append(lone, t)
		}
	}
	if len(lone) == 0 || len(lone)*len(tweens) > mostTries {
		return
	}
	var hosts []host
	for _, t := range tweens {
		if h := (host{tween: t}); t.strokes[0] != nil && t.strokes[1] != nil {
			for side, s := range t.strokes {
				h.low[side], h.high[side] = s.Path.Bounds()
			}
			hosts = append(hosts, h)
		}
	}
	for _, t := range lone {
		side := 0
		if t.strokes[0] == nil {
			side = 1
		}
		low, high := t.strokes[side].Path.Bounds()
		nearest, least := (*tween)(nil), math.Inf(1)
		for _, h := range hosts {
			from, to := h.low[side], h.high[side]
			if distance := from.Sub(low).Len() + to.Sub(high).Len(); distance < least && from.X <= high.X && low.X <= to.X && from.Y <= high.Y && low.Y <= to.Y {
				nearest, least = h.tween, distance
			}
		}
		if nearest != nil {
			t.goWith(nearest, side)
		}
	}
}

// goWith gives a stroke that only one side has the movement of another.
func (t *tween) goWith(host *tween, side int) {
	if t.turns == nil {
		for _, by := range host.turns {
			t.turnBy(by)
		}
	}
	rest, _ := host.turn()
	move := (rest.to - rest.from) * complex(float64(1-2*side), 0)
	for i := 0; i < len(t.runs) && squared(move) > 0; i++ {
		t.runs[i].curves[1-side] = t.runs[i].curves[1-side].Transformed(plane.Translation(plane.Point{X: real(move), Y: imag(move)}))
	}
}

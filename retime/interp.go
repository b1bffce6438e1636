package retime

import (
	"errors"
	"fmt"
	"math"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hugemem"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
)

// A joiner is a way to join keys. The zero value leaves them as they are.
type joiner struct {
	interpolation anim.Interpolation
	// tangents fills in the slopes of a cubic through two or more keys; nil means 0.
	tangents func(times, values, slopes []float64)
}

func parseInterp(text string) (j joiner, err error) {
	name, args, err := parseCall(text)
	switch {
	case err != nil || text == "":
	case name == "catmull-rom" && len(args) == 0:
		j = joiner{anim.Cubic, catmullRom(0.5)}
	case name == "catmull-rom":
		if j = (joiner{anim.Cubic, catmullRom(args[0])}); len(args) > 1 || args[0] < 0 || args[0] > 100 {
			err = errors.New("want one tension from 0 to 100, as in catmull-rom(0.5)")
		}
	case name == "linear" && args == nil:
		j.interpolation = anim.Linear
	case name == "step" && args == nil:
		j.interpolation = anim.Step
	case name == "smoothstep" && args == nil:
		j.interpolation = anim.Cubic
	case name == "akima" && args == nil:
		j = joiner{anim.Cubic, akima}
	default:
		err = errors.New("no such kind; " + lookup.Hint(name, lookup.Interps))
	}
	if err != nil {
		return j, fmt.Errorf("--interp %s: %w", text, err)
	}
	return j, nil
}

func catmullRom(tension float64) func(times, values, slopes []float64) {
	return func(times, values, slopes []float64) {
		last := len(times) - 1
		secant := func(k int) float64 { return (values[k+1] - values[k]) / (times[k+1] - times[k]) }
		for k := range slopes {
			slopes[k] = tension * (secant(max(k-1, 0)) + secant(min(k, last-1)))
		}
	}
}

// akima weighs the secant on each side of a key by how much the two on the other side differ.
func akima(times, values, slopes []float64) {
	last := len(times) - 1
	if last == 1 {
		catmullRom(0.5)(times, values, slopes)
		return
	}
	secant := func(k int) float64 { return (values[k+1] - values[k]) / (times[k+1] - times[k]) }
	// Past the ends, the secants go on changing as they did.
	after, next := secant(0), secant(1)
	before := 2*after - next
	earlier := 2*before - after
	for k := range slopes {
		left, right := math.Abs(next-after), math.Abs(before-earlier)
		if slopes[k] = (before + after) / 2; left+right > 0 {
			slopes[k] = (left*before + right*after) / (left + right)
		}
		earlier, before, after, next = before, after, next, 2*next-after
		if k+2 < last {
			next = secant(k + 2)
		}
	}
}

// bare returns a channel's keys as a LINEAR channel, without any tangents.
func bare(c anim.Channel) anim.Channel {
	if c.Interpolation == anim.Cubic {
		values := make([]float32, 0, len(c.Times)*c.Width)
		for k := range c.Times {
			values = append(values, c.Value(k)...)
			if c.Property == anim.Rotation && !space.IsUnit(values[4*k:]) {
				space.QuatOf(values[4*k:]).Unit().Store(values[4*k:])
			}
		}
		c.Values = values
	}
	c.Interpolation = anim.Linear
	return c
}

// join returns a bare channel with its keys joined anew.
func (j joiner) join(c anim.Channel, arena *hugemem.Arena) anim.Channel {
	if j.interpolation != anim.Cubic {
		c.Interpolation = j.interpolation
		return c
	}
	n, w := len(c.Times), c.Width
	out := c
	out.Interpolation, out.Values = anim.Cubic, hugemem.Room[float32](arena, 3*n*w)[:3*n*w]
	sign := 1.0
	for k := range n {
		value := out.Values[(3*k+1)*w:][:w]
		if c.Property != anim.Rotation {
			copy(value, c.Values[k*w:])
			continue
		}
		// A flip carries over to later keys, so that a half turn keeps its direction.
		q := space.QOf(c.Values[4*k:])
		if k > 0 && q.Dot(space.QOf(c.Values[4*k-4:])) < 0 {
			sign = -sign
		}
		// The lengths of a cubic's keys shape its curve, as those of a line's do not.
		if math.Abs(q.Dot(q)-1) > 2*noise {
			q = q.Unit()
		}
		q.Scale(sign).Store(value)
	}
	if j.tangents == nil {
		return out
	}
	// A jump has no slope to pass on, so the runs on either side are joined apart.
	instant := timebase.Slack * c.Times[n-1]
	values, slopes := make([]float64, n), make([]float64, n)
	for from, to := 0, 1; from < n; from, to = to, to+1 {
		for to < n && c.Times[to]-c.Times[to-1] > instant {
			to++
		}
		for i := 0; i < w && to-from > 1; i++ {
			moves := false
			for k := from; k < to; k++ {
				values[k] = float64(out.Values[(3*k+1)*w+i])
				moves = moves || values[k] != values[from]
			}
			if !moves {
				continue
			}
			j.tangents(c.Times[from:to], values[from:to], slopes[from:to])
			for k := from; k < to; k++ {
				out.Values[3*k*w+i], out.Values[(3*k+2)*w+i] = float32(slopes[k]), float32(slopes[k])
			}
		}
	}
	easeIntoRange(&out)
	return out
}

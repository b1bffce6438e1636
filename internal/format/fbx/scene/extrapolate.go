package scene

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/taper/taper/internal/base/limits"
)

// An extrapolation says how a curve goes on past an end.
type extrapolation struct {
	kind byte
	// repeats is how many times a cycle does, or below 0 for ever.
	repeats float64
}

// The kinds, by their letters in the file. Any other holds the end value.
const (
	keepSlope  = 'K'
	repeat     = 'R'
	mirror     = 'M'
	accumulate = 'A'
)

const (
	recordBefore = "Pre-Extrapolation"
	recordAfter  = "Post-Extrapolation"
)

func (c *Curve) extrapolation(name string) extrapolation {
	r := c.Child(name)
	e, kind := extrapolation{repeats: -1}, r.Child("Type").Value(0)
	if e.kind = byte(kind.Int()); !kind.IsNumber() && kind.Text() != "" {
		e.kind = kind.Text()[0]
	}
	if count := r.Child("Repetition").Value(0); count.IsNumber() {
		e.repeats = count.Float()
	}
	return e
}

// Play returns what a curve plays within a take, from time 0, with any cycles written out.
func (t *Take) Play(c *Curve) (Spline, error) {
	keys, end := c.stored(t.Start, t.scene.Second), t.Duration()
	if len(keys) < 2 {
		return keys.within(end), nil
	}
	var earlier Spline
	var err error
	if e := c.extrapolation(recordBefore); keys[0].Time > 0 && e.kind != 0 {
		if earlier, err = keys.reversed().beyond(e, -end, 0); err != nil {
			return nil, err
		}
	}
	later, err := keys.beyond(c.extrapolation(recordAfter), 0, end)
	return earlier.reversed().followedBy(keys).followedBy(later).within(end), err
}

// beyond returns what follows the last key, from at least one time to another.
func (s Spline) beyond(e extrapolation, from, to float64) (more Spline, err error) {
	first, last := s[0], s[len(s)-1]
	period := last.Time - first.Time
	switch {
	case to <= last.Time || period == 0:
		return nil, nil
	case e.kind == keepSlope:
		slope, _ := s.chord(len(s) - 2)
		if final := &s[len(s)-2]; final.Join == Cubic {
			slope = final.Arrive
		} else if final.Join != Linear {
			slope = 0
		}
		return Spline{{Time: last.Time, Value: last.Value}, {Time: to, Value: last.Value + slope*(to-last.Time)}}, nil
	case e.kind != repeat && e.kind != mirror && e.kind != accumulate || !s.Moves():
		return nil, nil
	}
	cycles := math.Ceil((to - last.Time) / period * (1 - 1e-12))
	if e.repeats >= 0 {
		cycles = min(cycles, e.repeats)
	}
	skipped := max(0, min(math.Floor((from-last.Time)/period), cycles-1))
	const numbersPerKey, bytesPerKey = 4, 300
	count := (cycles - skipped) * float64(len(s))
	if err := cmp.Or(limits.CheckNumbers(numbersPerKey*count), limits.CheckMemory(bytesPerKey*count)); err != nil {
		return nil, fmt.Errorf("a curve repeats %.3g times in it, which %w", cycles, err)
	}
	backward := s.reversed()
	for n := skipped + 1; n <= cycles; n++ {
		cycle, rise := slices.Clone(s), 0.0
		if e.kind == mirror && math.Mod(n, 2) == 1 {
			cycle = slices.Clone(backward)
		} else if e.kind == accumulate {
			rise = n * (last.Value - first.Value)
		}
		start := cycle[0].Time
		for k := range cycle {
			cycle[k].Time, cycle[k].Value = last.Time+(n-1)*period+(cycle[k].Time-start), cycle[k].Value+rise
		}
		more = more.followedBy(cycle)
	}
	return more, nil
}

// followedBy joins two splines, with one key where they meet, or a jump. A gap
// between them lies outside the take.
func (s Spline) followedBy(next Spline) Spline {
	if len(s) == 0 {
		return next
	} else if len(next) == 0 {
		return s
	}
	last := &s[len(s)-1]
	last.Join = Constant
	if meet := &next[0]; meet.Time-last.Time <= 1e-12*math.Abs(meet.Time) {
		if meet.Time = last.Time; float32(meet.Value) == float32(last.Value) {
			s = s[:len(s)-1]
		}
	}
	return append(s, next...)
}

package scene

import (
	"math"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/timebase"
)

// A channel has one interpolation and no two keys at one time, so it holds a jump
// as two keys a moment apart, and a weighted segment as several plain ones.

// JumpGaps returns, for a take of some length, how long before a key the value
// that ends at it has its last key, and how long after a key the one that follows
// at once has its first. The second is more than a frame is ever snapped by.
func JumpGaps(duration float64) (before, after float64) {
	after = min(0.28*timebase.Slack*duration, 1e-5)
	return max(after/256, 1e-15*duration), max(after, 1e-14*duration)
}

// Interpolation returns the simplest one that can hold some splines.
func Interpolation(splines ...Spline) anim.Interpolation {
	kind := anim.Step
	for _, s := range splines {
		for k := range len(s) - 1 {
			if s[k].Join == Cubic {
				return anim.Cubic
			} else if s[k].Join == Linear && s[k].Time < s[k+1].Time {
				kind = anim.Linear
			}
		}
	}
	return kind
}

// Holder returns the interpolation for the channel of a curve. Lines between keys
// that were set by hand are held as cubics, so that a few keys can bend them, unless
// the file's readers may know only lines.
func (t *Take) Holder(s Spline, rate float64) anim.Interpolation {
	kind, frames := Interpolation(s), (s[len(s)-1].Time-s[0].Time)*rate
	if kind == anim.Linear && !t.scene.onlyLines && frames > 1.5*float64(len(s)-1) {
		return anim.Cubic
	}
	return kind
}

// A channelWriter adds keys to a channel of one number.
type channelWriter struct{ anim.Channel }

// add ends a segment that has these slopes. A key that is not after the last is passed over.
func (w *channelWriter) add(t, value, leave, arrive float64) {
	n := len(w.Times)
	if n > 0 && t <= w.Times[n-1] {
		return
	}
	if w.Times = append(w.Times, t); w.Interpolation != anim.Cubic {
		w.Values = append(w.Values, float32(value))
		return
	}
	if n > 0 {
		w.Values[3*n-1] = float32(leave)
	}
	w.Values = append(w.Values, float32(arrive), float32(value), 0)
}

// Channel returns the spline, in a take of some length, as a channel that is within a tolerance of it.
func (s Spline) Channel(kind anim.Interpolation, duration, tolerance float64) anim.Channel {
	w := channelWriter{anim.Channel{Node: -1, Width: 1, Interpolation: kind}}
	w.Times, w.Values = make([]float64, 0, len(s)), make([]float32, 0, len(s)*w.Stride())
	before, after := JumpGaps(duration)
	for k := 0; k < len(s); k++ {
		from, end := k-1, s[k] // of the segment that arrives here
		for k+1 < len(s) && s[k+1].Time == end.Time {
			k++
		}
		switch {
		case from < 0:
			w.add(end.Time, s[k].Value, 0, 0)
			continue
		case s[from].Join == Constant:
			end.Value = s[from].Value
		case s[from].Join == Next && s[from].Value != end.Value:
			w.add(min(s[from].Time+after, (s[from].Time+end.Time)/2), end.Value, 0, 0)
		}
		w.arrive(s, from, end, s[k].Value, before, tolerance)
	}
	if len(w.Times) == 1 && w.Interpolation == anim.Cubic {
		w.Interpolation, w.Values = anim.Step, w.Values[1:2]
	}
	return w.Channel
}

// arrive writes the segment after a key up to its end, and any jump from there to a value.
func (w *channelWriter) arrive(s Spline, k int, end Key, value, gap, tolerance float64) {
	var leave, arrive float64
	switch key := &s[k]; {
	case key.Weighted():
		leave, arrive = w.unweight(s, k, tolerance)
	case key.Join == Cubic:
		leave, arrive = key.Leave, key.Arrive
	case key.Join == Linear:
		leave, _ = s.chord(k)
		arrive = leave
	}
	if value != end.Value && w.Interpolation != anim.Step {
		w.add(end.Time-gap, end.Value, leave, arrive)
		leave, arrive = 0, 0
	}
	w.add(end.Time, value, leave, arrive)
}

// unweight adds keys inside a weighted segment, each as far on as a plain cubic
// can follow it, and returns the slopes of the last piece.
func (w *channelWriter) unweight(s Spline, k int, tolerance float64) (leave, arrive float64) {
	const shortest = 1e-5
	whole := s.bezier(k)
	tolerance = max(tolerance, 1e-7*max(math.Abs(whole.v[0]), math.Abs(whole.v[3]), math.Abs(whole.v[1]), math.Abs(whole.v[2])))
	for u, v := 0.0, 1.0; ; {
		from, to := s.between(k, u, v)
		from.LeaveWeight, from.ArriveWeight = third, third
		plain, fits := Spline{from, to}, to.Time > from.Time
		for i := 1.0; i < 10 && fits; i++ {
			t, value := whole.at(u + (v-u)*i/10)
			fits = math.Abs(plain.At(0, t, On)-value) <= 0.9*tolerance
		}
		if !fits && v-u > shortest {
			v = u + 0.85*(v-u)
			continue
		} else if !fits {
			from.Leave, _ = plain.chord(0)
			from.Arrive = from.Leave
		}
		if v == 1 {
			return from.Leave, from.Arrive
		}
		w.add(to.Time, to.Value, from.Leave, from.Arrive)
		u, v = v, min(1, v+4*(v-u))
	}
}

// Steps returns what a property of whole numbers shows of a spline, given what it
// makes of a number. It reports false if that would take too many keys.
func (s Spline) Steps(whole func(float64) float64) (steps Spline, ok bool) {
	const probes, most = 32, 100_000
	add := func(t, value float64, join Join) { steps = append(steps, Key{Time: t, Value: value, Join: join}) }
	for k := range s {
		if add(s[k].Time, whole(s[k].Value), Constant); s[k].Join == Next {
			steps[len(steps)-1].Join = Next
		}
		if k+1 == len(s) || s[k].Join > Cubic {
			continue
		}
		at := func(t float64) float64 { return whole(float64(float32(s.At(k, t, On)))) }
		from, width := s[k].Time, s[k+1].Time-s[k].Time
		for i := 1.0; i <= probes && width > 0; i++ {
			to := s[k].Time + width*min(i/probes, 1-1e-9)
			for held := steps[len(steps)-1].Value; at(to) != held; held = steps[len(steps)-1].Value {
				changed := to
				for range 40 {
					if middle := (from + changed) / 2; at(middle) == held {
						from = middle
					} else {
						changed = middle
					}
				}
				if add(changed, at(changed), Constant); len(steps) > len(s)+most {
					return s, false
				}
				from = changed
			}
			from = to
		}
	}
	return steps, true
}

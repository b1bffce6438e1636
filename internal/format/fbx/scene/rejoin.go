package scene

import (
	"math"

	"github.com/taper/taper/anim"
)

// SplineOf undoes Channel for a channel that may have been retimed. Where the
// source still describes it, its jumps, lines and weighted segments are one
// segment again. The durations are those of the two takes.
func SplineOf(c *anim.Channel, duration float64, source Spline, sourceDuration, tolerance float64) Spline {
	r := rejoiner{Channel: c, source: source, tolerance: tolerance}
	_, r.instant = JumpGaps(duration)
	r.before, r.after = JumpGaps(sourceDuration)
	if r.moments = c.SourceTimes; r.moments == nil {
		r.moments = c.Times
	}
	r.plain = PlainSpline(c)
	return r.rejoin()
}

// PlainSpline returns the keys of a channel as they are.
func PlainSpline(c *anim.Channel) Spline {
	plain := make(Spline, len(c.Times))
	for k, t := range c.Times {
		key := &plain[k]
		*key = Key{Time: t, Value: float64(c.Value(k)[0]), LeaveWeight: third, ArriveWeight: third}
		switch c.Interpolation {
		case anim.Step:
			key.Join = Constant
		case anim.Cubic:
			if key.Join = Cubic; k+1 < len(c.Times) {
				key.Leave, key.Arrive = float64(c.Values[3*k+2]), float64(c.Values[3*k+3])
			}
		}
	}
	return plain
}

type rejoiner struct {
	*anim.Channel
	plain, source, out Spline
	moments            []float64
	// instant is a gap of output time that is a jump; before and after are the source's JumpGaps.
	instant, before, after, tolerance float64
	near                              int
}

func (r *rejoiner) rejoin() Spline {
	last := len(r.plain) - 1
	r.out = make(Spline, 0, len(r.plain))
	for k := 0; k < last; {
		if end := r.jumpEnd(k); end > k {
			k = r.jump(k, end)
		} else {
			k = r.segment(k)
		}
	}
	return append(r.out, r.plain[last])
}

// jumpEnd returns the key at which a jump that starts at k ends, or k.
func (r *rejoiner) jumpEnd(k int) int {
	end := k
	for ; end+1 < len(r.plain); end++ {
		a, b := &r.plain[end], &r.plain[end+1]
		crossed := math.Abs(r.moments[end+1] - r.moments[k])
		if b.Time-a.Time > 1.05*r.instant && (a.Value == b.Value || crossed == 0 || crossed > 1.05*r.after) {
			break
		}
		// A key with a jump on either side has a value of its own.
		if own := r.source[r.source.Find(r.moments[end]+r.before/4, r.near)].Time; end > k && crossed <= 1.05*r.after && math.Abs(own-r.moments[end]) <= r.before/4 {
			break
		}
	}
	return end
}

func holds(from, to *Key) bool {
	return from.Value == to.Value && (from.Join != Cubic || from.Leave == 0 && from.Arrive == 0)
}

// jump writes the keys from one up to another as a jump, and returns the key to go on from.
func (r *rejoiner) jump(k, end int) int {
	a, b := r.plain[k], &r.plain[end]
	// The file's own key is after a short gap and before a long one, as the source runs.
	crossed := r.moments[end] - r.moments[k]
	ownIsFirst := (math.Abs(crossed) > 2*r.before) == (crossed > 0) && crossed != 0 && math.Abs(crossed) <= 1.05*r.after
	heldBefore := len(r.out) > 0 && holds(&r.out[len(r.out)-1], &a)
	heldAfter := end+1 < len(r.plain) && holds(b, &r.plain[end+1])
	switch {
	case a.Value == b.Value && b.Time-a.Time <= 1.05*r.instant && len(r.out) > 0:
	case heldAfter && (ownIsFirst || !heldBefore):
		a.Join = Next
		r.out = append(r.out, a)
		return end + 1
	case heldBefore:
		r.out[len(r.out)-1].Join = Constant
	default:
		a.Join = Constant
		r.out = append(r.out, a)
	}
	return end
}

// segment writes the segment after key k, or several as one, and returns the key to go on from.
func (r *rejoiner) segment(k int) int {
	key := r.plain[k]
	if len(r.source) > 1 && key.Join == Cubic {
		r.near = min(r.source.Find((r.moments[k]+r.moments[k+1])/2, r.near), len(r.source)-2)
		switch own := &r.source[r.near]; {
		case own.Weighted():
			if whole, end := r.reweight(k); end > k {
				r.out = append(r.out, whole)
				return end
			}
		case own.Join > Cubic && holds(&key, &r.plain[k+1]):
			key.Join = Constant
		case own.Join == Linear && r.isStraight(k):
			key.Join = Linear
		}
	}
	r.out = append(r.out, key)
	return k + 1
}

func (r *rejoiner) isStraight(k int) bool {
	a, b := &r.plain[k], &r.plain[k+1]
	chord, _ := r.plain.chord(k)
	return (math.Abs(a.Leave-chord)+math.Abs(a.Arrive-chord))*(b.Time-a.Time) <= 1e-6*max(math.Abs(a.Value), math.Abs(b.Value))
}

// reweight returns the source's weighted segment, scaled and cut to fit from key k
// on, and the key at which it ends. That is k if it does not follow the channel.
func (r *rejoiner) reweight(k int) (whole Key, end int) {
	low, high := r.source[r.near].Time, r.source[r.near+1].Time
	inside := func(k int) bool { return r.moments[k] >= low-r.before/4 && r.moments[k] <= high+r.before/4 }
	for end = k; end+1 < len(r.plain) && inside(end+1) && r.jumpEnd(end) == end; {
		end++
	}
	from, to := min(max(r.moments[k], low), high), min(max(r.moments[end], low), high)
	if end < k+2 || from == to {
		return whole, k
	}
	first, last := r.source.part(r.near, min(from, to), max(from, to))
	piece := Spline{first, last}
	if to < from {
		piece = piece.reversed()
	}
	a, b := r.plain[k], r.plain[end]
	rate := math.Abs(to-from) / (b.Time - a.Time)
	a.Leave, a.Arrive = piece[0].Leave*rate, piece[0].Arrive*rate
	a.LeaveWeight, a.ArriveWeight = storedWeight(piece[0].LeaveWeight), storedWeight(piece[0].ArriveWeight)
	piece = Spline{a, b}
	allowed := max(2*r.tolerance, 4e-7*max(math.Abs(a.Value), math.Abs(b.Value)))
	for i := k; i < end; i++ {
		for _, u := range [...]float64{0.3, 0.7, 1} {
			if t := r.plain[i].Time + u*(r.plain[i+1].Time-r.plain[i].Time); !(math.Abs(piece.At(0, t, On)-r.plain.At(i, t, On)) <= allowed) {
				return whole, k
			}
		}
	}
	return a, end
}

func storedWeight(w float64) float64 { return math.Round(w*weightUnit) / weightUnit }

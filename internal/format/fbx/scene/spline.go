package scene

import (
	"sort"

	"github.com/taper/taper/internal/maths/solve"
)

// A Join is how a curve passes from a key to the next.
type Join uint8

// The joins.
const (
	Linear Join = iota
	Cubic
	Constant // holds this key's value
	Next     // holds the next key's
)

// A Key is a point of a spline, and the segment that follows it. A cubic segment
// is a Bézier curve in time and value.
type Key struct {
	Time, Value float64
	Join        Join
	// Leave and Arrive are the slopes at the segment's two ends, per second. The
	// weights are the shares of its time that the handles span.
	Leave, Arrive, LeaveWeight, ArriveWeight float64
}

// Weighted reports whether the segment is more than a polynomial in time.
func (k *Key) Weighted() bool {
	return k.Join == Cubic && (k.LeaveWeight != third || k.ArriveWeight != third)
}

// A Spline is a curve as it plays. It holds its end values. Two keys at one time
// are a jump.
type Spline []Key

// A Side says which value to take at a jump.
type Side int

// The sides.
const (
	Before Side = iota - 1
	On
	After
)

// Find returns the last key at or before a time, or the first. It is quick if
// near is that key or the one before.
func (s Spline) Find(t float64, near int) int {
	for k := near; k < len(s) && k <= near+1 && s[k].Time <= t; k++ {
		if k+1 == len(s) || t < s[k+1].Time {
			return k
		}
	}
	return max(sort.Search(len(s), func(k int) bool { return s[k].Time > t })-1, 0)
}

// At returns the value at a time, whose key is k.
func (s Spline) At(k int, t float64, side Side) float64 {
	for side == Before && k > 0 && s[k].Time == t {
		k--
	}
	key := &s[k]
	switch {
	case k+1 == len(s) || t < key.Time || t == key.Time && side != After || key.Join == Constant:
		return key.Value
	case key.Join == Next:
		return s[k+1].Value
	}
	share := (t - key.Time) / (s[k+1].Time - key.Time)
	if key.Join == Linear {
		return key.Value + share*(s[k+1].Value-key.Value)
	}
	b := s.bezier(k)
	_, value := b.at(key.parameter(share))
	return value
}

// parameter returns where on its Bézier curve a segment is after a share of its time.
func (k *Key) parameter(share float64) float64 {
	if !k.Weighted() || share <= 0 || share >= 1 {
		return share
	}
	return solve.Rising(func(u float64) (float64, float64) { return solve.UnitBezier(k.LeaveWeight, 1-k.ArriveWeight, u) }, share, 0, 1, share)
}

// A bezier is four control points, as times and values.
type bezier struct{ t, v [4]float64 }

func (s Spline) bezier(k int) bezier {
	a, b := &s[k], &s[k+1]
	leave, arrive := a.LeaveWeight*(b.Time-a.Time), a.ArriveWeight*(b.Time-a.Time)
	return bezier{
		[4]float64{a.Time, a.Time + leave, b.Time - arrive, b.Time},
		[4]float64{a.Value, a.Value + leave*a.Leave, b.Value - arrive*a.Arrive, b.Value},
	}
}

// blossom gives the control points of every part of a curve.
func blossom(p *[4]float64, u, v, w float64) float64 {
	a, b, c := p[0]+u*(p[1]-p[0]), p[1]+u*(p[2]-p[1]), p[2]+u*(p[3]-p[2])
	a, b = a+v*(b-a), b+v*(c-b)
	return a + w*(b-a)
}

func (b *bezier) at(u float64) (time, value float64) {
	return blossom(&b.t, u, u, u), blossom(&b.v, u, u, u)
}

// between returns the keys at the ends of the part of a cubic segment between two parameters.
func (s Spline) between(k int, u, v float64) (from, to Key) {
	whole, part := s.bezier(k), bezier{}
	for i, at := range [4][3]float64{{u, u, u}, {u, u, v}, {u, v, v}, {v, v, v}} {
		part.t[i], part.v[i] = blossom(&whole.t, at[0], at[1], at[2]), blossom(&whole.v, at[0], at[1], at[2])
	}
	from = s[k]
	from.Time, from.Value = part.t[0], part.v[0]
	if reach := part.t[1] - part.t[0]; u > 0 && reach > 0 {
		from.Leave = (part.v[1] - part.v[0]) / reach
	}
	if reach := part.t[3] - part.t[2]; v < 1 && reach > 0 {
		from.Arrive = (part.v[3] - part.v[2]) / reach
	}
	if width := part.t[3] - part.t[0]; from.Weighted() && width > 0 && (u > 0 || v < 1) {
		from.LeaveWeight, from.ArriveWeight = (part.t[1]-part.t[0])/width, (part.t[3]-part.t[2])/width
	}
	return from, Key{Time: part.t[3], Value: part.v[3]}
}

// part returns the keys at the ends of a stretch of the segment after key k.
func (s Spline) part(k int, start, end float64) (from, to Key) {
	from = s[k]
	if from.Join == Cubic {
		width := s[k+1].Time - from.Time
		from, _ = s.between(k, from.parameter((start-from.Time)/width), from.parameter((end-from.Time)/width))
	}
	to = s[k+1]
	if from.Time, from.Value = start, s.At(k, start, On); end < to.Time {
		to.Time, to.Value = end, s.At(k, end, On)
	}
	return from, to
}

// within returns what plays from 0 to a time. It may reuse the spline's memory.
func (s Spline) within(end float64) Spline {
	last := len(s) - 1
	if first := s.Find(0, 0); first == last || s[0].Time >= end {
		key := s[first]
		key.Time = min(max(key.Time, 0), end)
		return append(s[:0], key)
	} else if s = s[first:]; s[0].Time < 0 {
		s[0], _ = s.part(0, 0, s[1].Time)
	}
	k := s.Find(end, len(s)-1)
	if k+1 < len(s) && s[k].Time < end {
		s[k], s[k+1] = s.part(k, s[k].Time, end)
		k++
	}
	return s[:k+1]
}

// reversed returns the spline mirrored about time 0.
func (s Spline) reversed() Spline {
	out := make(Spline, len(s))
	for i := range out {
		k := len(s) - 1 - i
		if out[i] = (Key{Time: -s[k].Time, Value: s[k].Value}); k > 0 {
			p, o := &s[k-1], &out[i]
			o.Join = [...]Join{Cubic: Cubic, Constant: Next, Next: Constant}[p.Join]
			o.Leave, o.Arrive, o.LeaveWeight, o.ArriveWeight = -p.Arrive, -p.Leave, p.ArriveWeight, p.LeaveWeight
		}
	}
	return out
}

// Has reports whether any segment in which the value may change passes a test.
func (s Spline) Has(test func(*Key) bool) bool {
	for k := range len(s) - 1 {
		if key := &s[k]; (key.Value != s[k+1].Value || key.Join == Cubic && (key.Leave != 0 || key.Arrive != 0)) && test(key) {
			return true
		}
	}
	return false
}

// Moves reports whether the value ever changes.
func (s Spline) Moves() bool { return s.Has(func(*Key) bool { return true }) }

// Restarts reports whether the spline has two keys at one time.
func (s Spline) Restarts() bool {
	for k := range len(s) - 1 {
		if s[k].Time == s[k+1].Time {
			return true
		}
	}
	return false
}

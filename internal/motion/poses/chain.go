package poses

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
)

// A Piece is a channel that plays from one time to another, its own times counting from the first.
type Piece struct {
	anim.Channel
	Start, End float64
}

// Chain returns one channel that plays some pieces, each starting where the last ends. It
// has the simplest interpolation that holds them all, and jumps where they do not meet.
func Chain(pieces []Piece) anim.Channel {
	out := pieces[0].Channel
	out.Interpolation, out.Times, out.Values, out.SourceTimes = anim.Step, nil, nil, nil
	for _, p := range pieces {
		if len(p.Times) > 1 && p.Interpolation != anim.Step && out.Interpolation != anim.Cubic {
			out.Interpolation = p.Interpolation
		}
	}
	ch := chainer{Channel: out, instant: 0.25 * timebase.Slack * pieces[len(pieces)-1].End}
	for n := range pieces {
		ch.play(&pieces[n], n == 0)
	}
	if last := pieces[len(pieces)-1].End; ch.Times[len(ch.Times)-1] < last {
		ch.hold(last)
	}
	return ch.Channel
}

type chainer struct {
	anim.Channel
	instant float64
}

// add ends a segment with a key. Nil slopes are flat.
func (ch *chainer) add(t float64, value, leave, arrive []float64) {
	n, w, sign := len(ch.Times), ch.Width, 1.0
	if n > 0 && ch.Property == anim.Rotation && space.QuatOf(value).Dot(space.QuatOf(ch.Value(n-1))) < 0 && ch.Interpolation != anim.Cubic {
		sign = -1
	}
	ch.Times, ch.Values = append(ch.Times, t), append(ch.Values, make([]float32, ch.Stride())...)
	for i, v := range value {
		if ch.Value(n)[i] = float32(sign * v); ch.Interpolation == anim.Cubic && leave != nil {
			ch.Values[(3*n-1)*w+i], ch.Values[3*n*w+i] = float32(leave[i]), float32(arrive[i])
		}
	}
}

func widened(v []float32, sign float64) []float64 {
	wide := make([]float64, len(v))
	for i := range v {
		wide[i] = sign * float64(v[i])
	}
	return wide
}

func (ch *chainer) last() []float64 { return widened(ch.Value(len(ch.Times)-1), 1) }

func (ch *chainer) hold(until float64) { ch.add(until, ch.last(), nil, nil) }

// reach holds until a time, and has a value from then on.
func (ch *chainer) reach(t float64, value []float64) {
	n, last := len(ch.Times), ch.last()
	ended := t-ch.Times[n-1] < 2*ch.instant
	switch same := Distance(&ch.Channel, last, value) <= 1e-6*max(slices.Max(last), -slices.Min(last)); {
	case same && ended:
		return
	case same || ch.Interpolation == anim.Step && !ended:
	case !ended:
		ch.hold(t - ch.instant)
	case n > 1 && ch.Times[n-2] < t-2*ch.instant:
		ch.Times[n-1] = t - ch.instant
	default:
		t = ch.Times[n-1] + ch.instant
	}
	ch.add(t, value, nil, nil)
}

// widestCubicTurn is the turn, in radians, that a cubic follows to within a ten-thousandth.
const widestCubicTurn = 0.5

func (ch *chainer) play(p *Piece, first bool) {
	sign := 1.0
	toward := func(v []float32) { // a cubic rotation must not pass through nothing
		if ch.Property == anim.Rotation && len(ch.Times) > 0 {
			sign = math.Copysign(1, space.QuatOf(v).Dot(space.QuatOf(ch.Value(len(ch.Times)-1))))
		}
	}
	if toward(p.Value(0)); first {
		ch.add(p.Start+p.Times[0], widened(p.Value(0), 1), nil, nil)
	} else {
		ch.reach(p.Start, widened(p.Value(0), sign))
		ch.reach(p.Start+p.Times[0], ch.last())
	}
	cursor, w := p.Cursor(), p.Width
	for k := 1; k < len(p.Times); k++ {
		t := p.Start + p.Times[k]
		if p.Interpolation != anim.Cubic {
			toward(p.Value(k))
		}
		switch value := widened(p.Value(k), sign); {
		case p.Interpolation == anim.Step || t <= ch.Times[len(ch.Times)-1]:
			ch.reach(t, value)
		case p.Interpolation == anim.Cubic:
			ch.add(t, value, widened(p.Values[(3*k-1)*w:][:w], sign), widened(p.Values[3*k*w:][:w], sign))
		case ch.Interpolation == anim.Linear:
			ch.add(t, value, nil, nil)
		default:
			ch.curve(p, &cursor, k-1)
		}
	}
}

// curve adds the linear segment after a key as cubic ones.
func (ch *chainer) curve(p *Piece, cursor *anim.Cursor, k int) {
	parts, w := 1.0, p.Width
	if p.Property == anim.Rotation {
		parts = max(1, math.Ceil(space.QuatOf(p.Value(k)).Angle(space.QuatOf(p.Value(k+1)))/widestCubicTurn))
	}
	from, to, leave, arrive := make([]float64, w), make([]float64, w), make([]float64, w), make([]float64, w)
	for i := 0.0; i < parts; i++ {
		cursor.Slope(k, i/parts, from, leave)
		cursor.Slope(k, (i+1)/parts, to, arrive)
		if p.Property == anim.Rotation && space.QuatOf(from).Dot(space.QuatOf(ch.last())) < 0 {
			for n := range w {
				to[n], leave[n], arrive[n] = -to[n], -leave[n], -arrive[n]
			}
		}
		ch.add(p.Start+p.Times[k]+(i+1)/parts*(p.Times[k+1]-p.Times[k]), to, leave, arrive)
	}
}

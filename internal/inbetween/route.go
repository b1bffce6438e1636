package inbetween

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/taper/taper/internal/maths/plane"
)

// Two keys do not tell a swing from a turn on the move, so the drawing must: a thing
// swings about a point only if something holds it there.

// A hull is how far some strokes reach in each of a ring of directions, in their first key.
// Text or an image counts as the ellipse within its box.
type hull [32]float64

var directions = func() (ring [len(hull{})]complex128) {
	for i := range ring {
		ring[i] = cmplx.Rect(1, 2*math.Pi*float64(i)/float64(len(ring)))
	}
	return ring
}()

func hullOf(tweens []*tween) (e hull) {
	for i := range e {
		e[i] = math.Inf(-1)
	}
	add := func(p plane.Point) {
		for k, d := range directions {
			e[k] = max(e[k], real(complexOf(p)*d))
		}
	}
	for _, t := range tweens {
		s := t.strokes[0]
		if s != nil && s.prop != nil {
			for _, d := range directions {
				add(s.prop.body.Apply(plane.Point{X: (1 + real(d)) / 2, Y: (1 + imag(d)) / 2}))
			}
		}
		for i := 0; s != nil && s.prop == nil && i < len(s.Path); i++ {
			for _, u := range [...]float64{0, 0.25, 0.5, 0.75, 1} {
				add(s.Path[i].At(u))
			}
		}
	}
	return e
}

// middle returns that of a stroke in its first key.
func (t *tween) middle() complex128 {
	if p := t.strokes[0].prop; p != nil {
		return complexOf(p.body.Apply(plane.Point{X: 0.5, Y: 0.5}))
	}
	own, _ := t.turn()
	return own.from
}

// length returns the greatest width, and whether the least is nearly as great.
func (e *hull) length() (length float64, round bool) {
	least := math.Inf(1)
	for k := range len(e) / 2 {
		width := e[k] + e[k+len(e)/2]
		length, least = max(length, width), min(least, width)
	}
	return length, least > 0.85*length
}

// beyond returns how far outside a point is.
func (e *hull) beyond(p complex128) (distance float64) {
	for k, d := range directions {
		distance = max(distance, real(p*d)-e[k])
	}
	return distance
}

// steer chooses the way of a turn, from the strokes that take part. They swing if the pivot
// is on them or nearly, but for a round thing, which rolls.
func (t *turn) steer(tweens []*tween) {
	// A clip may hide much of a stroke.
	if bare := slices.DeleteFunc(slices.Clone(tweens), func(t *tween) bool { return t.strokes[0] == nil || len(t.strokes[0].covers) > 0 }); len(bare) > len(tweens)/2 || slices.ContainsFunc(bare, (*tween).closed) {
		tweens = bare
	}
	e := hullOf(tweens)
	size, round := e.length()
	t.size, t.hub, t.travels = size, t.from, round || e.beyond(t.pivot()) > size/8
	// The hub is the middle of the largest closed stroke, such as a tyre or a skull, if that is much of the whole.
	largest := size / 2
	for i := 0; i < len(tweens) && t.travels; i++ {
		e := hullOf(tweens[i : i+1])
		if length, _ := e.length(); length > largest && tweens[i].closed() {
			largest, t.hub = length, tweens[i].middle()
		}
	}
}

// closed reports whether both keys have a stroke, and it starts with a closed subpath.
func (t *tween) closed() bool {
	if len(t.runs) == 0 || t.runs[0].lone != [2]bool{} {
		return false
	}
	curves := t.runs[0].curves[0]
	return curves[len(curves)-1].Closes && curves[0].Hull() > 0
}

// swings has what may turn about one point with others, between two frames.
type swings struct {
	first, last int
	// hinges are the pivots of what swings, and the middles of round strokes that stay, such as a pin or a dial.
	hinges []complex128
	loose  []*turn
}

func swingsOf(tweens []*tween, first, last int) swings {
	s, seen := swings{first: first, last: last}, map[*turn]bool{}
	for _, t := range tweens {
		for _, by := range t.turns {
			if !seen[by] && by.travels {
				s.loose = append(s.loose, by)
			} else if !seen[by] {
				s.hinges = append(s.hinges, by.pivot())
			}
			seen[by] = true
		}
		if own, _ := t.turn(); t.turns == nil && t.closed() {
			e := hullOf([]*tween{t})
			if length, round := e.length(); round && cmplx.Abs(own.to-own.from) < length/20 {
				s.hinges = append(s.hinges, t.middle())
			}
		}
	}
	return s
}

// shareHinges makes what would travel swing, if its pivot is a hinge at the time. So a head
// in one cel stays on the body in another. A cel with one key is there at all times.
func shareHinges(all []swings) {
	for _, own := range all {
		for _, other := range all {
			if other.first < other.last && (other.first >= own.last || own.first >= other.last) {
				continue
			}
			for i := 0; i < len(own.loose) && len(own.loose)*len(other.hinges) <= mostTries; i++ {
				t := own.loose[i]
				pivot := t.pivot()
				near := math.Pow(min(t.size/4, cmplx.Abs(pivot-t.hub)/10), 2)
				t.travels = t.travels && !slices.ContainsFunc(other.hinges, func(hinge complex128) bool { return squared(hinge-pivot) < near })
			}
		}
	}
}

package importers

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
	"github.com/taper/taper/internal/maths/space"
)

// animateTravels gives each travel a node, a translation, a rotation if it turns,
// and, if it is a marker's, a channel of its distance along its path.
func animateTravels(doc *anim.Document, travels []original.Travel, tolerance float64) error {
	rigs, keys := make([]traveller, len(travels)), 0.0
	carriers := map[*svg.Element]int{}
	for i, t := range travels {
		if t.Target != nil {
			carriers[t.Target.Element] = i + 1
		}
	}
	for i, t := range travels {
		if !(t.Length()*t.Frame.Stretch() < 1e30) {
			return cmp.Or(t.Element, t.Guide).Errorf("its path is too large for float32")
		}
		rigs[i], keys = newTraveller(&travels[i], i, travels, carriers), keys+crossings(t.Motion)
	}
	const numbersPerCrossing = 100 // a few cubic keys of translation and rotation
	if err := limits.CheckNumbers(keys * numbersPerCrossing); err != nil {
		return fmt.Errorf("the motion %w", err)
	}
	channels := make([][]anim.Channel, len(travels))
	parallel.For(len(travels), 10_000*int(keys), func(i int) { channels[i] = rigs[i].channels(tolerance) })
	for i := range rigs {
		node := anim.NewNode(travels[i].Name, rigs[i].parent)
		for k, v := range channels[i][0].Value(0) {
			if node.Translation[k] = float64(v); !(math.Abs(node.Translation[k]) < 1e30) {
				return cmp.Or(travels[i].Element, travels[i].Guide).Errorf("it is too far out for float32")
			}
		}
		if rotation := &channels[i][min(1, len(channels[i])-1)]; rotation.Property == anim.Rotation {
			node.Rotation = space.QuatOf(rotation.Value(0))
		}
		doc.Nodes, doc.Clips[0].Channels = append(doc.Nodes, node), append(doc.Clips[0].Channels, channels[i]...)
		travels[i].Channel = len(doc.Clips[0].Channels) - 1
	}
	return doc.CheckClip(0)
}

// A traveller is a travel as a node.
type traveller struct {
	*original.Travel
	node, parent int
	// into takes the root's units to the parent's, as that stands before it moves.
	into plane.Matrix
}

func turns(m *svg.Motion) bool { return m.Follows || m.Turn != 0 }

func newTraveller(t *original.Travel, node int, all []original.Travel, carriers map[*svg.Element]int) traveller {
	r := traveller{t, node, -1, plane.Identity}
	if t.Target == nil {
		return r
	}
	if p := t.Target.Outer.Within(func(p *svg.Place) bool { return carriers[p.Element] > 0 }); p != nil {
		r.parent = carriers[p.Element] - 1
		carrier := all[r.parent]
		if r.into = plane.Translation(carrier.Frame.Apply(carrier.Target.Own.Origin()).Scale(-1)); turns(carrier.Motion) {
			r.into = plane.Rotation(-carrier.Frame.Turn(plane.Point{X: 1}).Angle()).Times(r.into)
		}
	}
	return r
}

// crossings counts the segments that a motion enters.
func crossings(m *svg.Motion) (count float64) {
	for _, leg := range m.Legs {
		count += 1 + math.Abs(float64(m.Segment(leg.To*m.Length())-m.Segment(leg.From*m.Length())))
	}
	return count
}

// A stint is a stretch of time that one leg spends on one segment.
type stint struct {
	start, end float64 // as shares of the duration
	leg        *svg.Leg
	segment    int
}

func (r *traveller) stints() (stints []stint) {
	for i := range r.Legs {
		leg := &r.Legs[i]
		from, to := leg.From*r.Length(), leg.To*r.Length()
		first := sort.Search(len(r.Before), func(k int) bool { return r.Before[k] > min(from, to) })
		stops := slices.Clone(r.Before[first:max(first, sort.SearchFloat64s(r.Before, max(from, to)))])
		if to < from {
			slices.Reverse(stops)
		}
		start := max(leg.Start, 0)
		for k, stop := range append(stops, to) {
			end := leg.End
			if k < len(stops) {
				end = leg.When(stop / r.Length())
			}
			if end = min(end, leg.End); end > start {
				stints, start = append(stints, stint{start, end, leg, r.Segment((from + stop) / 2)}), end
			}
			from = stop
		}
	}
	return stints
}

func (r *traveller) channels(tolerance float64) []anim.Channel {
	stints := r.stints()
	straight := !slices.ContainsFunc(stints, func(s stint) bool { return s.leg.Spline != nil || !r.Path[s.segment].Straight })
	reach := reachOf(r.Travel, tolerance)
	pose := func(s stint, time float64) (plane.Point, float64) {
		at, angle := r.Pose(s.segment, s.leg.At(time)*r.Length())
		return r.into.Apply(at), angle + r.into.Turn(plane.Point{X: 1}).Angle()
	}
	// SVG's y runs down the page, so y and the angle change sign.
	channels := []anim.Channel{fitStints(r.Motion, anim.Channel{Node: r.node, Property: anim.Translation, Width: 3}, stints, !straight, reach, func(s stint, time float64) space.Quat {
		at, _ := pose(s, time)
		return space.Quat{at.X, 0 - at.Y}
	})}
	if turns(r.Motion) {
		channels = append(channels, fitStints(r.Motion, anim.Channel{Node: r.node, Property: anim.Rotation, Width: 4}, stints, !straight, max(tolerance/2, 1e-7), func(s stint, time float64) space.Quat {
			_, angle := pose(s, time)
			return space.AxisAngle(2, 0-angle)
		}))
	}
	if r.Element == nil {
		channels = append(channels, progressChannel(r.Travel, tolerance))
	}
	return channels
}

// reachOf returns how far keys may be from a travel, in the root's units.
func reachOf(t *original.Travel, tolerance float64) float64 {
	low, high := t.Path.Transformed(t.Frame).Bounds()
	// A float32 key cannot be closer than this to a curve so far from the origin.
	floor := 1e-7 * max(high.X, high.Y, -low.X, -low.Y, t.Distance())
	return max(tolerance*min(1, high.Sub(low).Len()/2), floor, 1e-30)
}

func fitStints(m *svg.Motion, c anim.Channel, stints []stint, cubic bool, tolerance float64, value func(stint, float64) space.Quat) anim.Channel {
	f := newKeyFitter(c, cubic, tolerance, m.Begin, m.Duration)
	for _, s := range stints {
		f.cover(s.start, s.end, func(time float64) space.Quat { return value(s, time) })
	}
	return f.channel
}

// progressChannel returns a travel's distance along its path, from which SVG is written.
func progressChannel(t *original.Travel, tolerance float64) anim.Channel {
	legs := make([]stint, len(t.Legs))
	for i := range legs {
		legs[i] = stint{start: t.Legs[i].Start, end: t.Legs[i].End, leg: &t.Legs[i]}
	}
	progress := anim.Channel{Node: -1, Property: anim.Other, Target: original.ProgressTarget + t.Name, Width: 1}
	return fitStints(t.Motion, progress, legs, false, reachOf(t, tolerance), func(s stint, time float64) space.Quat {
		return space.Quat{s.leg.At(time) * t.Distance()}
	})
}

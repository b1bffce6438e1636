package inbetween

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// A mover is a stroke between two keys, with its dress. Its arrays have a side for each key.
type mover struct {
	strokes [2]*Stroke // either may be nil
	// tween is nil for a shape of a cover that only one key has.
	tween *tween
	// drawn is its path at each key, cut up as it is on the way.
	drawn [2]plane.Path
	// held says that a skeleton holds some of it.
	held bool
	// loose marks, in a cover, the segments' points that move with what is covered, since no skeleton moves them.
	loose [][4]bool
	// linings has the movers of each of its covers, and vertices the segment in drawn of each of its markers.
	linings  [2][][]*mover
	vertices [2][]int
}

func (m *mover) paired() bool { return m.strokes[0] != nil && m.strokes[1] != nil }

// sideFor returns a side if it has that one, and otherwise the other.
func (m *mover) sideFor(side int) int {
	if m.strokes[side] == nil {
		return 1 - side
	}
	return side
}

// An outfitter makes the movers of one interval.
type outfitter struct {
	poses   [2]pose
	slack   float64
	turns   bool // whether what is turned between the keys turns on the way
	linings map[[2]*cover][]*mover
}

// outfit gives a layer the movers for its last interval's tweens.
func (l *Layer) outfit(poses [2]pose, slack float64, turns bool) {
	o, tweens := outfitter{poses, slack, turns, map[[2]*cover][]*mover{}}, l.tweens[len(l.tweens)-1]
	movers := make([]*mover, len(tweens))
	for i, t := range tweens {
		if t == nil {
			continue
		}
		movers[i] = &mover{strokes: t.strokes, tween: t}
		if slices.ContainsFunc(t.strokes[:], func(s *Stroke) bool { return s != nil && !s.isPlain() }) {
			l.dressed = true
			o.equip(movers[i])
		}
	}
	l.movers = append(l.movers, movers)
}

func (o *outfitter) equip(m *mover) {
	for side, s := range m.strokes {
		if s == nil {
			continue
		}
		if m.drawn[side] = s.Path; m.tween != nil {
			m.drawn[side] = m.tween.at(nil, float64(side), o.poses[side])
		}
		m.held = m.held || slices.ContainsFunc(m.drawn[side], func(s plane.Segment) bool { return o.holds(side, s.P[0]) })
		m.vertices[side] = verticesOf(s.markers, m.drawn[side])
	}
	for side, s := range m.strokes {
		for depth := 0; s != nil && depth < len(s.covers); depth++ {
			var pair [2]*cover
			pair[side] = s.covers[depth]
			if other := m.strokes[1-side]; other != nil && depth < len(other.covers) && matching(s.covers[depth], other.covers[depth]) {
				pair[1-side] = other.covers[depth]
			}
			m.linings[side] = append(m.linings[side], o.lining(pair, m))
		}
	}
}

func (o *outfitter) holds(side int, at plane.Point) bool { return o.poses[side].tie(at).strip >= 0 }

// matching reports whether the shapes of two covers match one for one.
func matching(a, b *cover) bool {
	return a.kind == b.kind && slices.EqualFunc(a.lining, b.lining, func(x, y Stroke) bool { return (x.prop == nil) == (y.prop == nil) })
}

// lining returns the movers for the shapes of two covers, of which one may be nil, over a stroke.
func (o *outfitter) lining(pair [2]*cover, under *mover) []*mover {
	if known, ok := o.linings[pair]; ok {
		return known
	}
	movers := make([]*mover, len(cmp.Or(pair[:]...).lining))
	for i := range movers {
		m := &mover{}
		for side, c := range pair {
			if c != nil {
				m.strokes[side] = &c.lining[i]
			}
		}
		if m.paired() {
			if m.tween, _ = newTween(m.strokes, o.poses, o.slack); o.turns && under.tween != nil {
				m.tween.turnWith(under.tween.turns)
			} else if o.turns {
				m.tween.turnWith(nil)
			}
		}
		o.equip(m)
		movers[i] = m
		if m.tween != nil && len(o.poses[0]) == 0 {
			continue
		}
		for side, s := range m.strokes {
			if s != nil {
				m.drawn[side] = pliable(m.drawn[side])
				m.vertices[side] = verticesOf(s.markers, m.drawn[side])
			}
		}
		m.loose = make([][4]bool, len(m.drawn[m.sideFor(0)]))
		for n := range m.loose {
			for k := range 4 {
				m.loose[n][k] = m.tween == nil || !o.holds(0, m.drawn[0][n].P[k]) || !o.holds(1, m.drawn[1][n].P[k])
			}
		}
	}
	o.linings[pair] = movers
	return movers
}

// pliable cuts a path of few segments into more, so that it can bend.
func pliable(path plane.Path) (cut plane.Path) {
	parts := math.Ceil(32 / float64(len(path)))
	for _, s := range path {
		for k := 0.0; k < parts; k++ {
			part := s.Part(k/parts, (k+1)/parts)
			part.Straight, part.Starts, part.Closes = s.Straight, s.Starts && k == 0, s.Closes && k+1 == parts
			cut = append(cut, part)
		}
	}
	return cut
}

func vertexOf(s *plane.Segment, ends bool) plane.Point {
	if ends {
		return s.P[3]
	}
	return s.P[0]
}

// verticesOf finds the segments of a path, which may have been cut up, at which some markers stand.
func verticesOf(markers []svg.Marker, path plane.Path) (segments []int) {
	at := 0
	for _, marker := range markers {
		from, step, nearest := at, 1, math.Inf(1)
		if marker.Property == "marker-end" {
			from, step = len(path)-1, -1
		}
		for i := from; i >= 0 && i < len(path) && nearest > 1e-6; i += step {
			if distance := vertexOf(&path[i], marker.Ends).Sub(marker.Matrix.Origin()).Len(); distance < nearest {
				at, nearest = i, distance
			}
		}
		segments = append(segments, at)
	}
	return segments
}

// A moved is a mover at one moment, which shows the dress of one side.
type moved struct {
	*mover
	id   string
	side int
	path plane.Path
}

func (m *moved) shown() *Stroke { return m.strokes[m.side] }

// fit returns the transform that best takes one key's stroke to where it is now.
func (m *moved) fit(side int) plane.Matrix {
	return bestFit(appendSamples(nil, m.drawn[side], m.path), supple)
}

// samplesOf returns those of some strokes, from one key.
func samplesOf(all []moved, side int) (samples []sample) {
	for _, m := range all {
		if m.strokes[side] != nil {
			samples = appendSamples(samples, m.drawn[side], m.path)
		}
	}
	return samples
}

// marker returns the transform of one of a side's markers: on its vertex, and turned as the stroke has turned there.
func (m *moved) marker(side, index int) plane.Matrix {
	marker, segment := m.strokes[side].markers[index], m.vertices[side][index]
	turn := svg.Heading(m.path, segment, marker.Ends) - svg.Heading(m.drawn[side], segment, marker.Ends)
	if !marker.Turns {
		turn = placingOf(bestFit(appendSamples(nil, m.drawn[side], m.path), stiff), 0).turn
	}
	marker.Matrix[4], marker.Matrix[5] = 0, 0
	return plane.Translation(vertexOf(&m.path[segment], marker.Ends)).Times(plane.Rotation(turn)).Times(marker.Matrix)
}

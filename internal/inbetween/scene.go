package inbetween

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// A scene makes the elements of a dressed layer at one moment. For one side of one
// interval they are always the same elements, so they can be animated. What cannot
// blend changes half way, where the side does.
type scene struct {
	*canvas
	layer *Layer
	cue
	side int
	// repeats says that the picture has several scenes of the layer, and clipping that only outlines count.
	repeats, clipping bool
	// Its ids start with name.
	name  string
	count int
}

func sideAt(share float64) int { return int(math.Round(min(max(share, 0), 1))) }

func (s *scene) newID() string {
	s.count++
	return fmt.Sprint(s.name, "-", s.count)
}

// nodes returns the elements of some of the layer's strokes, by their indices.
func (s *scene) nodes(from, to int, named bool) []node {
	var all []moved
	for i := from; i < to; i++ {
		if m := s.layer.movers[s.interval][i]; m != nil && m.tween.shows(float64(s.side)) {
			all = append(all, moved{mover: m, side: m.sideFor(s.side), path: m.tween.at(nil, s.share, s.pose)})
			if named {
				all[len(all)-1].id = m.tween.id
			}
		}
	}
	return s.covered(all, 0)
}

// covered returns the elements of some strokes, under their covers from some depth on.
func (s *scene) covered(all []moved, depth int) (nodes []node) {
	for count := 1; len(all) > 0; all, count = all[count:], 1 {
		covers := all[0].shown().covers
		if depth == len(covers) {
			nodes = append(nodes, s.stroke(&all[0])...)
			continue
		}
		for count < len(all) && slices.Contains(all[count].shown().covers, covers[depth]) {
			count++
		}
		nodes = append(nodes, s.cover(all[:count], depth)...)
	}
	return nodes
}

// cover returns the elements of some strokes that share one.
func (s *scene) cover(under []moved, depth int) []node {
	side := under[0].side
	c, group := under[0].shown().covers[depth], node{name: "g", children: s.covered(under, depth+1)}
	switch c.kind {
	case "blend":
		group.style = "mix-blend-mode:" + svg.Escape(c.value)
		return []node{group}
	case "filter": // which needs the coordinates that it was made for
		m := bestFit(samplesOf(under, side), stiff).Times(c.matrix)
		if math.Abs(m.Determinant()) < 1e-6*math.Abs(c.matrix.Determinant()) || m.Determinant() == 0 {
			m = plane.Identity
		}
		group.placed, group.matrix, group.undoes = "transform", m, true
		return []node{{name: "g", fixed: ` filter="url(#` + svg.Escape(c.value) + `)"`, placed: "transform", matrix: m, children: []node{group}}}
	}
	own, clipping := node{name: c.kind, id: s.newID()}, s.clipping
	group.fixed = ` clip-path="url(#` + own.id + `)"`
	if s.clipping = c.kind == "clipPath"; !s.clipping {
		low, size := s.Canvas.Corner.Sub(s.Canvas.Size.Scale(20)), s.Canvas.Size.Scale(41)
		own.fixed = fmt.Sprintf(` maskUnits="userSpaceOnUse" x="%v" y="%v" width="%v" height="%v"`, low.X, low.Y, size.X, size.Y)
		own.style, group.fixed = c.value, ` mask="url(#`+own.id+`)"`
	}
	// A stroke that has a partner has the cover's partner, if there is one.
	host := under[max(slices.IndexFunc(under, func(m moved) bool { return m.paired() }), 0)]
	own.children, s.clipping = s.covered(s.lining(host.linings[side][depth], under), 0), clipping
	return []node{own, group}
}

// lining moves the shapes of a cover. Where no skeleton or partner leads them, they follow what is under it.
func (s *scene) lining(movers []*mover, under []moved) (all []moved) {
	held := slices.ContainsFunc(under, func(m moved) bool { return m.held })
	follow := [2]func(plane.Point) plane.Point{follower(samplesOf(under, 0)), follower(samplesOf(under, 1))}
	for _, m := range movers {
		now := moved{mover: m, side: m.sideFor(s.side)}
		if m.tween == nil {
			now.path = slices.Clone(m.drawn[now.side])
		} else if now.path = m.tween.at(nil, s.share, s.pose); m.loose != nil {
			now.path = pliable(now.path)
		}
		for i := 0; i < len(m.loose) && (held || m.tween == nil); i++ {
			segment := &now.path[i]
			for k := range segment.P {
				switch at := &segment.P[k]; {
				case k == 0 && !segment.Starts:
					*at = now.path[i-1].P[3]
				case !m.loose[i][k], segment.Straight && k%3 != 0:
				case m.tween == nil:
					*at = follow[now.side](*at)
				default:
					*at = follow[0](m.drawn[0][i].P[k]).Toward(follow[1](m.drawn[1][i].P[k]), s.share)
				}
			}
			if segment.Straight {
				segment.P = plane.Line(segment.P[0], segment.P[3]).P
			}
		}
		all = append(all, now)
	}
	return all
}

// stroke returns the elements of one, without its covers.
func (s *scene) stroke(m *moved) (nodes []node) {
	own, paint := m.shown(), m.shown().Paint
	if m.tween != nil {
		paint = blendPaint(&m.tween.paints[0], &m.tween.paints[1], s.share)
	}
	if own.prop != nil {
		return s.prop(m, paint)
	}
	path := node{name: "path", id: m.id, values: []value{{"d", string(svg.AppendPath(nil, m.path, s.decimals()))}}}
	if s.clipping {
		path.fixed = ` clip-rule="` + svg.Escape(cmp.Or(own.Rule, "nonzero")) + `"`
		return []node{path}
	}
	flat := paint
	for i, ink := range []*svg.Ink{&paint.Fill, &paint.Stroke} {
		if ink.Server = ""; own.servers[i] != nil {
			nodes = append(nodes, s.server(m, i))
			ink.Server = "url(#" + nodes[len(nodes)-1].id + ")"
		}
	}
	if path.paint = &paint; own.markers == nil {
		return append(nodes, path)
	}
	marked := node{name: "g", values: []value{{"opacity", rounded(paint.Opacity)}}, children: s.markers(m, flat)}
	if paint.Opacity = 1; own.Layers()[0] == "markers" {
		marked.children = append(marked.children, path)
	} else {
		marked.children = slices.Insert(marked.children, 0, path)
	}
	return append(nodes, marked)
}

// markers returns a speck of a path to bear each of a stroke's, since the stroke's own
// path has more vertices on its way than were drawn, and has left its coordinates behind.
func (s *scene) markers(m *moved, paint svg.Paint) (nodes []node) {
	paint = svg.Paint{Fill: paint.Fill, Stroke: paint.Stroke, Width: 1, Opacity: 1}
	paint.Fill.Server, paint.Stroke.Server = "", ""
	for i, marker := range m.shown().markers {
		matrix := m.marker(m.side, i)
		if !m.paired() && m.tween != nil {
			size := math.Abs(float64(1-m.side) - s.share)
			matrix = matrix.Times(plane.Scaling(size, size))
		} else if m.paired() && len(m.strokes[0].markers) == len(m.strokes[1].markers) && m.strokes[1-m.side].markers[i].Turns == marker.Turns {
			matrix = blendMatrix(m.marker(0, i), m.marker(1, i), s.share)
		}
		nodes = append(nodes, node{
			name: "g", fixed: fmt.Sprintf(` %s="url(#%s)"`, map[bool]string{true: "marker-start", false: "marker-end"}[marker.Property == "marker-start"], svg.Escape(marker.Get("id"))),
			placed: "transform", matrix: matrix, children: []node{{name: "path", fixed: ` d="M0,0H.0001"`, paint: &paint}},
		})
	}
	return nodes
}

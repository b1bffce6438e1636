package inbetween

import (
	"fmt"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// Editors lay a gradient or a pattern out in the coordinates of its shape, which strokes
// leave behind. So each use gets one of its own, which moves as its stroke does.

// A server is a gradient or, if it has a tile, a pattern. Matrix takes either to the root.
type server struct {
	svg.Gradient
	tile string // attributes
}

// serverOf returns that of an ink of the shape at a place, whose outline is path, or nil.
func serverOf(p *svg.Place, ink svg.Ink, path plane.Path) *server {
	if ink.Server == "" {
		return nil
	}
	if g, ok := p.Gradient(ink, svg.BoxOf(path)); ok {
		g.Matrix = p.Matrix.Times(g.Matrix)
		return &server{Gradient: g}
	}
	t, _ := p.Pattern(ink, svg.BoxOf(path))
	if t.Content.Determinant() == 0 {
		return &server{} // which paints nothing
	}
	view := t.Content.Inverse().Times(plane.Scaling(t.Size.X, t.Size.Y))
	return &server{svg.Gradient{Matrix: p.Matrix.Times(t.Matrix)}, fmt.Sprintf(`%s patternUnits="userSpaceOnUse" x="0" y="0" width="%v" height="%v" viewBox="%v %v %v %v" preserveAspectRatio="none"`,
		linkTo("#"+t.Get("id")), t.Size.X, t.Size.Y, view[4], view[5], view[0], view[3])}
}

// blends reports whether one gradient can turn into another by degrees.
func (a *server) blends(b *server) bool {
	return a != nil && b != nil && a.tile+b.tile == "" && a.Radial == b.Radial && a.Spread == b.Spread && len(a.Stops) == len(b.Stops)
}

// carry returns the transform of one key's server now. A gradient cannot bend, so it
// is stretched for a bent stroke to span as much of it as in the key.
func (m *moved) carry(side int, s *server) plane.Matrix {
	carried := m.fit(side).Times(s.Matrix)
	if s.tile != "" || carried.Determinant() == 0 {
		return carried
	}
	drawn, now := svg.BoxOf(m.drawn[side].Transformed(s.Matrix.Inverse())), svg.BoxOf(m.path.Transformed(carried.Inverse()))
	if !(min(drawn[0], drawn[3]) > 1e-3*max(drawn[0], drawn[3]) && now.Determinant() > 0) { // a line has no box
		return carried
	}
	return carried.Times(now).Times(drawn.Inverse())
}

// server returns the element for a stroke's fill or stroke, as it lies now.
func (s *scene) server(m *moved, ink int) node {
	a := m.shown().servers[ink]
	b, matrix := a, m.carry(m.side, a)
	if m.paired() && m.strokes[0].servers[ink].blends(m.strokes[1].servers[ink]) {
		a, b = m.strokes[0].servers[ink], m.strokes[1].servers[ink]
		from, to := m.carry(0, a), m.carry(1, b)
		if from.Determinant()*to.Determinant() < 0 && b.Focus.Y == 0 { // its mirror image looks the same
			to = to.Times(plane.Scaling(1, -1))
		}
		matrix = blendMatrix(from, to, s.share)
	}
	if a.tile != "" {
		return node{name: "pattern", id: s.newID(), fixed: a.tile, placed: "patternTransform", matrix: matrix}
	}
	n := node{name: "linearGradient", id: s.newID(), fixed: ` x2="1"`, placed: "gradientTransform", matrix: matrix}
	if focus := a.Focus.Toward(b.Focus, s.share); a.Radial {
		n.name, n.fixed = "radialGradient", ` cx="0" cy="0" r="1"`
		n.values = []value{{"fx", rounded(focus.X)}, {"fy", rounded(focus.Y)}, {"fr", rounded(mix(a.FocusRadius, b.FocusRadius, s.share))}}
	}
	n.fixed += ` gradientUnits="userSpaceOnUse" spreadMethod="` + svg.Escape(a.Spread) + `"`
	for i, stop := range a.Stops {
		colour := blendInk(stop.Ink, b.Stops[i].Ink, s.share)
		n.children = append(n.children, node{name: "stop", values: []value{
			{"offset", rounded(mix(stop.Offset, b.Stops[i].Offset, s.share))}, {"stop-color", inkText(colour)}, {"stop-opacity", rounded(colour.Opacity)},
		}})
	}
	return n
}

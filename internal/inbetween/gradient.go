package inbetween

import (
	"fmt"
	"strings"

	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// Editors lay a gradient out in the coordinates of its shape, which strokes leave
// behind. Each such use gets a gradient of its own, tied to the stroke's bounding
// box: the same picture at the key, and one that goes along between keys.

// carry gives an ink of the shape at a place, whose outline is path, a gradient that follows it.
func (f *Film) carry(l *Layer, ink *svg.Ink, p *svg.Place, path plane.Path) {
	if ink.Server == "" {
		return
	}
	g, ok := p.Gradient(*ink)
	if !ok {
		p.Warn(warning.Inexact, "the pattern %s stays where it is while the shape moves", ink.Server)
		return
	}
	if m := p.Matrix; g.Boxed && m[0] > 0 && m[1] == 0 && m[2] == 0 && m[3] > 0 {
		return
	}
	if g.Boxed {
		g.Matrix = boxOf(path).Times(g.Matrix)
	}
	toRoot, units := p.Matrix.Times(g.Matrix), "userSpaceOnUse"
	if box := boxOf(path.Transformed(p.Matrix)); min(box[0], box[3]) > 1e-6*max(box[0], box[3]) { // a level line has no box
		toRoot, units = box.Inverse().Times(toRoot), "objectBoundingBox"
	}
	geometry := ""
	for _, m := range g.Geometry {
		geometry += fmt.Sprintf(` %s="%v"`, m.Name, m.Value)
	}
	// A shape that is only moved between keys needs one gradient for both.
	likeness := g.Get("id") + units + geometry + spaced(toRoot[:]...)
	if l.gradientIDs[likeness] == "" {
		l.gradientIDs[likeness] = f.gradientID()
		l.gradients = fmt.Appendf(l.gradients, `<%s id="%s" xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="#%s" gradientUnits="%s" gradientTransform="%s"%s/>`+"\n",
			f.drawings.Doc.Root.Prefix()+g.Name, l.gradientIDs[likeness], svg.Escape(g.Get("id")), units, matrixText(toRoot), geometry)
	}
	ink.Server = "url(#" + l.gradientIDs[likeness] + ")"
}

// gradientID returns an id that neither the file nor another of the film's gradients has.
func (f *Film) gradientID() (id string) {
	for id == "" || f.drawings.Doc.ByID(id) != nil {
		f.gradientCount++
		id = fmt.Sprint("taper-gradient-", f.gradientCount)
	}
	return id
}

// boxOf returns the transform from the unit square to the tight box around a path.
func boxOf(path plane.Path) plane.Matrix {
	low, high := path.Bounds()
	if size := high.Sub(low).Len(); size > 0 {
		low, high = path.Evened(1e-4 * size).Bounds()
	}
	return plane.Translation(low).Times(plane.Scaling(high.X-low.X, high.Y-low.Y))
}

func matrixText(m plane.Matrix) string { return "matrix(" + strings.Trim(fmt.Sprint(m), "[]") + ")" }

package inbetween

import (
	"cmp"
	"slices"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// A Stroke is one shape of a drawing, in the root's user units.
type Stroke struct {
	// ID is the one that it has in the first key, or "".
	ID   string
	Path plane.Path
	svg.Paint

	element string // the name of the one that drew it
	labels  labels
	dress
}

// read returns the strokes of one of a layer's keys.
func (f *Film) read(l *Layer, g *Group) (strokes []Stroke, err error) {
	d := newDresser(l, g)
	for _, p := range g.shapes {
		p.WarnOfDoubts()
		path, err := outlineOf(p)
		if err = cmp.Or(p.Err, err); err != nil {
			return nil, err
		}
		if len(path) == 0 {
			continue
		}
		paint := p.Paint(nil)
		if around := l.before.Outer.Paint(nil).Opacity; around > 0 { // which the layer is drawn inside
			paint.Opacity = min(1, paint.Opacity/around)
		}
		stroke := Stroke{p.Get("id"), path.Transformed(p.Matrix), paint, p.Name, labelsOf(p, g.Place), dress{}}
		if low, high := stroke.Path.Bounds(); !(low.Len()+high.Len() < 1e15) {
			return nil, p.Errorf("it is too large, or too far out")
		}
		if p == g.Place || p.Outer.Within(func(o *svg.Place) bool { return o.Name == "use" }) != nil {
			stroke.ID = "" // the group's name, or one that its copies share
		}
		if err := d.dress(&stroke, p, path); err != nil {
			return nil, err
		}
		strokes = append(strokes, stroke)
	}
	return strokes, nil
}

// shrunk returns a path with all its points at its middle.
func shrunk(path plane.Path) plane.Path {
	low, high := path.Bounds()
	return path.Transformed(plane.Translation(low.Toward(high, 0.5)).Times(plane.Scaling(0, 0)))
}

// matchRuns cuts subpaths of two strokes into as many segments each. With as many
// already, they match point for point.
func matchRuns(a, b plane.Path, strokes [2]*Stroke) (plane.Path, plane.Path) {
	from, to := strokes[0].element, strokes[1].element
	switch unlike := from != to && a[len(a)-1].Closes && b[len(b)-1].Closes; {
	case unlike && hasNoChosenStart(from):
		a = aligned(a, b)
	case unlike && hasNoChosenStart(to):
		b = aligned(b, a)
	case len(a) == len(b):
		return a, b
	}
	return matchByLength(a, b)
}

// matchByLength gives each subpath a point at the share of its length at which
// the other has one, so both keep their corners.
func matchByLength(a, b plane.Path) (plane.Path, plane.Path) {
	rulers, shares := [2]*plane.Ruler{plane.NewRuler(a), plane.NewRuler(b)}, []float64{0, 1}
	for _, r := range rulers {
		for _, distance := range r.Before {
			shares = append(shares, distance/cmp.Or(r.Length(), 1))
		}
	}
	slices.Sort(shares)
	shares = slices.CompactFunc(shares, func(x, y float64) bool { return max(x-y, y-x) < 1e-9 })
	var cut [2]plane.Path
	for side, r := range rulers {
		for k := 1; k < len(shares); k++ {
			from, to := shares[k-1]*r.Length(), shares[k]*r.Length()
			i := r.Segment((from + to) / 2)
			cut[side] = append(cut[side], r.Path[i].Part(r.Parameter(i, from), r.Parameter(i, to)))
		}
		cut[side][0].Starts, cut[side][len(cut[side])-1].Closes = true, r.Path[len(r.Path)-1].Closes
	}
	return cut[0], cut[1]
}

func mix(a, b, u float64) float64 { return a + u*(b-a) }

// blendInk fades an ink in or out where one key has none, and switches half way
// between those that cannot be mixed.
func blendInk(a, b svg.Ink, u float64) svg.Ink {
	switch {
	case a.None && b.None:
		return a
	case a.None:
		a, a.Opacity = b, 0
	case b.None:
		b, b.Opacity = a, 0
	}
	ink := svg.Ink{Server: a.Server, Opacity: mix(a.Opacity, b.Opacity, u)}
	if u >= 0.5 {
		ink.Server = b.Server
	}
	for i := range ink.Colour {
		ink.Colour[i] = mix(a.Colour[i], b.Colour[i], u)
	}
	return ink
}

func blendPaint(a, b *svg.Paint, u float64) svg.Paint {
	p := *a
	if u >= 0.5 {
		p = *b
	}
	p.Fill, p.Stroke, p.Opacity = blendInk(a.Fill, b.Fill, u), blendInk(a.Stroke, b.Stroke, u), mix(a.Opacity, b.Opacity, u)
	if p.Width = mix(a.Width, b.Width, u); a.Stroke.None {
		p.Width = b.Width
	} else if b.Stroke.None {
		p.Width = a.Width
	}
	return p
}

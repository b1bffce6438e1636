package inbetween

import (
	"slices"

	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// A dress is what goes along with a stroke of a key, besides flat paint. Its
// matrices lead to the root's coordinates.
type dress struct {
	covers  []*cover   // the outermost first
	servers [2]*server // of the fill and the stroke
	markers []svg.Marker
	prop    *prop
}

func (d *dress) isPlain() bool {
	return d.covers == nil && d.servers == [2]*server{} && d.markers == nil && d.prop == nil
}

// A cover is a clip, a mask, a filter or a blend mode. The strokes under one share it.
type cover struct {
	kind string // "clipPath", "mask", "filter" or "blend"
	// lining is what a clip or a mask is made of.
	lining []Stroke
	// value is a mask's style, a filter's id or the mode, and matrix has a filter's coordinates.
	value  string
	matrix plane.Matrix
}

// take adds what is drawn at a place to a group, or says that it is left out.
func (g *Group) take(p *svg.Place) {
	isProp, isDrawing := p.Name == "text" || p.Name == "image", g.track.Name != CameraCel+".key" && isKey(g.Element)
	switch {
	case hiddenWithin(p, g.Place), p.Outer.Name == "flowRegion":
	case p.IsShape(), isProp && isDrawing:
		g.shapes = append(g.shapes, p)
	case isProp:
		p.Warn(warning.LeftOut, "%s is no key drawing, so this is left out of it", g.Title())
	case p.Name == "flowRoot":
		p.Warn(warning.LeftOut, "flowed text is left out of %s; convert it to text", g.Title())
	case isDrawing && p.Name != "switch" && slices.ContainsFunc(p.Children, func(e *svg.Element) bool { return e.Name == "foreignObject" }):
		p.Warn(warning.LeftOut, "its foreignObject is left out of %s", g.Title())
	}
}

// A dresser reads the dress of one key's strokes.
type dresser struct {
	*Layer
	key    *Group
	covers map[*svg.Place][]*cover
	open   []*svg.Element // the clips and masks that are being read
	count  int            // of the strokes in all such
}

func newDresser(l *Layer, g *Group) *dresser {
	return &dresser{Layer: l, key: g, covers: map[*svg.Place][]*cover{}}
}

// dress gives the stroke at a place, whose outline is path, all that goes with it.
func (d *dresser) dress(s *Stroke, p *svg.Place, path plane.Path) (err error) {
	if p.IsShape() {
		s.servers, s.markers = [2]*server{serverOf(p, s.Fill, path), serverOf(p, s.Stroke, path)}, p.Markers(path)
	} else {
		s.prop = d.propOf(p, &s.Paint)
	}
	for i := range s.markers {
		s.markers[i].Matrix = p.Matrix.Times(s.markers[i].Matrix)
	}
	s.covers, err = d.coversOf(p)
	return err
}

// coversOf returns those of a place and of the groups around it, short of those that the layer is drawn inside.
func (d *dresser) coversOf(p *svg.Place) (covers []*cover, err error) {
	if known, ok := d.covers[p]; ok || slices.Contains(d.open, p.Element) || d.before.Outer.Within(func(o *svg.Place) bool { return o == p }) != nil {
		return known, nil
	}
	if covers, err = d.coversOf(p.Outer); err != nil {
		return nil, err
	}
	covers = slices.Clip(covers)
	if mode := p.Style("mix-blend-mode"); mode != "" && mode != "normal" {
		covers = append(covers, &cover{kind: "blend", value: mode})
	}
	own, unread := p.Covers()
	for _, what := range unread {
		p.Warn(warning.LeftOut, "%s are left out of %s", what, d.key.Title())
	}
	for _, c := range own {
		if c.Element != nil && c.Name == "filter" {
			covers = append(covers, &cover{kind: c.Name, value: c.Get("id"), matrix: p.Matrix})
			continue
		}
		if c.Region.Determinant() != 0 && juts(c.Region.Inverse().Times(p.Matrix).Times(p.Box())) {
			covers = append(covers, &cover{kind: "clipPath", lining: []Stroke{{Path: svg.Edge(c.Region), element: "rect"}}})
		}
		if c.Element != nil && !slices.Contains(d.open, c.Element) {
			made := &cover{kind: c.Name}
			if c.ByAlpha() {
				made.value = "mask-type:alpha"
			}
			if made.lining, err = d.lining(p, c); err != nil {
				return nil, err
			}
			covers = append(covers, made)
		}
	}
	d.covers[p] = covers
	return covers, nil
}

// juts reports whether a box reaches out of the unit square.
func juts(box plane.Matrix) bool {
	const slight = 1e-3
	low, high := svg.Edge(box).Bounds()
	return min(low.X, low.Y) < -slight || max(high.X, high.Y) > 1+slight
}

// mostLining bounds the shapes of a key's clips and masks, which may be full of each other.
const mostLining = 100_000

// lining returns the strokes of a clip or a mask that a place refers to.
func (d *dresser) lining(user *svg.Place, c svg.Cover) (strokes []Stroke, err error) {
	places, err := user.Content(c.Element, c.Matrix)
	if d.count += len(places); err != nil {
		return nil, err
	} else if d.count > mostLining {
		return nil, d.key.fail("its clips and masks come to over 100,000 shapes")
	}
	d.open = append(d.open, c.Element)
	defer func() { d.open = d.open[:len(d.open)-1] }()
	for _, p := range places {
		path, err := outlineOf(p)
		if err != nil {
			return nil, err
		} else if len(path) == 0 || p.Hidden || p.Inherited("visibility") == "hidden" {
			continue
		}
		s := Stroke{Path: path.Transformed(p.Matrix), Paint: p.Paint(places[0]), element: p.Name}
		if low, high := s.Path.Bounds(); !(low.Len()+high.Len() < 1e15) {
			return nil, p.Errorf("it is too large, or too far out")
		} else if err := d.dress(&s, p, path); err != nil {
			return nil, err
		}
		if c.Name == "clipPath" {
			if s.covers != nil {
				p.Warn(warning.LeftOut, "the clipping of a shape inside a clip is left out of %s", d.key.Title())
			}
			s.dress, s.Paint = dress{prop: s.prop}, svg.Paint{Rule: p.Inherited("clip-rule")}
		}
		strokes = append(strokes, s)
	}
	return strokes, nil
}

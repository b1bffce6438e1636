package raster

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	scan "github.com/golang/freetype/raster"

	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// A job is the drawing of one picture.
type job struct {
	*Renderer
	err error
	// open are the elements whose content is being drawn, and repeated counts the places of all such.
	open     []*svg.Element
	repeated int
	// embedded is how many SVG images deep it is.
	embedded int
	// work is how much more it may do.
	work float64
}

// A painter draws places on surfaces of one size.
type painter struct {
	*job
	rasteriser *scan.Rasterizer
	on         *surface
	spare      []*surface
	// view takes the root's user units to pixels, and screenPixel is a browser's in those units.
	view        plane.Matrix
	screenPixel float64
	// clipping says that shapes only mark where they are.
	clipping bool
	// marked is the paint of the shape whose markers are being drawn.
	marked *svg.Paint
	tiles  map[tileKey]*bitmap
}

func newPainter(j *job, size image.Point) *painter {
	return &painter{
		job: j, rasteriser: scan.NewRasterizer(size.X, size.Y), on: &surface{RGBA: image.NewRGBA(image.Rectangle{Max: size})},
		view: plane.Identity, screenPixel: 1, tiles: map[tileKey]*bitmap{},
	}
}

// apart gives use a surface with only what draw paints.
func (c *painter) apart(draw func(), use func(*surface)) {
	below := c.on
	if last := len(c.spare) - 1; last >= 0 {
		c.on, c.spare = c.spare[last], c.spare[:last]
	} else if err := limits.CheckMemory(float64(len(below.Pix))); err != nil {
		c.err = fmt.Errorf("the picture %w (lower --width)", err)
		return
	} else {
		c.on = &surface{RGBA: image.NewRGBA(below.Rect)}
	}
	own := c.on
	draw()
	c.on = below
	c.afford(float64(own.used.Dx() * own.used.Dy()))
	use(own)
	own.wipe()
	c.spare = append(c.spare, own)
}

// draw paints the first of some places, in the order of Drawn, and all inside it.
func (c *painter) draw(places []*svg.Place) {
	p := places[0]
	if p.Hidden || c.err != nil || p.Matrix.Determinant() == 0 {
		return
	}
	covers, unread := p.Covers()
	for _, what := range unread {
		c.leaveOut("%s; an SVG output keeps them", what)
	}
	opacity, mode := p.Opacity(), cmp.Or(p.Style("mix-blend-mode"), "normal")
	if c.clipping {
		opacity, mode = 1, "normal"
	} else if mode != "normal" && blends[mode] == nil {
		c.leaveOut("the blend mode %q; an SVG output keeps it", mode)
	}
	switch {
	case opacity == 0:
	case len(covers) == 0 && blends[mode] == nil && opacity == 1:
		c.content(places)
	default:
		c.apart(func() {
			c.content(places)
			for _, cover := range slices.Backward(covers) {
				c.cover(p, cover)
			}
		}, func(s *surface) { c.on.lay(s, opacity, blends[mode]) })
	}
}

func (c *painter) content(places []*svg.Place) {
	switch p := places[0]; {
	case p.Name == "text":
		c.text(p)
	case p.Name != "image" && !p.IsShape():
		c.children(places)
	case !visible(p):
	case p.Name == "image":
		c.image(p)
	default:
		c.shape(p)
	}
}

func visible(p *svg.Place) bool {
	visibility := p.Inherited("visibility")
	return visibility != "hidden" && visibility != "collapse"
}

func (c *painter) children(places []*svg.Place) {
	p := places[0]
	if p.Name == "flowRoot" { // which browsers do not show either
		return
	}
	if p.Name != "switch" && slices.ContainsFunc(p.Children, func(e *svg.Element) bool { return e.Name == "foreignObject" }) {
		c.leaveOut("foreignObject elements; an SVG output keeps them")
	}
	for rest := places[1:]; len(rest) > 0; {
		next := 1
		for next < len(rest) && rest[next].Outer != p {
			next++
		}
		c.draw(rest[:next])
		rest = rest[next:]
	}
}

// mostRepeated bounds the work of markers, masks and the like that are full of each other.
const mostRepeated = 2_000_000

// referred paints the content of an element that p refers to. As in browsers, one
// that refers to itself shows once.
func (c *painter) referred(p *svg.Place, e *svg.Element, m plane.Matrix) {
	if slices.Contains(c.open, e) || c.err != nil {
		return
	}
	places, err := p.Content(e, m)
	if c.repeated += len(places); err == nil && (c.repeated > mostRepeated || len(c.open) > 16) {
		err = fmt.Errorf("%s: markers, masks, clips and patterns are nested or repeated too often to draw", e)
	}
	if c.err = err; err == nil {
		c.open = append(c.open, e)
		c.children(places)
		c.open = c.open[:len(c.open)-1]
	}
}

// cover applies one of a place's covers to the surface, which has nothing else on it.
func (c *painter) cover(p *svg.Place, cover svg.Cover) {
	clipping := c.clipping
	defer func() { c.clipping = clipping }()
	switch {
	case c.on.used.Empty() && (cover.Element == nil || cover.Name != "filter"), slices.Contains(c.open, cover.Element):
	case cover.Element == nil:
		c.cut(cover.Region)
	case cover.Name == "clipPath":
		c.clipping = true
		c.apart(func() { c.referred(p, cover.Element, cover.Matrix) }, func(s *surface) { c.on.mask(s, true) })
	case clipping:
	case cover.Name == "mask":
		c.apart(func() { c.referred(p, cover.Element, cover.Matrix) }, func(s *surface) { c.on.mask(s, cover.ByAlpha()) })
		c.cut(cover.Region)
	case c.filter(cover):
		c.cut(cover.Region)
	}
}

var opaque = shader{flat: colour{255, 255, 255, 255}}

// cut takes away what lies outside a box.
func (c *painter) cut(box plane.Matrix) {
	c.apart(func() {
		c.traceFill(svg.Edge(c.view.Times(box)))
		c.fill(opaque, 1, false)
	}, func(s *surface) { c.on.mask(s, true) })
}

func (c *painter) shape(p *svg.Place) {
	path, err := p.Outline()
	if err != nil || p.Err != nil {
		c.leaveOut("broken shapes, such as %s", p)
		return
	}
	c.paint(p, path, svg.BoxOf(path))
}

// paint fills, strokes and marks a path as a place asks.
func (c *painter) paint(p *svg.Place, path plane.Path, box plane.Matrix) {
	toPixels := c.view.Times(p.Matrix)
	if c.clipping {
		c.traceFill(path.Transformed(toPixels))
		c.fill(opaque, 1, p.Inherited("clip-rule") == "evenodd")
		return
	}
	paint := p.Paint(p)
	for _, layer := range paint.Layers() {
		switch layer {
		case "fill":
			if with, opacity, shows := c.shaderOf(p, layer, &paint.Fill, box); shows {
				c.traceFill(path.Transformed(toPixels))
				c.fill(with, opacity, paint.Rule == "evenodd")
			}
		case "stroke":
			with, opacity, shows := c.shaderOf(p, layer, &paint.Stroke, box)
			if !shows || paint.Width == 0 {
				continue
			}
			if p.Style("vector-effect") == "non-scaling-stroke" {
				c.traceStroke(path.Transformed(c.view.Inverse().Times(toPixels)), c.view, &paint, 1/c.screenPixel)
			} else {
				c.traceStroke(path, toPixels, &paint, math.Sqrt(math.Abs(p.Matrix.Determinant())))
			}
			c.fill(with, opacity, false)
		default:
			if p.IsShape() {
				c.markers(p, path, &paint)
			}
		}
	}
}

func (c *painter) markers(p *svg.Place, path plane.Path, paint *svg.Paint) {
	defer func(outer *svg.Paint) { c.marked = outer }(c.marked)
	c.marked = paint
	for _, m := range p.Markers(path) {
		content, window := m.Layout()
		if m.Place().Overflows() {
			c.referred(p, m.Element, p.Matrix.Times(content))
			continue
		}
		c.apart(func() {
			c.referred(p, m.Element, p.Matrix.Times(content))
			c.cut(p.Matrix.Times(window))
		}, func(s *surface) { c.on.lay(s, 1, nil) })
	}
}

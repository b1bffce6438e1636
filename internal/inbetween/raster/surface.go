package raster

import (
	"image"
	"math"

	scan "github.com/golang/freetype/raster"
	"golang.org/x/image/math/fixed"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// A surface is pixels, and the part of them that may not be blank.
type surface struct {
	*image.RGBA
	used image.Rectangle
}

// A colour is red, green, blue and opacity from 0 to 255, the first three times the last.
type colour [4]float32

func colourOf(ink svg.Ink) colour {
	alpha := 255 * ink.Opacity
	return colour{float32(ink.Colour[0] * alpha), float32(ink.Colour[1] * alpha), float32(ink.Colour[2] * alpha), float32(alpha)}
}

func colourAt(pixel []byte) colour {
	return colour{float32(pixel[0]), float32(pixel[1]), float32(pixel[2]), float32(pixel[3])}
}

func (c colour) toward(d colour, u float32) colour {
	return colour{c[0] + u*(d[0]-c[0]), c[1] + u*(d[1]-c[1]), c[2] + u*(d[2]-c[2]), c[3] + u*(d[3]-c[3])}
}

// over lays a share of the colour on a pixel.
func (c colour) over(pixel []byte, share float32) {
	rest := 1 - share*c[3]/255
	for i := range pixel[:4] {
		pixel[i] = byte(min(c[i]*share+float32(pixel[i])*rest+0.5, 255))
	}
}

// A shader gives the colour at each place among the pixels: by at, if it is not flat.
type shader struct {
	flat colour
	at   func(plane.Point) colour
}

func flat(ink svg.Ink) shader { return shader{flat: colourOf(ink)} }

// each visits the pixels that are used, with the same of another surface.
func (s *surface) each(other *surface, visit func(own, other []byte)) {
	for y := s.used.Min.Y; y < s.used.Max.Y; y++ {
		for i, end := s.PixOffset(s.used.Min.X, y), s.PixOffset(s.used.Max.X, y); i < end; i += 4 {
			if s.Pix[i+3] != 0 {
				visit(s.Pix[i:i+4], other.Pix[i:i+4])
			}
		}
	}
}

func (s *surface) wipe() {
	for y := s.used.Min.Y; y < s.used.Max.Y; y++ {
		clear(s.Pix[s.PixOffset(s.used.Min.X, y):s.PixOffset(s.used.Max.X, y)])
	}
	s.used = image.Rectangle{}
}

// mask keeps as much of each pixel as another surface is opaque there, or light.
func (s *surface) mask(by *surface, byAlpha bool) {
	s.each(by, func(own, other []byte) {
		share := float32(other[3]) / 255
		if !byAlpha {
			share = (0.2125*float32(other[0]) + 0.7154*float32(other[1]) + 0.0721*float32(other[2])) / 255
		}
		for i := range own {
			own[i] = byte(float32(own[i])*share + 0.5)
		}
	})
}

// blends mix a colour with the one behind it, each from 0 to 1.
var blends = map[string]func(top, back float32) float32{
	"multiply":   func(top, back float32) float32 { return top * back },
	"screen":     func(top, back float32) float32 { return top + back - top*back },
	"darken":     func(top, back float32) float32 { return min(top, back) },
	"lighten":    func(top, back float32) float32 { return max(top, back) },
	"difference": func(top, back float32) float32 { return max(top-back, back-top) },
	"overlay": func(top, back float32) float32 {
		if back <= 0.5 {
			return 2 * top * back
		}
		return 1 - 2*(1-top)*(1-back)
	},
}

// blended returns the colour that, laid over another, gives their blend.
func (c colour) blended(back colour, blend func(top, back float32) float32) colour {
	for i := 0; i < 3 && blend != nil && c[3] > 0 && back[3] > 0; i++ {
		c[i] += back[3] / 255 * (c[3]*blend(c[i]/c[3], back[i]/back[3]) - c[i])
	}
	return c
}

// lay puts another surface over this one.
func (s *surface) lay(top *surface, opacity float64, blend func(top, back float32) float32) {
	s.used = s.used.Union(top.used)
	top.each(s, func(own, back []byte) { colourAt(own).blended(colourAt(back), blend).over(back, float32(opacity)) })
}

// reach keeps coordinates within what the rasteriser's fixed-point numbers hold.
const reach = 1 << 17

// within holds a number to a limit on either side of 0. What is no number is 0.
func within(x, limit float64) float64 {
	if x > 0 {
		return min(x, limit)
	} else if x < 0 {
		return max(x, -limit)
	}
	return 0
}

// trace gives the rasteriser a polygon, in pixels.
func (c *painter) trace(points []plane.Point) {
	place := func(p plane.Point) fixed.Point26_6 {
		const shift = 64 * reach // so that cutting rounds
		return fixed.Point26_6{X: fixed.Int26_6(64*within(p.X, reach)+shift+0.5) - shift, Y: fixed.Int26_6(64*within(p.Y, reach)+shift+0.5) - shift}
	}
	c.afford(float64(pointWork * len(points)))
	if points = cropped(points, c.on.Rect.Inset(-1)); len(points) == 0 {
		return
	}
	last := points[len(points)-1]
	c.rasteriser.Start(place(last))
	for _, p := range points {
		if !c.afford(edgeWork * (math.Abs(p.X-last.X) + math.Abs(p.Y-last.Y))) {
			return
		}
		c.rasteriser.Add1(place(p))
		last = p
	}
}

func (c *painter) traceFill(path plane.Path) {
	for _, run := range path.Subpaths() {
		if c.err == nil {
			c.trace(polyline(run))
		}
	}
}

// fill paints what has been traced.
func (c *painter) fill(with shader, opacity float64, evenOdd bool) {
	on := c.on
	c.rasteriser.UseNonZeroWinding = !evenOdd
	c.rasteriser.Rasterize(scan.PainterFunc(func(spans []scan.Span, _ bool) {
		for _, s := range spans {
			row := image.Rect(s.X0, s.Y, s.X1, s.Y+1).Intersect(on.Rect)
			if row.Empty() {
				continue
			}
			on.used = on.used.Union(row)
			share, pixels := float32(opacity)*float32(s.Alpha)/0xffff, on.Pix[on.PixOffset(row.Min.X, s.Y):on.PixOffset(row.Max.X, s.Y)]
			if with.at == nil && share*with.flat[3] == 255 {
				with.flat.over(pixels, 1)
				for done := 4; done < len(pixels); done *= 2 {
					copy(pixels[done:], pixels[:done])
				}
				continue
			}
			c.afford(float64(row.Dx()))
			for x, shade := 0, with.flat; x < row.Dx(); x++ {
				if with.at != nil {
					shade = with.at(plane.Point{X: float64(row.Min.X+x) + 0.5, Y: float64(s.Y) + 0.5})
				}
				shade.over(pixels[4*x:], share)
			}
		}
	}))
	c.rasteriser.Clear()
}

// Package raster draws the shapes of an SVG in pixels, and encodes them as PNG or GIF.
package raster

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"math"
	"slices"
	"strings"

	"git.sr.ht/~sbinet/gg"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

const longestSide = 16384

// Size returns that of a canvas in pixels, at a width or, for 0, at its own.
func Size(canvas svg.Canvas, width int) (image.Point, error) {
	x := math.Round(canvas.Pixels)
	if width > 0 {
		x = float64(width)
	}
	y := math.Round(x * canvas.Size.Y / canvas.Size.X)
	if !(max(x, y) <= longestSide) {
		return image.Point{}, fmt.Errorf("the picture would be %.0f×%.0f pixels, past the limit of %d a side; choose a size with --width", x, y, longestSide)
	}
	return image.Pt(max(int(x), 1), max(int(y), 1)), nil
}

// Draw paints a drawing's canvas at a size, on nothing, and warns of what it
// cannot paint. It returns an image even with an error.
func Draw(data []byte, size image.Point) (img *image.RGBA, warnings []string, err error) {
	img = image.NewRGBA(image.Rectangle{Max: size})
	doc, err := svg.Parse(data)
	if err != nil {
		return img, nil, err
	}
	places, err := doc.Root.Place().Drawn()
	canvas, _ := doc.Canvas()
	scale := float64(size.X) / canvas.Size.X
	toPixels := plane.Scaling(scale, scale).Times(plane.Translation(canvas.Corner.Scale(-1)))
	c := gg.NewContextForRGBA(img)
	var lost []string
	for _, p := range places {
		if p.Hidden || p.Inherited("visibility") == "hidden" {
			continue
		}
		lost = append(lost, unpainted(p)...)
		if !p.IsShape() {
			continue
		}
		path, broken := p.Outline()
		if broken != nil || p.Err != nil {
			lost = append(lost, "broken shapes")
			continue
		}
		paint := p.Paint(nil)
		if paint.Fill.Server != "" || paint.Stroke.Server != "" {
			lost = append(lost, "gradients and patterns (each is one flat colour)")
		}
		paintPath(c, path.Transformed(toPixels.Times(p.Matrix)), &paint, scale)
	}
	if slices.Sort(lost); lost != nil {
		warnings = []string{"PNG and GIF leave out " + strings.Join(slices.Compact(lost), ", ") + "; an SVG output keeps them"}
	}
	return img, warnings, err
}

func unpainted(p *svg.Place) (lost []string) {
	if what := map[string]string{"text": "text", "image": "images"}[p.Name]; what != "" {
		lost = append(lost, what)
	}
	return append(lost, p.Effects()...)
}

// reach keeps coordinates within what the rasteriser's fixed-point numbers hold.
const reach = 1 << 17

func paintPath(c *gg.Context, path plane.Path, paint *svg.Paint, scale float64) {
	for _, run := range path.Subpaths() {
		c.NewSubPath()
		for _, p := range polyline(run) {
			c.LineTo(p.X, p.Y)
		}
		c.ClosePath()
	}
	use := func(ink svg.Ink) bool {
		c.SetRGBA(ink.Colour[0]+0.5/255, ink.Colour[1]+0.5/255, ink.Colour[2]+0.5/255, ink.Opacity*paint.Opacity) // it cuts where it should round
		return !ink.None
	}
	if c.SetFillRuleWinding(); paint.Rule == "evenodd" {
		c.SetFillRuleEvenOdd()
	}
	if use(paint.Fill) {
		c.FillPreserve()
	}
	if use(paint.Stroke) && paint.Width > 0 {
		strokePath(c, path, paint, scale)
	}
	c.ClearPath()
}

// PNG encodes an image.
func PNG(img image.Image) ([]byte, error) {
	var out bytes.Buffer
	err := png.Encode(&out, img)
	return out.Bytes(), err
}

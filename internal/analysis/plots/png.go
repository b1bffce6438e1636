package plots

import (
	"bytes"
	"image"
	"image/png"
	"math"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/opentype"
)

const pixelsPerPoint = 2

type pngCanvas struct {
	*gg.Context
	fonts fonts
	err   error
}

func newPNG(height float64, f fonts) *pngCanvas {
	c := &pngCanvas{Context: gg.NewContext(pixelsPerPoint*plotWidth, int(math.Round(pixelsPerPoint*height))), fonts: f}
	c.SetLineCapButt()
	return c
}

func (a point) pixel() (x, y float64) { return pixelsPerPoint * a.x, pixelsPerPoint * a.y }

func (c *pngCanvas) draw(steps []step, with pen) {
	for i, s := range steps {
		switch x, y := s.at.pixel(); s.kind {
		case moveTo:
			c.MoveTo(x, y)
		case lineTo:
			c.LineTo(x, y)
		case halfTurnTo:
			fromX, fromY := steps[i-1].at.pixel()
			start := math.Atan2(fromY-y, fromX-x)
			c.DrawArc((x+fromX)/2, (y+fromY)/2, math.Hypot(x-fromX, y-fromY)/2, start, start+math.Pi)
		case closed:
			c.ClosePath()
		}
	}
	if c.SetColor(with.colour); with.width == 0 {
		c.Fill()
		return
	}
	if c.SetDash(); with.dash > 0 {
		c.SetDash(pixelsPerPoint * with.dash)
	}
	c.SetLineWidth(pixelsPerPoint * with.width)
	c.Stroke()
}

func (c *pngCanvas) write(l lettering) {
	face, err := opentype.NewFace(c.fonts.of(l.style), &opentype.FaceOptions{Size: l.size, DPI: 72 * pixelsPerPoint})
	if err != nil {
		c.err = err
		return
	}
	c.Push()
	defer c.Pop()
	if x, y := l.pivot.pixel(); l.upright {
		c.RotateAbout(-math.Pi/2, x, y)
	}
	c.SetFontFace(face)
	c.SetColor(l.colour)
	x, y := l.at.pixel()
	c.DrawString(l.text, x, y)
}

func (c *pngCanvas) encode() ([]byte, error) {
	if c.err != nil {
		return nil, c.err
	}
	var out bytes.Buffer
	err := png.Encode(&out, paletted(c.Image().(*image.RGBA)))
	return out.Bytes(), err
}

// Package raster draws an SVG in pixels, and encodes them as PNG or GIF. It is ours
// because the pure-Go renderers lack masks, markers or images, which drawings have.
package raster

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"image/png"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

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

// A Renderer draws the pictures of one film, and keeps what they share. It is safe for concurrent use.
type Renderer struct {
	// Folder holds the images that may be linked. With "", none may.
	Folder string

	spent   atomic.Bool // whether a picture was too much work, so that the rest are not tried
	lock    sync.Mutex
	lost    map[string]bool
	bitmaps sync.Map // by link, a func() (*bitmap, error)
	faces   sync.Map // by font, a *face
}

// Draw paints a drawing's canvas at a size, on nothing. It returns an image even with an error.
func (r *Renderer) Draw(data []byte, size image.Point) (*image.RGBA, error) {
	doc, err := svg.Parse(data)
	if r.spent.Load() {
		err = errTooMuch
	}
	if err != nil {
		return image.NewRGBA(image.Rectangle{Max: size}), err
	}
	c := newPainter(&job{Renderer: r, work: workFor(size)}, size)
	c.document(doc)
	return c.on.RGBA, c.err
}

func (c *painter) document(doc *svg.Document) {
	canvas, _ := doc.Canvas()
	scale := float64(c.on.Rect.Dx()) / canvas.Size.X
	c.view, c.screenPixel = plane.Scaling(scale, scale).Times(plane.Translation(canvas.Corner.Scale(-1))), canvas.Size.X/canvas.Pixels
	root := doc.Root.Place()
	for _, property := range []string{"background", "background-color"} {
		if value := root.Style(property); value != "" && value != "none" && !strings.Contains(value, "url(") {
			c.traceFill(svg.Edge(plane.Scaling(longestSide, longestSide)))
			c.fill(flat(root.Colour(property, "")), 1, false)
		}
	}
	places, err := root.Drawn()
	if c.err = cmp.Or(c.err, err); err == nil {
		c.draw(places)
	}
}

// leaveOut notes something that a picture does not show as its SVG does.
func (r *Renderer) leaveOut(format string, args ...any) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if r.lost == nil {
		r.lost = map[string]bool{}
	}
	r.lost[fmt.Sprintf(format, args...)] = true
}

// Warnings names what the pictures so far leave out.
func (r *Renderer) Warnings() (warnings []string) {
	r.lock.Lock()
	defer r.lock.Unlock()
	const most = 20
	for _, what := range slices.Sorted(maps.Keys(r.lost))[:min(len(r.lost), most)] {
		warnings = append(warnings, "PNG and GIF leave out "+what)
	}
	return warnings
}

// PNG encodes an image.
func PNG(img image.Image) ([]byte, error) {
	var out bytes.Buffer
	err := png.Encode(&out, img)
	return out.Bytes(), err
}

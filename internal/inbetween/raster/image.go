package raster

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"image"
	"image/draw"
	_ "image/jpeg" // one of the kinds that drawings hold
	"math"
	"net/url"
	"path/filepath"
	"strings"
	"sync"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// A bitmap is an image, with smaller ones to draw it small from; or the text of an SVG.
type bitmap struct {
	*image.RGBA
	half    func() *bitmap
	drawing []byte
}

func newBitmap(img *image.RGBA) *bitmap {
	return &bitmap{RGBA: img, half: sync.OnceValue(func() *bitmap {
		size := img.Rect.Size()
		small := image.NewRGBA(image.Rect(0, 0, (size.X+1)/2, (size.Y+1)/2))
		sample := (&bitmap{RGBA: img}).sampler(false)
		for y := range small.Rect.Dy() {
			for x := range small.Rect.Dx() {
				at := plane.Point{X: (float64(x) + 0.5) * float64(size.X) / float64(small.Rect.Dx()), Y: (float64(y) + 0.5) * float64(size.Y) / float64(small.Rect.Dy())}
				sample(at).over(small.Pix[small.PixOffset(x, y):], 1)
			}
		}
		return newBitmap(small)
	})}
}

// sampler blends the four pixels about a place. Past its edges, the image repeats or is drawn out.
func (b *bitmap) sampler(repeats bool) func(plane.Point) colour {
	neighbours := func(at float64, count int) (first, second int, share float32) {
		at = within(at-0.5, 1e9)
		first, share = int(math.Floor(at)), float32(at-math.Floor(at))
		if repeats {
			first = (first%count + count) % count
			return first, (first + 1) % count, share
		}
		return min(max(first, 0), count-1), min(max(first+1, 0), count-1), share
	}
	return func(at plane.Point) colour {
		left, right, u := neighbours(at.X, b.Rect.Dx())
		top, bottom, v := neighbours(at.Y, b.Rect.Dy())
		upper, lower := b.Pix[top*b.Stride:], b.Pix[bottom*b.Stride:]
		return colourAt(upper[4*left:]).toward(colourAt(upper[4*right:]), u).toward(colourAt(lower[4*left:]).toward(colourAt(lower[4*right:]), u), v)
	}
}

// shader shows the image under a transform from the picture's pixels to its own.
func (b *bitmap) shader(m plane.Matrix, repeats, pixelated bool) shader {
	for !pixelated && math.Abs(m.Determinant()) >= 3 && b.Rect.Dx() > 1 && b.Rect.Dy() > 1 {
		half := b.half()
		m, b = plane.Scaling(float64(half.Rect.Dx())/float64(b.Rect.Dx()), float64(half.Rect.Dy())/float64(b.Rect.Dy())).Times(m), half
	}
	sample := b.sampler(repeats)
	return shader{at: func(pixel plane.Point) colour {
		at := m.Apply(pixel)
		if pixelated {
			at = plane.Point{X: math.Floor(at.X) + 0.5, Y: math.Floor(at.Y) + 0.5}
		}
		return sample(at)
	}}
}

var errElsewhere = errors.New("is not a file in the drawing's folder; put it there, or embed it")

// Linked returns what an image's link holds: its own data, or a file under a folder.
func Linked(link, folder string) ([]byte, error) {
	if rest, embedded := strings.CutPrefix(link, "data:"); embedded {
		kind, data, _ := strings.Cut(rest, ",")
		if unescaped, err := url.PathUnescape(data); err == nil {
			data = unescaped
		}
		if !strings.HasSuffix(kind, ";base64") {
			return []byte(data), nil
		}
		return base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.Join(strings.Fields(data), ""), "="))
	}
	path := link
	if u, err := url.Parse(link); err == nil && (u.Host != "" || u.Scheme != "" && u.Scheme != "file") {
		return nil, errElsewhere
	} else if err == nil {
		path = u.Path
	}
	if path = filepath.FromSlash(path); len(path) > 1 && filepath.VolumeName(path[1:]) != "" {
		path = path[1:] // file:///C:/
	}
	if folder == "" {
		return nil, errElsewhere
	} else if !filepath.IsAbs(path) {
		path = filepath.Join(folder, path)
	}
	if !files.Under(files.Resolve(path), files.Resolve(folder)) || !files.Exists(path) {
		return nil, errElsewhere
	}
	return files.ReadUnder(path, []string{folder})
}

func decode(data []byte) (*bitmap, error) {
	if svg.Sniff(bytes.TrimLeft(data, "\ufeff \t\r\n")) {
		return &bitmap{drawing: data}, nil
	}
	config, kind, err := image.DecodeConfig(bytes.NewReader(data))
	if err != nil || config.Width*config.Height == 0 {
		return nil, errors.New("is not a PNG, JPEG, GIF, WebP or SVG that can be read")
	}
	if err := limits.CheckMemory(14 * float64(config.Width) * float64(config.Height)); err != nil {
		return nil, err
	}
	var decoded image.Image
	if kind == "webp" {
		decoded, err = decodeWebP(data, image.Rect(0, 0, config.Width, config.Height))
	} else {
		decoded, _, err = image.Decode(bytes.NewReader(data))
	}
	if err != nil {
		return nil, fmt.Errorf("is broken: %w", err)
	}
	img := image.NewRGBA(image.Rect(0, 0, config.Width, config.Height))
	draw.Draw(img, decoded.Bounds(), decoded, decoded.Bounds().Min, draw.Src)
	return newBitmap(upright(img, data)), nil
}

func (c *painter) load(link string) (*bitmap, error) {
	if c.embedded > 0 && !strings.HasPrefix(link, "data:") || c.embedded > 4 {
		return nil, errors.New("is linked from within another image")
	}
	read, known := c.bitmaps.Load(link)
	if folder := c.Folder; !known {
		read, _ = c.bitmaps.LoadOrStore(strings.Clone(link), sync.OnceValues(func() (*bitmap, error) {
			data, err := Linked(link, folder)
			if err != nil {
				return nil, err
			}
			return decode(data)
		}))
	}
	return read.(func() (*bitmap, error))()
}

func (c *painter) image(p *svg.Place) {
	if c.clipping || p.Href() == "" {
		return
	}
	b, err := c.load(p.Href())
	var doc *svg.Document
	if err == nil && b.drawing != nil {
		if doc, err = svg.Parse(b.drawing); err != nil {
			err = fmt.Errorf("is broken: %w", err)
		}
	}
	if err != nil {
		name, _, _ := strings.Cut(p.Href(), ";base64")
		c.leaveOut("the image %.80q, which %v", name, err)
		return
	}
	var size plane.Point
	if doc != nil {
		canvas, _ := doc.Canvas()
		size = canvas.Size.Scale(canvas.Pixels / canvas.Size.X)
	} else {
		size = plane.Point{X: float64(b.Rect.Dx()), Y: float64(b.Rect.Dy())}
	}
	frame := p.Frame()
	frame[0] = cmp.Or(frame[0], frame[3]*size.X/size.Y, size.X)
	frame[3] = cmp.Or(frame[3], frame[0]*size.Y/size.X)
	fit := p.Fit(plane.Point{}, size, plane.Point{X: frame[0], Y: frame[3]})
	toPixels := c.view.Times(p.Matrix).Times(plane.Translation(frame.Origin()))
	shown := plane.Matrix{min(fit[0]*size.X, frame[0]), 0, 0, min(fit[3]*size.Y, frame[3]), max(fit[4], 0), max(fit[5], 0)}
	if p.Style("width") == "0" || p.Style("height") == "0" || !(shown[0] > 0 && shown[3] > 0) {
		return
	}
	fromPixels := toPixels.Times(fit).Inverse()
	if doc != nil {
		scale := min(toPixels.Times(fit).Stretch(), 4096/max(size.X, size.Y))
		sides := image.Pt(sideOf(scale*size.X), sideOf(scale*size.Y))
		if !c.afford(float64(sides.X*sides.Y + pointWork*len(b.drawing))) {
			return
		}
		inner := newPainter(c.job, sides)
		c.embedded++
		inner.document(doc)
		c.embedded--
		scale = float64(inner.on.Rect.Dx()) / size.X
		b, fromPixels = newBitmap(inner.on.RGBA), plane.Scaling(scale, scale).Times(fromPixels)
	}
	rendering := p.Inherited("image-rendering")
	c.traceFill(svg.Edge(toPixels.Times(shown)))
	c.fill(b.shader(fromPixels, false, rendering == "pixelated" || rendering == "crisp-edges"), 1, false)
}

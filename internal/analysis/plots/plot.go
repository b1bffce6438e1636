// Package plots draws plots that show the timing of a clip, as SVG or PNG.
//
// It draws on the canvases of gonum/plot, but lays out its own axes: importing
// package plot itself would parse twelve fonts and load five backends at the
// start of every command.
package plots

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/png"
	"math"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

var errFormat = errors.New("a plot is SVG or PNG, so its name must end in .svg or .png")

// FormatOf returns "svg" or "png", by a file's name. The error does not name the file.
func FormatOf(path string) (format string, err error) {
	if format = strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")); format != "svg" && format != "png" {
		return "", errFormat
	}
	return format, nil
}

// Lengths on a plot are in points, from its top left corner.
const (
	plotWidth = 760
	margin    = 28
	// Charts lie between these, which leaves room for a vertical axis.
	chartLeft, chartRight = 80, plotWidth - margin - 6
	pngDPI                = 144
)

// The hues are Okabe and Ito's, which stay apart under colour blindness.
var (
	blue       = color.RGBA{0x00, 0x72, 0xb2, 0xff}
	orange     = color.RGBA{0xe6, 0x9f, 0x00, 0xff}
	green      = color.RGBA{0x00, 0x9e, 0x73, 0xff}
	vermillion = color.RGBA{0xd5, 0x5e, 0x00, 0xff}

	ink   = color.RGBA{0x22, 0x22, 0x22, 0xff}
	muted = color.RGBA{0x66, 0x66, 0x66, 0xff}
	grey  = color.RGBA{0x99, 0x99, 0x99, 0xff}
	faint = color.RGBA{0xe8, 0xe8, 0xe8, 0xff}
	paper = color.RGBA{0xff, 0xff, 0xff, 0xff}
)

// tint mixes a share of a colour into the paper.
func tint(c color.RGBA, share float64) color.RGBA {
	mix := func(v uint8) uint8 { return 0xff - uint8(share*float64(0xff-v)) }
	return color.RGBA{mix(c.R), mix(c.G), mix(c.B), 0xff}
}

type point struct{ x, y float64 }

func (a point) distance(b point) float64 { return math.Hypot(a.x-b.x, a.y-b.y) }

type box struct{ left, top, right, bottom float64 }

func (b box) width() float64  { return b.right - b.left }
func (b box) height() float64 { return b.bottom - b.top }
func (b box) centre() point   { return point{(b.left + b.right) / 2, (b.top + b.bottom) / 2} }

func (b box) corners() []point {
	return []point{{b.left, b.top}, {b.right, b.top}, {b.right, b.bottom}, {b.left, b.bottom}}
}

func (b box) overlaps(o box) bool {
	return b.left < o.right && o.left < b.right && b.top < o.bottom && o.top < b.bottom
}

// A plot is a picture being drawn.
type plot struct {
	canvas vg.Canvas
	height float64
	fonts  fonts
	raster bool
	// widths are those of the texts drawn, or 0 for one that needs another font.
	widths []float64
}

func newPlot(height float64, format string) (p *plot, err error) {
	p = &plot{height: height, raster: format == "png"}
	if p.fonts, err = parseFonts(); err != nil {
		return nil, err
	}
	switch format {
	case "png":
		p.canvas = vgimg.NewWith(vgimg.UseWH(plotWidth, vg.Length(height)), vgimg.UseDPI(pngDPI))
	case "svg":
		p.canvas = vgsvg.New(plotWidth, vg.Length(height))
		p.fill(paper, box{0, 0, plotWidth, height}.corners()...)
	default:
		return nil, errFormat
	}
	return p, nil
}

func (p *plot) encode() ([]byte, error) {
	var out bytes.Buffer
	if p.raster {
		err := png.Encode(&out, paletted(p.canvas.(*vgimg.Canvas).Image().(*image.RGBA)))
		return out.Bytes(), err
	}
	if _, err := p.canvas.(*vgsvg.Canvas).WriteTo(&out); err != nil {
		return nil, err
	}
	return portable(out.String(), p.widths), nil
}

// onCanvas rounds to a hundredth of a point, which keeps an SVG short.
func (p *plot) onCanvas(at point) vg.Point {
	return vg.Point{X: vg.Length(math.Round(100*at.x) / 100), Y: vg.Length(math.Round(100*(p.height-at.y)) / 100)}
}

func (p *plot) path(lines ...[]point) (path vg.Path) {
	for _, line := range lines {
		path.Move(p.onCanvas(line[0]))
		for _, at := range line[1:] {
			path.Line(p.onCanvas(at))
		}
	}
	return path
}

// stroke draws polylines, none of them empty.
func (p *plot) stroke(c color.Color, width float64, lines ...[]point) {
	if len(lines) > 0 {
		p.canvas.SetColor(c)
		p.canvas.SetLineWidth(vg.Length(width))
		p.canvas.Stroke(p.path(lines...))
	}
}

func (p *plot) dashed(c color.Color, from, to point) {
	p.canvas.SetLineDash([]vg.Length{3, 3}, 0)
	p.stroke(c, 0.8, []point{from, to})
	p.canvas.SetLineDash(nil, 0)
}

func (p *plot) fill(c color.Color, corners ...point) {
	path := p.path(corners)
	path.Close()
	p.canvas.SetColor(c)
	p.canvas.Fill(path)
}

func (p *plot) dots(c color.Color, radius float64, centres ...point) {
	var path vg.Path
	for _, centre := range centres {
		at := p.onCanvas(centre)
		path.Move(at.Add(vg.Point{X: vg.Length(radius)}))
		path.Arc(at, vg.Length(radius), 0, 2*math.Pi)
	}
	if len(path) > 0 {
		p.canvas.SetColor(c)
		p.canvas.Fill(path)
	}
}

// pill outlines a box with round ends, which is a circle if the box is square.
func (p *plot) pill(c color.Color, b box) {
	radius, y := b.height()/2, b.centre().y
	var path vg.Path
	path.Move(p.onCanvas(point{b.right - radius, b.bottom}))
	path.Arc(p.onCanvas(point{b.right - radius, y}), vg.Length(radius), -math.Pi/2, math.Pi)
	path.Arc(p.onCanvas(point{b.left + radius, y}), vg.Length(radius), math.Pi/2, math.Pi)
	path.Close()
	p.canvas.SetColor(c)
	p.canvas.SetLineWidth(0.9)
	p.canvas.Stroke(path)
}

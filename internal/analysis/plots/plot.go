// Package plots draws plots that show the timing of a clip, as SVG or PNG.
//
// It does without gonum/plot, even whose canvases parse fonts and fill tables at
// the start of every command.
package plots

import (
	"errors"
	"image/color"
	"math"
	"path/filepath"
	"strings"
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

// A canvas is a picture in one format.
type canvas interface {
	draw(steps []step, with pen)
	write(l lettering)
	encode() ([]byte, error)
}

// A step is a part of a path. Its kind is SVG's letter for it.
type step struct {
	kind rune
	at   point
}

const (
	moveTo     = 'M'
	lineTo     = 'L'
	halfTurnTo = 'A' // clockwise
	closed     = 'Z'
)

// A pen of no width fills.
type pen struct {
	colour      color.RGBA
	width, dash float64
}

// A plot is a picture being drawn.
type plot struct {
	canvas
	fonts  fonts
	raster bool
}

func newPlot(height float64, format string) (p *plot, err error) {
	p = &plot{raster: format == "png"}
	if p.fonts, err = parseFonts(); err != nil {
		return nil, err
	}
	switch format {
	case "png":
		p.canvas = newPNG(height, p.fonts)
	case "svg":
		p.canvas = newSVG(height)
	default:
		return nil, errFormat
	}
	p.fill(paper, box{0, 0, plotWidth, math.Ceil(height)}.corners()...)
	return p, nil
}

func path(lines ...[]point) (steps []step) {
	for _, line := range lines {
		steps = append(steps, step{moveTo, line[0]})
		for _, at := range line[1:] {
			steps = append(steps, step{lineTo, at})
		}
	}
	return steps
}

// stroke draws polylines, none of them empty.
func (p *plot) stroke(c color.RGBA, width float64, lines ...[]point) {
	if len(lines) > 0 {
		p.draw(path(lines...), pen{colour: c, width: width})
	}
}

func (p *plot) dashed(c color.RGBA, from, to point) {
	p.draw(path([]point{from, to}), pen{colour: c, width: 0.8, dash: 3})
}

func (p *plot) fill(c color.RGBA, corners ...point) {
	p.draw(append(path(corners), step{kind: closed}), pen{colour: c})
}

func (p *plot) dots(c color.RGBA, radius float64, centres ...point) {
	var steps []step
	for _, at := range centres {
		left, right := point{at.x - radius, at.y}, point{at.x + radius, at.y}
		steps = append(steps, step{moveTo, right}, step{halfTurnTo, left}, step{halfTurnTo, right})
	}
	if len(steps) > 0 {
		p.draw(steps, pen{colour: c})
	}
}

// pill outlines a box with round ends, which is a circle if the box is square.
func (p *plot) pill(c color.RGBA, b box) {
	left, right := b.left+b.height()/2, b.right-b.height()/2
	p.draw([]step{
		{moveTo, point{right, b.top}}, {halfTurnTo, point{right, b.bottom}},
		{lineTo, point{left, b.bottom}}, {halfTurnTo, point{left, b.top}}, {kind: closed},
	}, pen{colour: c, width: 0.9})
}

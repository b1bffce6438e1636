package raster

import (
	"image"
	"math"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// shaderOf returns how a place's fill or stroke is painted, if it is. The box is the shape's.
func (c *painter) shaderOf(p *svg.Place, property string, ink *svg.Ink, box plane.Matrix) (with shader, opacity float64, shows bool) {
	if value := p.Inherited(property); value == "context-fill" || value == "context-stroke" {
		from := svg.Ink{None: true}
		if c.marked != nil {
			from = map[string]svg.Ink{"context-fill": c.marked.Fill, "context-stroke": c.marked.Stroke}[value]
		}
		ink.None, ink.Colour = from.None, from.Colour
	}
	toPixels := c.view.Times(p.Matrix)
	if ink.None || ink.Opacity == 0 {
		return with, 0, false
	} else if ink.Server == "" {
		return flat(*ink), 1, true
	} else if g, ok := p.Gradient(*ink, box); ok {
		return gradientShader(g, toPixels.Times(g.Matrix).Inverse()), ink.Opacity, len(g.Stops) > 0 && g.Matrix.Determinant() != 0
	}
	t, _ := p.Pattern(*ink, box)
	if t.Size.X*t.Size.Y*t.Matrix.Determinant() == 0 {
		return with, 0, false
	}
	return c.patternShader(p, t, toPixels.Times(t.Matrix)), ink.Opacity, true
}

func gradientShader(g svg.Gradient, fromPixels plane.Matrix) shader {
	var ramp [1024]colour
	for i, next := 0, 0; i < len(ramp) && len(g.Stops) > 0; i++ {
		offset := float64(i) / float64(len(ramp)-1)
		for next < len(g.Stops) && (g.Stops[next].Offset < offset || g.Stops[next].Offset == 1 && offset == 1) {
			next++
		}
		a, b := g.Stops[max(next-1, 0)], g.Stops[min(next, len(g.Stops)-1)]
		if b.Offset > a.Offset {
			u := (offset - a.Offset) / (b.Offset - a.Offset)
			for k := range a.Colour {
				a.Colour[k] += u * (b.Colour[k] - a.Colour[k])
			}
			a.Opacity += u * (b.Opacity - a.Opacity)
		}
		ramp[i] = colourOf(a.Ink)
	}
	repeats, reflects := g.Spread == "repeat", g.Spread == "reflect"
	return shader{at: func(pixel plane.Point) colour {
		at := fromPixels.Apply(pixel)
		u := at.X
		if g.Radial {
			if u = radialShare(&g, at); math.IsNaN(u) {
				return colour{}
			}
		}
		if repeats {
			u -= math.Floor(u)
		} else if reflects {
			u = math.Abs(u - 2*math.Round(u/2))
		}
		return ramp[int(max(within(u, 1), 0)*float64(len(ramp)-1)+0.5)]
	}}
}

// radialShare returns how far from the focal circle to the outer one is the last circle
// that passes through a point, or NaN if none does.
func radialShare(g *svg.Gradient, at plane.Point) float64 {
	from, growth := at.Sub(g.Focus), 1-g.FocusRadius
	a, half, c := g.Focus.Dot(g.Focus)-growth*growth, g.FocusRadius*growth-from.Dot(g.Focus), from.Dot(from)-g.FocusRadius*g.FocusRadius
	u := c / (2 * half)
	if math.Abs(a) > 1e-9 {
		root := math.Sqrt(half*half-a*c) / math.Abs(a)
		if u = half/a + root; g.FocusRadius+u*growth < 0 {
			u = half/a - root
		}
	}
	if g.FocusRadius+u*growth < 0 {
		return math.NaN()
	}
	return u
}

type tileKey struct {
	*svg.Element
	content plane.Matrix
	size    image.Point
}

// sideOf returns the pixels for a side of a picture that is drawn to be laid on another.
func sideOf(length float64) int { return int(max(within(math.Round(length), 4096), 1)) }

func (c *painter) patternShader(p *svg.Place, t svg.Pattern, toPixels plane.Matrix) shader {
	size := image.Pt(sideOf(toPixels.Turn(plane.Point{X: t.Size.X}).Len()), sideOf(toPixels.Turn(plane.Point{Y: t.Size.Y}).Len()))
	toTile := plane.Scaling(float64(size.X)/t.Size.X, float64(size.Y)/t.Size.Y)
	key := tileKey{t.Element, toTile.Times(t.Content), size}
	if c.tiles[key] == nil {
		if !c.afford(float64(size.X * size.Y)) {
			return shader{}
		}
		tile := newPainter(c.job, size)
		tile.referred(p, t.Element, key.content)
		if len(c.tiles) > 8 {
			clear(c.tiles)
		}
		c.tiles[key] = newBitmap(tile.on.RGBA)
	}
	return c.tiles[key].shader(toTile.Times(toPixels.Inverse()), true, false)
}

package raster

import (
	"cmp"
	"image"
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// primitives are the steps of a filter that are drawn: those that editors make blurs and shadows of.
var primitives = []string{"feGaussianBlur", "feOffset", "feFlood", "feComposite", "feMerge", "feBlend", "feColorMatrix", "feDropShadow"}

// A plate is what one step of a filter gives: the colours of its region, row by row.
type plate struct {
	colours []colour
	linear  bool
}

type filtering struct {
	size     image.Point
	toPixels plane.Matrix
	results  map[string]plate
	linear   bool // whether the step at hand works in linear light
}

// filter runs one on the surface, and reports whether it could.
func (c *painter) filter(cover svg.Cover) bool {
	steps := slices.DeleteFunc(slices.Clone(cover.Children), func(e *svg.Element) bool { return !strings.HasPrefix(e.Name, "fe") })
	for _, e := range steps {
		mode := cmp.Or(e.Get("mode"), "normal")
		if !slices.Contains(primitives, e.Name) || mode != "normal" && blends[mode] == nil || e.Get("type") == "hueRotate" || e.Get("width")+e.Get("height") != "" {
			c.leaveOut("filters with this use of %s; an SVG output keeps them", e.Name)
			return false
		}
	}
	low, high := svg.Edge(c.view.Times(cover.Region)).Bounds()
	region := image.Rect(int(within(low.X, reach)), int(within(low.Y, reach)), int(within(high.X, reach))+1, int(within(high.Y, reach))+1).Intersect(c.on.Rect)
	if err := limits.CheckMemory(float64(16 * (len(steps) + 4) * region.Dx() * region.Dy())); err != nil {
		c.leaveOut("a filter that %v", err)
		return false
	}
	if !c.afford(float64(filterWork * (len(steps) + 1) * region.Dx() * region.Dy())) {
		return false
	}
	f := filtering{size: region.Size(), toPixels: c.view.Times(cover.Matrix), results: map[string]plate{}}
	pixel := func(i int) []byte { return c.on.Pix[c.on.PixOffset(region.Min.X+i%f.size.X, region.Min.Y+i/f.size.X):] }
	source := f.make(func(i int) colour { return colourAt(pixel(i)) })
	f.results["SourceGraphic"], f.results[""] = plate{colours: source}, plate{colours: source}
	f.results["SourceAlpha"] = plate{colours: f.make(func(i int) colour { return colour{3: source[i][3]} })}
	for _, e := range steps {
		p := e.Place()
		f.linear = !strings.EqualFold(p.Inherited("color-interpolation-filters"), "sRGB")
		result := plate{f.step(p), f.linear}
		f.results[""], f.results[e.Get("result")] = result, result
	}
	if c.on.wipe(); len(steps) > 0 {
		f.linear, c.on.used = false, region
		for i, shade := range f.input("") {
			shade.over(pixel(i), 1)
		}
	}
	return true
}

func (f *filtering) make(at func(i int) colour) []colour {
	colours := make([]colour, f.size.X*f.size.Y)
	for i := range colours {
		colours[i] = at(i)
	}
	return colours
}

// input returns an earlier result, or by default the last, in the light of the step at hand.
func (f *filtering) input(name string) []colour {
	in, known := f.results[name]
	if !known {
		in = f.results[""]
	}
	if in.linear == f.linear {
		return in.colours
	}
	return f.make(func(i int) colour { return in.colours[i].inLight(f.linear) })
}

// inLight takes a colour from sRGB to linear light, or back.
func (c colour) inLight(linear bool) colour {
	for i := 0; i < 3 && c[3] > 0; i++ {
		switch v := float64(c[i] / c[3]); {
		case linear && v <= 0.04045:
			c[i] /= 12.92
		case linear:
			c[i] = c[3] * float32(math.Pow((v+0.055)/1.055, 2.4))
		case v <= 0.0031308:
			c[i] *= 12.92
		default:
			c[i] = c[3] * float32(1.055*math.Pow(v, 1/2.4)-0.055)
		}
	}
	return c
}

// sum returns some of a colour and some of another.
func (c colour) sum(own float32, d colour, other float32) colour {
	return colour{own*c[0] + other*d[0], own*c[1] + other*d[1], own*c[2] + other*d[2], own*c[3] + other*d[3]}
}

func (c colour) atop(back colour) colour { return c.sum(1, back, 1-c[3]/255) }

// held keeps a colour to those that there are.
func (c colour) held() colour {
	alpha := max(float32(within(float64(c[3]), 255)), 0)
	for i, v := range c {
		c[i] = max(float32(within(float64(v), float64(alpha))), 0)
	}
	return c
}

func (f *filtering) step(p *svg.Place) []colour {
	number := func(name string, absent float64) float64 { return append(p.Lengths(name, 1), absent)[0] }
	deviation := func(absent float64) plane.Point {
		both := append(p.Lengths("stdDeviation", 1), number("stdDeviation", absent), absent)
		x, y := f.toPixels.Turn(plane.Point{X: both[0]}), f.toPixels.Turn(plane.Point{Y: both[1]})
		return plane.Point{X: math.Hypot(x.X, y.X), Y: math.Hypot(x.Y, y.Y)}
	}
	in, flood := f.input(p.Get("in")), colourOf(p.Colour("flood-color", "flood-opacity"))
	if f.linear {
		flood = flood.inLight(true)
	}
	switch p.Name {
	case "feGaussianBlur":
		return f.blurred(in, deviation(0))
	case "feOffset":
		return f.shifted(in, plane.Point{X: number("dx", 0), Y: number("dy", 0)})
	case "feFlood":
		return f.make(func(int) colour { return flood })
	case "feDropShadow":
		shadow := f.shifted(f.blurred(in, deviation(2)), plane.Point{X: number("dx", 2), Y: number("dy", 2)})
		return f.make(func(i int) colour { return in[i].atop(colour{}.toward(flood, shadow[i][3]/255)) })
	case "feMerge":
		all := f.make(func(int) colour { return colour{} })
		for _, node := range p.Children {
			for i, top := range f.input(node.Get("in")) {
				all[i] = top.atop(all[i])
			}
		}
		return all
	case "feColorMatrix":
		rows := colourMatrix(p.Get("type"), p.Lengths("values", 1))
		return f.make(func(i int) colour { return in[i].through(rows) })
	}
	back := f.input(p.Get("in2"))
	if blend := blends[p.Get("mode")]; p.Name == "feBlend" {
		return f.make(func(i int) colour { return in[i].blended(back[i], blend).atop(back[i]) })
	}
	operator, k := p.Get("operator"), colour{float32(number("k1", 0)), float32(number("k2", 0)), float32(number("k3", 0)), float32(number("k4", 0))}
	return f.make(func(i int) colour { return in[i].composed(back[i], operator, k) })
}

func (c colour) composed(back colour, operator string, k colour) colour {
	switch own, other := c[3]/255, back[3]/255; operator {
	case "in":
		return c.sum(other, back, 0)
	case "out":
		return c.sum(1-other, back, 0)
	case "atop":
		return c.sum(other, back, 1-own)
	case "xor":
		return c.sum(1-other, back, 1-own)
	case "lighter":
		return c.sum(1, back, 1).held()
	case "arithmetic":
		for i := range c {
			c[i] = k[0]*c[i]*back[i]/255 + k[1]*c[i] + k[2]*back[i] + 255*k[3]
		}
		return c.held()
	}
	return c.atop(back)
}

// colourMatrix returns the four rows of five of an feColorMatrix.
func colourMatrix(kind string, values []float64) (rows [20]float64) {
	light, saturation := [3]float64{0.213, 0.715, 0.072}, 1.0
	switch {
	case kind == "luminanceToAlpha":
		copy(rows[15:], light[:])
		return rows
	case kind == "saturate":
		saturation = append(values, 1)[0]
	case len(values) == len(rows):
		return [20]float64(values)
	}
	for row := range light {
		for column, share := range light {
			rows[5*row+column] = share * (1 - saturation)
		}
		rows[6*row] += saturation
	}
	rows[18] = 1
	return rows
}

func (c colour) through(rows [20]float64) (out colour) {
	alpha := max(c[3], 1e-6)
	for i, v := range [5]float32{c[0] / alpha, c[1] / alpha, c[2] / alpha, c[3] / 255, 1} {
		for row := range out {
			out[row] += float32(rows[5*row+i]) * v
		}
	}
	alpha = 255 * min(out[3], 1)
	return colour{out[0] * alpha, out[1] * alpha, out[2] * alpha, alpha}.held()
}

func (f *filtering) shifted(in []colour, by plane.Point) []colour {
	by = f.toPixels.Turn(by)
	shift := image.Pt(int(math.Round(within(by.X, reach))), int(math.Round(within(by.Y, reach))))
	return f.make(func(i int) colour {
		if from := image.Pt(i%f.size.X, i/f.size.X).Sub(shift); from.In(image.Rectangle{Max: f.size}) {
			return in[from.Y*f.size.X+from.X]
		}
		return colour{}
	})
}

// blurred comes near a Gaussian by three boxes along each axis.
func (f *filtering) blurred(in []colour, deviation plane.Point) []colour {
	out := slices.Clone(in)
	blurLines(out, f.size.Y, f.size.X, f.size.X, 1, deviation.X)
	blurLines(out, f.size.X, 1, f.size.Y, f.size.X, deviation.Y)
	return out
}

// blurLines blurs some lines that start apart from each other, each of some length in steps.
func blurLines(colours []colour, lines, apart, length, step int, deviation float64) {
	// Each box takes in a part of the pixel past either end, which makes up its variance.
	variance := math.Pow(within(deviation, float64(length)), 2) / 3
	r := math.Floor(math.Sqrt(12*variance+1)/2 - 0.5)
	part := (2*r + 1) * (r*(r+1)/3 - variance) / (2 * (variance - (r+1)*(r+1)))
	radius, scale := int(r), float32(1/(2*r+1+2*part))
	margin := 3 * (radius + 1)
	from, to := make([]colour, length+2*margin), make([]colour, length+2*margin)
	for line := 0; line < lines && variance > 0; line++ {
		clear(from)
		for i := range length {
			from[margin+i] = colours[line*apart+i*step]
		}
		for range 3 {
			var total colour
			for _, c := range from[:2*radius+1] {
				total = total.sum(1, c, 1)
			}
			clear(to)
			for i := radius + 1; i+radius+1 < len(from); i++ {
				total = total.sum(1, from[i+radius].sum(1, from[i-radius-1], -1), 1)
				to[i] = total.sum(scale, from[i-radius-1].sum(1, from[i+radius+1], 1), scale*float32(part))
			}
			from, to = to, from
		}
		for i := range length {
			colours[line*apart+i*step] = from[margin+i].held()
		}
	}
}

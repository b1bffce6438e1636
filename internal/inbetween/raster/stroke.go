package raster

import (
	"math"
	"slices"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// The library's own stroker has no mitres, and frays on the short segments that
// skeletons make. So a stroke is filled here as the union of simple polygons: one
// for each segment, joint and end, all wound the same way.

// A stroker works where the pen is round, and about a pixel to the unit.
type stroker struct {
	*painter
	paint    *svg.Paint
	radius   float64
	toPixels plane.Matrix
}

// traceStroke gives the rasteriser the stroke of a path that m takes to pixels. The
// paint's lengths are in units of which the path's own is unit.
func (c *painter) traceStroke(path plane.Path, m plane.Matrix, paint *svg.Paint, unit float64) {
	stretch := m.Stretch()
	scale := stretch / unit
	s := stroker{c, paint, min(paint.Width*scale/2, reach), plane.Matrix{m[0] / stretch, m[1] / stretch, m[2] / stretch, m[3] / stretch}}
	for _, run := range path.Transformed(s.toPixels.Inverse().Times(m)).Subpaths() {
		line := slices.Compact(polyline(run))
		if !c.afford(dashWork * dashesIn(line, paint.Dashes, scale)) {
			return
		}
		if dashes, solid := dashed(line, paint.Dashes, paint.Offset, scale); solid {
			s.line(line, run[len(run)-1].Closes)
		} else {
			for _, dash := range dashes {
				s.line(slices.Compact(dash), false)
			}
		}
	}
}

// polyline follows a subpath to a twentieth of a pixel, within reach.
func polyline(run plane.Path) (line []plane.Point) {
	for i := range run {
		pieces := max(within(run[i].Pieces(0.05), 500), 1)
		for k := float64(min(i, 1)); k <= pieces; k++ {
			p := run[i].At(k / pieces)
			line = append(line, plane.Point{X: within(p.X, reach), Y: within(p.Y, reach)})
		}
	}
	return line
}

// dashesIn returns about how many dashes and gaps a line has, or 0 if it looks solid.
func dashesIn(line []plane.Point, pattern []float64, scale float64) float64 {
	if len(pattern) == 0 || !(slices.Max(pattern)*scale >= 0.25) {
		return 0
	}
	length, period := 0.0, 0.0
	for i := 1; i < len(line); i++ {
		length += line[i].Sub(line[i-1]).Len()
	}
	for _, part := range pattern {
		period += part * scale
	}
	return length / period * float64(len(pattern))
}

// dashed returns the dashes of a line, unless it looks solid.
func dashed(line []plane.Point, pattern []float64, offset, scale float64) (dashes [][]plane.Point, solid bool) {
	if len(pattern) == 0 || !(slices.Max(pattern)*scale >= 0.25) {
		return nil, true
	}
	period := 0.0
	for _, length := range pattern {
		period += 2 * length
	}
	dash, step, left := []plane.Point{line[0]}, 0, (pattern[0]-math.Mod(math.Mod(offset, period)+period, period))*scale
	for ; left < 0 && step < 2*len(pattern); left += pattern[step%len(pattern)] * scale {
		step++
	}
	for i := 1; i < len(line); i++ {
		at, to := line[i-1], line[i]
		for distance := to.Sub(at).Len(); distance > left; distance = to.Sub(at).Len() {
			if at = at.Toward(to, left/distance); step%2 == 0 {
				dashes = append(dashes, append(dash, at))
			}
			dash, step = []plane.Point{at}, step+1
			left = pattern[step%len(pattern)] * scale
		}
		dash, left = append(dash, to), left-to.Sub(at).Len()
	}
	if step%2 == 0 {
		dashes = append(dashes, dash)
	}
	return dashes, false
}

func (s stroker) polygon(points ...plane.Point) {
	if points[1].Sub(points[0]).Cross(points[2].Sub(points[1])) < 0 {
		slices.Reverse(points)
	}
	for i, p := range points {
		points[i] = s.toPixels.Apply(p)
	}
	s.trace(points)
}

// fan fills the sector around a point from one spoke through an angle.
func (s stroker) fan(centre, spoke plane.Point, angle float64) {
	if s.err != nil {
		return
	}
	pieces := math.Ceil(math.Abs(angle) * math.Sqrt(max(s.radius, 1)) * 1.5)
	points := []plane.Point{centre}
	for k := 0.0; k <= pieces && pieces > 0; k++ {
		points = append(points, centre.Add(plane.Rotation(angle*k/pieces).Turn(spoke)))
	}
	if len(points) > 2 {
		s.polygon(points...)
	}
}

func (s stroker) line(points []plane.Point, closed bool) {
	normal := func(i int) plane.Point {
		if len(points) == 1 {
			return plane.Point{Y: s.radius}
		}
		along := points[i+1].Sub(points[i])
		return plane.Point{X: -along.Y, Y: along.X}.Scale(s.radius / along.Len())
	}
	last := len(points) - 1
	for i := range last {
		n := normal(i)
		if s.polygon(points[i].Add(n), points[i].Sub(n), points[i+1].Sub(n), points[i+1].Add(n)); i > 0 {
			s.join(points[i], normal(i-1), n)
		}
	}
	if closed && last > 0 {
		s.join(points[0], normal(last-1), normal(0))
		return
	}
	s.end(points[0], normal(0))
	s.end(points[last], normal(last-1).Scale(-1))
}

// join fills the wedge outside a corner, between the normals on either side.
func (s stroker) join(at, before, after plane.Point) {
	turn := math.Atan2(before.Cross(after), before.Dot(after))
	if turn > 0 {
		before, after = before.Scale(-1), after.Scale(-1)
	}
	switch half := math.Cos(turn / 2); {
	case s.paint.Join == "round":
		s.fan(at, before, turn)
	case s.paint.Join == "bevel" || half*s.paint.Limit < 1:
		s.polygon(at, at.Add(before), at.Add(after))
	default:
		s.polygon(at, at.Add(before), at.Add(before.Add(after).Scale(0.5/(half*half))), at.Add(after))
	}
}

// end caps a line on the side that its normal turns toward.
func (s stroker) end(at, normal plane.Point) {
	switch out := (plane.Point{X: -normal.Y, Y: normal.X}); s.paint.Cap {
	case "round":
		s.fan(at, normal, math.Pi)
	case "square":
		s.polygon(at.Add(normal), at.Add(normal).Add(out), at.Sub(normal).Add(out), at.Sub(normal))
	}
}

package inbetween

import (
	"math"
	"slices"

	"github.com/taper/taper/internal/maths/plane"
)

// Strokes match from their first points, but an artist cannot choose where a
// circle, an ellipse or a rectangle starts, or which way it runs.

// hasNoChosenStart reports whether an element's name is that of such a shape.
func hasNoChosenStart(element string) bool {
	return element == "circle" || element == "ellipse" || element == "rect"
}

// spots is how many places around an outline are compared, and tried as its start.
const spots = 72

// ring returns evenly spaced points around a closed subpath, less their mean, and
// twice the signed area within them.
func ring(r *plane.Ruler) (points [spots]plane.Point, area float64) {
	var mean plane.Point
	for i := range points {
		points[i] = r.At(r.Length() * float64(i) / spots)
		mean = mean.Add(points[i].Scale(1.0 / spots))
	}
	for i := range points {
		points[i] = points[i].Sub(mean)
	}
	for i, p := range points {
		area += p.Cross(points[(i+1)%spots])
	}
	return points, area
}

// aligned returns a closed subpath with the direction and the start that take it
// most directly to another.
func aligned(loop, other plane.Path) plane.Path {
	target, otherArea := ring(plane.NewRuler(other))
	if _, area := ring(plane.NewRuler(loop)); area*otherArea < 0 {
		loop = slices.Clone(loop)
		slices.Reverse(loop)
		for i := range loop {
			slices.Reverse(loop[i].P[:])
		}
	}
	r := plane.NewRuler(loop)
	points, _ := ring(r)
	start, best := 0.0, math.Inf(-1)
	for shift := range spots {
		agreement := 0.0
		for i, p := range target {
			agreement += p.Dot(points[(i+shift)%spots])
		}
		if agreement > best {
			start, best = r.Length()*float64(shift)/spots, agreement
		}
	}
	i := r.Segment(start)
	u := r.Parameter(i, start)
	out := slices.Concat(plane.Path{loop[i].Part(u, 1)}, loop[i+1:], loop[:i], plane.Path{loop[i].Part(0, u)})
	for k := range out {
		out[k].Starts, out[k].Closes = k == 0, k == len(out)-1
	}
	return out
}

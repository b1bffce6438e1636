package raster

import (
	"errors"
	"image"
	"slices"

	"github.com/taper/taper/internal/maths/plane"
)

// Work is counted in pixels painted. These are what a pixel of an edge, a polygon's
// point, a pixel in a filter's step and a dash count as.
const edgeWork, pointWork, filterWork, dashWork = 2, 4, 4, 200

// workFor returns the most that one picture may take.
func workFor(size image.Point) float64 { return 5e8 + 2000*float64(size.X)*float64(size.Y) }

var errTooMuch = errors.New("the picture is too much work to draw; check the viewBox, and the sizes of strokes, dashes, patterns and filters, or write an SVG")

// afford counts some work, and reports whether to go on.
func (j *job) afford(work float64) bool {
	if j.work -= work; j.work < 0 && j.err == nil {
		j.err = errTooMuch
		j.spent.Store(true)
	}
	return j.err == nil
}

// cropped returns the part of a polygon within a box, since the rasteriser walks every pixel of an edge.
func cropped(points []plane.Point, box image.Rectangle) []plane.Point {
	for _, side := range [...]struct {
		out   plane.Point
		limit int
	}{{plane.Point{X: 1}, box.Max.X}, {plane.Point{X: -1}, -box.Min.X}, {plane.Point{Y: 1}, box.Max.Y}, {plane.Point{Y: -1}, -box.Min.Y}} {
		past := func(p plane.Point) float64 { return p.Dot(side.out) - float64(side.limit) }
		if !slices.ContainsFunc(points, func(p plane.Point) bool { return !(past(p) <= 0) }) {
			continue
		}
		var kept []plane.Point
		last := points[len(points)-1]
		for _, p := range points {
			a, b := past(last), past(p)
			if a < 0 && b > 0 || a > 0 && b < 0 {
				kept = append(kept, last.Toward(p, a/(a-b)))
			}
			if last = p; b <= 0 {
				kept = append(kept, p)
			}
		}
		points = kept
	}
	return points
}

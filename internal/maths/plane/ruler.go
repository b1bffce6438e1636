package plane

import (
	"math"
	"sort"

	"github.com/taper/taper/internal/maths/solve"
)

// A Ruler measures along a path. A gap between subpaths has no length.
type Ruler struct {
	Path Path
	// Before is the distance to the start of each segment, and then to the end.
	Before []float64
	marks  [][]mark // of each curved segment
}

// A mark is a parameter of a segment and the distance to it from the segment's start.
type mark struct{ u, distance float64 }

// NewRuler measures a path, to about a billionth of each segment.
func NewRuler(path Path) *Ruler {
	r := &Ruler{Path: path, Before: make([]float64, len(path)+1), marks: make([][]mark, len(path))}
	for i := range path {
		s := &path[i]
		length := s.P[3].Sub(s.P[0]).Len()
		if !s.Straight {
			// Uneven first cuts keep a symmetric curve from agreeing with its halves by chance.
			marks := []mark{{}}
			for _, to := range []float64{0.29, 0.62, 1} {
				marks = s.refine(marks, to, s.span(marks[len(marks)-1].u, to), 1e-10*s.Hull())
			}
			r.marks[i], length = marks, marks[len(marks)-1].distance
		}
		r.Before[i+1] = r.Before[i] + length
	}
	return r
}

// span returns the length between two parameters, by one quadrature.
func (s *Segment) span(from, to float64) (length float64) {
	for i, x := range solve.GaussNodes {
		length += solve.GaussWeights[i] * s.Velocity(from+(to-from)*(x+1)/2).Len()
	}
	return length * (to - from) / 2
}

func (s *Segment) refine(marks []mark, to, whole, precision float64) []mark {
	from := marks[len(marks)-1]
	middle := (from.u + to) / 2
	left, right := s.span(from.u, middle), s.span(middle, to)
	if !(math.Abs(left+right-whole) > precision) || to-from.u < 1e-6 {
		return append(marks, mark{middle, from.distance + left}, mark{to, from.distance + left + right})
	}
	return s.refine(s.refine(marks, middle, left, precision), to, right, precision)
}

// Length returns the length of the whole path.
func (r *Ruler) Length() float64 { return r.Before[len(r.Path)] }

// Segment returns the index of the first segment with a length that reaches a
// distance along the path, which must have a segment.
func (r *Ruler) Segment(distance float64) int {
	if r.Length() == 0 {
		return 0
	}
	return sort.Search(len(r.Path)-1, func(i int) bool { return r.Before[i+1] >= min(distance, r.Length()) && r.Before[i+1] > 0 })
}

// Parameter returns where on a segment a distance along the path falls.
func (r *Ruler) Parameter(segment int, distance float64) float64 {
	distance -= r.Before[segment]
	length, marks, s := r.Before[segment+1]-r.Before[segment], r.marks[segment], &r.Path[segment]
	switch {
	case !(distance > 0):
		return 0
	case distance >= length:
		return 1
	case s.Straight:
		return distance / length
	}
	i := sort.Search(len(marks)-2, func(i int) bool { return marks[i+1].distance >= distance })
	a, b := marks[i], marks[i+1]
	covered := func(u float64) (float64, float64) { return a.distance + s.span(a.u, u), s.Velocity(u).Len() }
	return solve.Rising(covered, distance, a.u, b.u, a.u+(b.u-a.u)*min(1, (distance-a.distance)/(b.distance-a.distance)))
}

// At returns the point at a distance along the path.
func (r *Ruler) At(distance float64) Point {
	i := r.Segment(distance)
	return r.Path[i].At(r.Parameter(i, distance))
}

package retime

import "math"

// unseen allows for the peak of a bend lying between the three places at which
// each smooth piece of the map is sampled.
const unseen = 1.2

// offChord returns how far, in source time, p is from the line from a to b.
func offChord(a, b, p point) float64 {
	return math.Abs(p.s - a.s - (b.s-a.s)*(p.t-a.t)/(b.t-a.t))
}

// bend bounds how far, in source time, the map strays from its chord from a to b.
func (m *timeMap) bend(a, b point) float64 {
	if m.even || b.t-a.t <= m.instant() {
		return 0
	}
	if m.outlines != nil {
		return m.outlines[1].bend(a, b)
	}
	worst, from := 0.0, a
	knots := m.knotsBetween(a, b)
	for i := 0; i <= len(knots); i++ {
		to := b
		if i < len(knots) {
			to = knots[i]
		}
		for _, fraction := range [...]float64{0.25, 0.5, 0.75} {
			worst = max(worst, offChord(a, b, m.between(from, to, fraction)))
		}
		worst, from = max(worst, offChord(a, b, to)), to
	}
	return unseen * worst
}

// trace appends a polyline from a to b, both included, that is within tolerance
// of the map in source time, or else within an instant of it in output time.
func (m *timeMap) trace(line []point, a, b point, tolerance float64) []point {
	line = append(line, a)
	if o := m.outlineFor(tolerance); o != nil {
		return append(append(line, o.between(a, b)...), b)
	}
	for _, knot := range m.knotsBetween(a, b) {
		line = m.tracePiece(line, a, m.between(a, knot, 0.5), knot, tolerance)
		a = knot
	}
	return m.tracePiece(line, a, m.between(a, b, 0.5), b, tolerance)
}

func (m *timeMap) tracePiece(line []point, a, middle, b point, tolerance float64) []point {
	if b.t-a.t <= m.instant() {
		return append(line, b)
	}
	left, right := m.between(a, middle, 0.5), m.between(middle, b, 0.5)
	if unseen*max(offChord(a, b, left), offChord(a, b, middle), offChord(a, b, right)) <= tolerance {
		return append(line, b)
	}
	return m.tracePiece(m.tracePiece(line, a, left, middle, tolerance), middle, right, b, tolerance)
}

// simplify appends those inner points of a polyline that a coarser one needs to
// pass within tolerance of it in source time, early or late by at most leeway in
// output time. Each segment is the longest that fits: the points passed over
// narrow the slopes it may have, until none is left.
func simplify(kept, line []point, tolerance, leeway float64) []point {
	for at := 0; ; {
		a, reach := line[at], at+1
		lo, hi := math.Inf(-1), math.Inf(1)
		for i := at + 1; i < len(line) && lo <= hi; i++ {
			dt, ds := line[i].t-a.t, line[i].s-a.s
			if dt <= 0 {
				// Within a jump: go to its far side, and no further if it is large.
				if reach = i; ds > tolerance {
					lo = math.Inf(1)
				}
				continue
			}
			if slope := ds / dt; slope >= lo && slope <= hi {
				reach = i
			}
			if lo = max(lo, (ds-tolerance)/(dt+leeway)); dt > leeway {
				hi = min(hi, (ds+tolerance)/(dt-leeway))
			}
		}
		if reach == len(line)-1 {
			return kept
		}
		kept, at = append(kept, line[reach]), reach
	}
}

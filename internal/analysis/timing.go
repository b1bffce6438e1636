package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/retime"
)

const (
	// A copy aims to stay within closeShare of the path, and within closeLag seconds
	// of it at the usual speed. Past enoughParts, and one to a second, it settles for looseShare.
	closeShare, closeLag = 0.0025, 0.01
	looseShare           = 0.005
	enoughParts          = 24
	// shortestRest is the fewest frames without motion that are copied as a hold.
	shortestRest = 3
)

// A part is a stretch of a copy, between two frames.
type part struct {
	from, to int
	hold     bool
	profile  []float64
	// miss is the most by which it leads or lags, as a share of the path.
	miss float64
}

// Timing returns spans that put a clip's timing on any clip. Times are frames,
// distances are percent, and profiles are multiples of the mean speed, so neighbours
// meet at one value unless the clip's own speed jumps there. The motion is what
// Measure gave for the same arguments, and must have a length.
func Timing(doc *anim.Document, clip int, along string, m *Motion) (timing []retime.Span, err error) {
	p, err := paceOf(doc, clip, along, m)
	if err != nil {
		return nil, err
	}
	parts := p.parts(min(closeShare, closeLag*p.usual/m.Duration()), max(enoughParts, int(m.Duration())))
	const whole = 1e5 // the running total is rounded to this many marks, so that errors do not add up
	done := 0.0
	for i, part := range parts {
		reached := math.Round(whole * p.covered[part.to])
		if stops := i+1 < len(parts) && parts[i+1].hold; part.hold {
			reached = done
		} else if stops && i+2 == len(parts) {
			reached = whole
		} else if stops { // just short of the clip's own hold, so that a STEP key at its end stays there
			reached = math.Floor(whole*p.covered[part.to] - 0.1)
		}
		reached = max(reached, done)
		frames := number.Significant((m.Times[part.to]-m.Times[part.from])*m.FPS, 5)
		timing, done = append(timing, retime.Span{Time: frames, Distance: 100 * (reached - done) / whole, Profile: part.profile}), reached
	}
	return timing, nil
}

// parts cuts out the holds, and then cuts the part that fits worst until all are close.
func (p *pace) parts(near float64, enough int) (parts []part) {
	for from, to := 0, 0; from < len(p.speeds); from = to {
		for to = from + 1; to < len(p.speeds) && p.held[to] == p.held[from]; {
			to++
		}
		if p.held[from] {
			parts = append(parts, part{from: from, to: to, hold: true})
		} else {
			parts = append(parts, p.fit(from, to, near))
		}
	}
	for {
		worst := slices.MaxFunc(parts, func(a, b part) int { return cmp.Compare(a.miss, b.miss) })
		if !(worst.miss > near) || len(parts) >= enough && worst.miss <= looseShare {
			return p.fewer(parts, near, enough)
		}
		i, cut := slices.IndexFunc(parts, func(a part) bool { return a.from == worst.from }), p.cut(worst.from, worst.to)
		parts = slices.Replace(parts, i, i+1, p.fit(worst.from, cut, near), p.fit(cut, worst.to, near))
	}
}

// fewer joins neighbours that still fit loosely as one, while there are more than enough.
func (p *pace) fewer(parts []part, near float64, enough int) []part {
	for i := 1; i < len(parts) && len(parts) > enough; i++ {
		if a, b := parts[i-1], parts[i]; !a.hold && !b.hold {
			if both := p.fit(a.from, b.to, near); both.miss <= looseShare {
				parts, i = slices.Replace(parts, i-1, i+1, both), i-1
			}
		}
	}
	return parts
}

// cut returns where to part a stretch of two frames or more: at its greatest jump in
// speed, or else at its slowest turn away from the ends, or else in the middle.
func (p *pace) cut(from, to int) int {
	cut, greatest := (from+to)/2, 0.0
	for k := from + 1; k < to; k++ {
		if p.jumps(k) && p.change(k) > greatest {
			cut, greatest = k, p.change(k)
		}
	}
	if greatest > 0 {
		return cut
	}
	slowest, edge := math.Inf(1), max(1, (to-from)/6)
	around := func(k int) float64 { return p.speed(k-1) + p.speed(k) }
	for k := from + edge; k <= to-edge; k++ {
		if v := around(k); v < slowest && v <= min(around(k-1), around(k+1)) {
			cut, slowest = k, v
		}
	}
	return cut
}

package svg

import (
	"math"
	"slices"
	"sort"
)

// A cssPiece is a stretch of time in which a track goes evenly from one share to
// another of the way between a keyframe and the next.
type cssPiece struct {
	start, end float64
	frame      int // or noFrame
	from, to   float64
}

const (
	// noFrame marks a stretch in which an animation does not apply.
	noFrame = -1
	// cssInstant, in seconds, is too short to matter, and longer than errors of rounding.
	cssInstant    = 1e-9
	mostCSSPieces = 1 << 20
)

func (p cssPiece) at(time float64) float64 {
	if p.from == p.to {
		return p.from
	}
	return p.from + (p.to-p.from)*min(1, max(0, (time-p.start)/(p.end-p.start)))
}

func (p cssPiece) held(start, end, time float64) cssPiece {
	return cssPiece{start, end, p.frame, p.at(time), p.at(time)}
}

// pieceAt returns the index of the piece that holds a time, or of the nearest.
func pieceAt(pieces []cssPiece, time float64) int {
	return sort.Search(len(pieces)-1, func(i int) bool { return pieces[i].end > time+cssInstant })
}

// iteration returns one forward iteration, from time 0 to 1.
func (t *cssTrack) iteration() (pieces []cssPiece) {
	for k, f := range t.frames[:len(t.frames)-1] {
		stops, width := cssEasing(f.easing), t.frames[k+1].offset-f.offset
		for i, s := range stops[1:] {
			pieces = append(pieces, cssPiece{f.offset + width*stops[i].x, f.offset + width*s.x, k, stops[i].y, s.y})
		}
	}
	return pieces
}

// progress returns what a track does between two times of the source, and before
// and after it is active; or nil if that is too much to write out.
func (a *CSSAnimation) progress(t *cssTrack, from, to float64) []cssPiece {
	s, forward := &a.settings, t.iteration()
	duration, delay, count := s.times()
	backward := make([]cssPiece, len(forward))
	for i, p := range forward {
		backward[len(forward)-1-i] = cssPiece{1 - p.end, 1 - p.start, p.frame, p.to, p.from}
	}
	shape := func(iteration float64) []cssPiece {
		if s.backward(iteration) {
			return backward
		}
		return forward
	}
	end := delay + duration*count
	before, after := cssPiece{math.Inf(-1), delay, noFrame, 0, 0}, cssPiece{end, math.Inf(1), noFrame, 0, 0}
	if s.fills("backwards") {
		p := shape(0)[0]
		before.frame, before.from, before.to = p.frame, p.from, p.from
	}
	if s.fills("forwards") && a.Period == 0 {
		last := max(0, math.Ceil(count)-1)
		p := shape(last)[pieceAt(shape(last), count-last)]
		if after = p.held(end, math.Inf(1), count-last); count-last == 1 {
			after.from, after.to = p.to, p.to
		}
	}
	pieces := []cssPiece{before}
	if duration > 0 {
		first, last := max(0, math.Floor((from-delay)/duration)-1), min(math.Ceil(count), math.Floor((to-delay)/duration)+2)
		if (last-first)*float64(len(forward)) > mostCSSPieces || last > longest {
			return nil
		}
		for n := first; n < last; n++ {
			for _, p := range shape(n) {
				if p.start, p.end = delay+duration*(n+p.start), delay+duration*(n+p.end); p.start < min(end, p.end) {
					pieces = append(pieces, cssPiece{p.start, min(end, p.end), p.frame, p.from, p.at(min(end, p.end))})
				}
			}
		}
	}
	return append(pieces, after)
}

// pass returns what a track does in the output while the source, some time later, plays
// through the map; or nil if that is too much. The last piece is the state at the very end.
func (a *CSSAnimation) pass(t *cssTrack, r *Replay, later float64) (out []cssPiece) {
	source := a.progress(t, slices.Min(r.Source)+later, slices.Max(r.Source)+later)
	if source == nil {
		return nil
	}
	for i := 1; i < len(r.Output); i++ {
		start, end, from, to := r.Output[i-1], r.Output[i], r.Source[i-1]+later, r.Source[i]+later
		low, high := min(from, to), max(from, to)
		k, first := pieceAt(source, low), len(out)
		if end <= start {
			continue
		} else if high-low < 4*cssInstant {
			out = append(out, a.hold(t, source, start, end, low))
			continue
		}
		for ; k < len(source) && source[k].start < high-cssInstant; k++ {
			p := source[k]
			enter, leave := max(low, p.start), min(high, p.end)
			if to < from {
				enter, leave = leave, enter
			}
			when := func(time float64) float64 { return start + (end-start)*(time-from)/(to-from) }
			out = append(out, cssPiece{when(enter), when(leave), p.frame, p.at(enter), p.at(leave)})
		}
		if to < from {
			slices.Reverse(out[first:])
		}
		if len(out) > first {
			out[first].start, out[len(out)-1].end = start, end
		}
	}
	end, time := r.Output[len(r.Output)-1], r.Source[len(r.Source)-1]+later
	return append(out, a.hold(t, source, end, end, time))
}

// hold returns a piece that shows one instant of the source. On a step, an iteration
// that plays backward still has the value that it is leaving.
func (a *CSSAnimation) hold(t *cssTrack, source []cssPiece, start, end, time float64) cssPiece {
	duration, delay, count := a.settings.times()
	n := math.Floor((time + cssInstant - delay) / duration)
	if time+cssInstant < delay || time+cssInstant >= delay+duration*count || !a.settings.backward(n) {
		return source[pieceAt(source, time)].held(start, end, time)
	}
	forward, share := t.iteration(), 1-((time-delay)/duration-n)
	p := forward[pieceAt(forward, share)]
	if share > 1-cssInstant {
		p.from = p.to
	}
	return p.held(start, end, share)
}

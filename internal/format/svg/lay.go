package svg

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/taper/taper/internal/maths/plane"
)

// mostLegs bounds what one element's repeats are written out to.
const mostLegs = 100_000

// Lay writes out the legs of one cycle over a pass of the timeline, from some time
// and for some length. The result is in seconds of the pass, without gaps: where the
// element does not move, a leg holds. There is at least one.
func (s *Schedule) Lay(cycle []Leg, from, length float64) (legs []Leg, ok bool) {
	held := Leg{From: cycle[0].From, To: cycle[0].From}
	add := func(leg Leg) {
		if n := len(legs); n > 0 && leg.Start > legs[n-1].End+1e-9*length {
			held.Start, held.End = legs[n-1].End, leg.Start
			legs = append(legs, held)
		}
		legs = append(legs, leg)
	}
	for i := max(s.current(from), 0); i < len(s.Intervals) && s.Intervals[i].Begin <= from+length; i++ {
		begin := s.Intervals[i].Begin - from
		end := min(s.Intervals[i].End-from, begin+s.active)
		simple := min(s.Simple, 1e30)
		first := math.Floor(max(min(end, 0)-begin-instant, 0) / simple)
		if (min(end, length)-begin)/simple-first > float64((mostLegs-len(legs))/len(cycle)) {
			return []Leg{{End: length, From: held.From, To: held.To}}, false
		}
		for n := first; begin+n*simple < min(end-instant, length+instant); n++ {
			for _, leg := range cycle {
				leg.Start, leg.End, leg.Cycle = begin+(n+leg.Start)*simple, begin+(n+leg.End)*simple, int(min(n, 1e9))
				leg.early, leg.late = leg.early*simple, leg.late*simple
				if leg.Start >= min(end, length) {
					break
				}
				at := leg.At(min(end, leg.End))
				if leg.clip(0, min(end, length)) {
					if len(legs) == 0 && leg.Start > 0 && i > 0 {
						held.End = leg.Start
						legs = append(legs, held)
					}
					add(leg)
				}
				held = Leg{From: at, To: at, Cycle: leg.Cycle}
			}
		}
		// Where min outlasts the repeats, Chromium freezes as if they had gone on.
		if over := s.Intervals[i].End - from; s.Frozen() && over > end+instant && over < length+instant {
			if wait := (Leg{Start: end, End: over, From: held.From, To: held.To, Cycle: held.Cycle}); wait.clip(0, length) {
				add(wait)
			}
			n := math.Ceil((over-begin-instant)/simple) - 1
			share := (over-begin)/simple - n
			at := cycle[max(sort.Search(len(cycle), func(k int) bool { return cycle[k].Start > share })-1, 0)].At(share)
			held = Leg{From: at, To: at, Cycle: int(min(n, 1e9))}
			add(Leg{Start: max(over, 0), End: max(over, 0) + 1e-9*length, From: at, To: at, Cycle: held.Cycle})
		}
	}
	if len(legs) == 0 {
		held.End = length
		legs = append(legs, held)
	}
	return legs, true
}

// clip cuts a leg to some times, and reports whether any of it is left.
func (l *Leg) clip(from, to float64) bool {
	start, end := max(l.Start, from), min(l.End, to)
	l.early, l.late, l.Start, l.End = l.early+start-l.Start, l.late+l.End-end, start, end
	return end-start > 1e-13*math.Abs(end)
}

// An Epoch is a stretch of a pass in which the same elements set an attribute.
type Epoch struct {
	Start float64
	// Layers are indices of schedules, the one that the others add to first.
	Layers []int
}

// Epochs cuts a pass at the times at which the elements that show, of some on one
// attribute, change. One that adds shows on top of those that began earlier, and any
// other hides them. With final, the state at the very end counts too.
func Epochs(stack []*Schedule, adds []bool, from, length float64, final bool) (epochs []Epoch) {
	times := []float64{0}
	for _, s := range stack {
		for _, in := range s.Intervals {
			for _, t := range [2]float64{in.Begin - from, min(in.End, in.Begin+s.active) - from} {
				if t > instant && (t < length-instant || final && t < length+instant) {
					times = append(times, min(t, length))
				}
			}
		}
	}
	slices.Sort(times)
	for _, t := range slices.CompactFunc(times, func(a, b float64) bool { return math.Abs(a-b) < instant/2 }) {
		var layers []int
		began := make([]float64, len(stack))
		for n, s := range stack {
			if i := s.current(from + t); i >= 0 && (from+t < min(s.Intervals[i].End, s.Intervals[i].Begin+s.active)-instant/2 || s.Frozen()) {
				layers, began[n] = append(layers, n), math.Round(s.Intervals[i].Begin/instant)
			}
		}
		slices.SortStableFunc(layers, func(a, b int) int { return cmp.Compare(began[a], began[b]) })
		for n := len(layers) - 1; n > 0; n-- {
			if !adds[layers[n]] {
				layers = layers[n:]
				break
			}
		}
		if len(epochs) == 0 || !slices.Equal(layers, epochs[len(epochs)-1].Layers) {
			epochs = append(epochs, Epoch{t, layers})
		}
	}
	return epochs
}

// onlyTo reports whether an element gives an end and no start.
func (e *Element) onlyTo() bool {
	return e.Get("to") != "" && e.Get("from") == "" && e.Get("values") == "" && e.Get("path") == "" &&
		!slices.ContainsFunc(e.Children, func(c *Element) bool { return c.Name == "mpath" })
}

// Adds reports whether an animation element adds to what lies below it.
func (e *Element) Adds() bool {
	onlyBy := e.Get("by") != "" && e.Get("from")+e.Get("to")+e.Get("values")+e.Get("path") == ""
	return e.Name != "set" && !e.onlyTo() && (onlyBy || e.Get("additive") == "sum")
}

func (e *Element) accumulates() bool {
	return e.Name != "set" && e.Get("accumulate") == "sum" && !e.onlyTo()
}

// Lay puts the motion on a pass of the timeline: a copy whose one cycle is all that it
// plays then. Where it accumulates, its path is written out as often as it is travelled.
func (m *Motion) Lay(s *Schedule, from, length float64) (laid *Motion, ok bool) {
	laid = new(*m)
	laid.Legs, ok = s.Lay(m.Legs, from, length)
	laid.Begin = laid.Legs[0].Start
	laid.Duration = laid.Legs[len(laid.Legs)-1].End - laid.Begin
	cycles := 1
	for _, leg := range laid.Legs {
		if m.Element.accumulates() {
			cycles = max(cycles, leg.Cycle+1)
		}
	}
	if cycles*len(m.Path) > mostLegs {
		cycles, ok = 1, false
	}
	for i := range laid.Legs {
		leg := &laid.Legs[i]
		leg.Start, leg.End = (leg.Start-laid.Begin)/laid.Duration, (leg.End-laid.Begin)/laid.Duration
		if leg.early, leg.late = leg.early/laid.Duration, leg.late/laid.Duration; cycles > 1 {
			leg.From, leg.To = (leg.From+float64(leg.Cycle))/float64(cycles), (leg.To+float64(leg.Cycle))/float64(cycles)
		}
	}
	if cycles > 1 {
		var path plane.Path
		for n := range cycles {
			path = append(path, m.Path.Transformed(plane.Translation(m.At(m.Length()).Scale(float64(n))))...)
			first := &path[n*len(m.Path)]
			first.Starts = n == 0 || first.P[0].Sub(path[n*len(m.Path)-1].P[3]).Len() > 1e-9*m.Length()
		}
		laid.Ruler, laid.Listed = plane.NewRuler(path), true
	}
	return laid, ok
}

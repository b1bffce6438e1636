package svg

import "math"

// Loops reports whether a motion repeats for ever, each cycle like the last.
func (m *Motion) Loops() bool {
	e := m.Element
	if e == nil || m.Cued || e.Get("accumulate") == "sum" || e.Get("end") != "" {
		return false
	}
	count, length := e.Get("repeatCount"), e.Get("repeatDur")
	return count+length == "indefinite" || count == "indefinite" && length == count
}

// mostCycles bounds how often the longest loop is repeated to meet the others.
const mostCycles = 24

// Align lays motions out on one time line from 0. A motion that began earlier is
// cut there. Loops that run from the start are unrolled until they all come round
// together and the other motions have ended, so that the whole can loop as one.
// It returns the motions that repeat in a way that it cannot lay out.
func Align(motions []*Motion) (unaligned []*Motion) {
	var loops []*Motion
	longest, end := 0.0, 0.0
	for _, m := range motions {
		if m.Loops() && m.Begin <= 0 {
			loops, longest = append(loops, m), max(longest, m.Duration)
			continue
		}
		if m.Begin < 0 {
			m.lay(m.Begin+m.Duration, 1)
		}
		if end = max(end, m.Begin+m.Duration); m.Repeats() {
			unaligned = append(unaligned, m)
		}
	}
	period := commonPeriod(loops, longest)
	for _, m := range loops {
		length := period * max(1, math.Ceil(end/period-1e-9))
		if !(length/m.Duration*float64(len(m.Legs)) < 1e5) {
			length, unaligned = m.Duration, append(unaligned, m)
		}
		m.Begin = math.Mod(m.Begin, m.Duration)
		m.lay(length, int(math.Round(length/m.Duration))+1)
	}
	return unaligned
}

// commonPeriod returns the time after which some loops all come round, or NaN.
func commonPeriod(loops []*Motion, longest float64) float64 {
next:
	for cycles := 1.0; cycles <= mostCycles; cycles++ {
		for _, m := range loops {
			if math.Abs(math.Remainder(cycles*longest, m.Duration)) > 1e-9*longest {
				continue next
			}
		}
		return cycles * longest
	}
	return math.NaN()
}

// lay makes some cycles of a motion, as far as they lie from 0 to a length, its one cycle.
func (m *Motion) lay(length float64, cycles int) {
	var legs []Leg
	for cycle := range cycles {
		for _, leg := range m.Legs {
			start := m.Begin + float64(cycle)*m.Duration
			leg.Start, leg.End = (start+leg.Start*m.Duration)/length, (start+leg.End*m.Duration)/length
			if leg.End > 1e-12 && leg.Start < 1-1e-12 {
				legs = append(legs, leg)
			}
		}
	}
	m.Begin, m.Duration, m.Legs = 0, length, legs
}

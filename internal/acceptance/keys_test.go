package acceptance

import (
	"fmt"
	"math"
	"slices"
)

// extraCubicKeys is the design's "a few more in a cut cubic rotation".
const extraCubicKeys = 16

// checkKeys is promise 2 for one glTF channel.
func checkKeys(want, got *channel, r request, m timeMap) error {
	interpolation := want.interpolation
	switch {
	case r.holdsFrames():
		interpolation = step
	case r.fps != 0 && interpolation == cubic:
		interpolation = linear
	}
	// Any interpolation plays a constant alike, so it binds only where nothing asks for a change.
	free := got.isConstant() && (r.interp != "" || r.fps != 0 || r.reduce)
	if got.interpolation != interpolation && !free {
		return fmt.Errorf("it is %s, want %s", got.interpolation, interpolation)
	}
	if got.integer != want.integer {
		return fmt.Errorf("holds integers: %t, want %t", got.integer, want.integer)
	}
	if r.fps != 0 || r.reduce {
		return nil
	}

	from, to := m.kept()
	kept := keysBetween(want, from-m.sourceSlack, to+m.sourceSlack)
	if r.exact() || want.isConstant() {
		most := len(kept) + len(m.knots) // a cut or an end on either side, and the pins
		if r.exact() && !r.trimmed() && !r.reverse && from < to {
			most = len(kept)
		}
		if r.trimmed() && want.isRotation() && want.interpolation == cubic {
			most += extraCubicKeys
		}
		if len(got.times) > most {
			return fmt.Errorf("%d keys became %d, want at most %d", len(kept), len(got.times), most)
		}
	}
	if r.along == "each" || len(want.times) == 1 {
		return nil
	}
	if err := checkKeysStay(kept, got, m); err != nil {
		return err
	}
	return checkPinsAreKeys(want, got, r, m)
}

func checkKeysStay(kept []float64, got *channel, m timeMap) error {
	outputs := got.times
	if m.start > m.end {
		outputs = slices.Clone(outputs)
		slices.Reverse(outputs)
	}
	low, high := math.Inf(-1), math.Inf(-1)
	for _, s := range kept {
		for high < s && len(outputs) > 0 {
			low, high = m.window(outputs[0])
			outputs = outputs[1:]
		}
		if (s < low || s > high) && !passesInNoTime(m, s) {
			return fmt.Errorf("the source key at %.9g s has no key at %.9g s", s, m.output(s))
		}
	}
	return nil
}

// passesInNoTime reports whether a measured map leaps over the moment s.
func passesInNoTime(m timeMap, s float64) bool {
	t, instant := m.output(s), m.slack()/1000
	return m.tabulated && math.Abs(m.source(t+instant)-m.source(t-instant)) > 100*m.sourceSlack
}

func checkPinsAreKeys(want, got *channel, r request, m timeMap) error {
	if r.pins == nil || want.interpolation == step || want.isConstant() {
		return nil
	}
	for _, pin := range m.knots[1 : len(m.knots)-1] {
		moving := pin.source > want.times[0] && pin.source < want.times[len(want.times)-1]
		if moving && len(keysBetween(got, pin.output-m.slack(), pin.output+m.slack())) == 0 {
			return fmt.Errorf("no key on the pin at %.9g s", pin.output)
		}
	}
	return nil
}

// greedyKeys counts the keys of a placement that keeps the source's keys and
// the pins, and between them always takes the longest span within the allowance.
func greedyKeys(want *channel, m timeMap, allowance float64, output func(float64) float64) int {
	from, to := m.kept()
	fixed := []float64{0, m.duration}
	for _, s := range keysBetween(want, from, to) {
		fixed = append(fixed, output(s))
	}
	for _, knot := range m.knots {
		fixed = append(fixed, knot.output)
	}
	fixed = slices.CompactFunc(sortedSet(fixed), func(a, b float64) bool { return math.Abs(a-b) < m.slack() })
	keys := max(len(fixed), len(keysBetween(want, from, to))) // keys may stay even where no time passes
	if want.interpolation == step || want.isConstant() {
		return keys
	}
	fits := spanTest(want, m, allowance)
	for i := 1; i < len(fixed); i++ {
		for start, end := fixed[i-1], fixed[i]; end-start > m.slack() && !fits(start, end); keys++ {
			low, high := start, end
			for high-low > max(0.01*(low-start), m.slack()/2) {
				if middle := (low + high) / 2; fits(start, middle) {
					low = middle
				} else {
					high = middle
				}
			}
			start = max(low, start+m.slack())
		}
	}
	return keys
}

// spanTest returns a test of whether two keys on the retimed curve, at output
// times a and b, are enough for all that lies between them.
func spanTest(want *channel, m timeMap, allowance float64) func(a, b float64) bool {
	span := *want
	span.times, span.values = make([]float64, 2), make([]float64, 6*want.width)
	value, expected := want.buffer(), want.buffer()
	tangent := func(t, h float64, key, out []float64) {
		want.at(m.source(t+h), value)
		for k := range out {
			out[k] = (value[k] - key[k]) / h
		}
	}
	return func(a, b float64) bool {
		span.times[0], span.times[1] = a, b
		want.at(m.source(a), span.key(0))
		want.at(m.source(b), span.key(1))
		if want.interpolation == cubic {
			tangent(a, (b-a)/1000, span.key(0), span.element(2))
			tangent(b, (a-b)/1000, span.key(1), span.element(3))
		}
		for n := 1.0; n < 6; n++ {
			t := lerp(a, b, n/6)
			if want.distance(span.at(t, value), want.at(m.source(t), expected)) > allowance {
				return false
			}
		}
		return true
	}
}

// checkKeyBudget allows a clip twice the keys of the greedy placement.
func checkKeyBudget(want, got *clip, m timeMap, e float64) error {
	outputs := map[float64]float64{}
	output := func(s float64) float64 {
		if _, known := outputs[s]; !known {
			outputs[s] = m.output(s)
		}
		return outputs[s]
	}
	// The count only grows, so stop as soon as it justifies the output.
	greedy, keys := 0, got.keyCount()
	for _, ch := range want.channels {
		if greedy += greedyKeys(ch, m, ch.allowance(e), output); keys <= 2*greedy {
			return nil
		}
	}
	return fmt.Errorf("%d keys, more than twice the %d of a greedy placement", keys, greedy)
}

// checkReduction allows --reduce alone one and a half times the keys of a
// greedy longest-span pass over the source's own keys.
func checkReduction(want, got *clip, e float64) error {
	greedy := 0
	for _, ch := range want.channels {
		greedy += greedyReduction(ch, ch.allowance(e))
	}
	if keys := got.keyCount(); 2*keys > 3*greedy {
		return fmt.Errorf("%d keys, more than 1.5 times the %d of a greedy pass", keys, greedy)
	}
	return nil
}

func greedyReduction(ch *channel, allowance float64) int {
	if ch.interpolation != linear {
		return len(ch.times)
	}
	if ch.isConstant() {
		return min(2, len(ch.times))
	}
	span := *ch
	value, expected := ch.buffer(), ch.buffer()
	fits := func(a, b int) bool {
		if ch.isRotation() && math.Abs(dot(ch.key(a), ch.key(b))) < 1e-6 {
			return false // rounding would decide which way a half turn goes
		}
		span.times, span.values = []float64{ch.times[a], ch.times[b]}, slices.Concat(ch.key(a), ch.key(b))
		return !slices.ContainsFunc(ch.times[a+1:b], func(t float64) bool {
			return ch.distance(span.at(t, value), ch.at(t, expected)) > allowance
		})
	}
	keys := 1
	for start, last := 0, len(ch.times)-1; start < last; keys++ {
		end := start + 1
		for end < last && fits(start, end+1) {
			end++
		}
		start = end
	}
	return keys
}

package scene

import "math"

// slopeAt returns the slope that leaves key k, or arrives at it, under some rule.
// The slot holds the slope of a user tangent and the bias of an automatic one.
func (s Spline) slopeAt(k int, rule *attribute, slot float64, leaving bool) float64 {
	switch {
	case rule.tcb():
		return s.tcbSlope(k, rule, leaving)
	case !rule.auto():
		return slot
	case leaving:
		return s.autoSlope(k, rule, slot/100)
	}
	return s.autoSlope(k, rule, -slot/100)
}

// chord returns the mean slope after key k, and whether there is a segment there.
func (s Spline) chord(k int) (slope float64, ok bool) {
	if k < 0 || k+1 >= len(s) || s[k+1].Time == s[k].Time {
		return 0, false
	}
	return (s[k+1].Value - s[k].Value) / (s[k+1].Time - s[k].Time), true
}

// tcbSlope is that of Kochanek and Bartels. An end key has only its one side.
func (s Spline) tcbSlope(k int, rule *attribute, leaving bool) float64 {
	tension, continuity, bias := rule.slot(0), rule.slot(1), rule.slot(2)
	if !leaving {
		continuity = -continuity
	}
	before, hasBefore := s.chord(k - 1)
	after, hasAfter := s.chord(k)
	slope := (1 - tension) * ((1+bias)*(1+continuity)*before + (1-bias)*(1-continuity)*after)
	if hasBefore && hasAfter {
		return slope / 2
	}
	return slope
}

// strongBias is the bias past which a slope gains an amount that no length of time changes.
const strongBias = 5

// push returns that amount, in some direction.
func push(bias, direction float64) float64 {
	excess := max(math.Abs(bias)-strongBias, 0)
	return math.Copysign(40*excess*excess, direction)
}

func (s Spline) autoSlope(k int, rule *attribute, bias float64) float64 {
	before, hasBefore := s.chord(k - 1)
	after, hasAfter := s.chord(k)
	if rule.has(flagTimeless) {
		bias = 0
	}
	switch {
	case rule.has(flagClamped) && (hasBefore && before == 0 || hasAfter && after == 0):
		return 0
	case (!hasBefore || !hasAfter) && rule.has(flagProgressive):
		return 0
	case !hasBefore || !hasAfter:
		return before + after + push(bias, bias)
	}
	left, right := s[k].Time-s[k-1].Time, s[k+1].Time-s[k].Time
	slope := (before*left + after*right) / (left + right)
	if !rule.has(flagTimeless) {
		slope = (slope + (before*right+after*left)/(left+right)) / 2
	}
	if bias != 0 {
		pull := after - slope
		if bias < 0 {
			pull = before - slope
		}
		direction := pull
		if math.Abs(pull) <= 1e-5 {
			direction = bias
		}
		slope += math.Abs(bias)*pull + push(bias, direction)
	}
	if !rule.has(flagProgressive) {
		return slope
	}
	// Neither handle may pass the value of the neighbour on its side.
	sign := math.Copysign(1, slope)
	most := min(sign*before/max(s[k-1].ArriveWeight, 1e-9), sign*after/max(s[k].LeaveWeight, 1e-9))
	return sign * max(0, min(sign*slope, most))
}

package acceptance

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// A request is one call of taper retime. It yields both the flags and, in
// timemap_test.go, what the design says they mean. Moments are percentages,
// so that one request suits every clip.
type request struct {
	clip            string
	keepRest        bool
	trim            [2]float64
	startAtZero     bool
	reverse         bool
	interp          string
	speed, duration float64
	holds           [][2]float64 // source moment, seconds; in the output's order
	shape           pacing
	ramp            [][2]float64 // source moment, rate
	along           string
	pins            [][2]float64 // source moment, output moment; in the output's order
	pinKeys         bool
	fps, tolerance  float64
	reduce          bool
	extension       string // of the output; by default the input's
}

func (r request) flags() []string {
	var flags []string
	add := func(given bool, words ...string) {
		if given {
			flags = append(flags, words...)
		}
	}
	number := func(flag string, value float64) {
		add(value != 0, flag, strconv.FormatFloat(value, 'f', -1, 64))
	}
	add(r.clip != "", "--clip", r.clip)
	add(r.keepRest, "--keep-rest-frame")
	add(r.trimmed(), "--trim", fmt.Sprintf("%g%%:%g%%", r.trim[0], r.trim[1]))
	add(r.startAtZero, "--start-at-zero")
	add(r.reverse, "--reverse")
	add(r.interp != "", "--interp", r.interp)
	number("--speed", r.speed)
	number("--duration", r.duration)
	for _, hold := range r.holds {
		add(true, "--hold", fmt.Sprintf("%g%%=%g", hold[0], hold[1]))
	}
	add(true, r.shape.flags...)
	var rates []string
	for _, point := range r.ramp {
		rates = append(rates, fmt.Sprintf("%g%%=%g", point[0], point[1]))
	}
	add(rates != nil, "--ramp", strings.Join(rates, ","))
	add(r.along != "", "--along", r.along)
	for _, pin := range r.pins {
		add(true, "--pin", fmt.Sprintf("%g%%=%g%%", pin[0], pin[1]))
	}
	add(r.pinKeys, "--pin", "keys")
	number("--fps", r.fps)
	number("--tolerance", r.tolerance)
	add(r.reduce, "--reduce")
	return flags
}

func (r request) String() string {
	text := cmp.Or(strings.Join(r.flags(), " "), "no options")
	if r.extension != "" {
		text += " to " + r.extension
	}
	return text
}

func (r request) trimmed() bool { return r.trim != [2]float64{} }

func (r request) selects(c *clip) bool { return r.clip == "" || r.clip == c.name }

// even reports whether the map is a straight line.
func (r request) even() bool {
	return r.shape.flags == nil && r.ramp == nil && r.along == "" && r.pins == nil && r.holds == nil
}

// exact reports whether promise 2 lets keys only move.
func (r request) exact() bool {
	return r.even() && r.fps == 0 && r.interp == "" && !r.reduce
}

// closedForm reports whether the design fixes the map by a formula.
func (r request) closedForm() bool {
	return r.along == "" && (r.pins == nil || r.shape.flags != nil || r.ramp != nil)
}

// holdsFrames reports whether --interp step acts on baked frames, not on keys.
func (r request) holdsFrames() bool { return r.interp == "step" && r.fps != 0 }

// errorBound is the E of promise 1.
func (r request) errorBound() float64 { return cmp.Or(r.tolerance, 0.001) }

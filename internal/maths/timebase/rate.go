// Package timebase is the one home of time arithmetic: frame rates and frame counts,
// key times that fit float32, and the moments that flags name.
package timebase

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// DefaultRate is the rate at which a clip with no rate of its own is baked.
const DefaultRate = 30

// ntsc are the rates that stand for 1000/1001 of themselves.
var ntsc = []float64{24, 30, 48, 60, 120, 240}

// ParseRate reads a rate above 0: a number, or a fraction such as 30000/1001.
func ParseRate(text string) (float64, error) {
	top, bottom, fraction := strings.Cut(text, "/")
	rate, err := strconv.ParseFloat(strings.TrimSpace(top), 64)
	if err == nil && fraction {
		var divisor float64
		divisor, err = strconv.ParseFloat(strings.TrimSpace(bottom), 64)
		rate /= divisor
	}
	if err != nil || !(rate > 0) || math.IsInf(rate, 0) {
		return 0, errors.New("want a rate above 0, such as 30, 29.97 or 24000/1001")
	}
	return rate, nil
}

// ExactRate turns the customary names of NTSC rates, such as 29.97, into the rates.
func ExactRate(rate float64) float64 {
	for _, whole := range ntsc {
		exact := whole * 1000 / 1001
		if rate == math.Round(exact*100)/100 || rate == math.Round(exact*1000)/1000 {
			return exact
		}
	}
	return rate
}

// FormatRate writes a rate as people say it.
func FormatRate(rate float64) string { return strconv.FormatFloat(rate, 'g', 5, 64) }

// StandardRate returns the whole or NTSC rate near rate that fits, if there is one.
func StandardRate(rate float64, fits func(rate float64) bool) (float64, bool) {
	if whole := math.Round(rate); whole >= 1 && fits(whole) {
		return whole, true
	}
	for _, whole := range ntsc {
		if exact := whole * 1000 / 1001; math.Abs(exact-rate) < 0.01*rate && fits(exact) {
			return exact, true
		}
	}
	return rate, false
}

// FrameCount returns the number of frames in a duration: the last is the first at or
// past the end. It is a float so that callers can refuse one that is too large.
func FrameCount(duration, rate float64) float64 {
	steps := duration * rate
	return math.Ceil(steps-min(steps*Slack, 0.01)) + 1
}

// FrameTimes returns the time that each frame shows; the last is the duration.
func FrameTimes(duration, rate float64) []float64 {
	times := make([]float64, int(FrameCount(duration, rate)))
	for k := range times {
		times[k] = float64(k) / rate
	}
	times[len(times)-1] = duration
	return times
}

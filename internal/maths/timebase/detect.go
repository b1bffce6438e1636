package timebase

import (
	"math"
	"slices"
)

// usual are tried, in order, for keys too sparse to show their rate.
var usual = []float64{24, 30, 25, 60, 50, 48, 120, 100, 24000.0 / 1001, 30000.0 / 1001, 60000.0 / 1001}

// DetectRate returns the frame rate that lists of key times were made at, or 0 if
// they lie on no grid. Dense keys give their spacing. Sparse keys give the
// first usual rate that has a frame on each, or else the one that prevails.
func DetectRate(lists [][]float64) float64 {
	var longest []float64
	for _, times := range lists {
		if len(times) > len(longest) {
			longest = times
		}
	}
	if len(longest) < 2 {
		return 0
	}
	spacing, regular := commonSpacing(longest)
	own, standard := StandardRate(1/spacing, func(rate float64) bool { return math.Abs(rate*spacing-1) < 2e-4 })
	onGrid := func(rate float64) bool {
		return !slices.ContainsFunc(lists, func(times []float64) bool { return !onFrames(times, rate) })
	}
	dense := own >= 10 || regular && len(longest) > 48 // so many even keys are frames, however slow
	if dense && (regular || standard && onGrid(own)) {
		return own
	}
	if i := slices.IndexFunc(usual, onGrid); i >= 0 {
		return usual[i]
	}
	if regular {
		return own
	}
	return prevailingRate(longest)
}

// prevailingRate returns the usual rate whose frames are the gaps between keys for most of
// the time, or 0. Clips that were joined have one, however many keys their blends take.
func prevailingRate(times []float64) (found float64) {
	most := (times[len(times)-1] - times[0]) / 2
	for _, rate := range usual {
		frames := 0.0
		for i := 1; i < len(times); i++ {
			if math.Abs((times[i]-times[i-1])*rate-1) < 2e-4 {
				frames++
			}
		}
		if frames >= 8 && frames/rate > most {
			found, most = rate, frames/rate
		}
	}
	return found
}

// IsUsual reports whether a rate is one that people work at.
func IsUsual(rate float64) bool {
	return slices.Contains(usual, rate) || slices.Contains([]float64{10, 12, 15, 20, 72, 90, 96, 240}, rate)
}

// commonSpacing returns the mean of the gaps near the median gap, and whether
// nearly all of a good number are.
func commonSpacing(times []float64) (spacing float64, regular bool) {
	sample := make([]float64, 0, 256)
	for i := 1; i < len(times); i += 1 + len(times)/256 {
		sample = append(sample, times[i]-times[i-1])
	}
	slices.Sort(sample)
	median := sample[len(sample)/2]
	sum, count := 0.0, 0
	for i := 1; i < len(times); i++ {
		if gap := times[i] - times[i-1]; math.Abs(gap-median) <= 0.05*median {
			sum, count = sum+gap, count+1
		}
	}
	return sum / float64(count), count >= 4 && 5*count >= 4*(len(times)-1)
}

func onFrames(times []float64, rate float64) bool {
	for _, t := range times {
		if frame := t * rate; math.Abs(frame-math.Round(frame)) > 0.002+2e-6*frame {
			return false
		}
	}
	return true
}

package scene

import (
	"slices"

	"github.com/taper/taper/internal/maths/timebase"
)

// customMode is the TimeMode whose rate is in CustomFrameRate.
const customMode = 14

// modeRates gives the rate of each TimeMode. Mode 0 states none.
var modeRates = []float64{0, 120, 100, 60, 50, 48, 30, 30, 30000.0 / 1001, 30000.0 / 1001, 25, 24, 1000, 24000.0 / 1001, 0, 96, 72, 60000.0 / 1001, 120000.0 / 1001}

// Rate returns the frame rate that the file states, or 0.
func (s *Scene) Rate() float64 {
	switch mode := s.Settings.Number("TimeMode", 0); {
	case mode == customMode:
		if rate := s.Settings.Number("CustomFrameRate", 0); rate > 0 && rate < 1e9 {
			return timebase.ExactRate(rate)
		}
	case mode >= 0 && mode < float64(len(modeRates)):
		return modeRates[int(mode)]
	}
	return 0
}

// TimeMode returns the mode that states a rate.
func TimeMode(rate float64) int {
	if rate == modeRates[9] {
		return 9 // 8 is the same rate with drop-frame time code
	}
	if mode := slices.Index(modeRates, rate); mode > 0 {
		return mode
	}
	return customMode
}

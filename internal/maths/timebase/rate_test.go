package timebase

import (
	"slices"
	"testing"
)

func TestParseRate(t *testing.T) {
	for text, want := range map[string]float64{
		"30": 30, "12.5": 12.5, "25 / 2": 12.5, "30000/1001": 30000.0 / 1001,
		"23.976": 24000.0 / 1001, "23.98": 24000.0 / 1001, "29.97": 30000.0 / 1001, "59.94": 60000.0 / 1001, "29.9": 29.9,
	} {
		if got, err := ParseRate(text); err != nil || ExactRate(got) != want {
			t.Errorf("%q means %v (%v), want %v", text, ExactRate(got), err, want)
		}
	}
	for _, text := range []string{"", "0", "-24", "NaN", "inf", "30/0", "0/0", "30/", "30fps"} {
		if got, err := ParseRate(text); err == nil {
			t.Errorf("ParseRate(%q) = %v, want an error", text, got)
		}
	}
}

func TestFloat32RoundingAddsNoFrame(t *testing.T) {
	for _, rate := range []float64{24, 30, 120, 30000.0 / 1001} {
		for last := range 20000 {
			if got := FrameCount(float64(float32(float64(last)/rate)), rate); got != float64(last+1) {
				t.Fatalf("frames 0 to %d at %v fps count as %v", last, rate, got)
			}
		}
	}
}

func TestLastFrameShowsTheEnd(t *testing.T) {
	if got, want := FrameTimes(0.6, 4), []float64{0, 0.25, 0.5, 0.6}; !slices.Equal(got, want) {
		t.Errorf("FrameTimes(0.6, 4) = %v, want %v", got, want)
	}
}

func TestDetectRate(t *testing.T) {
	for _, rate := range []float64{12, 24, 25, 30, 90, 120, 24000.0 / 1001, 60000.0 / 1001} {
		times := make([]float64, 200)
		for k := range times {
			times[k] = float64(float32(float64(k) / rate))
		}
		if got := DetectRate([][]float64{{0}, times}); got != rate {
			t.Errorf("dense keys at %v fps give %v", rate, got)
		}
	}
	for want, times := range map[float64][]float64{
		24: {0, 7.0 / 24, 31.0 / 24},
		25: {0, 7.0 / 25, 31.0 / 25},
		0:  {0, 0.31415, 2.71828},
	} {
		if got := DetectRate([][]float64{times}); got != want {
			t.Errorf("DetectRate(%v) = %v, want %v", times, got, want)
		}
	}
}

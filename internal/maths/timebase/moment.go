package timebase

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Moment is a TIME as written. The zero value is one that was left out.
type Moment struct {
	Text  string
	Value float64
	Unit  string // "s", "f" or "%"
}

// ParseMoment reads 1.5, 1.5s, 250ms, 36f or 50%.
func ParseMoment(text string) (Moment, error) {
	m := Moment{Text: strings.TrimSpace(text), Unit: "s"}
	digits, divisor := m.Text, 1.0
	for _, suffix := range []string{"ms", "s", "f", "%"} {
		if rest, ok := strings.CutSuffix(digits, suffix); ok {
			if digits, m.Unit = rest, suffix; suffix == "ms" {
				m.Unit, divisor = "s", 1000
			}
			break
		}
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || strings.ContainsAny(digits, "xX_") {
		return m, fmt.Errorf("%q is not a time; write 1.5, 1.5s, 250ms, 36f or 50%%", m.Text)
	}
	if value < 0 {
		return m, fmt.Errorf("%s is before the start; times count from 0", m.Text)
	}
	m.Value = value / divisor
	return m, nil
}

// Given reports whether the moment was written.
func (m Moment) Given() bool { return m.Text != "" }

// Seconds resolves the moment in a clip of this duration and frame rate.
func (m Moment) Seconds(duration, rate float64) (float64, error) {
	switch {
	case m.Unit == "%":
		return duration * (m.Value / 100), nil
	case m.Unit != "f" || m.Value == 0:
		return m.Value, nil
	case rate > 0:
		return m.Value / rate, nil
	}
	return 0, fmt.Errorf("%s counts frames, but the keys show no frame rate; give --source-fps, or use seconds", m.Text)
}

// AsFrame returns a whole number that was written without a unit as that frame,
// and any other moment as it is.
func (m Moment) AsFrame() (frame Moment, changed bool) {
	if !m.Given() || strings.Trim(m.Text, "0123456789") != "" {
		return m, false
	}
	return Moment{m.Text + "f", m.Value, "f"}, true
}

package retime

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A moment is a TIME as written. The zero value is one that was left out.
type moment struct {
	text  string
	value float64
	unit  string // "s", "f" or "%"
}

func parseMoment(text string) (moment, error) {
	m := moment{text: strings.TrimSpace(text), unit: "s"}
	digits, divisor := m.text, 1.0
	for _, suffix := range []string{"ms", "s", "f", "%"} {
		if rest, ok := strings.CutSuffix(digits, suffix); ok {
			if digits, m.unit = rest, suffix; suffix == "ms" {
				m.unit, divisor = "s", 1000
			}
			break
		}
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if err != nil || !finite(value) || strings.ContainsAny(digits, "xX_") {
		return m, fmt.Errorf("%q is not a time; write 1.5, 1.5s, 250ms, 36f or 50%%", m.text)
	}
	if value < 0 {
		return m, fmt.Errorf("%s is before the start; times count from 0", m.text)
	}
	m.value = value / divisor
	return m, nil
}

func (m moment) given() bool { return m.text != "" }

// seconds resolves the moment in a clip of this duration and frame rate.
func (m moment) seconds(duration, rate float64) (float64, error) {
	switch {
	case m.unit == "%":
		return duration * (m.value / 100), nil
	case m.unit != "f" || m.value == 0:
		return m.value, nil
	case rate > 0:
		return m.value / rate, nil
	}
	return 0, fmt.Errorf("%s counts frames, but the keys show no frame rate; give --source-fps, or use seconds", m.text)
}

func parseTrim(text string) (ends [2]moment, err error) {
	sides := strings.Split(text, ":")
	if len(sides) != 2 {
		return ends, errors.New("want START:END, such as 0.5s:2s, 12f: or :50%")
	}
	for i, side := range sides {
		if strings.TrimSpace(side) == "" {
			continue
		}
		if ends[i], err = parseMoment(side); err != nil {
			return ends, err
		}
	}
	if ends[0].given() && ends[0].unit == ends[1].unit && ends[0].value > ends[1].value {
		return ends, errors.New("the start is after the end; to play backward, add --reverse")
	}
	return ends, nil
}

// parseCall splits "name(1,2)" into its name and numbers.
func parseCall(text string) (name string, args []float64, err error) {
	name, rest, open := strings.Cut(strings.TrimSpace(text), "(")
	name = strings.ToLower(strings.TrimSpace(name))
	if !open {
		return name, nil, nil
	}
	rest, closed := strings.CutSuffix(rest, ")")
	if !closed {
		return name, nil, errors.New("the closing bracket is missing")
	}
	for field := range strings.SplitSeq(rest, ",") {
		x, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || !finite(x) {
			return name, nil, fmt.Errorf("%q is not a number", strings.TrimSpace(field))
		}
		args = append(args, x)
	}
	return name, args, nil
}

// formatSeconds writes a time for a message.
func formatSeconds(t float64) string { return strconv.FormatFloat(t, 'g', 6, 64) + " s" }

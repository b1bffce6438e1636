package svg

import (
	"math"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/maths/solve"
)

// A cssStop is a corner of an easing. Two at one x are a jump.
type cssStop struct{ x, y float64 }

const (
	// cssTolerance is how far, as a share of the way between two keyframes, each
	// of flattening a curve and thinning its stops may stray.
	cssTolerance = 0.0002
	mostCSSSteps = 10000
)

var namedEasings = map[string]string{
	"linear": "linear(0,1)", "step-start": "steps(1,start)", "step-end": "steps(1)",
	"ease": "cubic-bezier(.25,.1,.25,1)", "ease-in": "cubic-bezier(.42,0,1,1)",
	"ease-out": "cubic-bezier(0,0,.58,1)", "ease-in-out": "cubic-bezier(.42,0,.58,1)",
}

func cssFloat(text string) (float64, bool) {
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && math.Abs(x) < longest
}

func cssPercent(text string) (float64, bool) {
	text, found := strings.CutSuffix(text, "%")
	x, ok := cssFloat(text)
	return x / 100, found && ok
}

// cssEasing returns a timing function as a polyline from x = 0 to 1, or nil.
func cssEasing(text string) []cssStop {
	if text = strings.ToLower(text); namedEasings[text] != "" {
		text = namedEasings[text]
	}
	name, inside, _ := strings.Cut(strings.TrimSuffix(text, ")"), "(")
	switch args := cssSplit(inside, ","); {
	case name == "cubic-bezier":
		if p, ok := parseNumbers(inside); ok && len(p) == 4 && min(p[0], p[2]) >= 0 && max(p[0], p[2]) <= 1 {
			return bezierStops(p)
		}
	case name == "steps" && len(args) > 0:
		return stepStops(args[0], append(args, "end")[1])
	case name == "linear":
		return linearStops(args)
	}
	return nil
}

func bezierStops(p []float64) []cssStop {
	const pieces = 256
	stops := make([]cssStop, pieces+1)
	for i := range stops {
		stops[i].x, _ = solve.UnitBezier(p[0], p[2], float64(i)/pieces)
		stops[i].y, _ = solve.UnitBezier(p[1], p[3], float64(i)/pieces)
	}
	return thinStops(stops)
}

func stepStops(count, position string) (stops []cssStop) {
	n, err := strconv.Atoi(count)
	shape, known := map[string]struct{ first, more int }{"end": {0, 0}, "start": {1, 0}, "none": {0, -1}, "both": {1, 1}}[strings.TrimPrefix(position, "jump-")]
	if err != nil || !known || n < 1 || n > mostCSSSteps || n+shape.more < 1 {
		return nil
	}
	stops = append(stops, cssStop{})
	for i := range n {
		y := float64(i+shape.first) / float64(n+shape.more)
		stops = append(stops, cssStop{float64(i) / float64(n), y}, cssStop{float64(i+1) / float64(n), y})
	}
	return append(stops, cssStop{1, 1})
}

func linearStops(args []string) (stops []cssStop) {
	reached := 0.0
	for i, arg := range args {
		words := cssWords(arg)
		y, ok := cssFloat(words[0])
		if !ok {
			return nil
		}
		switch {
		case len(words) > 1:
		case i == 0:
			words = append(words, "0%")
		case i == len(args)-1:
			words = append(words, "100%")
		default:
			stops = append(stops, cssStop{math.NaN(), y})
		}
		for _, word := range words[1:] {
			x, ok := cssPercent(word)
			if !ok || x < 0 || x > 1 {
				return nil
			}
			reached = max(reached, x)
			stops = append(stops, cssStop{reached, y})
		}
	}
	if len(stops) < 2 || stops[0].x != 0 || reached != 1 {
		return nil
	}
	for i, last := 1, 0; i < len(stops); i++ {
		if !math.IsNaN(stops[i].x) {
			for j := last + 1; j < i; j++ {
				stops[j].x = stops[last].x + (stops[i].x-stops[last].x)*float64(j-last)/float64(i-last)
			}
			last = i
		}
	}
	return stops
}

// thinStops drops the stops that a straight line passes within the tolerance. It keeps jumps.
func thinStops(stops []cssStop) []cssStop {
	kept := []cssStop{stops[0]}
	low, high := math.Inf(-1), math.Inf(1)
	for i := 1; i < len(stops); i++ {
		s, before, from := stops[i], stops[i-1], kept[len(kept)-1]
		if s.x <= before.x && math.Abs(s.y-before.y) < 1e-9 {
			continue
		}
		if slope := (s.y - from.y) / (s.x - from.x); before.x > from.x && (s.x <= before.x || slope < low || slope > high) {
			kept, from, low, high = append(kept, before), before, math.Inf(-1), math.Inf(1)
		}
		if s.x <= from.x {
			kept = append(kept, s)
			continue
		}
		low, high = max(low, (s.y-cssTolerance-from.y)/(s.x-from.x)), min(high, (s.y+cssTolerance-from.y)/(s.x-from.x))
	}
	if last := stops[len(stops)-1]; last.x > kept[len(kept)-1].x {
		kept = append(kept, last)
	}
	return kept
}

func cssFixed(x float64, decimals int) string {
	text := strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(x, 'f', decimals, 64), "0"), ".")
	if text == "-0" {
		return "0"
	} else if strings.HasPrefix(text, "0.") {
		return text[1:]
	}
	return text
}

// writeEasing returns a polyline as a timing function, or "" if it is linear.
func writeEasing(stops []cssStop) string {
	words := make([]string, len(stops))
	for i, s := range stops {
		if words[i] = cssFixed(s.y, 5); i > 0 && i < len(stops)-1 {
			words[i] += " " + cssFixed(100*(s.x-stops[0].x)/(stops[len(stops)-1].x-stops[0].x), 5) + "%"
		}
	}
	if text := strings.Join(words, ","); text != "0,1" {
		return "linear(" + text + ")"
	}
	return ""
}

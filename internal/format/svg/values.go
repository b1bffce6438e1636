package svg

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/maths/space"
)

// Values is what an animate, animateTransform or set element gives its attribute.
type Values struct {
	// Texts are the values as written. Numbers has each as a list, or is nil if they
	// are words that only follow one another.
	Texts   []string
	Numbers [][]float64
	// Legs are one cycle, from one index of the values to another.
	Legs     []Leg
	Discrete bool

	between    []string // the text around the numbers
	colour     bool
	accumulate bool
}

// wordy are the attributes whose values are names, even with digits in them.
var wordy = []string{"href", "xlink:href", "class", "result", "in", "in2", "font-family", "preserveAspectRatio"}

// ReadValues reads the values of an animation element other than a motion.
func ReadValues(e *Element) (*Values, error) {
	v := &Values{Texts: items(e.Get("values")), Discrete: e.Name == "set" || e.Get("calcMode") == "discrete", accumulate: e.accumulates()}
	by := v.Texts == nil && e.Get("to") == ""
	switch end := cmp.Or(e.Get("to"), e.Get("by")); {
	case e.Name == "set":
		v.Texts = []string{e.Get("to")}
	case v.Texts != nil:
	case end == "":
		return nil, errors.New("it has no values")
	case e.Get("from") == "" && !by && e.Name != "animateTransform":
		v.Texts = []string{baseValue(e.Target(), e.Get("attributeName")), end}
	default:
		v.Texts = []string{cmp.Or(e.Get("from"), "0"), end}
	}
	for i := range v.Texts {
		v.Texts[i] = strings.TrimSpace(v.Texts[i])
	}
	if err := v.readNumbers(e); err != nil {
		return nil, err
	}
	if by && e.Name != "set" && v.Numbers != nil {
		for i, x := range v.Numbers[0] {
			v.Numbers[1][i] += x
		}
	}
	return v, v.readLegs(e)
}

// baseValue returns what an attribute is without animation.
func baseValue(e *Element, attribute string) string {
	inherited := strings.HasPrefix(attribute, "fill") || strings.HasPrefix(attribute, "stroke") || attribute == "color" || attribute == "font-size" || attribute == "visibility"
	switch own := e.Style(attribute); {
	case e.Parent != nil && (own == "inherit" || own == "" && inherited):
		return baseValue(e.Parent, attribute)
	case own != "":
		return own
	case attribute == "visibility":
		return "visible"
	case attribute == "display":
		return "inline"
	case strings.HasSuffix(attribute, "opacity") || attribute == "stroke-width":
		return "1"
	case attribute == "fill" || strings.HasSuffix(attribute, "color"):
		return "black"
	}
	return "0"
}

// splitNumbers returns the numbers of a value, and the text before, between and after them.
func splitNumbers(text string) (numbers []float64, between []string) {
	s, start := scanner{text: text}, 0
	for command := byte(0); !s.done(); {
		at := s.at
		// The two flags of an arc need nothing to end them.
		if flag := command|0x20 == 'a' && (len(numbers)-countBefore(between))%7/3 == 1 && (len(numbers)-countBefore(between))%7 != 5; flag && (s.peek() == '0' || s.peek() == '1') {
			numbers, between = append(numbers, float64(s.peek()-'0')), append(between, text[start:at])
			s.at++
			start = s.at
		} else if x, ok := s.number(); ok {
			numbers, between, start = append(numbers, x), append(between, text[start:at]), s.at
		} else {
			if s.peek()|0x20-'a' < 26 {
				command = s.peek()
			}
			s.at++
		}
	}
	between = append(between, text[start:])
	for i, text := range between {
		between[i] = strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r <= ' ' || r == ',' }), "")
	}
	return numbers, between
}

// countBefore returns how many numbers came before the last letter, if one has been followed by a number.
func countBefore(between []string) int {
	for i, text := range slices.Backward(between) {
		if strings.ContainsFunc(text, unicode.IsLetter) {
			return i
		}
	}
	return len(between)
}

func (v *Values) readNumbers(e *Element) error {
	name := e.Get("attributeName")
	if v.colour = name == "fill" || name == "stroke" || strings.HasSuffix(name, "color"); v.colour && v.readColours() {
		return nil
	}
	words := v.colour || slices.Contains(wordy, name) || v.Discrete && !v.accumulate && e.Get("by") == "" ||
		!slices.ContainsFunc(v.Texts, func(text string) bool { return strings.ContainsAny(text, "0123456789") })
	if v.Numbers = nil; words {
		if v.colour && !v.Discrete && slices.ContainsFunc(v.Texts, func(text string) bool { return text == "inherit" || strings.EqualFold(text, "currentColor") }) {
			return errors.New("one of its colours is inherited")
		}
		v.Discrete = true
		return nil
	}
	var zeros []int
	for i, text := range v.Texts {
		numbers, between := splitNumbers(text)
		if e.Name == "animateTransform" {
			numbers, between = wholeTransform(e.Get("type"), numbers)
		}
		switch v.Numbers = append(v.Numbers, numbers); {
		case text == "0" && len(numbers) == 1: // nothing, in any unit
			zeros = append(zeros, i)
		case v.between == nil:
			v.between = between
		case !sameForm(between, v.between):
			return errors.New("its values differ in their units or their form")
		}
	}
	if v.between == nil {
		v.between = []string{"", ""}
	}
	for _, i := range zeros {
		v.Numbers[i] = make([]float64, len(v.between)-1)
	}
	if len(v.between) < 2 {
		return errors.New("its values differ in their units or their form")
	}
	return nil
}

// sameForm compares the text around the numbers of two values. A px is a user unit.
func sameForm(a, b []string) bool {
	return slices.EqualFunc(a, b, func(s, t string) bool { return strings.TrimPrefix(s, "px") == strings.TrimPrefix(t, "px") })
}

// wholeTransform fills in the numbers that a transform of some type may leave out.
func wholeTransform(kind string, numbers []float64) ([]float64, []string) {
	count := cmp.Or(map[string]int{"rotate": 3, "skewX": 1, "skewY": 1}[kind], 2)
	if kind == "scale" && len(numbers) == 1 {
		numbers = append(numbers, numbers[0])
	}
	return append(numbers, make([]float64, count)...)[:count], make([]string, count+1)
}

func (v *Values) readColours() bool {
	for _, text := range v.Texts {
		colour, alpha, ok := parseColour(strings.ToLower(text))
		if text == "0" {
			alpha, ok = 0, true
		}
		if !ok || v.Discrete && !v.accumulate {
			return false
		}
		v.Numbers = append(v.Numbers, []float64{colour[0], colour[1], colour[2], alpha})
	}
	return true
}

func (v *Values) readLegs(e *Element) error {
	n, mode := len(v.Texts), e.Get("calcMode")
	times, errTimes := e.shares("keyTimes", 1)
	splines, errSplines := e.shares("keySplines", 4)
	if n == 1 {
		v.Legs = []Leg{{End: 1}}
		return nil
	}
	if mode == "spline" && splines != nil && times == nil && e.Get("values") == "" {
		mode = "linear" // as in Chromium
	}
	if mode != "spline" || v.Discrete {
		splines, errSplines = nil, nil
	}
	spans := n - 1
	if v.Discrete {
		spans = n
	}
	if mode == "paced" && !v.Discrete {
		times, errTimes = v.paces(e), nil
	}
	for i := len(times); i < n && (e.Get("keyTimes") == "" || mode == "paced"); i++ {
		times = append(times, float64(i)/float64(spans))
	}
	switch {
	case errTimes != nil || errSplines != nil || len(times) != n || !slices.IsSorted(times) || times[0] != 0 || !v.Discrete && times[n-1] != 1:
		return errors.New("its keyTimes do not suit its values, so browsers do not play it")
	case mode == "spline" && !v.Discrete && len(splines) != 4*spans:
		return errors.New("its keySplines do not suit its values, so browsers do not play it")
	}
	points := make([]float64, n, n+1)
	for i := range points {
		points[i] = float64(i)
	}
	if v.Discrete {
		times, points = append(times, 1), append(points, points[n-1])
	}
	v.Legs = legsThrough(times, points, splines, v.Discrete)
	return nil
}

// paces returns the times at which values are reached at an even speed, or nil if they have no distance.
func (v *Values) paces(e *Element) []float64 {
	width := len(v.Numbers[0])
	switch {
	case v.colour:
		width = 3
	case e.Name == "animateTransform" || width > 1: // Chromium paces neither
		return nil
	}
	times := []float64{0}
	for i, value := range v.Numbers[1:] {
		times = append(times, times[i]+space.Distance(value[:width], v.Numbers[i]))
	}
	total := times[len(times)-1]
	if total == 0 {
		return nil
	}
	for i := range times {
		times[i] /= total
	}
	return times
}

// Width returns how many numbers At gives.
func (v *Values) Width() int {
	if v.Numbers == nil {
		return 1
	}
	return len(v.Numbers[0])
}

// At appends the numbers at a place among the values, in some cycle. Words give their index.
func (v *Values) At(out []float32, place float64, cycle int) []float32 {
	if v.Numbers == nil {
		return append(out, float32(place))
	}
	last := len(v.Numbers) - 1
	i := min(int(place), last)
	for n, x := range v.Numbers[i] {
		if x += (place - float64(i)) * (v.Numbers[min(i+1, last)][n] - x); v.accumulate {
			x += float64(cycle) * v.Numbers[last][n]
		}
		out = append(out, float32(x))
	}
	return out
}

// AppendText appends numbers that At gave, or that lie between such, as a value.
func (v *Values) AppendText(out []byte, numbers []float64) []byte {
	if v.Numbers == nil {
		return append(out, v.Texts[min(max(int(numbers[0]), 0), len(v.Texts)-1)]...)
	}
	if v.colour {
		out = append(out, '#')
		for i, x := range numbers {
			if level := int(math.Round(255 * min(max(x, 0), 1))); i < 3 || level < 255 {
				out = fmt.Appendf(out, "%02x", level)
			}
		}
		return out
	}
	for i, x := range numbers {
		if out = append(out, v.between[i]...); i > 0 {
			out = append(out, ' ')
		}
		out = number.AppendFloat32(out, float32(x))
	}
	return append(out, v.between[len(numbers)]...)
}

// NeedsBelow reports whether the element starts from whatever lies below it.
func (e *Element) NeedsBelow() bool {
	return e.onlyTo() && e.Name != "set" && e.Name != "animateMotion"
}

package svg

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/format/number"
)

// ClockValue writes seconds as SMIL does, more finely than browsers count.
func ClockValue(seconds float64) string {
	return strconv.FormatFloat(number.Significant(seconds, 9)+0, 'f', -1, 64) + "s"
}

// Scale multiplies every time of the drawing, and changes nothing else. It returns the
// elements that it cannot change.
func (ed *Editor) Scale(factor float64) (kept []*Element) {
	if factor == 1 {
		return nil
	}
	ed.ScaleCSS(factor)
	ed.doc.Root.Walk(func(e *Element) {
		if e.IsAnimation() && e.FromEntity {
			kept = append(kept, e)
			return
		}
		for _, a := range e.Attrs {
			if !e.IsAnimation() || a.Namespace != "" || !slices.Contains([]string{"begin", "end", "dur", "repeatDur", "min", "max"}, a.Name) {
				continue
			}
			entries := strings.Split(a.Value, ";")
			for i, text := range entries {
				entries[i] = scaleCue(text, factor)
			}
			if value := strings.Join(entries, ";"); value != a.Value {
				ed.Change(a, value)
			}
		}
	})
	return kept
}

// scaleCue multiplies the offset of an entry, and keeps its sign, its spaces and any milliseconds.
func scaleCue(text string, factor float64) string {
	_, offset, at := splitCue(text)
	if offset == 0 {
		return text
	}
	start, end := len(text)-len(strings.TrimLeft(text[at:], "+- \t\r\n")), len(strings.TrimRight(text, " \t\r\n"))
	scaled := ClockValue(math.Abs(offset) * factor)
	if strings.HasSuffix(text[:end], "ms") {
		scaled = strings.TrimSuffix(ClockValue(1000*math.Abs(offset)*factor), "s") + "ms"
	}
	return text[:start] + scaled + text[end:]
}

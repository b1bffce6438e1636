package exporters

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
	"github.com/taper/taper/internal/maths/timebase"
)

// patchSVG writes the source's drawing with the document's motion.
func (e *export) patchSVG() error {
	source, ok := e.doc.Source.(*original.SVG)
	if !ok || len(e.doc.Clips) != 1 || slices.ContainsFunc(source.Travels, func(t original.Travel) bool {
		channels := e.doc.Clips[0].Channels
		return t.Channel >= len(channels) || channels[t.Channel].Target != original.ProgressTarget+t.Name
	}) {
		return errors.New("clips or channels were added or removed, and the original file cannot be patched with that")
	}
	clip, editor := &e.doc.Clips[0], source.Edit()
	duration := clip.Duration()
	var markers strings.Builder
	for i := range source.Travels {
		t := &source.Travels[i]
		if s := newSchedule(t, &clip.Channels[t.Channel], duration); t.Element != nil {
			retimeMotion(editor, t, s)
		} else {
			markers.WriteString(marker(source, t, s))
		}
	}
	editor.Append(source.Root, markers.String())
	data, err := editor.Bytes()
	e.content = files.Content{data}
	return err
}

// retimeMotion changes the timing of an animateMotion, and nothing else about it.
func retimeMotion(editor *svg.Editor, t *original.Travel, s schedule) {
	e := t.Element
	if t.Listed {
		// Browsers agree on what keyPoints mean only along a path.
		editor.Unset(e, "values", "from", "to", "by")
		editor.Set(e, "path", pathData(t.Path))
		if e.Get("values") == "" && e.Get("from") == "" && e.Get("to") == "" {
			editor.Set(e, "additive", "sum") // as a lone "by" is
		}
	}
	if t.Oriented {
		editor.Set(e, "rotate", "auto")
	}
	if s.removed {
		editor.Unset(e, "fill")
	}
	if !t.Cued && (s.begin != "0s" || e.Get("begin") != "") {
		editor.Set(e, "begin", s.begin)
	}
	editor.Unset(e, "keySplines")
	editor.Set(e, "dur", s.dur)
	editor.Set(e, "calcMode", "linear")
	editor.Set(e, "keyTimes", s.keyTimes)
	editor.Set(e, "keyPoints", s.keyPoints)
}

// marker returns a dot, or an arrowhead if it turns, that travels a bare path.
func marker(source *original.SVG, t *original.Travel, s schedule) string {
	size := source.Root.Place().Diagonal() / 60
	if _, _, boxed := source.Root.ViewBox(); !boxed && source.Root.Get("width") == "" {
		low, high := t.Path.Bounds()
		size = max(size, high.Sub(low).Len()/80)
	}
	id := strings.Join(strings.Fields(t.Name), "-") + "-marker"
	for n := 2; source.ByID(id) != nil; n++ {
		id = strings.TrimRight(id, "0123456789") + strconv.Itoa(n)
	}
	// Browsers measure curves to half a unit, unless the pieces are already fine.
	evened, prefix := t.Path.Evened(3e-4*t.Length()), source.Root.Prefix()
	tag, shape, rotate := prefix+"circle", fmt.Sprintf(`r="%.3g"`, size), ""
	if t.Follows {
		tag, rotate = prefix+"path", ` rotate="auto"`
		shape = fmt.Sprintf(`d="M%.3g,0L%.3g,%.3gL%.3g,0L%.3[2]g,%.3[2]gZ"`, 1.6*size, -1.1*size, 1.1*size, -0.5*size)
	}
	return fmt.Sprintf(`  <%s id="%s" %s style="fill:#d55e00;stroke:#fff;stroke-width:%.3g">
    <%sanimateMotion path="%s"%s begin="%s" dur="%s" fill="freeze" calcMode="linear" keyTimes="%s" keyPoints="%s"/>
  </%[1]s>
`, tag, svg.Escape(id), shape, size/5, prefix, pathData(evened), rotate, s.begin, s.dur, s.keyTimes, s.keyPoints)
}

// pathData writes a path to about the precision of float32, in which browsers hold it.
func pathData(path plane.Path) string {
	low, high := path.Bounds()
	digits := math.Ceil(math.Log10(max(high.Sub(low).Len(), 1e-9)))
	return string(svg.AppendPath(nil, path, int(min(max(8-digits, 4), 9))))
}

// A schedule is the timing attributes of an animateMotion.
type schedule struct {
	begin, dur, keyTimes, keyPoints string
	// removed says that the motion must not hold its last place once it ends.
	removed bool
}

func clockValue(seconds float64) string {
	return string(number.AppendFloat32(nil, float32(seconds))) + "s"
}

// newSchedule writes a channel of progress. An element stands at its own place
// before its motion begins, and after it ends unless frozen; a channel holds
// instead, so the two ends need care under a reversal or a trim.
func newSchedule(t *original.Travel, c *anim.Channel, clipEnd float64) (s schedule) {
	times, values := polyline(c)
	frozen := t.Element == nil || t.Element.Get("fill") == "freeze" || t.Repeats()
	first, last, near := t.Begin, t.Begin+t.Duration, 1e-6*(t.Begin+t.Duration)
	if c.SourceTimes != nil {
		first, last = c.SourceTimes[0], c.SourceTimes[len(c.SourceTimes)-1]
	}
	never := max(first, last) < t.Begin-near || min(first, last) > t.Begin+t.Duration+near && !frozen
	switch backward := last < first; {
	case len(times) == 1:
		times, values = []float64{0, max(clipEnd, 1e-3)}, []float64{values[0], values[0]}
	case backward && !t.Cued && !t.Repeats():
		if frozen && times[0] > 0 {
			times, values = append([]float64{0}, times...), append(values[:1:1], values...)
		}
		s.removed = times[len(times)-1] < clipEnd*(1-1e-6)
	}
	span := times[len(times)-1] - times[0]
	if s.begin, s.dur = clockValue(times[0]), clockValue(span); never {
		s.begin = "indefinite"
	}
	whole := max(float64(float32(t.Distance())), math.SmallestNonzeroFloat32)
	var keyTimes, keyPoints []byte
	for k := range times {
		keyTimes = number.AppendFixed(append(keyTimes, ';'), (times[k]-times[0])/span, 7)
		keyPoints = number.AppendFixed(append(keyPoints, ';'), min(max(values[k]/whole, 0), 1), 8)
	}
	s.keyTimes, s.keyPoints = string(keyTimes[1:]), string(keyPoints[1:])
	return s
}

// polyline returns a channel of one number as points to join with lines. Two at
// one time are a jump.
func polyline(c *anim.Channel) (times, values []float64) {
	for k, t := range c.Times {
		value := float64(c.Value(k)[0])
		switch {
		case k > 0 && c.Interpolation == anim.Step && value != values[len(values)-1]:
			times, values = append(times, t), append(values, values[len(values)-1])
		case k > 0 && c.Interpolation == anim.Cubic && t-c.Times[k-1] > timebase.Slack*t: // a jump needs no curve
			times, values = appendChords(times, values, c, k-1)
		}
		times, values = append(times, t), append(values, value)
	}
	return times, values
}

// appendChords appends points inside a cubic segment, closely enough that the
// chords add little to any tolerance. A chord of width h misses by h²·f″/8 at most.
func appendChords(times, values []float64, c *anim.Channel, key int) ([]float64, []float64) {
	width, v := c.Times[key+1]-c.Times[key], c.Values[3*key+1:]
	change, leave, arrive := float64(v[3]-v[0]), float64(v[1])*width, float64(v[2])*width
	bend := max(math.Abs(6*change-4*leave-2*arrive), math.Abs(6*change-2*leave-4*arrive))
	size := max(math.Abs(float64(v[0])), math.Abs(float64(v[3])), bend/6)
	parts := math.Ceil(math.Sqrt(bend / 8 / max(1e-4*min(1, size), 1e-7*size)))
	cursor, value := c.Cursor(), []float64{0}
	for i := 1.0; i < parts; i++ {
		t := c.Times[key] + width*i/parts
		cursor.At(t, value)
		times, values = append(times, t), append(values, value[0])
	}
	return times, values
}

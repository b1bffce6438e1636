package studio

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/retime"
)

// A mark is a source moment that a setting names, in seconds, so that the page need
// not read times. A pin has an Output time, and a point of a ramp a Rate.
type mark struct {
	Source float64 `json:"source"`
	Output float64 `json:"output"`
	Rate   float64 `json:"rate"`
}

// mark finds the cut, the pins and the ramp. The retime has read all their texts, so
// none is wrong.
func (p *preview) mark(source *anim.Clip, o retime.Options) {
	p.SourceDuration, p.Counted = source.Duration(), source.FPS > 0
	cut := retimeEnds(source, p.SourceFPS, retime.Options{Trim: o.Trim, StartAtZero: o.StartAtZero})
	if _, moments := cut.TimeMap(); len(moments) > 0 {
		p.Kept = [2]float64{moments[0], moments[len(moments)-1]}
	}
	lead := 0.0
	if o.KeepRestFrame && source.Framed {
		p.Kept[0], lead = max(p.Kept[0], 1/p.SourceFPS), 1/p.FPS
	}
	// share is how far an even retime has come by a source moment.
	share := func(moment float64) float64 {
		from := p.Kept[0]
		if o.Reverse {
			from = p.Kept[1]
		}
		return math.Abs(moment-from) / cmp.Or(p.Kept[1]-p.Kept[0], 1)
	}
	p.Pins, p.Ramp = p.sharePins(o.Spans, lead), []mark{}
	for _, entry := range o.Pins {
		from, to, aimed := strings.Cut(entry, "=")
		pin := mark{Source: seconds(from, p.SourceDuration, p.SourceFPS), Output: seconds(to, p.Duration, p.FPS)}
		along := share(pin.Source)
		if !aimed {
			pin.Output = lead + along*(p.Duration-lead)
		}
		if strings.TrimSpace(entry) != "keys" && along > timebase.Slack && along < 1-timebase.Slack {
			p.Pins = append(p.Pins, pin)
		}
	}
	for _, entry := range o.Ramp {
		at, text, _ := strings.Cut(entry, "=")
		rate, _ := strconv.ParseFloat(strings.TrimSpace(text), 64)
		p.Ramp = append(p.Ramp, mark{Source: seconds(at, p.SourceDuration, p.SourceFPS), Rate: rate})
	}
	for _, marks := range [][]mark{p.Pins, p.Ramp} {
		slices.SortStableFunc(marks, func(a, b mark) int { return cmp.Compare(share(a.Source), share(b.Source)) })
	}
	p.Pins = slices.Compact(p.Pins)
}

// sharePins returns the pins between spans that give their own shares.
func (p *preview) sharePins(spans []retime.Span, lead float64) []mark {
	pins, whole, passed := []mark{}, 0.0, 0.0
	for _, s := range spans {
		whole += s.Time
	}
	if whole == 0 {
		return pins
	}
	times := timebase.FrameTimes(p.Duration, p.FPS)
	times = times[:min(len(times), len(p.Source))]
	for _, s := range spans[:len(spans)-1] {
		passed += s.Time
		at := lead + passed/whole*(p.Duration-lead)
		pins = append(pins, mark{Source: lookUp(times, p.Source, at), Output: at})
	}
	return pins
}

// seconds reads a TIME, or gives 0.
func seconds(text string, duration, fps float64) float64 {
	at, err := timebase.ParseMoment(text)
	if err != nil {
		return 0
	}
	t, _ := at.Seconds(duration, fps) // there is a rate
	return t
}

package studio

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/retime"
)

// A mark is a source moment that a setting names, in seconds, so that the page need
// not read times. A pin has an Output time, a point of a ramp a Rate, and a hold the
// Output time of its start and a Length.
type mark struct {
	Source float64 `json:"source"`
	Output float64 `json:"output"`
	Rate   float64 `json:"rate"`
	Length float64 `json:"length"`
}

// A part is an entry of a split.
type part struct {
	Name string  `json:"name"`
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

// mark finds the cut, the holds, the pins and the ramp. The retime has read all their
// texts, so none is wrong.
func (p *preview) mark(source *anim.Clip, o retime.Options) {
	p.SourceDuration, p.Counted = source.Duration(), source.FPS > 0
	cut := retimeEnds(source, p.SourceFPS, retime.Options{Trim: o.Trim, StartAtZero: o.StartAtZero})
	if _, moments := cut.TimeMap(); len(moments) > 0 {
		p.Kept = [2]float64{moments[0], moments[len(moments)-1]}
	}
	if p.Lead > 0 {
		p.Kept[0] = max(p.Kept[0], 1/p.SourceFPS)
	}
	p.Holds, p.Ramp = []mark{}, []mark{}
	for _, entry := range o.Holds {
		at, length, _ := strings.Cut(entry, "=")
		hold := mark{Source: seconds(at, p.SourceDuration, p.SourceFPS), Length: seconds(length, p.SourceDuration, p.FPS)}
		hold.Output = min(p.arrival(hold.Source, o), p.Duration-hold.Length)
		p.Holds = append(p.Holds, hold)
	}
	for _, entry := range o.Ramp {
		at, text, _ := strings.Cut(entry, "=")
		rate, _ := strconv.ParseFloat(strings.TrimSpace(text), 64)
		p.Ramp = append(p.Ramp, mark{Source: seconds(at, p.SourceDuration, p.SourceFPS), Rate: rate})
	}
	inOrder := func(a, b mark) int { return cmp.Compare(p.share(a.Source, o), p.share(b.Source, o)) }
	slices.SortStableFunc(p.Holds, inOrder)
	slices.SortStableFunc(p.Ramp, inOrder)

	p.Pins = p.sharePins(o.Spans)
	for _, entry := range o.Pins {
		from, to, aimed := strings.Cut(entry, "=")
		pin := mark{Source: seconds(from, p.SourceDuration, p.SourceFPS), Output: seconds(to, p.Duration, p.FPS)}
		if along := p.share(pin.Source, o); strings.TrimSpace(entry) == "keys" || along <= timebase.Slack || along >= 1-timebase.Slack {
			continue
		} else if !aimed {
			pin.Output = p.Lead + p.unpinned(source, pin.Source, o)*(p.Duration-p.Lead-p.allHeld()) + p.heldBefore(pin.Source, o)
		}
		p.Pins = append(p.Pins, pin)
	}
	slices.SortStableFunc(p.Pins, inOrder)
	p.Pins = slices.Compact(p.Pins)
}

// share returns how far an even retime has come by a source moment.
func (p *preview) share(moment float64, o retime.Options) float64 {
	from := p.Kept[0]
	if o.Reverse {
		from = p.Kept[1]
	}
	return math.Abs(moment-from) / cmp.Or(p.Kept[1]-p.Kept[0], 1)
}

// unpinned returns the share of the moving time at which a moment lands without pins.
func (p *preview) unpinned(source *anim.Clip, moment float64, o retime.Options) float64 {
	if len(o.Ramp) == 0 {
		return p.share(moment, o)
	}
	ramp := retimeEnds(source, p.SourceFPS, retime.Options{Trim: secondsText(p.Kept[0]) + ":" + secondsText(p.Kept[1]), Ramp: o.Ramp})
	output, moments := ramp.TimeMap()
	share := lookUp(moments, output, moment) / cmp.Or(ramp.Duration, 1)
	if o.Reverse {
		return 1 - share
	}
	return share
}

// arrival returns when a held moment is reached, going by the frames before it.
func (p *preview) arrival(moment float64, o retime.Options) float64 {
	first, on, goal := int(math.Round(p.Lead*p.FPS)), max(o.On, 1), p.share(moment, o)
	k := first + sort.Search(len(p.Source)-first, func(k int) bool { return p.share(p.Source[first+k], o) >= goal-timebase.Slack })
	early := 0.0
	if k-2*on >= first {
		if before, last := p.share(p.Source[k-2*on], o), p.share(p.Source[k-on], o); last > before {
			early = max(0, 1-(goal-last)/(last-before)) * float64(on)
		}
	}
	return (float64(k) - early) / p.FPS
}

// heldBefore returns the time that holds take before a moment is reached.
func (p *preview) heldBefore(moment float64, o retime.Options) (held float64) {
	for _, hold := range p.Holds {
		if p.share(hold.Source, o) < p.share(moment, o)-timebase.Slack {
			held += hold.Length
		}
	}
	return held
}

func (p *preview) allHeld() (held float64) {
	for _, hold := range p.Holds {
		held += hold.Length
	}
	return held
}

// sharePins returns the pins between spans that give their own shares.
func (p *preview) sharePins(spans []retime.Span) []mark {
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
		at := p.Lead + passed/whole*(p.Duration-p.Lead-p.allHeld())
		for _, hold := range p.Holds {
			if hold.Output < at {
				at += hold.Length
			}
		}
		pins = append(pins, mark{Source: lookUp(times, p.Source, at), Output: at})
	}
	return pins
}

// markParts finds the entries of a split on its take.
func (p *preview) markParts(split []string) {
	for _, entry := range split {
		cut := strings.LastIndexByte(entry, '=')
		from, to, _ := strings.Cut(entry[cut+1:], ":")
		end := seconds(cmp.Or(strings.TrimSpace(to), "100%"), p.SourceDuration, p.SourceFPS)
		p.Parts = append(p.Parts, part{strings.TrimSpace(entry[:cut]), seconds(from, p.SourceDuration, p.SourceFPS), end})
	}
}

// ownKeys returns the times of the keys that a clip's file holds, or nil if each frame has one.
func ownKeys(clip *anim.Clip, frames int, fps float64) numbers {
	own := anim.Clip{Channels: slices.DeleteFunc(slices.Clone(clip.Channels), func(c anim.Channel) bool { return c.Target != anim.OwnKeys })}
	if len(own.Channels) > 0 {
		clip = &own
	}
	near := timebase.Slack * clip.Duration()
	keys := slices.CompactFunc(clip.KeyTimes(), func(a, b float64) bool { return math.Abs(a-b) <= near })
	if len(keys) == frames && !slices.ContainsFunc(keys, func(t float64) bool { return math.Abs(t*fps-math.Round(t*fps)) > 0.01 }) {
		return nil
	}
	return keys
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

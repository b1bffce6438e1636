package svg

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/taper/taper/internal/format/number"
)

// A Schedule is when an animation element plays.
type Schedule struct {
	*Element
	// Simple is the length of one cycle in seconds, and may be infinite.
	Simple float64
	// Intervals are the times for which it is active, in order, as far as they were worked out.
	Intervals []Interval
	// Period is the time after which it comes round for ever, or 0 if it ends. From
	// Settled on, it only repeats, or is over.
	Period, Settled float64
	// Kept says why it cannot follow a map other than a change of speed, or is "".
	Kept string

	begins, ends        []cue
	active, least, most float64
	rank                int // in the document
}

// An Interval may end at infinity.
type Interval struct {
	Begin, End float64
	// due is when it would have ended, if a restart cut it short. Chromium starts what waits for its end then too.
	due float64
}

// A cue is an entry of begin or end: a time, or one from another element's.
type cue struct {
	offset float64
	// base is what it counts from, such as "hop.end" or "click", or "" for the start.
	base string
	on   *Schedule
	// edge is "begin", "end" or "repeat", with cycle for that one.
	edge  string
	cycle float64
}

var animationNames = []string{"animate", "animateColor", "animateMotion", "animateTransform", "set", "discard"}

// IsAnimation reports whether an element is one of SMIL's.
func (e *Element) IsAnimation() bool { return slices.Contains(animationNames, e.Name) }

// Frozen reports whether its last value stays once it ends.
func (s *Schedule) Frozen() bool { return s.Get("fill") == "freeze" }

// Keep marks it as unable to follow, for the first reason given.
func (s *Schedule) Keep(format string, args ...any) {
	s.Kept = cmp.Or(s.Kept, fmt.Sprintf(format, args...))
}

func (e *Element) length(name string, otherwise float64) float64 {
	if seconds, ok := clock(e.Get(name)); ok && seconds > 0 {
		return seconds
	} else if e.Get(name) == "indefinite" {
		return math.Inf(1)
	}
	return otherwise
}

func newSchedule(e *Element, rank int) *Schedule {
	never := math.Inf(1)
	s := &Schedule{Element: e, rank: rank, Simple: e.length("dur", never), least: e.length("min", 0), most: e.length("max", never)}
	count := e.length("repeatCount", math.NaN())
	if s.active = e.length("repeatDur", never); count > 0 {
		s.active = min(s.active, count*s.Simple)
	} else if e.length("repeatDur", 0) == 0 {
		s.active = s.Simple
	}
	if s.least > s.most || s.least == never {
		s.least, s.most = 0, never
	}
	s.begins, s.ends = parseCues(cmp.Or(e.Get("begin"), "0")), parseCues(e.Get("end"))
	return s
}

// splitCue returns what an entry counts from, and where its offset starts, sign and all.
func splitCue(text string) (base string, offset float64, at int) {
	for at = 0; at < len(text); at++ {
		if at > 0 && text[at] != '+' && text[at] != '-' {
			continue
		}
		rest := strings.TrimSpace(text[at:])
		digits := strings.TrimLeft(rest, "+- \t\r\n")
		if offset, ok := clock(digits); ok {
			if rest[0] == '-' {
				offset = -offset
			}
			return strings.TrimSpace(text[:at]), offset, at
		}
	}
	return strings.TrimSpace(text), 0, len(text)
}

func parseCues(list string) (cues []cue) {
	for _, text := range items(list) {
		if base, offset, _ := splitCue(text); base != "indefinite" && strings.TrimSpace(text) != "" {
			cues = append(cues, cue{base: base, offset: offset})
		}
	}
	return cues
}

// link finds the elements that its cues count from.
func (s *Schedule) link(all map[*Element]*Schedule) {
	for n, cues := range [][]cue{s.begins, s.ends} {
		name := [...]string{"begin", "end"}[n]
		for i := range cues {
			c := &cues[i]
			dot := strings.LastIndexByte(c.base, '.')
			c.edge = c.base[dot+1:]
			if _, err := fmt.Sscanf(c.edge, "repeat(%g)", &c.cycle); err == nil {
				c.edge = "repeat"
			}
			if dot > 0 && (c.edge == "begin" || c.edge == "end" || c.edge == "repeat" && c.cycle > 0) {
				c.on = all[s.doc.byID[strings.ReplaceAll(c.base[:dot], `\`, "")]]
			} else if c.base != "" {
				s.Keep("%s=%q waits for an event", name, s.Get(name))
			}
		}
	}
	if s.Get("begin") == "indefinite" {
		s.Keep(`begin="indefinite" waits for a script or a link`)
	}
}

// instants returns the times that some cues give so far, in order.
func instants(cues []cue) (times []float64) {
	var plain []float64
	for _, c := range cues {
		if c.base == "" {
			plain = append(plain, c.offset)
		}
		for i := 0; c.on != nil && i < len(c.on.Intervals); i++ {
			switch in := c.on.Intervals[i]; {
			case c.edge == "begin":
				times = append(times, in.Begin+c.offset)
			case c.edge == "end" && !math.IsInf(in.End, 0):
				if times = append(times, in.End+c.offset); in.due > 0 {
					times = append(times, in.due+c.offset)
				}
			case c.edge == "repeat" && in.Begin+c.cycle*c.on.Simple < in.End:
				times = append(times, in.Begin+c.cycle*c.on.Simple+c.offset)
			}
		}
	}
	// Chromium ignores a time before 0 that counts from another element.
	times = slices.DeleteFunc(times, func(t float64) bool { return t < -instant })
	times = append(times, plain...)
	slices.Sort(times)
	return times
}

// instant is the time within which two moments are one, as browsers count in microseconds.
const instant = 1e-6

// resolve returns the intervals that begin by some time, as the cues now stand.
func (s *Schedule) resolve(horizon float64) (intervals []Interval) {
	ends, restart := instants(s.ends), s.Get("restart")
	for _, begin := range instants(s.begins) {
		n := len(intervals)
		if begin > horizon || n > 0 && restart == "never" {
			break
		}
		if n > 0 && (begin < intervals[n-1].Begin+instant || restart == "whenNotActive" && begin < intervals[n-1].End-instant) {
			continue
		}
		length := s.active
		if i := sort.SearchFloat64s(ends, begin+instant); i < len(ends) {
			length = min(length, ends[i]-begin)
		} else if len(s.ends) > 0 && !slices.ContainsFunc(s.ends, func(c cue) bool { return c.base != "" }) {
			break
		}
		end := begin + min(max(length, s.least), s.most)
		if n > 0 && intervals[n-1].End > begin-instant {
			if last := &intervals[n-1]; last.End > begin+instant && !math.IsInf(last.End, 0) {
				last.due = last.End
			}
			intervals[n-1].End = begin
		}
		if end > 0 {
			intervals = append(intervals, Interval{Begin: begin, End: end})
		}
	}
	return intervals
}

// findPeriod works out whether it plays for ever, from intervals that are known up to
// a horizon, past which any that goes on would have begun again within some time.
func (s *Schedule) findPeriod(horizon, within float64) {
	n := len(s.Intervals)
	if n == 0 {
		return
	}
	last := s.Intervals[n-1]
	switch {
	case math.IsInf(last.End, 0) && math.IsInf(s.Simple, 0):
		s.Settled = max(last.Begin, 0)
	case math.IsInf(last.End, 0):
		if s.Period, s.Settled = s.Simple, max(last.Begin, 0); s.Get("accumulate") == "sum" {
			s.Keep("it accumulates for ever, and so never comes round")
		}
	case last.Begin < horizon-within:
		s.Settled = last.End
	default:
		// The last few may yet be cut short by what lies past the horizon.
		known := s.Intervals[:sort.Search(n, func(i int) bool { return s.Intervals[i].Begin > horizon-within })]
		if s.Period, s.Settled = periodOf(known, horizon/3, s.Frozen()); s.Period == 0 {
			s.Keep("its chain never comes round")
		}
	}
}

// periodOf returns the least time by which intervals repeat from some moment on, and that moment.
func periodOf(in []Interval, latest float64, frozen bool) (period, from float64) {
	n := len(in)
	for count := 1; 2*count <= n; count++ {
		period = in[n-1].Begin - in[n-1-count].Begin
		i := n - 1 - count
		for ; i >= 0 && math.Abs(in[i+count].Begin-in[i].Begin-period) < instant && math.Abs(in[i+count].End-in[i].End-period) < instant; i-- {
		}
		if from = in[i+1].Begin; i+1 < n-count && from <= latest {
			if !frozen { // nothing shows in the gap before it, just as in later rounds
				if from = in[i+count].End - period; i >= 0 {
					from = max(from, in[i].End)
				}
			}
			if from < instant {
				from = 0
			}
			return number.Significant(period, 12), from
		}
	}
	return 0, 0
}

// current returns the last interval that has begun by a time, or -1.
func (s *Schedule) current(t float64) int {
	return sort.Search(len(s.Intervals), func(i int) bool { return s.Intervals[i].Begin > t+instant/2 }) - 1
}

package svg

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/warning"
)

// A CSSAnimation is one entry of an element's animation-name.
type CSSAnimation struct {
	Target *Element
	// Period is the time after which an endless animation comes round, or 0 for one
	// that ends. From Settled on, it only repeats, or is over. Both are in seconds.
	Period, Settled float64
	// Keys are the times of its keyframes in the first iteration.
	Keys []float64
	// Kept says why it cannot follow a map other than a change of speed, or is "".
	Kept string

	settings cssSettings
	rule     *keyframesRule
	tracks   []*cssTrack
	audience *audience
	siblings []*CSSAnimation // all of the target's, in order
}

// A Replay is how a drawing's timeline is played anew.
type Replay struct {
	// Output and Source are a polyline of the map, in seconds. Output starts at 0 and
	// never falls; Source never falls, or never rises. Two points at one output time are a jump.
	Output, Source []float64
	// Length is that of the source's timeline. If Loops, the output plays over and
	// over: first the source itself, then always the source one Length later. Backward,
	// an endless animation plays that later pass from the start. Otherwise the last state holds.
	Length float64
	Loops  bool
}

// CSSAnimations returns those that reach an element, and warnings of the timed rules
// (animations and transitions) that only a change of speed can retime.
func (d *Document) CSSAnimations() (animations []*CSSAnimation, warnings warning.List) {
	sources := d.cssSources()
	rules := readKeyframes(sources)
	warn := func(e *Element, format string, args ...any) {
		if len(warnings) < mostWarnings {
			if w := (warning.Warning{Kind: warning.NotRetimed, Text: e.Errorf(format, args...).Error()}); !slices.Contains(warnings, w) {
				warnings = append(warnings, w)
			}
		}
	}
	if len(rules) > 0 {
		d.Root.Walk(func(e *Element) {
			viewers := e.audience(rules)
			animations = append(animations, e.cssAnimations(rules, viewers)...)
			if viewers.othersPlay {
				warn(e, "its CSS animation depends on %s; the one that some viewers get follows only a change of speed", strings.Join(viewers.queries, " and "))
			}
		})
	}
	named := map[*rule]bool{}
	d.Root.Walk(func(e *Element) {
		if slices.ContainsFunc(readDeclarations(e.Get("style")), isTransition) {
			warn(e, "its CSS transition follows only a change of speed")
		}
		for _, r := range e.candidates() {
			switch {
			case named[r]:
			case slices.ContainsFunc(r.declarations, isTransition) && r.test(e) != never:
				named[r] = true
				warn(r.owner, "the CSS transition of %s follows only a change of speed", r.source)
			case len(rules) > 0 && slices.ContainsFunc(r.declarations, timesAnimation) && r.needsState(e) && !slices.ContainsFunc(r.declarations, switchesOff):
				named[r] = true
				fate := "it follows only a change of speed, and gives way on any element that is retimed"
				if slices.ContainsFunc(r.declarations, func(d styled) bool { return d.important && timesAnimation(d) }) {
					fate = "it follows only a change of speed"
				}
				warn(r.owner, "the CSS animation of %s depends on a state; %s", r.source, fate)
			}
		}
	})
	return animations, warnings
}

func isTransition(d styled) bool {
	name := unprefixed(d.Name)
	return (name == "transition" || name == "transition-duration") && d.Value != "none"
}

func timesAnimation(d styled) bool {
	name := unprefixed(d.Name)
	return strings.HasPrefix(name, "animation") && (holdsTimes(name) || name == "animation-name")
}

func (e *Element) cssAnimations(rules map[string]*keyframesRule, viewers *audience) (animations []*CSSAnimation) {
	all, kept := e.cssSettings()
	for _, s := range all {
		rule := rules[strings.Trim(s[cssName], `"'`)]
		if rule == nil {
			continue
		}
		a := &CSSAnimation{Target: e, settings: s, rule: rule, audience: viewers, tracks: rule.tracks(s[cssTimingFunction])}
		a.Kept = cmp.Or(kept, viewers.kept, a.obstacle(animations))
		a.measure()
		animations = append(animations, a)
	}
	for _, a := range animations {
		a.siblings = animations
	}
	return animations
}

// obstacle says why an animation, which lies over some others, cannot follow a map, or returns "".
func (a *CSSAnimation) obstacle(others []*CSSAnimation) string {
	switch {
	case a.Target.FromEntity || a.rule.owner.FromEntity:
		return "it comes out of an entity"
	case a.settings[cssState] == "paused":
		return "it is paused"
	case a.rule.unsure:
		return "a condition chooses its keyframes"
	case slices.ContainsFunc(a.rule.entries, func(entry cssEntry) bool { return entry.name == "animation-composition" }):
		return "it has an animation-composition"
	}
	var lower []*cssTrack
	start, end := a.settings.inEffect()
	for _, other := range others {
		if from, to := other.settings.inEffect(); min(end, to)-max(start, from) > 4*cssInstant {
			lower = append(lower, other.tracks...)
		}
	}
	for _, t := range a.tracks {
		if slices.ContainsFunc(lower, t.buildsOn) {
			return "it takes its first or last keyframe from another animation"
		}
		for _, f := range t.frames {
			if cssEasing(f.easing) == nil {
				return "its timing function cannot be worked out"
			}
		}
	}
	return ""
}

func (a *CSSAnimation) measure() {
	if a.settings[cssState] == "paused" {
		return
	}
	duration, delay, count := a.settings.times()
	if a.Settled = max(0, delay+duration*count); math.IsInf(count, 1) {
		if a.Period, a.Settled = duration, max(0, delay); a.settings.backward(0) != a.settings.backward(1) {
			a.Period *= 2
		}
	}
	for _, t := range a.tracks {
		for _, f := range t.frames {
			if a.settings.backward(0) {
				f.offset = 1 - f.offset
			}
			if time := delay + duration*f.offset; time >= 0 && f.offset <= count {
				a.Keys = append(a.Keys, time)
			}
		}
	}
	slices.Sort(a.Keys)
	a.Keys = slices.Compact(a.Keys)
}

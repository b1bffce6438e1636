package importers

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"sort"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/space"
)

// A stacker puts the animation of a drawing on its timeline, attribute by attribute.
type stacker struct {
	*original.SVG
	tolerance float64
	channels  []anim.Channel
	keys      []float64
}

// An attribute is what some animation elements compete for.
type attribute struct {
	target *svg.Element
	name   string
}

// stack gives each attribute that some schedules drive its channels, after those that
// the clip has. Travels are the motions as they were read, by their elements.
func (s *stacker) stack(schedules []*svg.Schedule, motions map[*svg.Element]*svg.Motion) {
	index := map[attribute]int{}
	var members [][]*svg.Schedule
	for _, schedule := range schedules {
		layer := original.Layer{Element: schedule.Element, Motion: motions[schedule.Element]}
		var err error
		switch {
		case schedule.Target() == nil:
			schedule.Keep("what it drives is not in this file")
		case schedule.FromEntity:
			schedule.Keep("it comes from an entity")
		case schedule.Name == "discard":
			schedule.Keep("it cannot be undone")
		case schedule.Name != "animateMotion":
			if layer.Values, err = svg.ReadValues(schedule.Element); err != nil {
				schedule.Keep("%v", err)
			}
		}
		if schedule.Kept != "" {
			continue
		}
		driven := attribute{schedule.Target(), schedule.Get("attributeName")}
		if layer.Motion != nil {
			driven.name = ""
		}
		if _, known := index[driven]; !known {
			index[driven], s.Stacks, members = len(s.Stacks), append(s.Stacks, original.Stack{}), append(members, nil)
		}
		i := index[driven]
		s.Stacks[i].Layers, members[i] = append(s.Stacks[i].Layers, layer), append(members[i], schedule)
	}
	for i := range s.Stacks {
		if stack, before := &s.Stacks[i], len(s.channels); !s.lay(stack, members[i]) {
			stack.Passes, s.channels = nil, s.channels[:before]
		}
	}
	s.Stacks = slices.DeleteFunc(s.Stacks, func(stack original.Stack) bool { return stack.Passes == nil })
}

// lay gives a stack its first pass and, if it loops and that differs, the one that it then repeats.
func (s *stacker) lay(stack *original.Stack, schedules []*svg.Schedule) bool {
	stack.Loops = slices.ContainsFunc(schedules, func(s *svg.Schedule) bool { return s.Period > 0 })
	for i, layer := range stack.Layers {
		if len(schedules) > 1 && layer.Element.NeedsBelow() {
			stack.Layers[i].Values = layer.Values.AsNumbers(layer.Element)
		}
	}
	first, channels, reason := s.pass(stack, schedules, 0)
	passes, all := []original.Pass{first}, channels
	if stack.Loops && reason == "" {
		var steady original.Pass
		if steady, channels, reason = s.pass(stack, schedules, s.Timeline.Length); reason == "" &&
			!(reflect.DeepEqual(steady.Epochs, first.Epochs) && showAlike(all, channels, first.Epochs, s.Timeline.Length)) {
			steady.Channel = len(all)
			passes, all = append(passes, steady), append(all, channels...)
		}
	}
	for _, schedule := range schedules {
		if reason != "" {
			schedule.Keep("%s", reason)
		}
	}
	for i := range passes {
		passes[i].Channel += len(s.channels)
	}
	stack.Passes, s.channels = passes, append(s.channels, all...)
	return reason == ""
}

// showAlike reports whether the channels of two passes agree wherever their layers show.
func showAlike(a, b []anim.Channel, epochs [][]int, length float64) bool {
	if !sameKeys(a[0], b[0]) {
		return false
	}
	starts := a[0].Times
	for i := 1; i < len(a); i++ {
		if sameKeys(a[i], b[i]) {
			continue
		}
		times := slices.Concat(starts, a[i].Times, b[i].Times, []float64{length})
		slices.Sort(times)
		first, second, x, y := a[i].Cursor(), b[i].Cursor(), make([]float64, a[i].Width), make([]float64, b[i].Width)
		for k, end := range times[1:] {
			start := times[k]
			if end-start < 1e-6 || !slices.Contains(epochs[max(sort.SearchFloat64s(starts, (start+end)/2)-1, 0)], i-1) {
				continue
			}
			for _, u := range [...]float64{0.25, 0.75} {
				first.At(start+u*(end-start), x)
				second.At(start+u*(end-start), y)
				if !slices.EqualFunc(x, y, func(p, q float64) bool { return math.Abs(p-q) <= 1e-6*math.Abs(p)+1e-9 }) {
					return false
				}
			}
		}
	}
	return true
}

func sameKeys(a, b anim.Channel) bool {
	return slices.EqualFunc(a.Times, b.Times, func(s, t float64) bool { return math.Abs(s-t) < 1e-6 }) &&
		slices.EqualFunc(a.Values, b.Values, func(x, y float32) bool { return math.Abs(float64(x-y)) <= 1e-6*math.Abs(float64(x))+1e-9 })
}

// pass returns the channels of one: which layers show, and then each layer's values.
func (s *stacker) pass(stack *original.Stack, schedules []*svg.Schedule, from float64) (p original.Pass, channels []anim.Channel, reason string) {
	length, adds := s.Timeline.Length, make([]bool, len(schedules))
	for i := range adds {
		adds[i] = schedules[i].Adds() || schedules[i].NeedsBelow()
	}
	shown := anim.Channel{Node: -1, Property: anim.Discrete, Interpolation: anim.Step, Width: 1, Target: original.ProgressTarget + "what sets " + label(schedules[0])}
	epochs, values := svg.Epochs(schedules, adds, from, length, !stack.Loops), make([]*svg.Values, len(schedules))
	for i, layer := range stack.Layers {
		values[i] = layer.Values
	}
	for i, epoch := range epochs {
		p.Epochs, shown.Times, shown.Values = append(p.Epochs, epoch.Layers), append(shown.Times, epoch.Start), append(shown.Values, float32(i))
	}
	s.keys, channels = append(s.keys, shown.Times...), []anim.Channel{shown}
	for i, layer := range stack.Layers {
		var c anim.Channel
		var legs []svg.Leg
		ok := false
		if layer.Motion == nil {
			legs, ok = schedules[i].Lay(layer.Values.Legs, from, length)
			c = valueChannel(layer.Values, legs, length, s.tolerance)
			if schedules[i].NeedsBelow() && slices.ContainsFunc(p.Epochs, func(layers []int) bool { return slices.Index(layers, i) > 0 }) {
				blend := svg.NewBlend(schedules, values, i, epochs, from, length)
				if blend == nil {
					return p, nil, "its attribute has a lone \"to\" that starts from an animation of another form"
				}
				c = blendChannel(blend, length, s.tolerance)
			}
		} else {
			var laid *svg.Motion
			laid, ok = layer.Motion.Lay(schedules[i], from, length)
			legs, _ = schedules[i].Lay(layer.Motion.Legs, from, length)
			travel := original.Travel{Motion: laid}
			c, p.Travels = progressChannel(&travel, s.tolerance), append(p.Travels, travel)
		}
		if !ok {
			return p, nil, "its attribute repeats too often to be written out"
		}
		for _, leg := range legs {
			s.keys = append(s.keys, leg.Start, leg.End)
		}
		c.Target = original.ProgressTarget + label(schedules[i])
		channels = append(channels, c)
	}
	return p, channels, ""
}

func label(s *svg.Schedule) string {
	return cmp.Or(s.Get("attributeName"), "motion") + " of " + s.Target().String()
}

// valueChannel follows some legs, in a pass of some length, with keys.
func valueChannel(v *svg.Values, legs []svg.Leg, length, tolerance float64) anim.Channel {
	c := anim.Channel{Node: -1, Property: anim.Other, Interpolation: anim.Linear, Width: v.Width()}
	if v.Discrete {
		c.Property, c.Interpolation = anim.Discrete, anim.Step
	}
	add := func(leg *svg.Leg, t, at float64) {
		n := len(c.Times)
		c.Values = v.At(c.Values, leg.At(at), leg.Cycle)
		if n > 0 && t <= c.Times[n-1] {
			if t = c.Times[n-1] + 1e-10*length; t > length || slices.Equal(c.Values[n*c.Width:], c.Value(n-1)) {
				c.Values = c.Values[:n*c.Width]
				return
			}
		}
		c.Times = append(c.Times, t)
	}
	for i := range legs {
		leg := &legs[i]
		if add(leg, leg.Start, leg.Start); v.Discrete {
			continue
		}
		distance := space.Distance(v.At(nil, leg.From, 0), v.At(nil, leg.To, 0))
		allowed := max(tolerance*min(1, distance)/distance, 1e-7) * math.Abs(leg.To-leg.From)
		var split func(from, to float64)
		split = func(from, to float64) {
			strays := func(u float64) bool {
				return math.Abs(leg.At(from+u*(to-from))-leg.At(from)-u*(leg.At(to)-leg.At(from))) > 0.9*allowed
			}
			if leg.Spline != nil && to-from > 1e-7*length && (strays(0.5) || strays(0.2) || strays(0.8)) {
				split(from, (from+to)/2)
				split((from+to)/2, to)
			} else {
				add(leg, to, to)
			}
		}
		split(leg.Start, leg.End)
	}
	return c
}

// probeShares are moments that a map must move in proportion to be a change of speed.
var probeShares = []float64{0, 0.0123, 0.113, 0.271, 0.389, 0.541, 0.673, 0.797, 0.919, 0.9871, 1}

// clocks returns the channels that start an animated drawing's clip: its own keys, and
// a probe. The probe is a line, from which to read the map, if CSS needs that.
func (s *stacker) clocks() []anim.Channel {
	length := s.Timeline.Length
	for _, a := range s.Timeline.CSS {
		s.keys = append(s.keys, a.Keys...)
	}
	keys := slices.DeleteFunc(s.keys, func(t float64) bool { return t < 0 || t > length*(1-1e-9) })
	slices.Sort(keys)
	keys = append(slices.CompactFunc(keys, func(a, b float64) bool { return math.Abs(a-b) < 1e-7*length }), length)
	probe := anim.Channel{Node: -1, Property: anim.Discrete, Interpolation: anim.Step, Width: 1, Target: original.ProgressTarget + "time"}
	for _, share := range probeShares {
		if len(probe.Times) == 0 || length > 0 {
			probe.Times, probe.Values = append(probe.Times, share*length), append(probe.Values, float32(share*original.ProbeEnd))
		}
	}
	if len(s.Timeline.CSS) > 0 {
		probe.Property, probe.Interpolation = anim.Other, anim.Linear
	}
	return []anim.Channel{ownKeysChannel(keys), probe}
}

package inbetween

import (
	"fmt"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/retime"
)

// A pace says how far a cel is between its keys at each frame.
type pace struct {
	keys []*Group
	// shares has, for each frame from the first key's, the share of the way to the next key.
	shares []float64
}

// newPace retimes a clock with a pin on each key, so that a shape means here just
// what it means to taper retime.
func newPace(cel *Cel, timing retime.Options) (pace, error) {
	p := pace{keys: cel.Keys.Groups}
	o := retime.Options{Profile: timing.Profile, Accel: timing.Accel, AccelGain: timing.AccelGain, Model: timing.Model, Ease: timing.Ease, Spans: timing.Spans}
	if len(p.keys) == 1 {
		if o.Profile != nil || o.Accel != nil || o.Ease != "" || o.Spans != nil {
			p.keys[0].Warn(warning.Request, "%s is the cel's only key, so there is nothing for a shape to pace; skeletons follow --interp", p.keys[0].Title())
		}
		return p, nil
	}
	if n := max(len(o.Accel), len(o.Spans)); (n > 1 || len(o.Spans) == 1) && n != len(p.keys)-1 {
		return p, fmt.Errorf("cel %q: its keys make %d intervals, but %d are given a shape; give one for all, or one for each", cel.Name, len(p.keys)-1, n)
	}
	first := p.keys[0].Frame
	clock := anim.Channel{Node: -1, Property: anim.Other, Interpolation: anim.Linear, Width: 1, Values: make([]float32, len(p.keys))}
	for _, g := range p.keys {
		clock.Times = append(clock.Times, float64(g.Frame-first))
	}
	doc := &anim.Document{Clips: []anim.Clip{{Name: cel.Name, Channels: []anim.Channel{clock}}}}
	o.Pins, o.FPS = []string{"keys"}, 1
	if _, err := retime.Apply(doc, o); err != nil {
		return p, err
	}
	for frame, shown := range doc.Clips[0].Channels[0].SourceTimes {
		k := p.interval(first + frame)
		p.shares = append(p.shares, min(max((shown-clock.Times[k])/(clock.Times[k+1]-clock.Times[k]), 0), 1))
	}
	return p, nil
}

// interval returns the key that a frame follows, short of the last.
func (p *pace) interval(frame int) int {
	after, _ := slices.BinarySearchFunc(p.keys, frame+1, func(g *Group, frame int) int { return g.Frame - frame })
	return max(min(after, len(p.keys)-1)-1, 0)
}

// at returns a frame's interval and its share of it. Outside the keys, the nearest is held.
func (p *pace) at(frame int) (interval int, share float64) {
	if p.shares == nil {
		return 0, 0
	}
	return p.interval(frame), p.shares[min(max(frame-p.keys[0].Frame, 0), len(p.shares)-1)]
}

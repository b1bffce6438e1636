package original

import (
	"cmp"
	"math"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// ProgressTarget starts the Target of a channel that holds an animation of an SVG in
// its own terms, such as a distance along a path. Only SVG is written from those.
const ProgressTarget = "svg:"

// An animated drawing's clip starts with its own keys, and then a probe: a channel that
// runs evenly from 0 to ProbeEnd, and so shows what the map has done.
const (
	ProbeChannel = 1
	ProbeEnd     = 100
)

// SVG is a drawing. Its travels are the document's nodes, in order.
type SVG struct {
	*svg.Document
	common
	Path    string
	Travels []Travel
	// Channels are as they were imported.
	Channels []anim.Channel
	// Timeline is nil if the clip has only markers. Whole says that it is all of the
	// drawing's animation, rather than what was chosen.
	Timeline *svg.Timeline
	Whole    bool
	Stacks   []Stack
	// Kept names what only a change of speed can retime.
	Kept warning.List
	// Oriented has the motions that follow their paths' direction only by request.
	Oriented map[*svg.Element]bool
	// Leeway is the part of the tolerance that retiming left for writing stacks briefly.
	Leeway float64
}

// LeewayOf returns how far what is written may be from a channel. Small values get less.
func (s *SVG) LeewayOf(c *anim.Channel) float64 {
	spread := 0.0
	for i := range c.Width {
		low, high := c.Value(0)[i], c.Value(0)[i]
		for k := range c.Times {
			low, high = min(low, c.Value(k)[i]), max(high, c.Value(k)[i])
		}
		if spread = max(spread, float64(high-low)); spread >= 1 {
			break
		}
	}
	return s.Leeway * min(1, spread)
}

// A Stack is the animation elements that compete for one attribute.
type Stack struct {
	Layers []Layer
	// Passes has the timeline's first and, if the stack Loops and later ones differ from that, the next.
	Passes []Pass
	Loops  bool
}

// A Layer is an element of a stack, with its Motion or its Values.
type Layer struct {
	Element *svg.Element
	Motion  *svg.Motion
	Values  *svg.Values
}

// A Pass is a stack over one length of the timeline.
type Pass struct {
	// Channel gives the index of the epoch that plays. Each layer's channel follows it.
	Channel int
	// Epochs has the layers that show in each, the lowest first.
	Epochs [][]int
	// Travels has each layer's, if they are motions.
	Travels []Travel
}

// Scale returns the factor by which the clip's times were multiplied, if that is all
// that has been done to the whole drawing.
func (s *SVG) Scale(clip *anim.Clip) (scale float64, only bool) {
	if !s.Whole || clip.FPS > 0 || len(s.Oriented) > 0 {
		return 0, false
	}
	length := s.Timeline.Length
	if length == 0 {
		return 1, true
	}
	scale, probe := clip.Duration()/length, &clip.Channels[ProbeChannel]
	if probe.Value(0)[0] != 0 || probe.Value(len(probe.Times) - 1)[0] != ProbeEnd {
		return 0, false
	}
	for i := range clip.Channels {
		c := &clip.Channels[i]
		for k, moment := range c.SourceTimes {
			if math.Abs(c.Times[k]/scale-moment) > 1e-9*length || c.Interpolation != s.Channels[i].Interpolation {
				return 0, false
			}
		}
	}
	return scale, true
}

// Inputs returns the file's path.
func (s *SVG) Inputs() []string { return []string{s.Path} }

// Format returns SVG.
func (*SVG) Format() *format.Format { return format.SVG }

// Count takes the drawing's own animation for SVG, and the poses otherwise.
func (s *SVG) Count(_ int, clip *anim.Clip, use Use) (channels, keys int) {
	if _, only := s.Scale(clip); only && use == Patched || use == Listed && len(s.Travels) == 0 {
		for _, schedule := range s.Timeline.Schedules {
			keys += max(2, 1+strings.Count(cmp.Or(schedule.Get("keyTimes"), schedule.Get("values")), ";"))
		}
		for _, a := range s.Timeline.CSS {
			keys += len(a.Keys)
		}
		return len(s.Timeline.Schedules) + len(s.Timeline.CSS), keys
	}
	channels, keys = count(clip.Channels, func(i int, c anim.Channel) bool {
		bookkeeping := s.Timeline != nil && i <= ProbeChannel || strings.HasPrefix(c.Target, ProgressTarget+"what ")
		return IsNative(c) == (use == Patched) && !bookkeeping
	})
	if use != Patched || s.Timeline == nil {
		return channels, keys
	}
	return channels + len(s.Timeline.CSS), keys - s.keysSaved(clip) + s.keyframes(&clip.Channels[ProbeChannel])
}

// keysSaved returns how many of the stacks' keys give way to splines.
func (s *SVG) keysSaved(clip *anim.Clip) (saved int) {
	for _, stack := range s.Stacks {
		for _, pass := range stack.Passes {
			for i := range stack.Layers {
				c := &clip.Channels[pass.Channel+1+i]
				if c.Interpolation != anim.Linear || s.Leeway == 0 {
					continue
				}
				values := make([][]float64, len(c.Times))
				for k := range values {
					values[k] = make([]float64, c.Width)
					for n, x := range c.Value(k) {
						values[k][n] = float64(x)
					}
				}
				kept, _, _ := svg.FitSplines(c.Times, values, s.LeewayOf(c))
				saved += len(c.Times) - len(kept)
			}
		}
	}
	return saved
}

// keyframes counts those of the CSS animations under the map that a probe shows.
func (s *SVG) keyframes(probe *anim.Channel) int {
	if len(s.Timeline.CSS) == 0 {
		return 0
	}
	replay := svg.Replay{Length: s.Timeline.Length, Loops: s.Timeline.Loops}
	for k, t := range probe.Times {
		if k > 0 && probe.Interpolation == anim.Step {
			replay.Output, replay.Source = append(replay.Output, t), append(replay.Source, replay.Source[len(replay.Source)-1])
		}
		replay.Output, replay.Source = append(replay.Output, t), append(replay.Source, float64(probe.Value(k)[0])/ProbeEnd*replay.Length)
	}
	return s.CountKeyframes(s.Timeline.CSS, &replay)
}

// Invented reports whether the drawing has no motion of its own.
func (s *SVG) Invented() bool { return s.Timeline == nil }

// Paths measures each travel in the root's user units.
func (s *SVG) Paths() (paths []Path) {
	for _, t := range s.Travels {
		paths = append(paths, Path{t.Name, plane.NewRuler(t.Path.Transformed(t.Frame)).Length()})
	}
	return paths
}

// A Travel ties a motion to its node and its channel of progress.
type Travel struct {
	*svg.Motion
	Name string
	// Channel is its progress, if it is a marker's.
	Channel int
}

// Distance returns the progress at the end of the path. It is scaled so that an
// error in it is at most that far in the root's units.
func (t *Travel) Distance() float64 { return t.Length() * t.Frame.Stretch() }

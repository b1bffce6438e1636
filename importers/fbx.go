package importers

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/fbx"
	"github.com/taper/taper/internal/format/fbx/scene"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/format/textenc"
	"github.com/taper/taper/internal/maths/timebase"
)

func readFBX(in input) (*anim.Document, warning.List, error) {
	f, err := fbx.Parse(in.data)
	if err != nil {
		return nil, nil, err
	}
	s, err := scene.Read(f)
	if err != nil {
		return nil, nil, err
	}
	source := &original.FBX{Scene: s, Path: in.path, Tolerance: in.tolerance(), Allowed: in.allowed()}
	doc := &anim.Document{Source: source, Clips: make([]anim.Clip, len(s.Takes))}
	// The hierarchy must be known to be sound before scales are followed up it.
	doc.Nodes = make([]anim.Node, len(s.Nodes))
	for i, n := range s.Nodes {
		if doc.Nodes[i] = anim.NewNode(n.Title, -1); n.Parent != nil {
			doc.Nodes[i].Parent = n.Parent.Index
		}
	}
	if err := doc.CheckNodes(); err != nil {
		return nil, nil, err
	}
	takes := make([]*scene.Playback, len(s.Takes))
	patched, converted := in.uses(format.FBX)
	for i, take := range s.Takes {
		clip := &doc.Clips[i]
		clip.Name, clip.Precise = take.Title, true
		clip.FPS = cmp.Or(s.Rate(), unstatedRate(take))
		if source.Rates = append(source.Rates, clip.FPS); hidden.Of(&in.promises).SpeedOnly && !converted {
			clip.Channels, source.Curves = []anim.Channel{ownKeysChannel([]float64{take.Duration()})}, append(source.Curves, nil)
			continue
		}
		if takes[i], err = scene.NewPlayback(take); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", doc.ClipLabel(i), err)
		}
		curves := curveChannels(source, i, takes[i], patched)
		if clip.Channels = append([]anim.Channel{ownKeys(takes[i])}, curves...); patched {
			source.Curves = append(source.Curves, curves)
		}
	}
	if !converted {
		takes = nil
	}
	rig := scene.NewRig(s, takes)
	doc.Nodes, source.Carried = restNodes(rig), rig.Carried
	for i, p := range takes {
		for _, c := range poseChannels(rig, p, doc.Nodes, source.Tolerance) {
			c.Source = original.FBXPose{File: source, Take: i, Node: c.Node}
			doc.Clips[i].Channels = append(doc.Clips[i].Channels, c)
		}
	}
	if others := s.OtherTimes(); others != nil && len(doc.Clips) > 0 {
		f.Warnings.Add(warning.NotRetimed, "the times of its %s are not retimed; move them with --time-map", strings.Join(others, " and "))
	}
	return doc, f.Warnings, nil
}

// ownKeys returns the channel that marks a take's keys and its end.
func ownKeys(p *scene.Playback) anim.Channel {
	times := scene.KeyTimes(p.Splines)
	if n := len(times); n == 0 || times[n-1] < p.Duration() {
		times = append(times, p.Duration())
	}
	return ownKeysChannel(times)
}

func ownKeysChannel(times []float64) anim.Channel {
	return anim.Channel{Node: -1, Property: anim.Discrete, Target: anim.OwnKeys, Interpolation: anim.Step, Width: 1, Times: times, Values: make([]float32, len(times))}
}

// unstatedRate returns FBX's default rate if the keys are on its frames, and otherwise theirs if
// that is one that programs offer.
func unstatedRate(take *scene.Take) float64 {
	times := take.DensestKeys()
	if !slices.ContainsFunc(times, func(t float64) bool { return math.Abs(math.Remainder(t*timebase.DefaultRate, 1)) > 0.002 }) {
		return timebase.DefaultRate
	}
	found := timebase.DetectRate([][]float64{times})
	if rate, standard := timebase.StandardRate(found, func(rate float64) bool { return math.Abs(rate-found) < 1e-4*rate }); standard {
		return rate
	}
	return timebase.DefaultRate
}

// curveChannels returns a channel for each of a take's curves or, unless all are
// wanted, for those whose motion no pose holds.
func curveChannels(source *original.FBX, take int, p *scene.Playback, all bool) []anim.Channel {
	rate, tolerance := source.Rates[take], source.Tolerance
	channels := make([]anim.Channel, len(p.Tracks))
	parallel.For(len(channels), 5*p.Keys(), func(i int) {
		track, s := &p.Tracks[i], p.Splines[i]
		target, prefix := track.Target(), ""
		part := scene.Part(slices.Index(scene.PartNames[:], target.Property))
		posed := target.Object != nil && (target.Name == "Model" && part >= 0 || target.Name == "AnimationLayer")
		if posed || !s.Moves() {
			if prefix = original.CurveTarget; !all {
				return
			}
		}
		property := anim.Other
		if whole := wholeness(target, s); posed && (part == scene.Rotation || part == scene.PreRotation || part == scene.PostRotation) {
			property = anim.Angle
		} else if whole != nil {
			if steps, few := s.Steps(whole); few {
				s, property = steps, anim.Discrete
			}
		}
		c := s.Channel(p.Holder(s, rate), p.Duration(), original.Reach(s, property, tolerance))
		c.Property, c.Target, c.Range = property, prefix+trackLabel(p, track), fbxRange(target.Property)
		c.Source = original.FBXCurve{File: source, Take: take, Track: i}
		channels[i] = c
	})
	var pool timebase.Pool
	for i := range channels {
		channels[i].Times = pool.Share(channels[i].Times)
	}
	return slices.DeleteFunc(channels, func(c anim.Channel) bool { return c.Width == 0 })
}

// wholeness returns what a property of whole numbers makes of a curve's value, or nil for any other.
func wholeness(target scene.Link, s scene.Spline) func(float64) float64 {
	if target.Object == nil {
		return nil
	}
	stepped := !s.Has(func(k *scene.Key) bool { return k.Join <= scene.Cubic })
	switch kind := strings.ToLower(target.Object.Property(target.Property).Value(1).Text()); {
	case !slices.Contains([]string{"bool", "int", "integer", "enum", "short", "ushort", "uinteger", "ulonglong", "visibility"}, kind):
		return nil
	case stepped:
		return func(x float64) float64 { return x }
	case kind == "visibility": // a real number, which some programs fade
		return nil
	case kind == "bool":
		return func(x float64) float64 { return math.Ceil(min(math.Abs(x), 1)) }
	}
	return math.Trunc
}

func trackLabel(p *scene.Playback, track *scene.Track) string {
	label := "a curve that drives nothing"
	if target := track.Target(); target.Object != nil {
		label = scene.Label(target)
	}
	if layer := track.Driver.Layer; layer != p.Layers[0] {
		label += " in layer " + strconv.Quote(layer.Title)
	}
	if track.Component != "" {
		label += "|" + textenc.Legible(track.Component)
	}
	return label
}

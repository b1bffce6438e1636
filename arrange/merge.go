package arrange

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/fbx/scene"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/bake"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/retime"
)

// A driven is what a channel drives.
type driven struct {
	node     int
	property anim.Property
	target   string
}

func drivenBy(c *anim.Channel) driven {
	if c.Node >= 0 {
		return driven{node: c.Node, property: c.Property}
	}
	return driven{-1, "", strings.TrimPrefix(c.Target, original.CurveTarget)}
}

// gathered returns a clip with no channels that is like the chosen ones.
func (a *arrangement) gathered(flag, name string) (made anim.Clip, sources []anim.Clip, err error) {
	if len(a.chosen) == 0 {
		return made, nil, fmt.Errorf("%s %s: there are no clips", flag, name)
	}
	for _, i := range a.chosen {
		clip, warnings, err := a.retimed(a.Document.Clips[i], retime.Options{})
		if err != nil {
			return made, nil, fmt.Errorf("%s: %w", a.ClipLabel(i), err)
		}
		a.warnings.AddAbout(a.ClipLabel(i), warnings)
		sources, made.FPS, made.Source = append(sources, clip), max(made.FPS, clip.FPS), cmp.Or(made.Source, clip.Source)
		made.Precise, made.NoSplines = made.Precise || clip.Precise, made.NoSplines || clip.NoSplines
	}
	made.Name = name
	return made, sources, nil
}

// merge makes one clip of all the chosen ones' channels. Exporters often key all that a
// clip does not move, so a channel that stands still gives way to one that does not.
func (a *arrangement) merge() error {
	if a.Merge == "" {
		return nil
	}
	made, sources, err := a.gathered("--merge", a.Merge)
	if err != nil {
		return err
	}
	type claim struct{ clip, channel int }
	claims, duration := map[driven]claim{}, 0.0
	var own []anim.Channel
	for n, clip := range sources {
		duration = max(duration, clip.Duration())
		for _, c := range clip.Channels {
			first, taken := claims[drivenBy(&c)]
			switch {
			case c.Target == anim.OwnKeys:
				own = append(own, c)
			case !taken || first.clip == n || strings.HasPrefix(c.Target, original.UnusedTarget):
				claims[drivenBy(&c)], made.Channels = claim{n, len(made.Channels)}, append(made.Channels, c)
			case isStill(&c) && (a.rests(&c) || isStill(&made.Channels[first.channel]) && slices.Equal(c.Value(0), made.Channels[first.channel].Value(0))):
			case isStill(&made.Channels[first.channel]) && a.rests(&made.Channels[first.channel]):
				claims[drivenBy(&c)], made.Channels[first.channel] = claim{n, first.channel}, c
			default:
				return a.clash(first.clip, n, &c)
			}
		}
	}
	if err := a.checkLayers(made.Channels, func(c *anim.Channel) int { return claims[drivenBy(c)].clip }); err != nil {
		return err
	}
	if own != nil {
		keys := own[0]
		keys.Times, keys.SourceTimes = (&anim.Clip{Channels: own}).KeyTimes(), nil
		keys.Values = make([]float32, len(keys.Times))
		made.Channels = slices.Insert(made.Channels, 0, keys)
	}
	if len(made.Channels) > 0 && made.Duration() < duration {
		made.Channels[0] = bake.HeldUntil(made.Channels[0], duration)
		made.Channels[0].SourceTimes = nil
	}
	a.replace(made)
	return nil
}

// clash is the error for two of the chosen clips that both drive what a channel does.
func (a *arrangement) clash(one, other int, c *anim.Channel) error {
	return fmt.Errorf("--merge %s: %s and %s both drive the %s; merge clips that move different things, or play them in turn with --join",
		a.Merge, a.ClipLabel(a.chosen[min(one, other)]), a.ClipLabel(a.chosen[max(one, other)]), strings.TrimPrefix(a.ChannelLabel(c), original.CurveTarget))
}

// checkLayers refuses an FBX curve in an upper layer if another clip moves the same property.
// A layer acts on all the axes of a property, and would cover or change that motion.
func (a *arrangement) checkLayers(channels []anim.Channel, clipOf func(*anim.Channel) int) error {
	moving := map[scene.Link][]int{}
	for i := range channels {
		if curve, ok := channels[i].Source.(original.FBXCurve); ok && curve.Drives().Object != nil && !isStill(&channels[i]) {
			moving[curve.Drives()] = append(moving[curve.Drives()], clipOf(&channels[i]))
		}
	}
	for i := range channels {
		if curve, ok := channels[i].Source.(original.FBXCurve); ok {
			_, layered := curve.Feeds()
			for _, other := range moving[curve.Drives()] {
				if own := clipOf(&channels[i]); layered && other != own {
					return a.clash(own, other, &channels[i])
				}
			}
		}
	}
	return nil
}

// isStill reports whether a channel never changes.
func isStill(c *anim.Channel) bool {
	for k := range c.Times {
		if !slices.Equal(c.Value(k), c.Value(0)) {
			return false
		}
	}
	for i, v := range c.Values {
		if c.Interpolation == anim.Cubic && i/c.Width%3 != 1 && v != 0 {
			return false
		}
	}
	return true
}

// restOf returns a channel that holds what another drives at the file's own value, if that is known.
func (a *arrangement) restOf(c *anim.Channel) (rest anim.Channel, known bool) {
	rest = *c
	rest.Interpolation, rest.Times, rest.SourceTimes = anim.Step, []float64{0}, nil
	if poses.IsTransform(c) {
		rest.Values = poses.AtRest(a.Nodes, c.Node, c.Property).Values
	} else if rester, ok := c.Source.(poses.Rester); ok {
		rest.Values = rester.Rest()
	} else {
		rest.Values = nil
	}
	return rest, len(rest.Values) == c.Width
}

// rests reports whether a channel starts at the file's own value.
func (a *arrangement) rests(c *anim.Channel) bool {
	rest, known := a.restOf(c)
	if known && c.Property == anim.Rotation {
		return space.QuatOf(rest.Values).Angle(space.QuatOf(c.Value(0))) < 1e-4
	}
	return known && space.Distance(rest.Values, c.Value(0)) <= 1e-5*max(1, space.Distance(rest.Values, make([]float32, c.Width)))
}

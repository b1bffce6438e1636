package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/internal/run/settings"
	"github.com/taper/taper/retime"
)

// curveShare is the part of the tolerance that an importer may spend on following
// a format's curves with keys. Retiming gets the rest, so the error counts once.
const curveShare = 0.1

// splineShare is the part of that rest that goes to writing a drawing's keys as splines.
const splineShare = 0.72

func curveTolerance(o retime.Options) float64 {
	return curveShare * cmp.Or(o.Tolerance, retime.DefaultTolerance)
}

// clipOptions returns how to retime a clip for output in some format.
func (p *Pipeline) clipOptions(input string, doc *anim.Document, clip int, to *format.Format) (retime.Options, error) {
	return ClipOptions(p.Settings.ForClip(input, doc, clip), doc, to)
}

// ClipOptions returns how to retime a clip that has some settings, for output in some format.
func ClipOptions(o settings.Options, doc *anim.Document, to *format.Format) (retime.Options, error) {
	from := format.Named(doc.Format)
	if scale := original.UnitScale(doc, to, o.Write.UnitScale); scale != 1 || o.Write.UnitScale != 0 {
		o.Retime.UnitScale = scale
	}
	switch {
	case !o.Cycles():
	case from.Drawing && to.Patches(from):
		return o.Retime, errors.New("--cycle, --loop, --repeat, --root-motion and --ground-speed are for glTF, FBX and BVH; a drawing repeats as its own markup says")
	case from == format.FBX && o.Write.SourceUp == "z":
		return o.Retime, original.ErrUpright
	}
	return o.Retime, nil
}

// retimeClips retimes a clip, or those of a scene, for output in some format.
func retimeClips(doc *anim.Document, group []int, options retime.Options, to *format.Format) ([]retime.Report, error) {
	from := format.Named(doc.Format)
	patched := to.Patches(from)
	options.Bake = to.Frames
	hidden.Of(&options).KeyRepeats = to == format.FBX // Blender joins the keys of an FBX by lines, whatever they say
	source, use := doc.Source.(original.Source), original.Converted
	if patched {
		use = original.Patched
	}
	if from.Traced {
		options.Tolerance = cmp.Or(options.Tolerance, retime.DefaultTolerance) - curveTolerance(options)
	}
	if drawing, ok := source.(*original.SVG); ok && patched && len(drawing.Stacks) > 0 {
		drawing.Leeway = splineShare * options.Tolerance
		options.Tolerance -= drawing.Leeway
	}
	options.Reduce = options.Reduce || from.Drawing && patched // the keys are Taper's own, so none need stay
	before := make([]int, len(group))
	for n, clip := range group {
		_, before[n] = source.Count(clip, &doc.Clips[clip], use)
	}
	reports, err := apply(doc, group, options)
	if err != nil {
		return nil, err
	}
	for n, clip := range group {
		if options.MaxError != "" && to == format.FBX && options.On == 0 && (options.FPS == 0 || options.Reduce) && hasNewPoses(&doc.Clips[clip], patched) {
			cause := "converting turns poses into FBX angles"
			if patched {
				cause = doc.ClipLabel(clip) + " has new poses, as from --loop, --repeat, --root-motion or --add, which become FBX angles"
			}
			return nil, fmt.Errorf("%s, and --max-error cannot hold between their keys; give --fps without --reduce, or write glTF", cause)
		}
		reports[n].SourceKeys = before[n]
		_, reports[n].Keys = source.Count(clip, &doc.Clips[clip], use)
	}
	warnings := warning.Join(reports[0].Warnings, reports[0].WarningKinds)
	if from.Drawing && options.Interp != "" && (options.Interp != "step" || options.FPS == 0) {
		warnings.Add(warning.Request, "--interp joins the keys that Taper made to follow the drawing: its key points for SVG, and points on its paths otherwise; "+
			"to pace the travel, use a shape")
	}
	reports[0].Warnings, reports[0].WarningKinds = warnings.Split()
	return reports, nil
}

// hasNewPoses reports whether an FBX would get any transform of a clip from its pose, and not from curves of its own.
func hasNewPoses(clip *anim.Clip, patched bool) bool {
	return slices.ContainsFunc(clip.Channels, func(c anim.Channel) bool {
		_, own := c.Source.(original.FBXPose)
		return poses.IsTransform(&c) && (!patched || !own)
	})
}

// apply retimes a lone clip in place, so that many of them take linear time.
func apply(doc *anim.Document, group []int, options retime.Options) ([]retime.Report, error) {
	if len(group) > 1 {
		return retime.ApplyClips(doc, group, options)
	}
	report, err := retime.ApplyClip(doc, group[0], options)
	return []retime.Report{report}, err
}

// groups returns the clips that share a map: all of them under --together, or else each alone.
func (p *Pipeline) groups(input string, doc *anim.Document, selected []int) ([][]int, error) {
	if len(selected) < 2 || !p.Settings.ForFile(input).Retime.Together {
		return slices.Collect(slices.Chunk(selected, 1)), nil
	}
	first := p.Settings.ForClip(input, doc, selected[0]).Retime
	for _, clip := range selected[1:] {
		if !reflect.DeepEqual(first, p.Settings.ForClip(input, doc, clip).Retime) {
			return nil, fmt.Errorf("--together gives the clips one map, but the recipe's rules time %s and %s differently; give them the same settings",
				doc.ClipLabel(selected[0]), doc.ClipLabel(clip))
		}
	}
	return [][]int{selected}, nil
}

// readFor returns what to tell the importer of a file's use, so that it can skip work.
func (p *Pipeline) readFor(output string) string {
	measures := p.Plot != "" || p.Settings.Any(func(o *settings.Options) bool {
		return o.Retime.Along != "" && o.Retime.Along != "time" || o.Arrange.Add != nil || o.Arrange.Join != "" || o.Cycles() || o.Retime.MaxError != ""
	})
	if measures && (output == "" || format.Named(output).Traced) {
		return ""
	}
	return cmp.Or(output, "input")
}

// forgetMoments frees the SourceTimes of retimed clips, for a writer that only asks whether there are any.
func forgetMoments(doc *anim.Document, group []int) {
	for _, clip := range group {
		for i := range doc.Clips[clip].Channels {
			if c := &doc.Clips[clip].Channels[i]; c.SourceTimes != nil {
				c.SourceTimes = c.Times
			}
		}
	}
}

package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/inbetween"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
	"github.com/taper/taper/retime"
)

// inbetweenSettings are those that mean something for key drawings.
var inbetweenSettings = []string{"clip", "interp", "profile", "accel", "accel-gain", "model", "ease", "fps"}

type inbetweenCall struct {
	stack          settings.Stack
	output         inbetween.Output
	recipe, motion string
	rigid, quiet   bool
}

func inbetweenCommand() *command {
	var b inbetweenCall
	flags := reworded(settingFlags(&b.stack.Flags, inbetweenSettings...), map[string]string{
		"clip":    "the cel that --motion, --interp and the shape are for: a name or a glob; repeatable (default: all)",
		"interp":  "how skeletons pass through their control frames: akima (default), linear, step, smoothstep, catmull-rom or catmull-rom(S)",
		"profile": "relative speeds, spread evenly over each interval between keys",
		"accel":   "a hand-animated ease, from -0.4 (slowing) to 0.4 (speeding up); one value, or one for each interval",
		"fps":     "the rate at which the frames play (default 24)",
	})
	return &command{
		name: "inbetween", arguments: "KEYS.svg -o OUTPUT [flags]", summary: "animate 2-D key drawings, driven by skeletons",
		about: `Draws the frames between key drawings. In KEYS.svg, name groups or layers CEL.key.FRAME for a drawing,
CEL.skeleton.FRAME for a pose of its skeleton, and camera.key.FRAME for a rectangle that the camera frames. All else is
background. A skeleton is a polyline whose stroke covers the drawing, or three polylines: the core and its two boundaries.`,
		flags: append(flags,
			switchFlag("rigid", "Curve", "turn bones, and keys that are turned, so that they do not shrink", &b.rigid),
			textFlag("motion", "FILE#CEL", "Curve", "drive the cel with the motion of another cel's skeleton, keeping its own proportions", &b.motion),
			outputFlag("PATH", "Write", "an animated .svg or .gif, a sequence such as frames/%04d.svg or .png, or - for standard output", &b.output.Path),
			textFlag("format", "F", "Write", lookup.Or(inbetween.Formats)+" (default: from the output's name)", &b.output.Format).offering(inbetween.Formats...),
			switchFlag("onion", "Write", "make one picture with the frames overlaid", &b.output.Onion),
			countFlag("every", "N", "Write", "with --onion, show every Nth frame and the last", &b.output.Every),
			flag{name: "spread", value: "DX", group: "Write", help: "with --onion, move each frame this far to the right of the one before, in user units", set: b.setSpread},
			countFlag("width", "PIXELS", "Write", "the width of a PNG or GIF (default: the drawing's)", &b.output.Width),
			switchFlag("quiet", "Write", "print only errors", &b.quiet),
			textFlag("recipe", "FILE", "Reuse", "take options from this JSON, in which a rule's clip is a cel; flags win over it", &b.recipe)),
		examples: []example{
			{"an animation for the browser", "taper inbetween heron.svg --rigid -o heron-strikes.svg"},
			{"check the arcs and the spacing", "taper inbetween heron.svg --rigid --onion --every 2 -o onion.png"},
			{"frames for a compositor", "taper inbetween heron.svg --rigid --ease sine-in-out -o frames/%04d.png"},
		},
		run: b.run,
	}
}

func (b *inbetweenCall) setSpread(text string) (err error) {
	if b.output.Spread, err = strconv.ParseFloat(text, 64); err != nil || !(math.Abs(b.output.Spread) < 1e9) {
		return errors.New("want a distance, such as 40")
	}
	return nil
}

func (b *inbetweenCall) run(c *console, args []string) (err error) {
	if len(args) != 1 || b.output.Path == "" {
		return wrongCallf("inbetween takes one file of key drawings, and -o OUTPUT; see taper help inbetween")
	}
	if b.output.Path == pipeline.Stream {
		c.results, b.output.Format = c.stderr, cmp.Or(b.output.Format, "svg")
	}
	if b.recipe != "" {
		b.stack.Recipe, err = settings.OpenRecipe(b.recipe)
	}
	if err = cmp.Or(err, b.stack.Validate(), b.output.Validate()); err != nil {
		return wrongCall{err}
	}
	name := pipeline.Name(args[0])
	data, err := c.load(args[0])
	var drawings *inbetween.Drawings
	if err == nil {
		drawings, err = inbetween.Parse(data)
	}
	if err != nil {
		return fault.In(name, err)
	}
	if args[0] != pipeline.Stream {
		drawings.Folder = filepath.Dir(args[0])
	}
	options, motionFile, err := b.options(args[0], drawings)
	if err != nil {
		return err
	}
	film, err := drawings.Film(options)
	if err != nil {
		return fault.In(name, err)
	}
	entries, warnings, err := film.Render(b.output)
	if unused := b.stack.Recipe.Others(inbetweenSettings); len(unused) > 0 {
		warnings = append(warnings, "these settings of the recipe do not apply to key drawings: "+strings.Join(unused, ", "))
	}
	if !b.quiet {
		c.warn(name, append(drawings.Doc.Warnings.Texts(), warnings...))
	}
	if err = fault.In(name, err); err == nil {
		err = b.write(c, entries, append(b.stack.Reads(), args[0], motionFile))
	}
	if err == nil && !b.quiet {
		c.result("%s: %s, frames %d to %d at %s fps", b.output.Path, counted(len(film.Layers), "cel"), film.First, film.Last, timebase.FormatRate(film.FPS))
	}
	return err
}

func (b *inbetweenCall) options(path string, drawings *inbetween.Drawings) (o inbetween.Options, motionFile string, err error) {
	whole := b.stack.ForFile(path).Retime
	o = inbetween.Options{
		Timing: func(cels *anim.Document, cel int) retime.Options { return b.stack.ForClip(path, cels, cel).Retime },
		Cels:   whole.Clips, Rigid: b.rigid, FPS: timebase.ExactRate(whole.FPS),
	}
	if b.motion == "" {
		return o, "", nil
	}
	motionFile, cel := b.motion, ""
	if at := strings.LastIndexByte(b.motion, '#'); at >= 0 && !files.Exists(b.motion) {
		motionFile, cel = b.motion[:at], b.motion[at+1:]
	}
	if motionFile != "" {
		drawings, err = inbetween.Open(motionFile)
	}
	if err == nil {
		if o.Motion, err = drawings.MotionOf(cel); err != nil {
			err = fmt.Errorf("--motion %s: %w", b.motion, err)
		}
	}
	return o, motionFile, err
}

func (b *inbetweenCall) write(c *console, entries []files.Entry, inputs []string) error {
	if b.output.Path == pipeline.Stream {
		return c.save(pipeline.Stream, entries[0].Content...)
	}
	paths := make([]string, len(entries))
	for i, entry := range entries {
		paths[i] = entry.Path
	}
	if err := c.checkUnread(inputs, paths...); err != nil {
		return wrongCallf("-o %w", err)
	}
	return files.Write(false, entries...)
}

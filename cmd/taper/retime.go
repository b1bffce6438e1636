package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/taper/taper/exporters"
	"github.com/taper/taper/internal/pipeline"
	"github.com/taper/taper/internal/settings"
)

// A retimeCall is the command line of taper retime.
type retimeCall struct {
	stack                   settings.Stack
	output, recipe, timeMap string
	json, quiet             bool
}

func retimeCommand() *command {
	var r retimeCall
	write := &r.stack.Base.Write
	flags := []flag{
		outputFlag("PATH", "Write", "the file to write, a folder (DIR/) to write into, or - for standard output", &r.output),
		switchFlag("in-place", "Write", "replace each input", &write.InPlace),
		textFlag("format", "F", "Write", "gltf, glb, bvh, svg or csv (default: from the output's name, else the input's format)", &write.Format),
		textFlag("time-map", "FILE", "Write", "also write the map from output time to source time as CSV, to move sound cues and events", &r.timeMap),
		switchFlag("dry-run", "Batch", "do everything but write", &write.DryRun),
		switchFlag("json", "Batch", "print a line of JSON for each file", &r.json),
		switchFlag("quiet", "Batch", "print only errors", &r.quiet),
		textFlag("recipe", "FILE", "Reuse", "take options from this JSON, with its rules for files and clips; flags win over it", &r.recipe),
		allowDirFlag("Access", &r.stack.Base.Read.AllowDirs),
	}
	return &command{
		name: "retime", arguments: "INPUT... -o OUTPUT [flags]", summary: "retime, convert, or both; one file or a batch",
		about: `Changes the timing of glTF, GLB, VRM, VRMA, BVH and SVG files, and converts between them. The steps apply in
the order below, whatever the order of the flags.

A TIME is 1.5, 1.5s, 250ms, 36f (frames count from 0) or 50%. Source times name moments of the input as it is, before
any trim or reversal. Output times name moments of the finished output.`,
		flags: append(flags, settingFlags(&r.stack.Flags)...),
		examples: []example{
			{"twice as fast", "taper retime walk.glb --speed 2 -o fast.glb"},
			{"keep one second, and ease in and out of it", "taper retime walk.bvh --trim 1s:2s --ease ease-in-out -o step.bvh"},
			{"make the ball cover its path at an even speed", "taper retime bounce.gltf --along node:Ball -o even.glb"},
			{"land the moment at 1 s on frame 45", "taper retime walk.glb --clip walk --pin 1s=45f -o late.glb"},
		},
		run: r.run,
	}
}

func (r *retimeCall) run(c *console, inputs []string) error {
	if err := r.loadSettings(); err != nil {
		return wrongCall{err}
	}
	task, err := r.task(inputs)
	if err != nil {
		return wrongCall{err}
	}
	reserved := pipeline.Reserved{"--time-map": r.timeMap}
	if err := cmp.Or(reserved.Check([]string{task.Input, r.recipe}, "an input"), reserved.Check([]string{task.Output}, "the output")); err != nil {
		return wrongCall{err}
	}
	if task.Output == pipeline.Stream || r.timeMap == pipeline.Stream {
		c.results = c.stderr
	}
	p := pipeline.Pipeline{Settings: &r.stack, Stdin: c.stdin, Stdout: c.stdout, Reserved: reserved}
	out := p.Run(task)
	report := reporter{console: c, json: r.json, quiet: r.quiet, dryRun: r.stack.Base.Write.DryRun}
	if report.file(&out); out.Err != nil {
		return errReported
	}
	if r.timeMap == "" || report.dryRun {
		return nil
	}
	if err := reserved.Check(out.Written, "part of the output"); err != nil {
		return err
	}
	return c.save(r.timeMap, []byte(pipeline.TimeMapHeader), out.TimeMapRows())
}

func (r *retimeCall) loadSettings() (err error) {
	if r.recipe != "" {
		if r.stack.Recipe, err = settings.OpenRecipe(r.recipe); err != nil {
			return err
		}
	}
	if err := r.stack.Validate(); err != nil {
		return err
	}
	if r.timeMap != "" && r.stack.Any(func(o *settings.Options) bool { return o.Retime.Along == "each" }) {
		return errors.New("--along each gives every channel a map of its own, so it excludes --time-map")
	}
	return nil
}

func (r *retimeCall) task(inputs []string) (pipeline.Task, error) {
	write := r.stack.Base.Write
	switch {
	case len(inputs) != 1:
		return pipeline.Task{}, errors.New("retime takes one input; see taper help retime")
	case write.InPlace && r.output == "":
		return pipeline.Task{Input: inputs[0], Output: inputs[0], KeepFormat: true}, nil
	case r.output == "":
		return pipeline.Task{}, errors.New("say where to write: -o FILE, -o DIR/ or --in-place")
	case r.output != pipeline.Stream && write.Format == "" && exporters.FormatOf(r.output) == "":
		return pipeline.Task{}, fmt.Errorf("-o %s: the name gives no format; end it in .gltf, .glb, .bvh, .svg or .csv, or give --format", r.output)
	}
	return pipeline.Task{Input: inputs[0], Output: r.output}, nil
}

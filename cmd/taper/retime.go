package main

import (
	"cmp"
	"errors"
	"runtime"
	"slices"

	"github.com/taper/taper/internal/analysis/plots"
	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/run/batch"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
)

// A retimeCall is the command line of taper retime.
type retimeCall struct {
	stack               settings.Stack
	request             batch.Request
	recipe, list        string
	side                sideOutputs
	plotFormat          string
	jobs                int
	update, json, quiet bool
}

func retimeCommand() *command {
	var r retimeCall
	write := &r.stack.Base.Write
	flags := []flag{
		outputFlag("PATH", "Write", "the file to write, a folder (DIR/) to write into, or - for standard output", &r.request.Output),
		switchFlag("overwrite", "Write", "replace each input with its result", &write.InPlace).orFormerly("in-place"),
		textFlag("format", "F", "Write", lookup.Or(format.Names())+" (default: from the output's name, else the input's format)", &write.Format).offering(format.Names()...),
		dataFlag("time-map", "Write", "also write the map from output time to source time as CSV, to move sound cues and events", &r.side.timeMap),
		{name: "plot", value: "FILE", group: "Write", help: "also draw the timing before and after, with the time map, as .svg or .png; for one input", set: r.setPlot},
		textFlag("files-from", "FILE", "Batch", "also retime the files that this lists, one to a line; - for standard input", &r.list),
		countFlag("jobs", "N", "Batch", "work on this many files, and cores, at once (default: all cores)", &r.jobs),
		switchFlag("update", "Batch", "skip a file whose content, sidecars, options and output are as the last --update left them", &r.update),
		{name: "shard", value: "I/N", group: "Batch", help: "do only part I, from 1, of N parts of the batch", set: func(text string) (err error) {
			r.request.Shard, err = batch.ParseShard(text)
			return err
		}},
		switchFlag("dry-run", "Batch", "do everything but write", &write.DryRun),
		switchFlag("json", "Batch", "print a line of JSON for each file", &r.json),
		switchFlag("quiet", "Batch", "print only errors", &r.quiet),
		textFlag("recipe", "FILE", "Reuse", "take options from this JSON, with its rules for files and clips; flags win over it", &r.recipe),
		allowDirFlag("Access", &r.stack.Base.Read.AllowDirs),
	}
	return &command{
		name: "retime", arguments: "INPUT... -o OUTPUT [flags]", summary: "retime, convert, or both; one file or a batch",
		about: `Changes the timing of ` + format.Titles((*format.Format).Readable) + ` files, and converts between them. The steps apply in
the order below, whatever the order of the flags. An INPUT is a file, a folder, a glob such as 'assets/**/*.glb', or - for
standard input.

A TIME is 1.5, 1.5s, 250ms, 36f (frames count from 0) or 50%. Source times name moments of the input as it is, before
any trim or reversal. Output times name moments of the finished output.`,
		flags: append(flags, settingFlags(&r.stack.Flags)...),
		examples: []example{
			{"twice as fast", "taper retime walk.glb --speed 2 -o fast.glb"},
			{"keep one second, and ease in and out of it", "taper retime walk.bvh --trim 1s:2s --ease ease-in-out -o step.bvh"},
			{"make the ball cover its path at an even speed", "taper retime bounce.gltf --along node:Ball -o even.glb"},
			{"land the moment at 1 s on frame 45", "taper retime walk.glb --clip walk --pin 1s=45f -o late.glb"},
			{"convert a whole tree, skipping what is up to date", "taper retime 'testdata/**/*.bvh' --format glb --fps 30 --update -o built/"},
		},
		run: r.run,
	}
}

func (r *retimeCall) setPlot(path string) (err error) {
	r.side.plot = path
	r.plotFormat, err = plots.FormatOf(path)
	return err
}

func (r *retimeCall) run(c *console, inputs []string) error {
	if err := r.loadSettings(); err != nil {
		return wrongCall{err}
	}
	reserved, dryRun := r.side.reserved(), r.stack.Base.Write.DryRun
	jobs, err := r.plan(c, inputs, reserved)
	if err != nil {
		return wrongCall{err}
	}
	overwriting := r.request.InPlace && slices.ContainsFunc(jobs, func(j batch.Job) bool { return files.Same(j.Input, j.Output) })
	if r.request.InPlace && r.request.Output != "" && !overwriting {
		c.slip(pointless[c.given["in-place"]])
	}
	if overwriting && c.given["in-place"] && r.recipe == "" && r.stack.Flags.Empty() {
		c.slip(inPlaceMeans)
	}
	if err = batch.CheckSidecars(jobs, reserved); err == nil && !dryRun {
		err = r.side.open(c, overwriting)
		defer r.side.release()
	}
	if err != nil {
		return err
	}
	if r.request.Output == pipeline.Stream || r.side.timeMap == pipeline.Stream {
		c.results = c.stderr
	}
	if r.jobs > 0 && r.jobs < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(r.jobs)
	}
	runner := batch.Runner{
		Pipeline: pipeline.Pipeline{
			Settings: &r.stack, Stdin: c.stdin, Stdout: c.stdout, Reserved: reserved, Plot: r.plotFormat,
			Many: r.request.Many(), TimeMap: r.side.timeMap != "",
		},
		Workers: cmp.Or(r.jobs, runtime.GOMAXPROCS(0)), Update: r.update, Secure: r.side.secure,
	}
	if r.side.stream != nil {
		runner.Workers = 1 // rows that have gone out cannot be put in order
	}
	if r.update {
		runner.Version = exactVersion()
	}
	if len(jobs) > 1 && !r.quiet {
		runner.Finished = c.startProgress(len(jobs))
	}
	report := reporter{console: c, json: r.json, quiet: r.quiet, dryRun: dryRun, many: r.request.Many()}
	runner.Run(jobs, func(out *pipeline.Outcome) {
		if report.file(out); out.Err == nil {
			r.side.add(out)
			err = cmp.Or(err, reserved.Check(out.Written, "part of the output"))
		}
	})
	c.stopProgress()
	report.summarise()
	if err == nil && !dryRun && (report.failed == 0 || report.failed < len(jobs)) {
		err = r.side.close(overwriting)
	}
	if err == nil && report.failed > 0 {
		return errReported
	}
	return err
}

// pointless says why overwriting has no effect, by whether it was asked for as --in-place.
var pointless = map[bool]string{
	false: "--overwrite has no effect, since -o names no input; an output that exists is replaced without it",
	true:  "--in-place has no effect with this -o; " + inPlaceMeans,
}

const inPlaceMeans = "--in-place is another name for --overwrite, which replaces the input, and does not take out root motion, as --root-motion remove does"

func (r *retimeCall) loadSettings() (err error) {
	if r.recipe != "" {
		if r.stack.Recipe, err = settings.OpenRecipe(r.recipe); err != nil {
			return err
		}
	}
	if err := r.stack.Validate(); err != nil {
		return err
	}
	if r.side.timeMap != "" && r.stack.Any(func(o *settings.Options) bool { return o.Retime.Along == "each" }) {
		return errors.New("--along each gives every channel a map of its own, so it excludes --time-map")
	}
	return nil
}

func (r *retimeCall) plan(c *console, inputs []string, reserved pipeline.Reserved) ([]batch.Job, error) {
	request := &r.request
	request.Inputs, request.Format, request.InPlace = inputs, r.stack.Base.Write.Format, r.stack.Base.Write.InPlace
	request.HasList, request.Adds = r.list != "", r.stack.ForFile("").Arrange.Add != nil
	if r.side.plot != "" && request.Many() {
		return nil, errors.New("--plot draws one file, so it takes one input, and no folder, glob or --files-from")
	}
	if request.HasList {
		data, err := c.load(r.list)
		if err != nil {
			return nil, fault.In("--files-from "+r.list, err)
		}
		request.Listed = batch.ParseList(data)
	}
	jobs, err := request.Plan()
	c.slip(request.Passed)
	others := append(r.stack.Reads(), r.list)
	read, written := slices.Clone(others), []string(nil)
	for _, job := range jobs {
		read, written = append(read, job.Input), append(written, job.Output)
		if r.update && (job.Input == pipeline.Stream || job.Output == pipeline.Stream) {
			return nil, errors.New("--update compares files, so it excludes standard input and output")
		}
	}
	if slices.Contains(inputs, pipeline.Stream) && !request.InPlace {
		others = append(others, pipeline.Stream)
	}
	if r.update && r.side.plot != "" && request.InPlace {
		return nil, errors.New("--update cannot plot a file that is already retimed in place; leave out one of --update and --plot")
	}
	sameAsMap := pipeline.Reserved{"--plot": r.side.plot}.Check([]string{r.side.timeMap}, "the time map")
	return jobs, cmp.Or(err, reserved.Check(read, "an input"), reserved.Check(written, "the output"), sameAsMap,
		c.checkUnread(others, written...), c.checkUnread(append(others, inputs[:min(len(inputs), 1)]...), r.side.timeMap, r.side.plot))
}

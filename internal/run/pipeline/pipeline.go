// Package pipeline takes one file through reading, retiming and writing.
package pipeline

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/arrange"
	"github.com/taper/taper/exporters"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/motion/bound"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/motion/moved"
	"github.com/taper/taper/internal/run/settings"
	"github.com/taper/taper/retime"
)

// Stream is the path that means standard input or output.
const Stream = "-"

// A Task is one file to retime.
type Task struct {
	Input, Output string
	// KeepFormat writes the format that the input turns out to be, if no other is
	// asked for, whatever the output's name says.
	KeepFormat bool
	// Found says that the input came from a folder or a glob, and was not named.
	Found bool
	// Rehearse does all but write, whatever the settings say.
	Rehearse bool
	// Neighbours is shared by the tasks of a batch.
	Neighbours *gltf.Neighbours
}

// An Outcome is what became of a task.
type Outcome struct {
	Task
	Err     error
	Skipped bool
	// Replaced says that the output took the input's place.
	Replaced bool
	// Warnings do not name the input.
	Warnings warning.List
	// Clips have no time maps, which can be large; TimeMap has their rows if asked for.
	Clips   []retime.Report
	TimeMap []byte
	// Plot is the before-and-after picture, if one was asked for and there is a clip.
	Plot []byte
	// Read and Written are the files on each side, sidecars included.
	Read, Written []string
	// Compressed says of each of Clips whether it is stored with meshopt compression.
	Compressed []bool
	// Parts has the file of each clip, if they were written apart.
	Parts []string
}

// A Pipeline runs tasks. It is safe for concurrent use.
type Pipeline struct {
	Settings *settings.Stack
	Stdin    io.Reader
	Stdout   io.Writer
	Reserved Reserved
	// Many says that the tasks are a batch.
	Many bool
	// TimeMap asks for the rows of the time map.
	TimeMap bool
	// Plot asks for a plot of the first clip retimed, in a format from plots.FormatOf.
	Plot string
}

// Name returns what to call an input in a message.
func Name(input string) string {
	if input == Stream {
		return "standard input"
	}
	return input
}

// Open reads a file, or a stream if the path is Stream.
func Open(path string, stdin io.Reader, options importers.Options) (*anim.Document, error) {
	if path != Stream {
		return importers.Open(path, options)
	}
	doc, err := importers.Read(stdin, options)
	return doc, fault.In(Name(path), err)
}

// Run does a task. Errors name their file, and a panic becomes one.
func (p *Pipeline) Run(task Task) Outcome {
	out := Outcome{Task: task}
	p.Fill(&out)
	return out
}

// Fill is Run for an outcome that the caller watches as it is written.
func (p *Pipeline) Fill(out *Outcome) {
	var crash error
	defer func() { out.Err = errors.Join(out.Err, fault.In(Name(out.Input), crash)) }()
	defer fault.Recover(&crash)
	stdin, read := p.Stdin, &bytes.Buffer{}
	if p.Settings.Any(func(o *settings.Options) bool { return o.Retime.MaxError != "" }) {
		stdin = io.TeeReader(stdin, read)
	}
	// How finely a bound needs curves followed is known only once they are read.
	for fresh, tracing := *out, math.Inf(1); ; *out, stdin = fresh, bytes.NewReader(read.Bytes()) {
		out.Err = p.run(out, stdin, tracing)
		coarse, again := errors.AsType[*bound.CoarseError](out.Err)
		if !again {
			return
		}
		tracing = coarse.Tolerance
	}
}

func (p *Pipeline) run(out *Outcome, stdin io.Reader, tracing float64) error {
	options := p.Settings.ForFile(out.Input)
	options.Write.DryRun = options.Write.DryRun || out.Rehearse
	if options.Write.Format == "" && !out.KeepFormat {
		options.Write.Format = exporters.FormatOf(out.Output)
	}
	options.Read.Tolerance, options.Read.For = min(curveTolerance(options.Retime), tracing), p.readFor(options.Write.Format)
	hidden.Of(&options.Read).SpeedOnly = p.Settings.Only("speed", "duration", "clip", "tolerance", "source-fps", "compress")
	doc, err := Open(out.Input, stdin, options.Read)
	if err != nil {
		return err
	}
	source := doc.Source.(original.Source)
	source.Join(out.Neighbours)
	out.Warnings, out.Read = warning.Join(doc.Warnings, doc.WarningKinds), source.Inputs()
	if !source.Format().Drawing && (options.Read.Orient || options.Read.Paths != nil) {
		out.Warnings.Add(warning.Request, "--path and --orient are for SVG, and have no effect here")
	}
	if out.Found && out.Input == out.Output && options.Read.Paths == nil && source.Invented() {
		out.Skipped, out.Warnings = true, nil
		out.Warnings.Add(warning.NoMotion, "it has no motion, so it is left as it is; to put markers on its paths, name the file or give --path")
		return nil
	}
	if err := p.Reserved.Check(out.Read, "an input"); err != nil {
		return err
	}
	options.Write.Format = cmp.Or(options.Write.Format, doc.Format)
	to := format.Named(options.Write.Format)
	arranged, err := arrange.Apply(doc, options.Arrange)
	if err != nil {
		return fault.In(Name(out.Input), err)
	}
	defer moved.Hold(doc)()
	out.Warnings = append(out.Warnings, warning.Join(arranged.Warnings, arranged.WarningKinds)...)
	for _, text := range p.Settings.IdleRules(out.Input, doc) {
		out.Warnings.Add(warning.Request, "%s", text)
	}
	if err := cmp.Or(p.Reserved.Check(arranged.Files, "an input"), p.checkUnread(out, arranged.Files)); err != nil {
		return err
	}
	if (options.Arrange.Join != "" || p.Settings.Any((*settings.Options).Cycles)) && to.Patches(source.Format()) {
		options.Write.SourceUp = "" // it has only said which way the ground lies
	}
	splits := len(options.Arrange.Split) > 0 || options.Arrange.SplitFrom != ""
	apart := to.OneClip && splits && out.KeepFormat && out.Input != out.Output
	if to.OneClip && splits && !apart && len(arranged.Clips) > 1 {
		return fmt.Errorf("%s: %s holds one clip, so its parts need a folder, as in -o parts/", Name(out.Input), to.Title)
	} else if !apart {
		err = clips.CheckCount(doc, to, arranged.Clips)
	}
	if err == nil {
		err = p.retime(doc, arranged.Clips, to, &options.Write, out)
	}
	if err != nil {
		return fault.In(Name(out.Input), err)
	} else if apart {
		return p.saveParts(doc, arranged.Clips, options.Write, out)
	}
	if !to.AllClips { // the patterns chose among the clips as they were read
		doc.Clips, options.Write.Clips = clips.Pick(doc, arranged.Clips), nil
	}

	var result exporters.Result
	if out.Output == Stream {
		result, err = exporters.Write(p.Stdout, doc, options.Write)
		err = fault.In("standard output", err)
	} else {
		result, err = exporters.Save(doc, out.Output, options.Write)
	}
	out.Warnings, out.Written = append(out.Warnings, warning.Join(result.Warnings, result.WarningKinds)...), result.Files
	return err
}

// checkUnread refuses an output that would replace a file that was taken in. The input
// itself may be one, and the exporter guards that.
func (p *Pipeline) checkUnread(out *Outcome, taken []string) error {
	return checkUnread([]string{out.Output}, slices.DeleteFunc(taken, func(path string) bool { return files.Same(path, out.Input) }))
}

func (p *Pipeline) retime(doc *anim.Document, selected []int, to *format.Format, write *exporters.Options, out *Outcome) (err error) {
	hidden.Of(write).Rounding = map[int][]float64{}
	out.Clips = slices.Grow(out.Clips, len(selected))
	animated := false
	var source *anim.Document // kept only for a plot, as it holds on to the old keys
	if p.Plot != "" {
		source = WithOwnClips(doc)
	}
	groups, err := p.groups(out.Input, doc, selected)
	if err != nil {
		return err
	}
	var maps clips.Maps
	mayTear := len(groups) > 1 && clips.Disjoint(doc, selected)
	err = bound.Each(len(groups), func(n int) error {
		group := groups[n]
		options, err := p.clipOptions(out.Input, doc, group[0], to)
		if err != nil {
			return err
		}
		reports, err := retimeRounded(doc, group, options, to, write)
		if err != nil {
			return err
		}
		for _, report := range reports {
			if err := p.record(doc, report, out); err != nil {
				return err
			}
			_, compressed := hidden.Of(write).Rounding[report.Clip]
			out.Compressed = append(out.Compressed, compressed && report.Keys > 0)
			animated = animated || report.Keys > 0 || report.Duration > 0 && to.Patches(format.Named(doc.Format)) ||
				slices.ContainsFunc(doc.Clips[report.Clip].Channels, func(c anim.Channel) bool { return !original.IsNative(c) })
		}
		if mayTear {
			maps.Add(reports[0].TimeMap)
		}
		if p.Plot != "" && out.Plot == nil {
			if out.Plot, err = p.plot(out.Input, source, doc, options, reports); err != nil {
				return fmt.Errorf("--plot: %w", err)
			}
		}
		if to.Patches(format.GLTF) {
			forgetMoments(doc, group)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if maps.OutOfStep() {
		out.Warnings.Add(warning.Request, clips.Torn)
	}
	if p.Plot != "" && len(selected) == 0 {
		out.Warnings.Add(warning.NoMotion, "there is no clip to plot, so no plot is written")
	} else if p.Plot != "" && len(groups) > 1 {
		out.Warnings.Add(warning.Assumed, "the plot shows only %s, the first of %d; choose another with --clip", doc.ClipLabel(selected[0]), len(selected))
	}
	if !animated {
		out.Warnings.Add(warning.NoMotion, "there is no animation to retime; the rest is written as it is")
	}
	return nil
}

// record adds a clip's report to the outcome.
func (p *Pipeline) record(doc *anim.Document, report retime.Report, out *Outcome) error {
	out.Warnings.AddAbout(doc.ClipLabel(report.Clip), warning.Join(report.Warnings, report.WarningKinds))
	if p.TimeMap {
		if err := checkTimeMap(out.Input, report); err != nil {
			return err
		}
		out.TimeMap = appendTimeMap(out.TimeMap, out.Input, report)
	}
	out.Clips = append(out.Clips, withoutMap(report))
	return nil
}

package main

import (
	"fmt"
	"strconv"

	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/run/pipeline"
)

// A reporter tells the user what became of each file.
type reporter struct {
	*console
	json, quiet, dryRun, many bool
	done, skipped, failed     int
}

// A fileLine is a line of retime --json.
type fileLine struct {
	Input  string `json:"input"`
	Output string `json:"output"`
	Status string `json:"status"`
	Error  string `json:"error"`
	warning.Fields
	Clips []clipLine `json:"clips"`
}

type clipLine struct {
	Name           string  `json:"name"`
	Index          int     `json:"index"`
	Duration       float64 `json:"duration"`
	Keys           int     `json:"keys"`
	SourceDuration float64 `json:"source_duration"`
	SourceKeys     int     `json:"source_keys"`
	// Cycle is the start and the end of what --cycle kept, in source seconds.
	Cycle []float64 `json:"cycle,omitempty"`
	// MaxError is the error reached under --max-error.
	MaxError *float64 `json:"max_error,omitempty"`
	// Output is the clip's own file, if it has one.
	Output string `json:"output,omitempty"`
}

func (r *reporter) file(out *pipeline.Outcome) {
	if !r.quiet {
		r.warn(pipeline.Name(out.Input), out.Warnings.Texts())
	}
	switch {
	case out.Err != nil:
		r.fail(out.Err)
		r.failed++
	case out.Skipped:
		r.skipped++
	default:
		r.done++
	}
	if r.json {
		_ = r.console.json(lineFor(out)) // it holds nothing that JSON cannot
		return
	}
	if r.quiet || out.Err != nil || out.Skipped && r.many {
		return
	} else if out.Skipped {
		r.result("%s: up to date", out.Output)
		return
	}
	suffix := map[bool]string{true: " (not written)"}[r.dryRun]
	name := out.Output
	if name == pipeline.Stream {
		name = "standard output"
	}
	name += suffix
	for i, clip := range out.Clips {
		if out.Parts != nil {
			name = out.Parts[i] + suffix
		}
		label := fmt.Sprintf("%q", clip.Name)
		if clip.Name == "" {
			label = fmt.Sprint(clip.Clip)
		}
		baked := ""
		if clip.FPS > 0 {
			baked = " at " + timebase.FormatRate(clip.FPS) + " fps"
		}
		if i < len(out.Compressed) && out.Compressed[i] {
			baked += ", compressed"
		}
		if metres := hidden.Of(&clip).Metres; clip.MaxError != nil && metres > 0 {
			baked += fmt.Sprintf(", error %s mm", figure(*clip.MaxError*metres*1000))
		} else if clip.MaxError != nil {
			baked += fmt.Sprintf(", error %.3g", *clip.MaxError)
		}
		if clip.Cycle != nil {
			baked += fmt.Sprintf("; the cycle is --trim %s:%s", strconv.FormatFloat(clip.Cycle[0], 'f', -1, 64), strconv.FormatFloat(clip.Cycle[1], 'f', -1, 64))
		}
		r.result("%s: clip %s: %s -> %s, %d -> %s%s", name, label,
			seconds(clip.SourceDuration), seconds(clip.Duration), clip.SourceKeys, counted(clip.Keys, "key"), baked)
	}
	if len(out.Clips) == 0 {
		r.result("%s: no clips", name)
	}
}

// figure writes a number to three digits, with no exponent.
func figure(x float64) string {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", x), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// summarise ends a batch with a line, which goes with the errors if there were any.
func (r *reporter) summarise() {
	verb := "written"
	if r.dryRun {
		verb = "would be written"
	}
	line := fmt.Sprintf("%s: %d %s, %d skipped, %d failed", counted(r.done+r.skipped+r.failed, "file"), r.done, verb, r.skipped, r.failed)
	switch {
	case !r.many || r.quiet && r.failed == 0:
	case r.json || r.failed > 0:
		r.note("taper: " + line + "\n")
	default:
		r.result("%s", line)
	}
}

func lineFor(out *pipeline.Outcome) fileLine {
	line := fileLine{Input: out.Input, Output: out.Output, Status: "ok", Fields: out.Warnings.Fields(), Clips: []clipLine{}}
	switch {
	case out.Err != nil:
		line.Status, line.Error = "failed", out.Err.Error()
		return line
	case out.Skipped:
		line.Status = "skipped"
	}
	for i, c := range out.Clips {
		clip := clipLine{Name: c.Name, Index: c.Clip, Duration: pipeline.Tidy(c.Duration), Keys: c.Keys, SourceDuration: pipeline.Tidy(c.SourceDuration), SourceKeys: c.SourceKeys, Cycle: c.Cycle, MaxError: c.MaxError}
		if out.Parts != nil {
			clip.Output = out.Parts[i]
		}
		line.Clips = append(line.Clips, clip)
	}
	return line
}

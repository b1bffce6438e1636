package retime

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/timebase"
)

// A job is the retiming of one clip.
type job struct {
	*plan
	window
	doc        *anim.Document
	outputRate float64 // or 0 if unknown
	lead       float64 // the time that a kept rest frame takes before the rest

	// channels are the clip so far. Each step replaces them.
	channels []anim.Channel
	// travelling are the cut channels with the root's travel still in them, for measuring.
	travelling []anim.Channel
	holds      holds
	course     course
	scene      *measuredMap // if the clip shares its map with others
	warnings   warning.List
	report     Report
}

// steps are those of docs/timing.md, in order. A step that picks the stretch to
// play, or changes its poses, goes before the map, where times are the cut
// clip's. One that works on the finished motion goes after sampling.
func (j *job) steps() []func() error {
	return []func() error{
		j.frame,     // Cut: where the kept part starts and ends
		j.findCycle, // Cut: the cycle within it
		j.cut,       // Cut and Curve: the channels of that part
		j.layOut,    // Length, Hold, Shape and Pins: the map, for any measure
		j.close,     // Close: the seam and the root
		j.sample,    // Measure and Sample: the map itself, and keys through it
		j.repeat,    // Close: the passes after the first
		j.finish,    // a whole clip, with times that a file can hold
	}
}

// run returns the retimed clip and leaves the source as it is.
func (j *job) run(clip anim.Clip) (anim.Clip, error) {
	j.begin(clip)
	return j.complete(clip, j.steps()...)
}

// complete takes the steps that remain, and returns the clip with their channels.
func (j *job) complete(clip anim.Clip, steps ...func() error) (anim.Clip, error) {
	clip.FPS, clip.Warnings, clip.WarningKinds = j.outputRate, nil, nil
	if len(clip.Channels) == 0 {
		return clip, nil
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return clip, err
		}
	}
	clip.Channels = j.channels
	j.report.Duration, j.report.Keys = clip.Duration(), clip.Keys()
	if j.baking() {
		j.report.FPS = j.outputRate
	}
	return clip, nil
}

// begin settles the rates of the source and of the output.
func (j *job) begin(clip anim.Clip) {
	source := atRate(clip, timebase.ExactRate(j.SourceFPS))
	j.window = window{duration: source.Duration(), rate: source.FPS}
	j.adopt(&source)
	if j.outputRate = cmp.Or(timebase.ExactRate(j.FPS), source.FPS); j.baking() && j.outputRate == 0 {
		j.outputRate = timebase.DefaultRate
		j.warn(warning.Assumed, "the keys show no frame rate, so frames are at %d fps; choose another with --fps", timebase.DefaultRate)
	} else if j.baking() && j.guessesRate() && !timebase.IsUsual(j.outputRate) {
		j.warn(warning.Assumed, "frames are at %s fps, an unusual rate guessed from the keys; choose another with --fps", timebase.FormatRate(j.outputRate))
	}
	if j.Reduce && j.keysEveryFrame() {
		j.warn(warning.Request, "--reduce has no effect here, since the output holds every frame")
	}
}

// adopt makes a clip the job's source.
func (j *job) adopt(source *anim.Clip) {
	j.source, j.warnings = source, warning.Join(source.Warnings, source.WarningKinds)
	j.report = Report{Name: source.Name, SourceDuration: source.Duration(), SourceKeys: source.Keys()}
}

func (j *job) reportOn(index int) Report {
	j.report.Clip = index
	j.report.Warnings, j.report.WarningKinds = j.warnings.Split()
	return j.report
}

func (j *job) warn(kind, format string, args ...any) {
	if w := (warning.Warning{Kind: kind, Text: fmt.Sprintf(format, args...)}); !slices.Contains(j.warnings, w) {
		j.warnings = append(j.warnings, w)
	}
}

func (j *job) baking() bool { return j.FPS > 0 || j.Bake || j.On > 0 }

// guessesRate reports whether only the spacing of the keys gives the output's rate.
func (j *job) guessesRate() bool {
	return j.FPS == 0 && j.SourceFPS == 0 && !j.source.Framed && (j.doc.Format == "glb" || j.doc.Format == "gltf")
}

func (j *job) holdsFrames() bool { return j.FPS > 0 && j.join.interpolation == anim.Step }

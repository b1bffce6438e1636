// Package analyze takes a file through reading and analysis, for taper analyze
// and taper fit.
package analyze

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/analysis/training"
	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/motion/moved"
	"github.com/taper/taper/internal/motion/restframe"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
	"github.com/taper/taper/retime"
)

// A Request says what to measure.
type Request struct {
	Stack   settings.Stack
	Along   string
	minSpan timebase.Moment
}

// SetMinSpan reads the value of --min-span.
func (s *Request) SetMinSpan(text string) (err error) {
	s.minSpan, err = timebase.ParseMoment(text)
	return err
}

func (s *Request) shortest(duration, rate float64) float64 {
	if !s.minSpan.Given() {
		return analysis.DefaultMinSpan
	}
	seconds, _ := s.minSpan.Seconds(duration, rate) // there is a rate
	return seconds
}

// Findings are what a file holds.
type Findings struct {
	Clips []Summary
	// Shown is the first clip that moves, or else the first, or nil.
	Shown    *Clip
	Warnings warning.List
	// Read is the file and its sidecars.
	Read []string
}

// A Summary is what is said of a clip. It has nothing for each frame, since a file may have thousands of clips.
type Summary struct {
	Name, Label, Subject, Unit string
	FPS, Duration, Length      float64
	// Plural says so of the subject. Summed counts the joints of a pose, if there are several.
	Plural bool
	Summed int
	Spans  []Span
	// Seam and GroundSpeed leave out a reference pose, and are in GaitUnit.
	Seam, GroundSpeed float64
	GaitUnit          string
}

// A Span is one in a summary. From and To are the file's frames, and Start and End their times.
type Span struct {
	From, To                           int
	Start, End, Distance, Acceleration float64
	Hold                               bool
}

// Label is that of analysis.Span.
func (s Span) Label() string { return (&analysis.Span{Acceleration: s.Acceleration}).Label() }

// A Clip is a motion and its spans. Its times are the file's own, whatever the trim.
type Clip struct {
	// Label names it in a message, and Title on a picture.
	Label, Title string
	*analysis.Motion
	Spans []analysis.Span

	gait        *analysis.Gait
	doc         *anim.Document
	index       int
	path, along string
}

// File analyses the chosen clips of a file. Errors name it.
func (s *Request) File(path string, stdin io.Reader) (*Findings, error) {
	return s.each(path, stdin, func(found *Findings, clip *Clip) {
		found.Clips = append(found.Clips, clip.summary())
		if found.Shown == nil || found.Shown.Length() == 0 && clip.Length() > 0 {
			found.Shown = clip
		}
	})
}

// each measures the chosen clips in turn, and leaves it to a function what to keep of them.
func (s *Request) each(path string, stdin io.Reader, keep func(*Findings, *Clip)) (*Findings, error) {
	options := s.Stack.ForFile(path)
	doc, err := pipeline.Open(path, stdin, options.Read)
	if err != nil {
		return nil, err
	}
	if options.Retime.SourceUp == "z" && format.Named(doc.Format) == format.FBX {
		return nil, fault.In(pipeline.Name(path), original.ErrUpright)
	}
	defer moved.Hold(doc)()
	found := &Findings{Warnings: warning.Join(doc.Warnings, doc.WarningKinds), Read: doc.Source.(original.Source).Inputs()}
	selected, err := clips.Select(doc, options.Retime.Clips...)
	for n := 0; n < len(selected) && err == nil; n++ {
		var clip *Clip
		if clip, err = s.measure(found, doc, selected[n], options.Retime); err != nil {
			break
		}
		clip.Title, clip.path = filepath.Base(pipeline.Name(path))+", "+clip.Label, path
		keep(found, clip)
	}
	return found, fault.In(pipeline.Name(path), err)
}

func (s *Request) measure(found *Findings, doc *anim.Document, index int, options retime.Options) (*Clip, error) {
	if options.KeepRestFrame && doc.Clips[index].Framed && doc.Clips[index].Duration() > 0 {
		start, end, _ := strings.Cut(options.Trim, ":")
		from, _ := timebase.ParseMoment(start) // one that is left out is 0
		rate := cmp.Or(options.SourceFPS, doc.Clips[index].FPS)
		if t, _ := from.Seconds(doc.Clips[index].Duration()*doc.Clips[index].FPS/rate, rate); t*rate < 1 {
			options.Trim = "1f:" + end
		}
		options.KeepRestFrame = false
	}
	hasRestFrame := restframe.Found(doc.Nodes, &doc.Clips[index])
	report, err := retime.ApplyClip(doc, index, options)
	if err != nil {
		return nil, err
	}
	m, err := analysis.Measure(doc, index, s.Along)
	if err != nil {
		return nil, err
	}
	clip := &Clip{Label: doc.ClipLabel(index), Motion: m, Spans: m.Spans(s.shortest(m.Duration(), m.FPS))}
	clip.doc, clip.index, clip.along = doc, index, s.Along
	start := 0.0 // of the motion, after any reference pose
	if _, source := report.TimeMap(); source != nil {
		for k := range m.Times {
			m.Times[k] += source[0]
		}
		if hasRestFrame && source[0]*doc.Clips[index].FPS < 0.999 {
			if start = 1/doc.Clips[index].FPS - source[0]; !slices.Contains(report.Warnings, restframe.Warning) {
				m.Warnings = slices.Insert(m.Warnings, 0, warning.Warning{Kind: warning.RestFrame, Text: restframe.Warning})
			}
		}
	}
	if clip.gait, err = analysis.GaitOf(doc, index, start, options.Root, options.SourceUp); err != nil {
		return nil, fmt.Errorf("--root: %w", err)
	}
	found.Warnings.AddAbout(clip.Label, append(warning.Join(report.Warnings, report.WarningKinds), m.Warnings...))
	return clip, nil
}

func (c *Clip) summary() Summary {
	s := Summary{
		Name: c.doc.Clips[c.index].Name, Label: c.Label, Subject: c.Subject, Unit: c.Unit,
		FPS: c.FPS, Duration: c.Duration(), Length: c.Length(), Plural: c.IsChannels(), Spans: make([]Span, len(c.Spans)),
		Seam: c.gait.Seam(), GroundSpeed: c.gait.GroundSpeed(), GaitUnit: c.gait.Unit,
	}
	if c.IsPose() && c.Movers > 1 {
		s.Summed = c.Movers
	}
	for n, span := range c.Spans {
		s.Spans[n] = Span{
			c.Frame(span.From), c.Frame(span.To), c.Times[span.From], c.Times[span.To],
			c.Covered[span.To] - c.Covered[span.From], span.Acceleration, span.Hold,
		}
	}
	return s
}

// Examples returns the spans to train on in a file of clips or of tracked points.
func (s *Request) Examples(path string, stdin io.Reader) (examples []training.Example, found *Findings, err error) {
	if slices.Contains([]string{".csv", ".tsv", ".txt"}, strings.ToLower(filepath.Ext(path))) {
		data, err := files.Read(path)
		if err == nil && strings.HasSuffix(s.minSpan.Text, "%") {
			err = errors.New("--min-span for tracked points is a time or a count of frames")
		} else if err == nil {
			examples, err = training.ReadTracks(data, s.shortest(0, training.FilmRate))
		}
		return examples, &Findings{Read: []string{path}}, fault.In(path, err)
	}
	found, err = s.each(path, stdin, func(_ *Findings, c *Clip) { examples = append(examples, training.Examples(c.Motion, c.Spans)...) })
	if err != nil {
		return nil, nil, err
	}
	return examples, found, nil
}

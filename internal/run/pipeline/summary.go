package pipeline

import (
	"io"
	"strconv"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/run/settings"
	"github.com/taper/taper/retime"
)

// A Summary is what a file holds. Its JSON is part of the command-line contract.
type Summary struct {
	Format string          `json:"format"`
	Clips  []ClipSummary   `json:"clips"`
	Nodes  []NodeSummary   `json:"nodes"`
	Paths  []original.Path `json:"paths,omitempty"`
	warning.Fields
}

// A ClipSummary has an FPS of 0 if the keys show no rate.
type ClipSummary struct {
	Name     string  `json:"name"`
	Duration float64 `json:"duration"`
	FPS      float64 `json:"fps"`
	Channels int     `json:"channels"`
	Keys     int     `json:"keys"`
	// Start is where it starts on the timeline of a format that has one.
	Start *float64 `json:"start,omitempty"`
}

// A NodeSummary has a Parent that is an index into the nodes, or -1.
type NodeSummary struct {
	Name   string `json:"name"`
	Parent int    `json:"parent"`
}

// Summarise reads a file and says what it holds.
func Summarise(path string, stdin io.Reader, options settings.Options) (*Summary, error) {
	options.Read.For, hidden.Of(&options.Read).SpeedOnly = "input", true
	doc, err := Open(path, stdin, options.Read)
	if err != nil {
		return nil, err
	}
	source := doc.Source.(original.Source)
	s := &Summary{Format: doc.Format, Clips: []ClipSummary{}, Nodes: []NodeSummary{}, Paths: source.Paths()}
	warnings := warning.Join(doc.Warnings, doc.WarningKinds)
	for i := range doc.Clips {
		warnings.AddAbout(doc.ClipLabel(i), warning.Join(doc.Clips[i].Warnings, doc.Clips[i].WarningKinds))
		if rate := options.Retime.SourceFPS; rate > 0 {
			if _, err := retime.ApplyClip(doc, i, retime.Options{SourceFPS: rate}); err != nil {
				return nil, fault.In(Name(path), err)
			}
		}
		clip := &doc.Clips[i]
		channels, keys := source.Count(i, clip, original.Listed)
		s.Clips = append(s.Clips, ClipSummary{clip.Name, Tidy(clip.Duration()), clip.FPS, channels, keys, source.Start(i)})
	}
	for _, node := range doc.Nodes {
		s.Nodes = append(s.Nodes, NodeSummary{node.Name, node.Parent})
	}
	s.Fields = warnings.Fields()
	return s, nil
}

// Tidy returns a time that came from float32 as the short decimal that it stood for.
func Tidy(t float64) float64 {
	if float64(float32(t)) == t {
		t, _ = strconv.ParseFloat(strconv.FormatFloat(t, 'g', -1, 32), 64)
	}
	return t
}

package pipeline

import (
	"io"
	"slices"
	"strconv"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/plane"
	"github.com/taper/taper/internal/run/settings"
	"github.com/taper/taper/retime"
)

// A Summary is what a file holds. Its JSON is part of the command-line contract.
type Summary struct {
	Format   string        `json:"format"`
	Clips    []ClipSummary `json:"clips"`
	Nodes    []NodeSummary `json:"nodes"`
	Paths    []PathSummary `json:"paths,omitempty"`
	Warnings []string      `json:"warnings"`
}

// A PathSummary is the path of an SVG's node, with its length in the root's user units.
type PathSummary struct {
	Name   string  `json:"name"`
	Length float64 `json:"length"`
}

// A ClipSummary has an FPS of 0 if the keys show no rate.
type ClipSummary struct {
	Name     string  `json:"name"`
	Duration float64 `json:"duration"`
	FPS      float64 `json:"fps"`
	Channels int     `json:"channels"`
	Keys     int     `json:"keys"`
}

// A NodeSummary has a Parent that is an index into the nodes, or -1.
type NodeSummary struct {
	Name   string `json:"name"`
	Parent int    `json:"parent"`
}

// Summarise reads a file and says what it holds.
func Summarise(path string, stdin io.Reader, options settings.Options) (*Summary, error) {
	doc, err := Open(path, stdin, options.Read)
	if err != nil {
		return nil, err
	}
	s := &Summary{Format: doc.Format, Clips: []ClipSummary{}, Nodes: []NodeSummary{}, Warnings: append([]string{}, doc.Warnings...)}
	for i := range doc.Clips {
		for _, warning := range doc.Clips[i].Warnings {
			s.Warnings = append(s.Warnings, doc.ClipLabel(i)+": "+warning)
		}
		if rate := options.Retime.SourceFPS; rate > 0 {
			if _, err := retime.ApplyClip(doc, i, retime.Options{SourceFPS: rate}); err != nil {
				return nil, fault.In(Name(path), err)
			}
		}
		clip := doc.Clips[i]
		if source, ok := doc.Source.(*original.GLTF); ok {
			// Samplers that no channel uses come last, and are not channels to a user.
			if n := slices.IndexFunc(source.Tracks[i], func(t original.Track) bool { return t.Link < 0 }); n >= 0 {
				clip.Channels = clip.Channels[:n]
			}
		}
		clip.Channels = slices.DeleteFunc(slices.Clone(clip.Channels), original.IsProgress)
		s.Clips = append(s.Clips, ClipSummary{clip.Name, Tidy(doc.Clips[i].Duration()), clip.FPS, len(clip.Channels), clip.Keys()})
	}
	for _, node := range doc.Nodes {
		s.Nodes = append(s.Nodes, NodeSummary{node.Name, node.Parent})
	}
	if source, ok := doc.Source.(*original.SVG); ok {
		for _, t := range source.Travels {
			s.Paths = append(s.Paths, PathSummary{t.Name, plane.NewRuler(t.Path.Transformed(t.Frame)).Length()})
		}
	}
	return s, nil
}

// Tidy returns a time that came from float32 as the short decimal that it stood for.
func Tidy(t float64) float64 {
	if float64(float32(t)) == t {
		t, _ = strconv.ParseFloat(strconv.FormatFloat(t, 'g', -1, 32), 64)
	}
	return t
}

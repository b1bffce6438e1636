// Package bvh reads and writes the text of Biovision Hierarchy files, as they
// are found. It knows their grammar, not what the numbers mean.
package bvh

import (
	"bytes"

	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/textenc"
)

// A Kind is what a channel drives.
type Kind int

// The kinds of channel.
const (
	Position Kind = iota
	Rotation
	Scale
)

var kindNames = [...]string{"position", "rotation", "scale"}

// A Channel is one column of the motion.
type Channel struct {
	Kind Kind
	// Axis is 0 for x to 2 for z.
	Axis int
}

func (c Channel) String() string { return "XYZ"[c.Axis:c.Axis+1] + kindNames[c.Kind] }

// A Joint is a ROOT, a JOINT or an End Site.
type Joint struct {
	// Name has the file's own bytes, which need not be UTF-8.
	Name string
	// Parent is the index of an earlier joint, or -1. Joints are in depth-first order.
	Parent   int
	EndSite  bool
	Offset   [3]float64
	Channels []Channel
	// Column is where the joint's channels start in a row.
	Column int

	offsetText []byte // as written, if it was read
}

// Columns returns the columns and the axes of a joint's channels of one kind.
func (j *Joint) Columns(kind Kind) (columns, axes []int) {
	for i, c := range j.Channels {
		if c.Kind == kind {
			columns, axes = append(columns, j.Column+i), append(axes, c.Axis)
		}
	}
	return columns, axes
}

// A File is a hierarchy, and the text of its frames.
type File struct {
	Joints []Joint
	// Width is the count of numbers in a row.
	Width int
	// Rate is in frames a second, or 0 if the header gives none that can be used.
	Rate     float64
	Warnings warning.List

	text     []byte
	declared int   // the header's count of frames
	lines    []int // where each line of the motion that is not blank starts
	frames   int   // how many of those are, or may be, frames
	// blanks has the text that stands for NaN in each column that holds nothing else.
	blanks map[int][]byte
}

// Parse reads the header and finds the rows. ReadRows must follow.
func Parse(data []byte) (*File, error) {
	f := &File{}
	f.text, _ = textenc.Narrow(data)
	f.text = withLineFeeds(f.text)
	h := header{File: f}
	if err := h.read(); err != nil {
		return nil, err
	}
	if err := f.findRows(h.at); err != nil {
		return nil, err
	}
	f.findBlanks()
	return f, nil
}

// withLineFeeds returns text in which every line ends with a line feed. A
// carriage return before one is then only space.
func withLineFeeds(text []byte) []byte {
	copied := false
	for at := 0; ; at++ {
		i := bytes.IndexByte(text[at:], '\r')
		if i < 0 {
			return text
		}
		if at += i; at+1 == len(text) || text[at+1] != '\n' {
			if !copied {
				text, copied = bytes.Clone(text), true
			}
			text[at] = '\n'
		}
	}
}

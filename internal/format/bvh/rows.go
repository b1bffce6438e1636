package bvh

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/number"
)

// findRows notes where the lines start. Only those before the first that is too
// short can be frames, which bounds what a caller allocates by the file's size.
func (f *File) findRows(at int) error {
	text := f.text
	f.frames = -1
	for at < len(text) {
		if text[at] <= ' ' {
			at++
			continue
		}
		length := bytes.IndexByte(text[at:], '\n')
		if length < 0 {
			length = len(text) - at
		}
		if f.frames < 0 && (length < 2*f.Width-1 || f.Width == 0) {
			f.frames = len(f.lines)
		}
		f.lines = append(f.lines, at)
		at += length
	}
	if f.frames < 0 {
		f.frames = len(f.lines)
	}
	return limits.CheckNumbers(float64(f.frames) * float64(f.Width))
}

// Frames returns the number of frames. Before ReadRows it is an upper bound.
func (f *File) Frames() int { return f.frames }

// ReadRows parses the frames, on several cores. Each goroutine calls newReader
// once, and passes the result its rows. It then settles the number of frames.
func (f *File) ReadRows(newReader func() func(frame int, row []float64)) error {
	const block = 512
	firstBad := make([]int, parallel.BlockCount(f.frames, block), parallel.BlockCount(f.frames, block)+1)
	parallel.Blocks(f.frames, block, 4*f.frames*f.Width, func(b, from, to int) {
		read, row := newReader(), make([]float64, f.Width)
		firstBad[b] = f.frames
		for frame := from; frame < to; frame++ {
			if !f.Row(frame, row, nil) {
				firstBad[b] = frame
				return
			}
			read(frame, row)
		}
	})
	f.frames = slices.Min(append(firstBad, f.frames))
	if f.frames < len(f.lines) {
		if !f.isTrailer() {
			return fault.At(f.text, f.lines[f.frames], f.explainRow())
		}
		f.Warnings.Add(warning.LeftOut, "the text from line %d on follows the last frame, and is left out", fault.Line(f.text, f.lines[f.frames]))
	}
	if f.frames != f.declared && f.Width > 0 {
		f.Warnings.Add(warning.Repaired, "the header says %d frames, but there are %d rows; the rows are used", f.declared, f.frames)
	}
	return nil
}

// Row parses a frame into row, and reports whether it has just that many numbers.
// If words is not nil, it gets the text of each.
func (f *File) Row(frame int, row []float64, words [][]byte) bool {
	text, at := f.text, f.lines[frame]
	for i := range row {
		for at < len(text) && text[at] <= ' ' && text[at] != '\n' {
			at++
		}
		value, end, ok := number.Scan(text, at)
		word := text[at:end]
		if !ok {
			word = f.filled(i, word)
			value, _, ok = number.Scan(word, 0)
		}
		if !ok || math.Abs(value) > math.MaxFloat32 {
			return false
		}
		if words != nil {
			words[i] = word
		}
		row[i], at = value, end
	}
	for at < len(text) && text[at] <= ' ' && text[at] != '\n' {
		at++
	}
	return at == len(text) || text[at] == '\n'
}

func (f *File) words(line int) [][]byte {
	text, _, _ := bytes.Cut(f.text[f.lines[line]:], []byte("\n"))
	words := bytes.FieldsFunc(text, func(r rune) bool { return r <= ' ' })
	for i := range words {
		words[i] = f.filled(i, words[i])
	}
	return words
}

// isTrailer tells notes after the motion from a damaged frame.
func (f *File) isTrailer() bool {
	row, whole := make([]float64, f.Width), 0
	for line := f.frames + 1; line < len(f.lines); line++ {
		if f.Row(line, row, nil) {
			whole++
		}
	}
	if f.frames == f.declared {
		// Some editors append lists of key numbers, one of which may be as long as a row.
		return 2*whole < len(f.lines)-f.frames
	}
	numbers, words := 0, f.words(f.frames)
	for _, word := range words {
		if _, _, ok := number.Scan(word, 0); ok || string(word) == "-" {
			numbers++
		}
	}
	return whole == 0 && f.frames > 0 && (f.frames > f.declared && len(words) != f.Width || 2*numbers < len(words))
}

func (f *File) explainRow() error {
	words := f.words(f.frames)
	last := f.frames == len(f.lines)-1
	for i, word := range words {
		cutOff := last && i == len(words)-1 && len(words) < f.Width
		if value, _, ok := number.Scan(word, 0); !cutOff && (!ok || math.Abs(value) > math.MaxFloat32) {
			return fmt.Errorf("value %d of frame %d is %s, not a usable number; mend or delete the line", i+1, f.frames, quoted(word))
		}
	}
	advice := "mend or delete the line"
	if last && len(words) < f.Width {
		advice = "the file may be cut short"
	} else if f.frames == 0 {
		advice = "check the CHANNELS lines, and that each frame is on one line"
	}
	return fmt.Errorf("frame %d has %d values, but the skeleton has %d channels; %s", f.frames, len(words), f.Width, advice)
}

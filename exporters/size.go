package exporters

import (
	"fmt"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/parallel"
)

// rowsInBlock is how many rows of text one core writes at a time.
const rowsInBlock = 256

// inBlocks writes rows of some count of numbers, on several cores. It first writes
// a few to learn their length, and refuses a text that a file or memory cannot hold.
func inBlocks(rows, width int, write func(out []byte, from, to int) []byte) (files.Content, error) {
	const samples = 16
	length := 10.0 * float64(width)
	if rows > samples*rowsInBlock {
		var text []byte
		for n := range samples {
			row := rows / (2 * samples) * (2*n + 1)
			text = write(text, row, row+1)
		}
		length = float64(len(text)) / samples
		const doubt = 1.05 // a text this near the limit is written, and then measured
		size := length * float64(rows)
		err := limits.CheckMemory(1.1 * size)
		if size > doubt*limits.FileBytes {
			err = limits.CheckFile(size)
		}
		if err != nil {
			return nil, tooManyFrames(rows, err)
		}
	}
	content := make(files.Content, parallel.BlockCount(rows, rowsInBlock))
	parallel.Blocks(rows, rowsInBlock, 4*rows*width, func(b, from, to int) {
		content[b] = write(make([]byte, 0, int(1.05*length*float64(to-from))), from, to)
	})
	return content, nil
}

func tooManyFrames(frames int, err error) error {
	return fmt.Errorf("an output of %d frames %w; lower --fps, or shorten the clip", frames, err)
}

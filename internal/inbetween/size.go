package inbetween

import (
	"cmp"
	"fmt"
	"image"
	"runtime"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/inbetween/raster"
)

// To draw more frames than this, six hours of film, into more SVG than this, is
// a slip in a frame's number on any machine.
const slipFrames, slipBytes = 500_000, 100e6

// checkSlip refuses to draw frames that come to some bytes of SVG in all.
func checkSlip(frames int, bytes float64) error {
	if frames <= slipFrames || bytes <= slipBytes {
		return nil
	}
	return fmt.Errorf("would be about %s of SVG, past the limit of 100 MB for over 500,000 frames", limits.Size(bytes))
}

// checkPaces refuses drawings before their cels' frames are counted out.
func (s *Drawings) checkPaces() error {
	frames := 0.0
	for _, cel := range s.Cels {
		if keys := cel.Keys.Groups; len(keys) > 0 {
			frames += float64(keys[len(keys)-1].Frame - keys[0].Frame)
		}
	}
	const numbers, bytes = 12, 16 // the least that a cel draws at a frame, and what its pace holds
	return s.tooLong(cmp.Or(limits.CheckNumbers(numbers*frames), limits.CheckMemory(bytes*frames)))
}

// tooLong gives a limit's error, if any, the length of the film, and names the
// groups that lie far from the rest.
func (s *Drawings) tooLong(err error) error {
	if err == nil {
		return nil
	}
	groups := slices.SortedStableFunc(slices.Values(s.groups), func(a, b *Group) int { return a.Frame - b.Frame })
	last := groups[len(groups)-1]
	frames, after, widest := last.Frame-groups[0].Frame+1, 0, 0
	for i := 1; i < len(groups); i++ {
		if gap := groups[i].Frame - groups[i-1].Frame; gap > widest {
			after, widest = i, gap
		}
	}
	if 2*widest < frames || frames < 1000 {
		return last.fail("it ends a film of %d frames, which %w", frames, err)
	}
	strays := groups[after:]
	if after < len(strays) {
		strays = groups[:after]
	}
	var others []string
	for _, g := range strays[1:min(len(strays), 4)] {
		others = append(others, " and that of "+g.Title())
	}
	return strays[0].fail("it makes a film of %d frames, which %w; check its frame number%s", frames, err, strings.Join(others, ""))
}

// typical returns the mean size of some items, from a few spread among them.
func typical(count int, size func(i int) int) float64 {
	const most = 5
	total, samples := 0, min(count, most)
	for n := range samples {
		total += size((2*n + 1) * count / (2 * samples))
	}
	return float64(total) / float64(max(samples, 1))
}

// overlaidBytes estimates the SVG of some frames in one picture. Cels that are
// held count only if they are repeated.
func (p *canvas) overlaidBytes(frames []int, repeated bool) float64 {
	const wrapper = 45 // the group around a cel's strokes
	return float64(len(frames)) * typical(len(frames), func(i int) (size int) {
		for _, l := range p.Layers {
			if repeated || l.moves() {
				size += wrapper + len(p.appendStrokes(nil, l, frames[i], false))
			}
		}
		return size
	})
}

// animatedBytes estimates the SVG of the film as one animation, and the memory
// that its frames take besides.
func (p *canvas) animatedBytes() (size, working float64) {
	const keyTime, camera, perCue = 12, 60, 1000
	frames := float64(p.Frames())
	var path []byte
	size = frames * typical(p.Frames(), func(i int) (size int) {
		if p.camera != nil {
			size = camera
		}
		for _, l := range p.Layers {
			if l.dressed && l.moves() { // each animated value has a time, and no name
				size += len(p.appendStrokes(nil, l, p.First+i, false))
			} else if l.moves() {
				l.Strokes(p.First+i, func(s *Stroke) {
					path = svg.AppendPath(path[:0], s.Path, p.decimals())
					size += keyTime + len(path)
				})
			}
		}
		return size
	})
	return size, frames * perCue
}

func (l *Layer) moves() bool { return len(l.keys) > 1 || len(l.controls) > 0 }

// copies is how many times over a large SVG is in memory while it is put together.
const copies = 5

// checkOutput refuses an output that could not be finished, from a few of its
// frames. Overlaid are those of an onion.
func (p *canvas) checkOutput(o Output, size image.Point, overlaid []int, sequence bool) error {
	frames, pixels := p.Frames(), float64(size.X)*float64(size.Y)
	drawing := 4 * pixels * float64(min(runtime.GOMAXPROCS(0), frames)) // an image for each core
	switch {
	case o.Onion:
		bytes := p.overlaidBytes(overlaid, o.Spread != 0)
		memory := copies * bytes
		if o.format() != "svg" {
			const parsed = 12 // the tree of elements, beside its text
			memory = parsed*bytes + 4*pixels
		}
		return p.drawings.tooLong(advise(cmp.Or(checkSlip(len(overlaid), bytes), limits.CheckFile(bytes), limits.CheckMemory(memory)), "raise --every"))
	case !sequence && o.format() == "svg":
		bytes, working := p.animatedBytes()
		return p.drawings.tooLong(cmp.Or(checkSlip(frames, bytes), limits.CheckFile(bytes), limits.CheckMemory(copies*bytes+working)))
	}
	count, background := float64(frames), float64(files.Content(p.parts).Len())
	if count*background > limits.FileBytes {
		return p.drawings.tooLong(fmt.Errorf("with the background in each is %w", limits.ErrFileBytes))
	}
	still := func(i int) files.Content { return p.still(p.First + i) }
	each := typical(frames, func(i int) int { return still(i).Len() })
	const perFile = 1000 // of memory, to name it and write it safely
	if err := checkSlip(frames, count*(each+perFile)); err != nil {
		return p.drawings.tooLong(err)
	}
	switch o.format() {
	case "svg":
		return p.drawings.tooLong(limits.CheckMemory(count * (1.5*(each-background) + perFile)))
	case "gif":
		err := cmp.Or(limits.CheckNumbers(pixels*count), limits.CheckMemory(1.2*pixels*count+drawing))
		if err != nil {
			err = fmt.Errorf("as a GIF of %d×%d %w", size.X, size.Y, err)
		}
		return p.drawings.tooLong(advise(err, "lower --width"))
	}
	// Frames are drawn to be measured only if they would not fit uncompressed.
	err := limits.CheckMemory(drawing)
	if err == nil && count*4*pixels > float64(limits.Memory())/2 {
		img, _ := (&raster.Renderer{Folder: p.drawings.Folder}).Draw(still(frames/2).Bytes(), size) // a failure is reported with the frame
		data, _ := raster.PNG(img)
		err = limits.CheckMemory(count*float64(cap(data)+perFile) + drawing)
	}
	return p.drawings.tooLong(advise(err, "lower --width"))
}

func advise(err error, advice string) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w (%s)", err, advice)
}

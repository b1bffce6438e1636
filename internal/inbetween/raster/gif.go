package raster

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/gif"
	"maps"
	"math"
	"slices"

	"github.com/taper/taper/internal/base/parallel"
)

// fastest is the rate past which browsers slow a GIF down instead.
const fastest = 50

// GIF encodes frames that loop, on white. A GIF times them in hundredths of a
// second, so delays vary to keep the whole on time; above 50 fps, frames are dropped.
func GIF(count int, fps float64, draw func(frame int) *image.RGBA) ([]byte, error) {
	var frames []int
	var g gif.GIF
	due := func(frame int) int { return int(math.Round(min(100*float64(frame)/fps, 1e15))) }
	for frame, next := 0, 1; frame < count; frame, next = next, next+1 {
		for next < count && due(next)-due(frame) < 100/fastest {
			next++
		}
		frames, g.Delay = append(frames, frame), append(g.Delay, min(max(due(next)-due(frame), 100/fastest), math.MaxUint16))
	}
	// One palette for all keeps a still background from flickering.
	const sampled, heavy = 12, 1 << 30
	counts := make([]map[color.RGBA]int, min(sampled, len(frames)))
	parallel.For(len(counts), heavy, func(i int) {
		counts[i] = map[color.RGBA]int{}
		eachRun(draw(frames[i*(len(frames)-1)/max(len(counts)-1, 1)]), func(c color.RGBA, _, length int) { counts[i][c] += length })
	})
	palette := choosePalette(counts)
	g.Image = make([]*image.Paletted, len(frames))
	parallel.For(len(frames), heavy, func(i int) {
		img := draw(frames[i])
		g.Image[i] = image.NewPaletted(img.Rect, palette)
		nearest := map[color.RGBA]uint8{}
		eachRun(img, func(c color.RGBA, start, length int) {
			index, known := nearest[c]
			if !known {
				index = uint8(palette.Index(c))
				nearest[c] = index
			}
			for k := range length {
				g.Image[i].Pix[start+k] = index
			}
		})
	})
	g.Config = image.Config{ColorModel: palette, Width: g.Image[0].Rect.Dx(), Height: g.Image[0].Rect.Dy()}
	var out bytes.Buffer
	err := gif.EncodeAll(&out, &g)
	return out.Bytes(), err
}

// eachRun visits each run of equal pixels, as it looks on white.
func eachRun(img *image.RGBA, visit func(c color.RGBA, start, length int)) {
	for start, end := 0, 4; start < len(img.Pix); start, end = end, end+4 {
		p := [4]byte(img.Pix[start:])
		for end < len(img.Pix) && [4]byte(img.Pix[end:]) == p {
			end += 4
		}
		paper := 255 - p[3]
		visit(color.RGBA{min(p[0], p[3]) + paper, min(p[1], p[3]) + paper, min(p[2], p[3]) + paper, 255}, start/4, (end-start)/4)
	}
}

// choosePalette takes, again and again, the colour that those so far serve worst,
// by its distance and how common it is. Flat colours so come out exactly.
func choosePalette(samples []map[color.RGBA]int) (palette color.Palette) {
	counts := map[color.RGBA]int{}
	for _, sample := range samples {
		for c, n := range sample {
			counts[c] += n
		}
	}
	colours := slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int {
		return cmp.Or(counts[b]-counts[a], int(a.R)-int(b.R), int(a.G)-int(b.G), int(a.B)-int(b.B))
	})
	colours = colours[:min(len(colours), 1<<14)]
	misses := slices.Repeat([]int{math.MaxInt}, len(colours))
	for next := 0; len(palette) < 256 && misses[next] > 0; {
		chosen := colours[next]
		palette = append(palette, chosen)
		for i, c := range colours {
			r, g, b := int(c.R)-int(chosen.R), int(c.G)-int(chosen.G), int(c.B)-int(chosen.B)
			misses[i] = min(misses[i], (r*r+g*g+b*b)*counts[c])
		}
		next = slices.Index(misses, slices.Max(misses))
	}
	return palette
}

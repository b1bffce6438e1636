package plots

import (
	"cmp"
	"image"
	"image/color"
	"slices"
)

// paletted reduces an opaque picture to 256 colours, which makes its PNG a third
// of the size. Close colours share a bin and the fullest bins make the palette, so
// flat colours stay exact and only the soft edges between them shift.
func paletted(src *image.RGBA) *image.Paletted {
	type bin struct {
		pixels, votes int
		colour        color.RGBA // that of the majority, by Boyer and Moore's vote
		index         uint8
	}
	bins := make([]bin, 1<<15)
	pixel := func(i int) (color.RGBA, *bin) {
		c := color.RGBA{src.Pix[4*i], src.Pix[4*i+1], src.Pix[4*i+2], 0xff}
		return c, &bins[int(c.R>>3)<<10|int(c.G>>3)<<5|int(c.B>>3)]
	}
	out := image.NewPaletted(src.Rect, nil)
	var used []*bin
	for i := range out.Pix {
		c, b := pixel(i)
		if b.pixels++; b.pixels == 1 {
			used = append(used, b)
		}
		if b.votes == 0 || b.colour == c {
			b.colour, b.votes = c, b.votes+1
		} else {
			b.votes--
		}
	}
	slices.SortStableFunc(used, func(a, b *bin) int { return cmp.Compare(b.pixels, a.pixels) })
	for _, b := range used {
		if len(out.Palette) < 256 {
			out.Palette = append(out.Palette, b.colour)
		}
		b.index = uint8(out.Palette.Index(b.colour))
	}
	for i := range out.Pix {
		_, b := pixel(i)
		out.Pix[i] = b.index
	}
	return out
}

package raster

import (
	"bytes"
	"encoding/binary"
	"image"
)

// orientation returns the Exif code for how a JPEG is to be turned, which is 1 for not at all.
func orientation(data []byte) int {
	_, tiff, found := bytes.Cut(data[:min(len(data), 1<<16)], []byte("Exif\x00\x00"))
	if !found || len(tiff) < 8 || !bytes.HasPrefix(data, []byte("\xff\xd8")) {
		return 1
	}
	var order binary.ByteOrder = binary.BigEndian
	if tiff[0] == 'I' {
		order = binary.LittleEndian
	}
	const tag, entry = 0x112, 12
	table := tiff[min(order.Uint32(tiff[4:]), uint32(len(tiff))):]
	for i := 0; 2+(i+1)*entry <= len(table) && i < int(order.Uint16(table)); i++ {
		if own := table[2+i*entry:]; order.Uint16(own) == tag {
			return int(order.Uint16(own[8:]))
		}
	}
	return 1
}

// upright turns a photograph as the camera says in its file, as browsers do.
func upright(img *image.RGBA, data []byte) *image.RGBA {
	code, size := orientation(data), img.Rect.Size()
	if code < 2 || code > 8 {
		return img
	}
	turned := image.NewRGBA(img.Rect)
	if code > 4 {
		turned.Rect, turned.Stride = image.Rect(0, 0, size.Y, size.X), 4*size.Y
	}
	for y := range size.Y {
		for x := range size.X {
			to := image.Pt(x, y)
			if code > 4 {
				to = image.Pt(y, x)
			}
			if code%4 >= 2 {
				to.X = turned.Rect.Dx() - 1 - to.X
			}
			if code%4 == 3 || code%4 == 0 {
				to.Y = turned.Rect.Dy() - 1 - to.Y
			}
			turned.SetRGBA(to.X, to.Y, img.RGBAAt(x, y))
		}
	}
	return turned
}

package raster

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/color"
	"slices"

	"golang.org/x/image/webp"
)

func appendChunk(out []byte, name string, body []byte) []byte {
	out = append(binary.LittleEndian.AppendUint32(append(out, name...), uint32(len(body))), body...)
	return append(out, make([]byte, len(body)%2)...)
}

// firstFrame returns a WebP's first picture as a file of its own, and its corner. The
// library reads neither animations nor a lossless picture with both opacity and metadata.
func firstFrame(data []byte) (still []byte, corner image.Point) {
	const header, frameHeader, hasAlpha = 12, 16, 0x10
	var size, alpha []byte
	for rest := data[header:]; len(rest) >= 8; {
		name, length := string(rest[:4]), int(min(uint64(binary.LittleEndian.Uint32(rest[4:])), uint64(len(rest)-8)))
		body := rest[8 : 8+length]
		switch rest = rest[min(8+length+length%2, len(rest)):]; {
		case name == "VP8X" && length >= 10:
			size = body[4:10]
		case name == "ANMF" && length >= frameHeader:
			place := func(b []byte) int { return 2 * int(binary.LittleEndian.Uint32(b)&0xffffff) }
			corner, size, rest = image.Pt(place(body), place(body[3:])), body[6:12], body[frameHeader:]
		case name == "ALPH":
			alpha = body
		case name == "VP8 " || name == "VP8L":
			if still = []byte("WEBP"); alpha != nil && name == "VP8 " {
				still = appendChunk(appendChunk(still, "VP8X", slices.Concat([]byte{hasAlpha, 0, 0, 0}, size)), "ALPH", alpha)
			}
			return appendChunk(nil, "RIFF", appendChunk(still, name, body)), corner
		}
	}
	return nil, corner
}

// decodeWebP returns the first picture of a WebP, at its place within the file's bounds.
func decodeWebP(data []byte, bounds image.Rectangle) (image.Image, error) {
	still, corner := firstFrame(data)
	config, err := webp.DecodeConfig(bytes.NewReader(still))
	place := image.Rect(0, 0, config.Width, config.Height).Add(corner)
	if err != nil || !place.In(bounds) {
		return nil, errors.New("it has no picture of the size that it states")
	}
	decoded, err := webp.Decode(bytes.NewReader(still))
	if err != nil {
		return nil, err
	} else if decoded.Bounds().Size() != place.Size() {
		return nil, errors.New("its colours and its opacity differ in size")
	}
	img := image.NewNRGBA(place)
	for y := range config.Height {
		for x := range config.Width {
			switch c := decoded.At(x, y).(type) {
			case color.YCbCr:
				img.SetNRGBA(corner.X+x, corner.Y+y, fromVideo(c, 255))
			case color.NYCbCrA:
				img.SetNRGBA(corner.X+x, corner.Y+y, fromVideo(c.YCbCr, c.A))
			default:
				img.Set(corner.X+x, corner.Y+y, c)
			}
		}
	}
	return img, nil
}

// fromVideo converts by BT.601, in which luma runs from 16 to 235. Go's own conversion is JPEG's, from 0 to 255.
func fromVideo(c color.YCbCr, alpha uint8) color.NRGBA {
	luma, blue, red := 1.164*(float64(c.Y)-16), float64(c.Cb)-128, float64(c.Cr)-128
	level := func(v float64) uint8 { return uint8(min(max(v+0.5, 0), 255)) }
	return color.NRGBA{level(luma + 1.596*red), level(luma - 0.392*blue - 0.813*red), level(luma + 2.017*blue), alpha}
}

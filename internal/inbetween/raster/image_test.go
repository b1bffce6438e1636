package raster

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/jpeg"
	"net/url"
	"slices"
	"testing"
)

// lightCorner draws an image over a square, and returns the quarters that are light, in reading order.
func lightCorner(t *testing.T, link string) (light []int) {
	t.Helper()
	var r Renderer
	img, err := r.Draw([]byte(`<svg viewBox="0 0 8 8"><image width="8" height="8" preserveAspectRatio="none" href="`+link+`"/></svg>`), image.Pt(8, 8))
	if err != nil || r.Warnings() != nil {
		t.Fatal(err, r.Warnings())
	}
	for i := range 4 {
		if img.RGBAAt(1+5*(i%2), 1+5*(i/2)).R > 128 {
			light = append(light, i)
		}
	}
	return light
}

func TestPhotographsAreTurnedAsExifSays(t *testing.T) {
	photo := image.NewGray(image.Rect(0, 0, 32, 16)) // light at the top right
	for i := range 16 * 8 {
		photo.Pix[photo.PixOffset(16+i%16, i/16)] = 255
	}
	var data bytes.Buffer
	if err := jpeg.Encode(&data, photo, nil); err != nil {
		t.Fatal(err)
	}
	for code, want := range map[byte]int{1: 1, 2: 0, 3: 2, 4: 3, 5: 2, 6: 3, 7: 1, 8: 0} {
		exif := fmt.Sprintf("\xff\xe1\x00\x22Exif\x00\x00MM\x00\x2a\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00%c\x00\x00\x00\x00\x00\x00", code)
		link := "data:image/jpeg;base64," + base64.StdEncoding.EncodeToString(slices.Insert(slices.Clone(data.Bytes()), 2, []byte(exif)...))
		if got := lightCorner(t, link); !slices.Equal(got, []int{want}) {
			t.Errorf("orientation %d: the light quarters are %v, want %d", code, got, want)
		}
	}
}

func TestAnImageMayBeAnSVG(t *testing.T) {
	link := "data:image/svg+xml," + url.PathEscape(`<svg width="40" height="20" viewBox="0 0 4 2"><rect y="1" width="2" height="1" fill="#fff"/></svg>`)
	if got := lightCorner(t, link); !slices.Equal(got, []int{2}) {
		t.Errorf("the light quarters are %v", got)
	}
}

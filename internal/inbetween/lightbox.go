package inbetween

import (
	"fmt"

	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/maths/plane"
)

// A Lightbox shows a film's frames as SVG pictures that have just the shape of its canvas.
type Lightbox struct{ canvas *canvas }

// Lightbox lays out the film's background.
func (f *Film) Lightbox() (Lightbox, error) {
	bounds := f.Canvas
	bounds.Pixels = 2000 // browsers round an image's size to whole pixels
	p, err := f.newCanvas(bounds, true, f.drawings.embedded())
	if err == nil && f.Frames() > slipFrames {
		err = f.drawings.tooLong(checkSlip(f.Frames(), p.overlaidBytes(f.onionFrames(1), false)))
	}
	return Lightbox{p}, err
}

// Shot returns a frame as the camera sees it.
func (b Lightbox) Shot(frame int) []byte { return b.canvas.still(frame).Bytes() }

// Overlay returns a frame without the camera, over faint copies of every Nth frame
// and the last, or for 0 of none.
func (b Lightbox) Overlay(frame, every int) ([]byte, error) {
	p := b.canvas
	var others []int
	if every > 0 {
		others = p.onionFrames(min(every, p.Frames()))
	}
	const sent = 2 // it is copied again on its way to the studio's page
	if err := limits.CheckMemory(sent * copies * p.overlaidBytes(others, false)); err != nil {
		return nil, p.drawings.tooLong(advise(err, "overlay fewer frames"))
	}
	opacity := rounded(min(max(4/float64(len(others)+1), 0.12), 0.3)) // the more, the fainter
	return p.fill(func() []byte { return []byte("<" + p.tag("g") + ">") }, func(out []byte, l *Layer) []byte {
		out = p.appendImages(out, l)
		for _, other := range others {
			if other != frame && l.moves() {
				out = fmt.Appendf(out, `<%s opacity="%s">`, p.tag("g"), opacity)
				out = append(p.appendStrokes(out, l, other, false), "</"+p.tag("g")+">"...)
			}
		}
		return p.appendStrokes(out, l, frame, false)
	}).Bytes(), nil
}

// Framed returns the corners of the camera's rectangle at a frame, or nil without a camera.
func (f *Film) Framed(frame int) (corners [][2]float64) {
	if f.camera == nil {
		return nil
	}
	s := f.camera.shotAt(frame)
	for _, side := range [][2]float64{{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}} {
		at := s.centre.Add(plane.Rotation(s.tilt).Turn(plane.Point{X: side[0] * s.size.X, Y: side[1] * s.size.Y}))
		corners = append(corners, [2]float64{at.X, at.Y})
	}
	return corners
}

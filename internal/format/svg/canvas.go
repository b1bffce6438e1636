package svg

import "github.com/taper/taper/internal/maths/plane"

// A Canvas is the part of the root's user space that a drawing shows.
type Canvas struct {
	Corner, Size plane.Point
	// Pixels is its width on a screen.
	Pixels float64
}

// Canvas returns the drawing's, and whether the file states it.
func (d *Document) Canvas() (c Canvas, stated bool) {
	root := d.Root.Place()
	corner, size, boxed := d.Root.ViewBox()
	width, _ := root.Length(d.Root.Get("width"), 0)
	height, _ := root.Length(d.Root.Get("height"), 0)
	if !boxed {
		size = root.Viewport
	}
	c = Canvas{corner, size, size.X}
	if width > 0 {
		c.Pixels = width
	} else if height > 0 {
		c.Pixels = height * size.X / size.Y
	}
	return c, (boxed || width > 0 && height > 0) && size.X > 0 && size.Y > 0
}

package studio

import (
	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/original"
)

// paper is the empty document that the page puts a drawing in. Its policy lets the drawing
// have its own styles and embedded pictures and fonts, and lets it run and fetch nothing.
const (
	paper       = "motion/view/paper.html"
	paperPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; base-uri 'none'; form-action 'none'; " +
		"frame-ancestors 'self'; sandbox allow-same-origin"
)

// art is an SVG, to be shown as itself. It reaches the page as a string, and is never served as a document.
type art struct {
	Text string `json:"text"`
	// Canvas is its left, top, width and height, or zeros if it states none.
	Canvas [4]float64 `json:"canvas"`
	// Moves says that it has animation of its own, and Whole that the clip is all of that.
	Moves bool `json:"moves"`
	Whole bool `json:"whole"`
}

func artOf(doc *anim.Document) *art {
	source, ok := doc.Source.(*original.SVG)
	if !ok {
		return nil
	}
	a := &art{Text: source.Text(), Moves: !source.Invented(), Whole: source.Whole}
	if c, stated := source.Canvas(); stated {
		a.Canvas = [4]float64{c.Corner.X, c.Corner.Y, c.Size.X, c.Size.Y}
	}
	return a
}

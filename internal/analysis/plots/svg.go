package plots

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/color"
	"math"
	"strconv"
)

type svgCanvas struct{ bytes.Buffer }

func newSVG(height float64) *svgCanvas {
	c := new(svgCanvas)
	// Mitred corners would overstate a spike.
	fmt.Fprintf(c, `<?xml version="1.0"?>
<svg xmlns="http://www.w3.org/2000/svg" width="%dpt" height="%spt" viewBox="0 0 %[1]d %[2]s"
 font-family="Liberation Sans, Arial, Helvetica, sans-serif" stroke-linejoin="round">
`, plotWidth, short(height))
	return c
}

// short rounds to a hundredth of a point.
func short(length float64) string {
	return strconv.FormatFloat(math.Round(100*length)/100, 'f', -1, 64)
}

func hex(c color.RGBA) string { return fmt.Sprintf("#%02X%02X%02X", c.R, c.G, c.B) }

func (c *svgCanvas) draw(steps []step, with pen) {
	c.WriteString(`<path d="`)
	for i, s := range steps {
		if c.WriteByte(byte(s.kind)); s.kind == halfTurnTo {
			fmt.Fprintf(c, "%s,%[1]s 0 0 1 ", short(s.at.distance(steps[i-1].at)/2))
		}
		if s.kind != closed {
			c.WriteString(short(s.at.x) + "," + short(s.at.y))
		}
	}
	if with.width == 0 {
		fmt.Fprintf(c, `" style="fill:%s`, hex(with.colour))
	} else {
		fmt.Fprintf(c, `" style="fill:none;stroke:%s;stroke-width:%s`, hex(with.colour), short(with.width))
	}
	if with.dash > 0 {
		c.WriteString(";stroke-dasharray:" + short(with.dash))
	}
	c.WriteString("\"/>\n")
}

func (c *svgCanvas) write(l lettering) {
	if l.upright {
		fmt.Fprintf(c, `<g transform="rotate(-90 %s %s)">`, short(l.pivot.x), short(l.pivot.y))
	}
	fmt.Fprintf(c, `<text x="%s" y="%s" font-size="%s" fill="%s"`, short(l.at.x), short(l.at.y), short(l.size), hex(l.colour))
	if l.bold {
		c.WriteString(` font-weight="bold"`)
	}
	if l.width > 0 { // a viewer may lack the font
		fmt.Fprintf(c, ` textLength="%s" lengthAdjust="spacingAndGlyphs"`, short(l.width))
	}
	c.WriteByte('>')
	_ = xml.EscapeText(c, []byte(l.text)) // a buffer takes all
	if c.WriteString("</text>"); l.upright {
		c.WriteString("</g>")
	}
	c.WriteByte('\n')
}

func (c *svgCanvas) encode() ([]byte, error) { return append(c.Bytes(), "</svg>\n"...), nil }

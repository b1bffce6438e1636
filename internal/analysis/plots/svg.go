package plots

import (
	"bytes"
	"fmt"
	"strings"
)

// portable mends the SVG that the canvas writes, given the width of each text in
// it, or 0 to leave that free. The canvas names one font, which a viewer may lack,
// and mitres its corners, which overstates a spike. No name can match what is
// replaced, as its quotes and angle brackets are escaped.
func portable(svg string, widths []float64) []byte {
	svg = strings.NewReplacer(
		`style="font-family:Liberation Sans;font-variant:none;`, `style="`,
		`<svg width="`, `<svg font-family="Liberation Sans, Arial, Helvetica, sans-serif" stroke-linejoin="round" width="`,
	).Replace(svg)
	var out bytes.Buffer
	for i, part := range strings.SplitAfter(svg, "<text ") {
		if out.WriteString(part); i < len(widths) && widths[i] > 0 {
			fmt.Fprintf(&out, `textLength="%.2f" lengthAdjust="spacingAndGlyphs" `, widths[i])
		}
	}
	return out.Bytes()
}

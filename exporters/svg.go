package exporters

import "github.com/taper/taper/internal/format"

func (e *export) encodeSVG() error {
	if e.from == format.SVG {
		return e.patchSVG()
	}
	return e.buildLineTest()
}

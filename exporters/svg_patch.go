package exporters

import "errors"

// patchSVG writes the source's drawing with the document's motion.
func (e *export) patchSVG() error {
	return errors.New("cannot write SVG")
}

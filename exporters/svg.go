package exporters

import "errors"

func (e *export) encodeSVG() error {
	if e.doc.Format == "svg" {
		return e.patchSVG()
	}
	return errors.New("cannot convert")
}

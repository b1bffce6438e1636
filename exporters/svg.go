package exporters

func (e *export) encodeSVG() error {
	if e.doc.Format == "svg" {
		return e.patchSVG()
	}
	return e.buildLineTest()
}

package exporters

import "errors"

func (e *export) buildFBX() error { return errors.New("only an FBX can be written as FBX") }

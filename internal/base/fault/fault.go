// Package fault puts the place of an error in front of its cause, in the form
// that editors can jump to: walk.bvh:412: cause.
package fault

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
)

type lineError struct {
	line int
	err  error
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.err) }
func (e *lineError) Unwrap() error { return e.err }

// Line returns the number, from 1, of the line that holds a byte of text.
func Line(text []byte, offset int) int {
	before := text[:min(max(offset, 0), len(text))]
	return 1 + bytes.Count(before, []byte("\n")) + bytes.Count(before, []byte("\r")) - bytes.Count(before, []byte("\r\n"))
}

// At marks an error with the line that holds a byte of text.
func At(text []byte, offset int, err error) error { return &lineError{Line(text, offset), err} }

// OnLine marks an error with a line, from 1.
func OnLine(line int, err error) error { return &lineError{line, err} }

// In names the file of an error, and its line if At gave it one.
func In(file string, err error) error {
	if err == nil {
		return nil
	}
	if at, ok := err.(*lineError); ok {
		return fmt.Errorf("%s:%d: %w", file, at.line, at.err)
	}
	return fmt.Errorf("%s: %w", file, Cause(err))
}

// Cause strips the operation and path from an error of the operating system.
func Cause(err error) error {
	switch e := err.(type) {
	case *fs.PathError:
		return e.Err
	case *os.LinkError:
		return e.Err
	}
	return err
}

// Recover, when deferred, turns a panic into an error.
func Recover(err *error) {
	if r := recover(); r != nil {
		*err = errors.Join(*err, fmt.Errorf("internal error: %v; this is a bug in Taper, please report it with the file", r))
	}
}

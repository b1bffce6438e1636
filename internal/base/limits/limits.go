// Package limits holds the sizes past which Taper refuses a file or a request,
// and the errors that name them.
package limits

import (
	"errors"
	"fmt"
)

const (
	// FileBytes is the largest file that is read or written.
	FileBytes = 2 << 30
	// Depth is the deepest nesting of nodes, joints, JSON or XML.
	Depth = 1000
	// Numbers is the most numbers that one document may hold, read or produced.
	Numbers = 500_000_000
	// ExpansionBytes is the most text that XML entities or use elements may add.
	ExpansionBytes = 10_000_000
)

var (
	// ErrFileBytes reports a file past FileBytes.
	ErrFileBytes = errors.New("larger than the limit of 2 GiB a file")
	// ErrDepth reports nesting past Depth.
	ErrDepth = errors.New("nested deeper than the limit of 1,000 levels")
	// ErrExpansion reports expansion past ExpansionBytes.
	ErrExpansion = errors.New("expands past the limit of 10 MB of entities or use elements")
)

// CheckNumbers refuses a count past Numbers. It takes a float so that callers
// can multiply counts without overflow.
func CheckNumbers(count float64) error {
	if count <= Numbers {
		return nil
	}
	return fmt.Errorf("needs %.3g numbers, past the limit of 500 million in a document", count)
}

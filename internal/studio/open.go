package studio

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/inbetween"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
)

// A Config is the command line of taper studio.
type Config struct {
	// Output and RecipeOut may be "", for new names beside the input.
	Input, Output, RecipeOut string
	// Settings are those to start from.
	Settings *settings.Stack
}

// Open reads the input and returns its studio, which does not listen yet. An SVG
// with named groups is key drawings, unless --path chooses paths to follow.
func Open(c Config) (*Server, error) {
	if strings.EqualFold(filepath.Ext(c.Input), ".svg") && len(c.Settings.ForFile(c.Input).Read.Paths) == 0 {
		if drawings, err := inbetween.Open(c.Input); err == nil {
			return openDrawings(c, drawings)
		} else if !errors.Is(err, inbetween.ErrNoKeys) {
			return nil, err
		}
	}
	return openMotion(c)
}

// newName returns a path beside another that nothing has yet, such as walk-retimed.bvh.
func newName(beside, suffix, extension string) string {
	stem := strings.TrimSuffix(beside, filepath.Ext(beside)) + suffix
	path := stem + extension
	for n := 2; files.Exists(path); n++ {
		path = stem + "-" + strconv.Itoa(n) + extension
	}
	return path
}

// name fills in the outputs that were not given.
func (c *Config) name(suffix string) {
	c.Output = cmp.Or(c.Output, newName(c.Input, suffix, filepath.Ext(c.Input)))
	c.RecipeOut = cmp.Or(c.RecipeOut, newName(c.Output, "", ".json"))
}

// checkWrites refuses outputs that would replace what is read, or each other.
func checkWrites(writes map[string]string, read []string) error {
	for flag, path := range writes {
		for other, otherPath := range writes {
			if flag < other && files.Resolve(path) == files.Resolve(otherPath) {
				return fmt.Errorf("%s and %s name one file", flag, other)
			}
		}
	}
	return pipeline.Reserved(writes).Check(read, "an input")
}

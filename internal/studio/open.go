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
	// Settings are those to start from, and Recipe is the file that they were read from, if any.
	Settings *settings.Stack
	Recipe   string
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

// newOutput is newName for an output, whose name earlier work may hold though it wrote only a recipe, or parts.
func newOutput(input, suffix string) string {
	path := newName(input, suffix, filepath.Ext(input))
	for n := 2; files.Exists(path) || readRecord(path) != nil; n++ {
		path = strings.TrimSuffix(input, filepath.Ext(input)) + suffix + "-" + strconv.Itoa(n) + filepath.Ext(input)
	}
	return path
}

// name fills in the outputs that were not given, for work that starts afresh, and returns any earlier work.
func (c *Config) name(suffix string, recipes bool) *earlier {
	e := c.findEarlier(suffix, recipes)
	c.Output = cmp.Or(c.Output, newOutput(c.Input, suffix))
	c.RecipeOut = cmp.Or(c.RecipeOut, newName(c.Output, "", ".json"))
	return e
}

// keep returns the keeper of a timing that has been opened. Whoever names a recipe has
// chosen: either it is the earlier work's, which then goes on, or that work is left alone.
func (m *motionStudio) keep(e *earlier) (*keeper, error) {
	check := func(output, recipe string) error {
		return checkWrites(map[string]string{"-o": output, "--recipe-out": recipe}, m.inputs())
	}
	if e != nil && (check(e.output, e.recipeOut) != nil || m.Recipe != "" && !files.Same(m.Recipe, e.recipe)) {
		e = nil
	}
	k := newKeeper(&m.Config, m, e)
	if e != nil && m.Recipe != "" {
		if k.adopt(); e.Digest != "" && e.Digest != k.read {
			m.notice = filepath.Base(m.Input) + " has changed since this recipe was saved, so check that the timing still fits it"
		}
	}
	return k, check(m.Output, m.RecipeOut)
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

package exporters

import (
	"fmt"
	"math"
	"slices"

	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/format"
)

// Options say how to write. The zero value follows the file's name.
type Options struct {
	// Format is "gltf", "glb", "fbx", "bvh", "svg" or "csv". The default is FormatOf the path.
	Format string
	// InPlace allows the output to replace the file that the document came from.
	InPlace bool
	// DryRun does all but write.
	DryRun bool

	// Clips picks, by name, glob or index, the clip for a format that holds one,
	// or the clips for CSV. It has no effect on glTF or FBX.
	Clips []string
	// View is the side from which an SVG line test shows the motion: "front", the
	// default, "side" or "top".
	View string
	// StickFigure gives a skeleton that is converted to glTF a mesh of bones.
	StickFigure bool
	// UnitScale multiplies lengths when converting. The default is 1, with a
	// warning if a figure for glTF is plainly not in metres; from FBX to glTF it is
	// what gives metres. Like SourceUp, it is
	// refused when the format stays the same.
	UnitScale float64
	// SourceUp is the source's up axis when converting: "y", the default, or "z".
	SourceUp string

	// Compress stores the clips of a glTF with EXT_meshopt_compression. Those that came
	// compressed stay so without it. No value is rounded for it.
	Compress bool

	budgets
}

// budgets are what a retime left of its error for compression.
type budgets = hidden.Fields[struct {
	// Rounding has, by the index of a clip, how far compression may move each of its channels:
	// in radians for a rotation, and otherwise in the document's units. By default it changes
	// no value. Unless Rounding is nil, Compress applies only to the clips that it lists.
	Rounding map[int][]float64
}]

// FormatOf returns the format that a file's name asks for, or "".
func FormatOf(path string) string { return format.OfPath(path).Name }

// Validate reports what is wrong with the options whatever the document.
func (o Options) Validate() error {
	for _, field := range []struct {
		flag, value string
		choices     []string
	}{{"format", o.Format, format.Names()}, {"view", o.View, lookup.Views}, {"source-up", o.SourceUp, lookup.UpAxes}} {
		if field.value != "" && !slices.Contains(field.choices, field.value) {
			return fmt.Errorf("--%s %s: no such choice; %s", field.flag, field.value, lookup.Hint(field.value, field.choices))
		}
	}
	if !(o.UnitScale >= 0) || math.IsInf(o.UnitScale, 0) {
		return fmt.Errorf("--unit-scale %v: want a number above 0", o.UnitScale)
	}
	return nil
}

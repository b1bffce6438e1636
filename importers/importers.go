// Package importers reads glTF, GLB, VRM, VRMA, FBX, BVH and SVG into a document. The
// format is found from the content, never from the name.
package importers

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/format/textenc"
)

// Options say how to read. The zero value suits most files.
type Options struct {
	// AllowDirs are folders that sidecars may be read from, besides the input's
	// folder and the current one.
	AllowDirs []string
	// SourceFPS stands in for a BVH Frame Time that is 0 or negative.
	SourceFPS float64
	// Paths picks the shapes of an SVG to follow, by id or Inkscape label. The
	// default is the file's own motions or, if it has none, every shape drawn.
	Paths []string
	// Orient turns what travels an SVG path to face along it.
	Orient bool
	// Tolerance is how closely keys follow an SVG or FBX curve, measured as the tolerance
	// of a retime is. The default is 0.0001, a tenth of that one's.
	Tolerance float64
	// For is the format that the document will be written in, or "input" for its
	// own. An FBX is then read faster, as only its curves or only its poses, so leave
	// it empty to measure poses for FBX output.
	For string

	promises
}

// promises are what the command line knows of a document's use.
type promises = hidden.Fields[struct {
	// SpeedOnly says, with For, that only the speed will change. The curves of an
	// FBX for FBX output then need not be played at all.
	SpeedOnly bool
}]

func (o *Options) tolerance() float64 {
	if o.Tolerance > 0 {
		return o.Tolerance
	}
	return 1e-4
}

// uses reports whether a document of some format may be patched, and whether converted.
func (o *Options) uses(own *format.Format) (patched, converted bool) {
	if o.For == "" {
		return true, true
	}
	patched = o.For == "input" || format.Named(o.For).Patches(own)
	return patched, !patched
}

// An input is a file's content and where it came from.
type input struct {
	Options
	data []byte
	path string // "" for a stream
}

// Open reads a file and its sidecars. Errors name the file.
func Open(path string, options Options) (*anim.Document, error) {
	data, err := files.Read(path)
	if err != nil {
		return nil, fault.In(path, err)
	}
	doc, err := input{options, data, path}.decode()
	return doc, fault.In(path, err)
}

// Read reads a stream. Any sidecars are looked for from the current folder.
func Read(r io.Reader, options Options) (*anim.Document, error) {
	data, err := files.ReadAll(r)
	if err != nil {
		return nil, err
	}
	return input{options, data, ""}.decode()
}

// readers has the importer of each format. Each returns the document's warnings.
var readers = map[*format.Format]func(input) (*anim.Document, warning.List, error){
	format.GLTF: readGLTF, format.GLB: readGLTF, format.FBX: readFBX, format.BVH: readBVH, format.SVG: readSVG,
}

func (in input) decode() (*anim.Document, error) {
	found, err := format.Sniff(in.data)
	if err != nil {
		return nil, err
	}
	doc, warnings, err := readers[found](in)
	if err != nil {
		return nil, err
	}
	doc.Format = found.Name
	for i := range doc.Clips {
		doc.Clips[i].Source = original.ClipIndex(i)
	}
	doc.Warnings, doc.WarningKinds = warnings.Split()
	return doc, nil
}

// clipName names the one clip of a format that gives it no name.
func (in input) clipName() string {
	if in.path == "" {
		return "motion"
	}
	return textenc.Legible(strings.TrimSuffix(filepath.Base(in.path), filepath.Ext(in.path)))
}

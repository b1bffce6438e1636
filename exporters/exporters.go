// Package exporters writes a document as glTF, GLB, FBX, BVH, SVG or CSV. In the
// format that the document came from, the exporter patches the original, so that
// all but the timing stays as it was. In any other it builds a new file.
package exporters

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/original"
)

// A Result says what was written.
type Result struct {
	// Files are the paths of the output and of the sidecars that it needs.
	Files []string
	// Warnings name what the format could not hold, or what could not be found.
	Warnings []string
	// WarningKinds has the kind of each warning, as docs/compatibility.md lists them.
	WarningKinds []string
}

// An export is the writing of one document.
type export struct {
	Options
	Result
	warnings warning.List
	// from is the document's format, and to the output's.
	from, to *format.Format
	doc      *anim.Document
	path     string // "" for a stream

	content  files.Content
	sidecars []files.Entry
}

func newExport(doc *anim.Document, options Options) *export {
	return &export{Options: options, doc: doc, from: format.Named(doc.Format), to: format.Named(options.Format)}
}

func (e *export) result() Result {
	e.Warnings, e.WarningKinds = e.warnings.Split()
	return e.Result
}

// encoders has the exporter of each format.
var encoders = map[*format.Format]func(*export) error{
	format.GLTF: (*export).encodeGLTF, format.GLB: (*export).encodeGLTF, format.FBX: (*export).encodeFBX, format.BVH: (*export).encodeBVH,
	format.SVG: (*export).encodeSVG, format.CSV: (*export).encodeCSV,
}

// Save writes a document to a file, with any sidecars. If it fails or is
// interrupted, what was at the path stays usable. Errors name the file.
func Save(doc *anim.Document, path string, options Options) (result Result, err error) {
	if options.Format == "" {
		if options.Format = FormatOf(path); options.Format == "" {
			return Result{}, fmt.Errorf("%s: its name gives no format; end it in %s, or give --format", path, format.Endings())
		}
	}
	var inputs []string
	if source, ok := doc.Source.(original.Source); ok && files.Exists(path) {
		inputs = source.Inputs()
	}
	replaces := slices.IndexFunc(inputs, func(input string) bool { return files.Same(input, path) })
	if replaces == 0 && !options.InPlace {
		return Result{}, fmt.Errorf("%s: this is the input; to replace it, use --overwrite", path)
	} else if replaces > 0 {
		return Result{}, fmt.Errorf("%s: this is a sidecar of the input, %s; choose another name", path, inputs[0])
	}
	// One writer's buffer must not be removed by another before its JSON is in place.
	if source, ok := doc.Source.(*original.GLTF); !options.DryRun && (options.Format == format.GLTF.Name || ok && len(source.Inputs()) > 1) {
		defer gltf.LockSidecars(path).Release()
	}
	// Another writer may take a sidecar's name between choosing it and using it.
	for range 3 {
		if result, err = save(doc, path, options, inputs, replaces == 0); !errors.Is(err, files.ErrTaken) {
			break
		}
	}
	return result, err
}

func save(doc *anim.Document, path string, options Options, inputs []string, inPlace bool) (Result, error) {
	e := newExport(doc, options)
	e.path, e.Files = path, []string{path}
	if err := e.encode(); err != nil {
		return Result{}, fault.In(path, err)
	}
	e.checkName()
	if options.DryRun {
		return e.result(), nil
	}
	var stale []string
	if e.to == format.GLTF {
		stale = slices.DeleteFunc(gltf.OwnSidecars(path), func(old string) bool {
			return slices.Contains(e.Files, old) || !inPlace && slices.ContainsFunc(inputs, func(input string) bool { return files.Same(input, old) })
		})
	}
	if err := files.Write(inPlace, append(e.sidecars, files.Entry{Path: path, Content: e.content})...); err != nil {
		return Result{}, err
	}
	neighbours := original.NeighboursOf(doc)
	neighbours.Wrote(e.Files)
	neighbours.RemoveUnused(stale)
	for i := 1; inPlace && i < len(inputs); i++ {
		if old := inputs[i]; strings.EqualFold(filepath.Ext(old), ".bin") && !slices.Contains(e.Files, old) && files.Exists(old) {
			e.warnings.Add(warning.Sidecar, "%s is left as it was, for any other file that uses it; this one no longer does", old)
		}
	}
	return e.result(), nil
}

// checkName warns of a file whose name says that it is something else.
func (e *export) checkName() {
	extension := strings.ToLower(filepath.Ext(e.path))
	if named := FormatOf(e.path); named != "" && named != e.Format {
		e.warnings.Add(warning.Request, "%s holds %s, though its name says otherwise", e.path, strings.ToUpper(e.Format))
	} else if extension == ".vrm" || extension == ".vrma" {
		e.checkVRMName(extension == ".vrma")
	}
}

// checkVRMName warns unless the source is the avatar, or the animation, that the name promises.
func (e *export) checkVRMName(animation bool) {
	source, ok := e.doc.Source.(*original.GLTF)
	switch avatar, motion := ok && source.IsVRM(), ok && source.IsVRMA(); {
	case animation && motion, !animation && avatar:
	case avatar:
		e.warnings.Add(warning.Request, "%s holds a VRM avatar, not a VRM animation; end its name in .vrm", e.path)
	case motion:
		e.warnings.Add(warning.Request, "%s holds a VRM animation, not an avatar; end its name in .vrma", e.path)
	default:
		e.warnings.Add(warning.Request, "%s is a plain GLB; Taper does not map bones to a VRM humanoid", e.path)
	}
}

// Write writes a document to a stream, in options.Format. A glTF then holds all
// its buffers and images itself.
func Write(w io.Writer, doc *anim.Document, options Options) (Result, error) {
	e := newExport(doc, options)
	if err := e.encode(); err != nil || options.DryRun {
		return e.result(), err
	}
	_, err := e.content.WriteTo(w)
	return e.result(), fault.Cause(err)
}

func (e *export) encode() error {
	if err := e.Validate(); err != nil {
		return err
	}
	for i := range e.doc.Clips {
		if err := e.doc.CheckClip(i); err != nil {
			return err
		}
	}
	if err := e.checkConversionOptions(); err != nil {
		return err
	}
	if e.to == format.None {
		return errors.New("no format is given")
	}
	return encoders[e.to](e)
}

// Package format is the table of the formats that Taper reads and writes. Code
// elsewhere asks a row what its format can do, and never compares names.
package format

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/format/bvh"
	"github.com/taper/taper/internal/format/fbx"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/svg"
)

// A Format is a row of the table.
type Format struct {
	// Name is its name in --format, in JSON and in Document.Format.
	Name string
	// Title is its name in messages. Formats that share one are forms of one
	// container, so each can be written by patching another.
	Title string
	// Extensions start with the one that new files get.
	Extensions []string
	// recognises tells the format by a file's bytes, or by their start as UTF-8
	// without leading space. It is nil for a format that is only written.
	recognises func(data, text []byte) bool

	// Frames says that it holds a row for each frame, rather than keys at times.
	Frames bool
	// OneClip says that it holds one clip, and AllClips that it gets even those
	// that were not chosen.
	OneClip, AllClips bool
	// Units says that it states its unit of length and its up axis.
	Units bool
	// Traced says that keys only follow its curves, within a part of the tolerance.
	Traced bool
	// ByGlob says that a folder does not give its files, since released scripts run
	// over folders in which they lie beside their exports.
	ByGlob bool
	// Skeletal says that all its nodes are joints.
	Skeletal bool
	// Drawing says that it is flat art, seen from one side, whose motion is curves
	// that Taper follows with keys of its own.
	Drawing bool
}

// The formats.
var (
	GLTF = &Format{Name: "gltf", Title: "glTF", Extensions: []string{".gltf"}, AllClips: true, Units: true,
		recognises: func(_, text []byte) bool { return text[0] == '{' }}
	GLB = &Format{Name: "glb", Title: "glTF", Extensions: []string{".glb", ".vrm", ".vrma"}, AllClips: true, Units: true,
		recognises: func(data, _ []byte) bool { return gltf.IsBinary(data) }}
	FBX = &Format{Name: "fbx", Title: "FBX", Extensions: []string{".fbx"}, AllClips: true, Units: true, Traced: true, ByGlob: true, recognises: fbx.Sniff}
	BVH = &Format{Name: "bvh", Title: "BVH", Extensions: []string{".bvh"}, Frames: true, OneClip: true, Skeletal: true,
		recognises: func(_, text []byte) bool { return !svg.Sniff(text) && bvh.Sniff(text) }}
	SVG = &Format{Name: "svg", Title: "SVG", Extensions: []string{".svg"}, OneClip: true, Drawing: true, Traced: true,
		recognises: func(_, text []byte) bool { return svg.Sniff(text) }}
	CSV = &Format{Name: "csv", Title: "CSV", Extensions: []string{".csv"}, Frames: true}

	// None stands for a name that is no format's.
	None = &Format{}
)

// Table lists the formats, in the order in which help does.
var Table = []*Format{GLTF, GLB, FBX, BVH, SVG, CSV}

func find(fits func(*Format) bool) *Format {
	if i := slices.IndexFunc(Table, fits); i >= 0 {
		return Table[i]
	}
	return None
}

// Named returns the format with a name.
func Named(name string) *Format { return find(func(f *Format) bool { return f.Name == name }) }

// OfPath returns the format that a file's name asks for.
func OfPath(path string) *Format {
	extension := strings.ToLower(filepath.Ext(path))
	return find(func(f *Format) bool { return slices.Contains(f.Extensions, extension) })
}

// Readable reports whether Taper reads the format.
func (f *Format) Readable() bool { return f.recognises != nil }

// Patches reports whether writing this format keeps a file of another as it was.
func (f *Format) Patches(source *Format) bool { return f != None && f.Title == source.Title }

func each(word func(*Format) string) (words []string) {
	for _, f := range Table {
		if w := word(f); w != "" && !slices.Contains(words, w) {
			words = append(words, w)
		}
	}
	return words
}

// Names returns the names that --format takes.
func Names() []string { return each(func(f *Format) string { return f.Name }) }

// Endings lists an extension of each format, for a message.
func Endings() string { return lookup.Or(each(func(f *Format) string { return f.Extensions[0] })) }

// Titles lists the formats that pass a test, for a message.
func Titles(listed func(*Format) bool) string {
	return lookup.Or(each(func(f *Format) string {
		if listed(f) {
			return f.Title
		}
		return ""
	}))
}

// Package gltf is a glTF 2.0 container that parses what animation needs and
// carries all else through untouched. It reads accessors, stores new ones in the
// slots and bytes of those they replace, and packs the result as .gltf or GLB.
package gltf

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/format/textenc"
)

// A File is a glTF asset.
type File struct {
	Root *jsontree.Value
	// Binary says that the file was a GLB.
	Binary   bool
	Warnings warning.List

	place   Place
	text    []byte          // the JSON as it was
	parsed  *jsontree.Value // and its tree
	chunks  []chunk         // those of a GLB after the JSON and the binary chunk
	buffers []buffer
	decoded map[int][]byte // compressed views that have been read
	// withIndices lets views of compressed indices be read, as meshes have and animation may not.
	withIndices bool
}

// A Place says where a file is, and so where its sidecars may be.
type Place struct {
	// Path is the file's own, or "" for a stream.
	Path string
	// Allowed are the folders that sidecars may be read from.
	Allowed []string
}

type buffer struct {
	// content is nil if the buffer has none: a placeholder for compressed views.
	content files.Content
	// fallback says that the buffer only stands in for compressed views.
	fallback bool
	changed  bool
	path     string // of its sidecar, if it has one
}

// New returns an empty asset.
func New() *File {
	asset := jsontree.NewObject().Set("version", "2.0").Set("generator", "Taper")
	return &File{Root: jsontree.NewObject().Set("asset", asset)}
}

// Parse reads a .gltf or a GLB, and its buffers.
func Parse(data []byte, place Place) (*File, error) {
	f := &File{place: place, Binary: IsBinary(data), decoded: map[int][]byte{}}
	var binary []byte
	var err error
	if f.Binary {
		if data, binary, err = f.splitChunks(data); err != nil {
			return nil, err
		}
	}
	f.text, _ = textenc.Narrow(data)
	if legible := textenc.Legible(string(f.text)); len(legible) != len(f.text) {
		f.text = []byte(legible)
		f.Warnings.Add(warning.Repaired, "the JSON is not UTF-8; it was read as Windows-1252")
	}
	if f.Root, err = jsontree.Parse(f.text); err != nil && f.Binary {
		return nil, fmt.Errorf("JSON chunk: %w", err)
	} else if err != nil {
		return nil, err
	}
	f.parsed = f.Root
	if err := f.checkVersion(); err != nil {
		return nil, err
	}
	if err := f.checkLists(); err != nil {
		return nil, err
	}
	if err := f.loadBuffers(binary); err != nil {
		return nil, err
	}
	return f, f.checkViews()
}

var errVersion1 = errors.New("this is glTF 1.0, and Taper reads 2.0; export it again as glTF 2.0, or upgrade it with gltf-pipeline")

func (f *File) checkVersion() error {
	version := strings.Trim(f.Root.Get("asset", "version").Raw(), `"`)
	switch major, _, _ := strings.Cut(version, "."); {
	case major == "2":
		least := strings.Trim(f.Root.Get("asset", "minVersion").Raw(), `"`)
		if number, err := strconv.ParseFloat(least, 64); err == nil && number > 2 {
			f.Warnings.Add(warning.LeftOut, "the file needs glTF %s, and Taper knows 2.0; what %[1]s adds, such as files that it names, may be left behind", least)
		}
		return nil
	case major == "1", major == "0", f.Root.Get("nodes").Kind() == jsontree.Object && f.Root.Get("scenes") != nil:
		return errVersion1
	case version == "":
		return errors.New("this JSON is not glTF: it has no asset.version")
	}
	return fmt.Errorf("this is glTF %s, and Taper reads 2.0", version)
}

// checkLists makes sure that the lists Taper edits are lists of objects.
func (f *File) checkLists() error {
	for _, name := range []string{"accessors", "animations", "buffers", "bufferViews", "images", "nodes"} {
		list := f.Root.Get(name)
		if list.Kind() > jsontree.Null && list.Kind() != jsontree.Array {
			return fmt.Errorf("%q is not a list", name)
		}
		if i := slices.IndexFunc(list.Items(), func(v *jsontree.Value) bool { return v.Kind() != jsontree.Object }); i >= 0 {
			return fmt.Errorf("%s[%d] is not an object", name, i)
		}
	}
	return nil
}

func (f *File) loadBuffers(binary []byte) error {
	loaded := shelf{}
	for i, entry := range f.List("buffers") {
		b := buffer{fallback: compression(entry).Get("fallback").Raw() == "true"}
		length, uri := entry.Int("byteLength", jsontree.Invalid), entry.Get("uri").Text()
		var data []byte
		var err error
		switch {
		case length < 0:
			err = errors.New("byteLength is missing, or not a size up to the limit of 2 GiB a file")
		case uri != "":
			data, b.path, err = f.load(uri, loaded)
		case i == 0 && binary != nil:
			data = binary
		case !b.fallback && !f.compressed():
			err = errors.New("it has no uri, and the file has no binary chunk for it")
		}
		if err == nil && data != nil {
			err = checkBuffer(data, length, cmp.Or(b.path, "it"))
		}
		if err != nil && b.fallback && length >= 0 {
			f.Warnings.Add(warning.Sidecar, "buffer %d: %v; it only stands in for compressed data, so it is passed over", i, err)
		} else if err != nil {
			return fmt.Errorf("buffer %d: %w", i, err)
		} else if data != nil {
			b.content = files.Content{data[:length:length]}
		}
		f.buffers = append(f.buffers, b)
	}
	return nil
}

// checkBuffer refuses data that cannot be the buffer's. A pointer may well be
// longer than the small buffer that it stands for.
func checkBuffer(data []byte, length int, name string) error {
	switch {
	case IsLFSPointer(data):
		return fmt.Errorf("%s is a Git LFS pointer; fetch the file with git lfs pull", name)
	case len(data) < length:
		return fmt.Errorf("it should hold %d bytes, but %s has %d; the file may be cut short", length, name, len(data))
	}
	return nil
}

// IsLFSPointer reports whether data is the note that Git LFS leaves for a file.
func IsLFSPointer(data []byte) bool { return bytes.HasPrefix(data, []byte("version https://git-lfs")) }

// List returns a top-level list, such as "nodes".
func (f *File) List(name string) []*jsontree.Value { return f.Root.Get(name).Items() }

// Uses reports whether the file declares an extension.
func (f *File) Uses(extension string) bool {
	return slices.ContainsFunc(f.List("extensionsUsed"), func(v *jsontree.Value) bool { return v.Text() == extension })
}

// IsVRM reports whether the file is an avatar, of VRM 0 or 1.
func (f *File) IsVRM() bool {
	return f.Root.Get("extensions", "VRM") != nil || f.Root.Get("extensions", "VRMC_vrm") != nil
}

// IsVRMA reports whether the file is an animation for avatars.
func (f *File) IsVRMA() bool { return f.Root.Get("extensions", "VRMC_vrm_animation") != nil }

// Clone returns a copy to edit, without the warnings so far.
func (f *File) Clone() *File {
	c := *f
	c.Root, c.buffers, c.Warnings = f.Root.Clone(), slices.Clone(f.buffers), nil
	return &c
}

// Inputs returns the paths of the file and of the sidecars that it names.
func (f *File) Inputs() []string {
	paths := []string{f.place.Path}
	for _, holder := range append(slices.Clone(f.List("buffers")), f.attachments()...) {
		if path := f.sidecarPath(holder.Get(uriName(holder)).Text()); path != "" {
			paths = append(paths, path)
		}
	}
	return paths
}

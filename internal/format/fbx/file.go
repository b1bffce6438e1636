// Package fbx reads and writes the tree of records in a binary or text FBX file.
// It knows nothing of what they mean, and keeps the bytes of all that is not edited.
package fbx

import (
	"bytes"
	"fmt"
	"slices"

	"golang.org/x/text/encoding"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/warning"
)

const (
	oldest, newest = 7100, 7700
	wideOffsets    = 7500 // from this version, a binary record's header has 64-bit fields
	integerWords   = 7200 // from this version, text prints packed floats as integers

	cutShort = "the file may be cut short"
)

// A File is a tree of records. It is never changed, and shares the bytes it was read from.
type File struct {
	Binary  bool
	Version int
	// Root has no name. Its children are the top-level records.
	Root     *Record
	Warnings warning.List

	input []byte            // nil if the file is new
	data  []byte            // what spans refer to: the input, or its text as UTF-8
	mark  []byte            // the byte-order mark of text
	wide  encoding.Encoding // of text in UTF-16 or UTF-32
}

// Sniff reports whether data is FBX. Text is its start as UTF-8, without leading space.
func Sniff(data, text []byte) bool {
	if bytes.HasPrefix(data, []byte(magicWords)) || bytes.HasPrefix(text, []byte("; FBX")) {
		return true
	}
	return bytes.HasPrefix(text[skipBlank(text, 0):], []byte("FBXHeaderExtension:"))
}

// Parse reads the records of a file, and leaves arrays packed.
func Parse(data []byte) (*File, error) {
	if int64(len(data)) > limits.FileBytes {
		return nil, limits.ErrFileBytes
	}
	f := &File{input: data, data: data, Binary: bytes.HasPrefix(data, []byte(magicWords))}
	read := f.readText
	if f.Binary {
		read = f.readBinary
	}
	if err := read(); err != nil {
		return nil, err
	}
	return f, nil
}

// New returns a file of some top-level records. A binary one is given the FileId
// and CreationTime that fit its footer, in place of any among the records.
func New(binary bool, version int, records ...*Record) *File {
	records = slices.Clone(records)
	if binary {
		records = slices.DeleteFunc(records, func(r *Record) bool { return r.Name == "FileId" || r.Name == "CreationTime" })
		after := 1 + slices.IndexFunc(records, func(r *Record) bool { return r.Name == "FBXHeaderExtension" })
		records = slices.Insert(records, after, NewRecord("FileId", Raw([]byte(fileID))), NewRecord("CreationTime", String(creationTime)))
	}
	return &File{Binary: binary, Version: version, Root: &Record{Children: records}}
}

// Errorf returns an error marked with the line or the offset of a record.
func (f *File) Errorf(r *Record, format string, args ...any) error {
	if !f.owns(r) || r == f.Root {
		return fmt.Errorf(format, args...)
	}
	return f.errorAt(int(r.start), format, args...)
}

func (f *File) errorAt(offset int, format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	if f.Binary {
		return fmt.Errorf("byte %d: %w", offset, err)
	}
	return fault.At(f.data, offset, err)
}

// owns reports whether a record was read from this file, and is not a copy of one.
func (f *File) owns(r *Record) bool { return r != nil && r.file == f && r.self == r }

func checkVersion(version int) error {
	if version >= oldest && version <= newest {
		return nil
	}
	age := "older"
	if version > newest {
		age = "newer"
	}
	return fmt.Errorf("this is FBX %d.%d, which is %s than the versions that Taper reads (7.1 to 7.7); "+
		"open it in Maya, MotionBuilder, 3ds Max or Autodesk's FBX Converter, and save it as FBX 2011 to 2020",
		version/1000, version%1000/100, age)
}

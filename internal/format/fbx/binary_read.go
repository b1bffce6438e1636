package fbx

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/warning"
)

const (
	magicWords = "Kaydara FBX Binary"
	magic      = magicWords + "  \x00\x1a\x00"
	headerSize = len(magic) + 4

	// Autodesk's reader wants these three to fit each other.
	fileID       = "\x28\xb3\x2a\xeb\xb6\x24\xcc\xc2\xbf\xc8\xb0\x2a\xa9\x2b\xfc\xf1"
	creationTime = "1970-01-01 10:00:00:000"
	footerID     = "\xfa\xbc\xab\x09\xd0\xc8\xd4\x66\xb1\x76\xfb\x83\x1c\xf7\x26\x7e"

	footerEnd = "\xf8\x5a\x8c\x6a\xde\xf5\xd9\x7e\xec\xe9\x0c\xe3\x75\x8f\x29\x0b"
)

var errValueOverruns = errors.New("runs past the end of the record's values")

// fieldSize returns the bytes in each of the three numbers that start a binary record.
func (f *File) fieldSize() int {
	if f.Version >= wideOffsets {
		return 8
	}
	return 4
}

type binaryReader struct {
	*File
	arena
	field int
}

func (f *File) readBinary() error {
	if len(f.data) < headerSize {
		return f.errorAt(len(f.data), "the header is not complete; "+cutShort)
	} else if string(f.data[:len(magic)]) != magic {
		return f.errorAt(len(magicWords), "the header is damaged, or is of a big-endian file; copy or export it again")
	}
	f.Version = int(le.Uint32(f.data[len(magic):]))
	if err := checkVersion(f.Version); err != nil {
		return err
	}
	p := binaryReader{File: f, field: f.fieldSize()}
	f.Root = p.record(f, nil, 0)
	f.Root.open = uint32(headerSize)
	if err := p.children(f.Root, len(f.data), 0); err != nil {
		return err
	}
	if f.Root.end == f.Root.shut {
		return f.errorAt(len(f.data), "the list of records has no end; "+cutShort)
	}
	if len(f.data)-int(f.Root.end) < len(footerID) {
		f.Warnings.Add(warning.Assumed, "the file lacks its footer, without which Autodesk's programs load an empty scene; its records were taken to be complete")
	}
	return nil
}

func (p *binaryReader) number(at int) uint64 {
	if p.field == 8 {
		return le.Uint64(p.data[at:])
	}
	return uint64(le.Uint32(p.data[at:]))
}

// children reads records up to a header of zeros, or to the limit.
func (p *binaryReader) children(parent *Record, limit, depth int) error {
	at, first, header := int(parent.open), len(p.pending), 3*p.field+1
	parent.shut, parent.end = uint32(limit), uint32(limit)
	for at < limit {
		if at+header > limit {
			return p.overrun(at, "a record's header", parent)
		} else if depth > limits.Depth {
			return p.errorAt(at, "records are %w", limits.ErrDepth)
		}
		if p.number(at) == 0 {
			if len(bytes.TrimLeft(p.data[at:at+header], "\x00")) > 0 {
				return p.errorAt(at, "a record does not say where it ends; the file is damaged")
			}
			if parent.shut = uint32(at); parent == p.Root {
				parent.end = uint32(at + header)
			} else if len(bytes.TrimLeft(p.data[at:limit], "\x00")) > 0 {
				return p.errorAt(at, "zeros stand among the records of %q; the file is damaged", parent.Name)
			}
			break
		}
		r, err := p.child(parent, at, limit, depth)
		if err != nil {
			return err
		}
		p.pending, at = append(p.pending, r), int(r.end)
	}
	p.adopt(parent, first)
	return nil
}

func (p *binaryReader) overrun(at int, what string, parent *Record) error {
	if parent == p.Root {
		return p.errorAt(at, "%s runs past the end of the file, at byte %d; "+cutShort, what, len(p.data))
	}
	return p.errorAt(at, "%s runs past the end of %q, which holds it; the file is damaged", what, parent.Name)
}

func (p *binaryReader) child(parent *Record, start, limit, depth int) (*Record, error) {
	end, count, size := p.number(start), p.number(start+p.field), p.number(start+2*p.field)
	name := start + 3*p.field + 1
	at := name + int(p.data[name-1])
	if at > limit {
		return nil, p.overrun(start, "a record's name", parent)
	}
	r := p.record(p.File, p.data[name:at], start)
	switch {
	case end > uint64(limit):
		return nil, p.overrun(start, fmt.Sprintf("record %.40q", r.Name), parent)
	case end < uint64(at) || size > end-uint64(at):
		return nil, p.errorAt(start, "record %.40q ends before its values do; the file is damaged", r.Name)
	case count > size/2:
		return nil, p.errorAt(start, "record %.40q claims %d values, which its %d bytes cannot hold", r.Name, count, size)
	}
	if err := p.reserve(1 + int(count)); err != nil {
		return nil, p.errorAt(start, "%w", err)
	}
	open := at + int(size)
	r.Values, r.open = take(&p.values, int(count)), uint32(open)
	for i := range r.Values {
		n, err := r.Values[i].read(p.data[at:open])
		if err != nil {
			return nil, p.errorAt(at, "value %d of %.40q %w; the file is damaged", i+1, r.Name, err)
		}
		at += n
	}
	if at != open {
		return nil, p.errorAt(at, "record %.40q has %d bytes after its last value; the file is damaged", r.Name, open-at)
	}
	return r, p.children(r, int(end), depth+1)
}

// read sets a value from the start of some binary data, and returns the bytes that it took.
func (v *Value) read(data []byte) (int, error) {
	if len(data) == 0 {
		return 0, errValueOverruns
	}
	at, size := 1, uint64(0)
	switch v.kind = data[0]; v.kind {
	case 'B', 'C', 'Z':
		size = 1
	case 'Y':
		size = 2
	case 'I', 'F':
		size = 4
	case 'L', 'D':
		size = 8
	case 'S', 'R':
		at = 5
	case 'b', 'c', 'i', 'l', 'f', 'd':
		at = 13
	default:
		return 0, fmt.Errorf("has the unknown type %q", v.kind)
	}
	if at > 1 && at <= len(data) {
		size = uint64(le.Uint32(data[at-4:]))
	}
	if uint64(at)+size > uint64(len(data)) {
		return 0, errValueOverruns
	}
	end := at + int(size)
	if v.raw = data[at:end:end]; at == 13 {
		return end, v.setArray(le.Uint32(data[1:]), le.Uint32(data[5:]))
	}
	return end, nil
}

func (v *Value) setArray(count, encoding uint32) error {
	v.count, v.packed = count, encoding == 1
	need, size := uint64(count)*uint64(itemSize(v.kind)), uint64(len(v.raw))
	switch {
	case encoding > 1:
		return fmt.Errorf("has the unknown encoding %d", encoding)
	case v.packed && need > size*mostPacking, !v.packed && need != size:
		return fmt.Errorf("claims %d numbers, which do not fit its %d bytes", count, size)
	}
	return nil
}

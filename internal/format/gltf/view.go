package gltf

import (
	"errors"
	"fmt"

	"github.com/taper/taper/internal/format/gltf/meshopt"
	"github.com/taper/taper/internal/format/jsontree"
)

var meshoptNames = []string{"KHR_meshopt_compression", "EXT_meshopt_compression"}

// compression returns the meshopt extension of a view or a buffer, or nil.
func compression(v *jsontree.Value) *jsontree.Value {
	for _, name := range meshoptNames {
		if extension := v.Get("extensions", name); extension.Kind() == jsontree.Object {
			return extension
		}
	}
	return nil
}

func (f *File) compressed() bool { return f.Uses(meshoptNames[0]) || f.Uses(meshoptNames[1]) }

// A region is a run of bytes in a buffer.
type region struct{ buffer, start, end int }

// regionOf returns the bytes that a view, or its meshopt extension, names.
func (f *File) regionOf(v *jsontree.Value) (region, error) {
	index, offset, length := v.Int("buffer", -1), v.Int("byteOffset", 0), v.Int("byteLength", -1)
	if index < 0 || index >= len(f.buffers) {
		return region{}, errors.New(missing("buffer", index))
	}
	size := f.List("buffers")[index].Int("byteLength", 0)
	if offset < 0 || length < 0 || length > size-offset {
		return region{}, fmt.Errorf("its byteOffset and byteLength do not fit in the %d bytes of buffer %d", size, index)
	}
	return region{index, offset, offset + length}, nil
}

// checkViews refuses a view that reaches outside its buffer.
func (f *File) checkViews() error {
	for i, view := range f.List("bufferViews") {
		_, err := f.regionOf(view)
		if packed := compression(view); packed != nil && err == nil {
			_, err = f.regionOf(packed)
		}
		if err != nil {
			return fmt.Errorf("buffer view %d: %w", i, err)
		}
	}
	return nil
}

// Unpacked returns how many four-byte numbers must be decompressed to read some
// accessors. A compressed view is decoded whole, however little of it they use.
func (f *File) Unpacked(accessors []Accessor) (numbers float64) {
	views, counted := f.Root.Get("bufferViews"), map[*jsontree.Value]bool{}
	for _, a := range accessors {
		for _, holder := range []*jsontree.Value{a.entry, a.entry.Get("sparse", "indices"), a.entry.Get("sparse", "values")} {
			if packed := compression(views.At(holder.Int("bufferView", -1))); packed != nil && !counted[packed] {
				counted[packed] = true
				numbers += float64(max(0, packed.Int("count", 0))) * float64(max(0, packed.Int("byteStride", 0))) / 4
			}
		}
	}
	return numbers
}

// view returns the byteLength bytes of a buffer view that exists, decompressed.
func (f *File) view(index int) ([]byte, error) {
	view := f.List("bufferViews")[index]
	if data, ok := f.decoded[index]; ok {
		return data, nil
	}
	packed, holder := compression(view), view
	if packed != nil {
		holder = packed
	}
	r, err := f.regionOf(holder)
	if err != nil {
		return nil, fmt.Errorf("buffer view %d: %w", index, err)
	}
	if f.buffers[r.buffer].content == nil {
		return nil, fmt.Errorf("buffer view %d is in buffer %d, which has no data", index, r.buffer)
	}
	data := f.buffers[r.buffer].content.Bytes()[r.start:r.end]
	if packed == nil {
		return data, nil
	}
	count, stride := packed.Int("count", -1), packed.Int("byteStride", -1)
	if length := view.Int("byteLength", 0); int64(count)*int64(stride) != int64(length) {
		return nil, fmt.Errorf("buffer view %d: its meshopt count and byteStride do not make its %d bytes; compress it again", index, length)
	}
	if mode := packed.Get("mode").Text(); f.withIndices && (mode == "TRIANGLES" || mode == "INDICES") {
		data, err = meshopt.DecodeIndices(data, count, stride, mode)
	} else {
		data, err = meshopt.Decode(data, count, stride, mode, packed.Get("filter").Text())
	}
	if err != nil {
		return nil, fmt.Errorf("buffer view %d: meshopt data: %w", index, err)
	}
	f.decoded[index] = data
	return data, nil
}

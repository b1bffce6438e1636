package gltf

import (
	"slices"

	"github.com/taper/taper/internal/format/gltf/meshopt"
	"github.com/taper/taper/internal/format/jsontree"
)

// A Packing says how an array is compressed. The zero value is not at all.
type Packing struct {
	Stride int
	// Filter is one that the array's data is ready for, or "".
	Filter string
}

// Lossless returns the packing that takes an array's data as it is.
func (a Array) Lossless() Packing {
	shape := shapes[a.Type]
	if size := a.Component.Size() * shape[0] * shape[1]; size%4 == 0 {
		return Packing{Stride: size}
	}
	return Packing{Stride: 4}
}

// IsCompressed reports whether an accessor lies in a meshopt stream.
func (f *File) IsCompressed(a Accessor) bool { return compression(f.viewOf(a)) != nil }

func (f *File) viewOf(a Accessor) *jsontree.Value {
	return f.Root.Get("bufferViews").At(a.entry.Int("bufferView", -1))
}

// repacked returns a compressed accessor's data, to be compressed again. It is taken from
// before the filter where it can be, so that every decoder gives what it gave.
func (f *File) repacked(a Accessor, streams map[*jsontree.Value][]byte) (array Array, err error) {
	array = Array{Type: a.Type, Component: a.Component, Normalized: a.Normalized, Replaces: a.Index}
	if array.Data, err = f.Bytes(a); err != nil {
		return array, err
	}
	array.Packing = array.Lossless()
	view, offset := f.viewOf(a), a.entry.Int("byteOffset", 0)
	packed := compression(view)
	stride, filter := packed.Int("byteStride", 4), packed.Get("filter").Text()
	if filter == "" || filter == "NONE" || a.entry.Get("sparse") != nil || view.Get("byteStride") != nil || offset%stride != 0 || len(array.Data)%stride != 0 {
		return array, nil
	}
	if streams[view] == nil {
		r, _ := f.regionOf(packed) // it has just been read
		if streams[view], err = meshopt.Decode(f.buffers[r.buffer].content.Bytes()[r.start:r.end], packed.Int("count", 0), stride, "ATTRIBUTES", ""); err != nil {
			return array, err
		}
	}
	array.Data, array.Packing = streams[view][offset:][:len(array.Data)], Packing{stride, filter}
	return array, nil
}

// storeCompressed writes one stream for each packing into a buffer, and returns the views still free.
func (f *File) storeCompressed(arrays []Array, indices []int, target int, freeViews []int) []int {
	var packings []Packing
	for _, array := range arrays {
		if array.Packing != (Packing{}) && !slices.Contains(packings, array.Packing) {
			packings = append(packings, array.Packing)
		}
	}
	if packings == nil {
		return freeViews
	}
	name := meshoptNames[1]
	if f.Uses(meshoptNames[0]) {
		name = meshoptNames[0]
	}
	fallback, end := f.fallbackBuffer(name, target, freeViews)
	for _, p := range packings {
		var index int
		index, freeViews = f.takeView(freeViews)
		var data []byte
		for i, array := range arrays {
			if array.Packing == p {
				describe(f.List("accessors")[indices[i]], array, index, len(data))
				data = append(append(data, array.Data...), padding(len(array.Data))...)
			}
		}
		stream, b := meshopt.Encode(data, p.Stride), &f.buffers[target]
		packed := jsontree.NewObject().Set("buffer", target)
		setOffset(packed, b.content.Len())
		packed.Set("byteLength", len(stream)).Set("byteStride", p.Stride).Set("mode", "ATTRIBUTES").Set("count", len(data)/p.Stride)
		if p.Filter != "" {
			packed.Set("filter", p.Filter)
		}
		b.content = append(b.content, stream, padding(len(stream)))
		if fallback == target {
			end = b.content.Len()
		}

		view := f.List("bufferViews")[index]
		pointView(view, fallback, end+-end&3, 0)
		if view.Set("byteLength", len(data)); view.Get("extensions") == nil {
			view.Set("extensions", jsontree.NewObject())
		}
		view.Get("extensions").Set(name, packed)
		if b := &f.buffers[fallback]; b.content != nil {
			b.content, b.changed = append(slices.Clip(b.content), padding(end), meshopt.Unfiltered(data, p.Stride, p.Filter)), true
		}
		end += -end&3 + len(data)
	}
	f.List("buffers")[fallback].Set("byteLength", end)
	return freeViews
}

// fallbackBuffer returns the buffer that new streams decode into, and where its free part starts.
// A file that plays without a decoder goes on doing so; any other comes to require one.
func (f *File) fallbackBuffer(extension string, target int, freeViews []int) (index, end int) {
	index = slices.IndexFunc(f.buffers, func(b buffer) bool { return b.fallback && b.content != nil })
	if index >= 0 {
		return index, f.buffers[index].content.Len()
	}
	listed := func(list string) bool {
		return slices.ContainsFunc(f.List(list), func(v *jsontree.Value) bool { return v.Text() == extension })
	}
	if listed("extensionsUsed") && !listed("extensionsRequired") && !slices.ContainsFunc(f.buffers, func(b buffer) bool { return b.content == nil }) {
		return target, 0 // the plain data lies beside the streams, as in a GLB of one buffer
	}
	for _, list := range []string{"extensionsUsed", "extensionsRequired"} {
		if !listed(list) {
			f.Root.Append(list, extension)
		}
	}
	for i, entry := range f.List("buffers") {
		if f.buffers[i].content != nil || entry.Get("uri") != nil {
			continue
		}
		for v, view := range f.List("bufferViews") {
			if _, free := slices.BinarySearch(freeViews, v); !free && view.Int("buffer", -1) == i {
				end = max(end, view.Int("byteOffset", 0)+view.Int("byteLength", 0))
			}
		}
		return i, end
	}
	f.buffers = append(f.buffers, buffer{fallback: true})
	mark := jsontree.NewObject().Set(extension, jsontree.NewObject().Set("fallback", true))
	return f.Root.Append("buffers", jsontree.NewObject().Set("byteLength", 0).Set("extensions", mark)), 0
}

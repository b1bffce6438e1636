package gltf

import (
	"errors"
	"fmt"
	"math"

	"github.com/taper/taper/internal/format/jsontree"
)

// A Component is the type of an accessor's numbers.
type Component int

// The component types.
const (
	Byte          Component = 5120
	UnsignedByte  Component = 5121
	Short         Component = 5122
	UnsignedShort Component = 5123
	UnsignedInt   Component = 5125
	Float         Component = 5126
)

// Size returns the bytes of one number, or 0 for an unknown type.
func (c Component) Size() int {
	switch c {
	case Byte, UnsignedByte:
		return 1
	case Short, UnsignedShort:
		return 2
	case UnsignedInt, Float:
		return 4
	}
	return 0
}

// shapes gives the columns and rows of each accessor type.
var shapes = map[string][2]int{
	"SCALAR": {1, 1}, "VEC2": {1, 2}, "VEC3": {1, 3}, "VEC4": {1, 4}, "MAT2": {2, 2}, "MAT3": {3, 3}, "MAT4": {4, 4},
}

// An Accessor describes a list of values.
type Accessor struct {
	Index      int
	Type       string
	Component  Component
	Normalized bool
	Count      int
	// Width is the count of numbers in one element.
	Width int

	entry *jsontree.Value
	rows  int
}

// Accessor returns an accessor's description, without reading its data.
func (f *File) Accessor(index int) (Accessor, error) {
	entry := f.Root.Get("accessors").At(index)
	if entry == nil {
		return Accessor{}, errors.New(missing("accessor", index))
	}
	a := Accessor{
		Index: index, Type: entry.Get("type").Text(), Component: Component(entry.Int("componentType", 0)),
		Normalized: entry.Get("normalized").Raw() == "true", Count: entry.Int("count", 0), entry: entry,
	}
	shape := shapes[a.Type]
	switch a.Width, a.rows = shape[0]*shape[1], shape[1]; {
	case a.Width == 0:
		return a, fmt.Errorf("accessor %d has the unknown type %q", index, a.Type)
	case a.Component.Size() == 0:
		return a, fmt.Errorf("accessor %d has the unknown componentType %s", index, entry.Get("componentType").Raw())
	case a.Count < 1:
		return a, fmt.Errorf("accessor %d has a count of %q; want 1 or more, within the limit of 500 million numbers", index, entry.Get("count").Raw())
	}
	return a, nil
}

func missing(what string, index int) string {
	if index < 0 {
		return "its " + what + " is missing or not an index"
	}
	return fmt.Sprintf("%s %d does not exist", what, index)
}

// columnSize returns the bytes of one column. Those of a matrix are padded.
func (a Accessor) columnSize() int {
	size := a.rows * a.Component.Size()
	if a.rows != a.Width {
		size += -size & 3
	}
	return size
}

func (a Accessor) elementSize() int { return a.columnSize() * a.Width / a.rows }

// Stored returns how many elements the file spells out; the rest are zero.
func (a Accessor) Stored() int {
	if a.entry.Int("bufferView", -1) != -1 {
		return a.Count
	}
	return max(0, a.entry.Get("sparse").Int("count", 0))
}

// FitForAnimation reports whether an accessor is laid out as a sampler's must be:
// aligned, and in a view with no stride and no target.
func (f *File) FitForAnimation(a Accessor) bool {
	view := f.Root.Get("bufferViews").At(a.entry.Int("bufferView", -1))
	size := a.Component.Size()
	return view.Get("byteStride") == nil && view.Get("target") == nil &&
		a.entry.Int("byteOffset", 0)%size == 0 && view.Int("byteOffset", 0)%size == 0 && (!a.Normalized || size < 4)
}

// Bounded reports whether an accessor's min and max are the true ones of its
// numbers, and whether it states them at all.
func (a Accessor) Bounded(numbers []float32) (right, stated bool) {
	lows, highs := a.entry.Get("min"), a.entry.Get("max")
	if lows == nil && highs == nil {
		return true, false
	}
	if a.Component != Float {
		return true, true
	}
	for j := range a.Width {
		lo, hi := numbers[j], numbers[j]
		for i := j; i < len(numbers); i += a.Width {
			if v := numbers[i]; v < lo {
				lo = v
			} else if v > hi {
				hi = v
			}
		}
		low, okLow := lows.At(j).Float()
		high, okHigh := highs.At(j).Float()
		if !okLow || !okHigh || float32(low) != lo || float32(high) != hi {
			return false, true
		}
	}
	return true, true
}

// Floats returns an accessor's numbers. Normalised integers are scaled. The
// slice may be the file's own bytes.
func (f *File) Floats(a Accessor) ([]float32, error) {
	data, err := f.Bytes(a)
	if err != nil {
		return nil, err
	}
	if floats, ok := asFloats(data); ok && a.Component == Float {
		return floats, nil
	}
	size, column := a.Component.Size(), a.columnSize()
	numbers := make([]float32, 0, a.Count*a.Width)
	for at := 0; at < len(data); at += column {
		for row := range a.rows {
			numbers = append(numbers, a.number(data[at+row*size:]))
		}
	}
	return numbers, nil
}

func (a Accessor) number(data []byte) float32 {
	var value, full float32
	switch a.Component {
	case Byte:
		value, full = float32(int8(data[0])), math.MaxInt8
	case UnsignedByte:
		value, full = float32(data[0]), math.MaxUint8
	case Short:
		value, full = float32(int16(le.Uint16(data))), math.MaxInt16
	case UnsignedShort:
		value, full = float32(le.Uint16(data)), math.MaxUint16
	case UnsignedInt:
		value, full = float32(le.Uint32(data)), math.MaxUint32
	default:
		return math.Float32frombits(le.Uint32(data))
	}
	if a.Normalized {
		return max(value/full, -1)
	}
	return value
}

// Bytes returns an accessor's elements end to end, with any sparse ones in place.
func (f *File) Bytes(a Accessor) ([]byte, error) {
	size, sparse := a.elementSize(), a.entry.Get("sparse")
	var data []byte
	var err error
	if a.entry.Int("bufferView", -1) != -1 {
		data, err = f.elements(a.entry, a.Count, size)
	}
	if err == nil && (data == nil || sparse.Kind() == jsontree.Object) {
		data, err = f.scatter(a, data)
	}
	if err != nil {
		return nil, fmt.Errorf("accessor %d: %w", a.Index, err)
	}
	return data, nil
}

// elements reads from the view and offset that an accessor, or a part of a
// sparse one, names.
func (f *File) elements(holder *jsontree.Value, count, size int) ([]byte, error) {
	index, offset := holder.Int("bufferView", -1), holder.Int("byteOffset", 0)
	entry := f.Root.Get("bufferViews").At(index)
	if entry == nil {
		return nil, errors.New(missing("buffer view", index))
	}
	stride, length := entry.Int("byteStride", 0), entry.Int("byteLength", 0)
	if stride == 0 {
		stride = size
	}
	if stride < size {
		return nil, fmt.Errorf("buffer view %d has a byteStride that is less than the %d bytes of an element", index, size)
	}
	if offset < 0 || int64(offset)+int64(count-1)*int64(stride)+int64(size) > int64(length) {
		return nil, fmt.Errorf("its %d elements do not fit in the %d bytes of buffer view %d", count, length, index)
	}
	view, err := f.view(index)
	if err != nil {
		return nil, err
	}
	if stride == size {
		return view[offset:][: count*size : count*size], nil
	}
	data := make([]byte, 0, count*size)
	for i := range count {
		data = append(data, view[offset+i*stride:][:size]...)
	}
	return data, nil
}

// scatter returns a copy of base, or zeros, with the sparse elements put in.
func (f *File) scatter(a Accessor, base []byte) ([]byte, error) {
	size, sparse := a.elementSize(), a.entry.Get("sparse")
	if sparse.Kind() != jsontree.Object {
		return make([]byte, a.Count*size), nil
	}
	count, kind := sparse.Int("count", 0), Component(sparse.Get("indices").Int("componentType", 0))
	if count < 1 || count > a.Count || kind != UnsignedByte && kind != UnsignedShort && kind != UnsignedInt {
		return nil, errors.New("its sparse part has a wrong count or type of index")
	}
	indices, err := f.elements(sparse.Get("indices"), count, kind.Size())
	if err != nil {
		return nil, fmt.Errorf("sparse indices: %w", err)
	}
	values, err := f.elements(sparse.Get("values"), count, size)
	if err != nil {
		return nil, fmt.Errorf("sparse values: %w", err)
	}
	data := make([]byte, a.Count*size)
	copy(data, base)
	for i := range count {
		var word [4]byte
		copy(word[:kind.Size()], indices[i*kind.Size():])
		at := int64(le.Uint32(word[:]))
		if at >= int64(a.Count) {
			return nil, fmt.Errorf("sparse index %d is past its %d elements", at, a.Count)
		}
		copy(data[int(at)*size:], values[i*size:(i+1)*size])
	}
	return data, nil
}

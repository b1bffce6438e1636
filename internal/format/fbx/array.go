package fbx

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/taper/taper/internal/base/limits"
)

var errNoArray = errors.New("a single value stands where an array should")

// Int32Array returns an array of 32-bit integers.
func Int32Array(items []int32) Value {
	v := newArray('i', len(items))
	for i, x := range items {
		le.PutUint32(v.raw[4*i:], uint32(x))
	}
	return v
}

// Int64Array returns an array of 64-bit integers.
func Int64Array(items []int64) Value {
	v := newArray('l', len(items))
	for i, x := range items {
		le.PutUint64(v.raw[8*i:], uint64(x))
	}
	return v
}

// Float32Array returns an array of 32-bit floats.
func Float32Array(items []float32) Value {
	v := newArray('f', len(items))
	for i, x := range items {
		le.PutUint32(v.raw[4*i:], math.Float32bits(x))
	}
	return v
}

// Float64Array returns an array of 64-bit floats.
func Float64Array(items []float64) Value {
	v := newArray('d', len(items))
	for i, x := range items {
		le.PutUint64(v.raw[8*i:], math.Float64bits(x))
	}
	return v
}

// WordArray returns an array that Words reads back.
func WordArray(items []uint32) Value {
	v := newArray(newWords, len(items))
	for i, x := range items {
		le.PutUint32(v.raw[4*i:], x)
	}
	return v
}

func newArray(kind byte, count int) Value {
	v := Value{kind: kind, count: uint32(count), fresh: true}
	v.raw = make([]byte, count*itemSize(v.letter()))
	return v
}

// itemSize returns the bytes in an item of a binary array, or 0 for other letters.
func itemSize(letter byte) int {
	switch letter {
	case 'b', 'c':
		return 1
	case 'i', 'f':
		return 4
	case 'l', 'd':
		return 8
	}
	return 0
}

// Len returns the count of an array, without unpacking it.
func (v Value) Len() int { return int(v.count) }

// Int64s returns the items of an array of any type. Like the other readers of arrays
// it unpacks them anew, is safe for concurrent use, and gives nil for the zero Value.
func (v Value) Int64s() ([]int64, error) { return items(v, parseInt, whole) }

// Float32s returns the items of an array of any type.
func (v Value) Float32s() ([]float32, error) {
	return items(v, func(word []byte) (float32, bool) {
		x, ok := parseFloat(word, 32)
		return float32(x), ok
	}, func(x float64) float32 { return float32(x) })
}

// Float64s returns the items of an array of any type.
func (v Value) Float64s() ([]float64, error) {
	return items(v, func(word []byte) (float64, bool) { return parseFloat(word, 64) }, func(x float64) float64 { return x })
}

// Words returns the bits of an array of 32-bit floats, some of which may be packed
// integers, as in KeyAttrDataFloat.
func (v Value) Words() ([]uint32, error) {
	if v.letter() == 'f' {
		v.kind = 'i'
	}
	return items(v, func(word []byte) (uint32, bool) {
		if !v.decimals {
			if x, err := strconv.ParseInt(string(word), 10, 64); err == nil {
				return uint32(x), true
			}
		}
		x, ok := parseFloat(word, 32)
		return math.Float32bits(float32(x)), ok
	}, func(x float64) uint32 { return math.Float32bits(float32(x)) })
}

type item interface {
	int64 | uint32 | float32 | float64
}

func items[T item](v Value, parse func([]byte) (T, bool), fromFloat func(float64) T) ([]T, error) {
	if v.kind == 0 {
		return nil, nil
	} else if v.kind != textArray && itemSize(v.letter()) == 0 {
		return nil, errNoArray
	}
	if err := limits.CheckNumbers(float64(v.count)); err != nil {
		return nil, err
	}
	if err := limits.CheckMemory(16 * float64(v.count)); err != nil {
		return nil, err
	}
	if v.kind == textArray {
		return textItems(v, parse)
	}
	raw := v.raw
	if v.packed {
		z := inflaters.Get().(*inflater)
		defer z.release()
		var err error
		if raw, err = z.unpack(raw, v.Len()*itemSize(v.letter())); err != nil {
			return nil, fmt.Errorf("a packed array of %d numbers is damaged: %w", v.count, err)
		}
	}
	out := make([]T, v.count)
	convert(out, raw, v.letter(), fromFloat)
	return out, nil
}

func convert[T item](out []T, raw []byte, letter byte, fromFloat func(float64) T) {
	switch letter {
	case 'i':
		for i := range out {
			out[i] = T(int32(le.Uint32(raw[4*i:])))
		}
	case 'l':
		for i := range out {
			out[i] = T(int64(le.Uint64(raw[8*i:])))
		}
	case 'f':
		if same, ok := any(out).([]float32); ok {
			for i := range same {
				same[i] = math.Float32frombits(le.Uint32(raw[4*i:]))
			}
			return
		}
		for i := range out {
			out[i] = fromFloat(float64(math.Float32frombits(le.Uint32(raw[4*i:]))))
		}
	case 'd':
		for i := range out {
			out[i] = fromFloat(math.Float64frombits(le.Uint64(raw[8*i:])))
		}
	default:
		for i := range out {
			out[i] = T(raw[i])
		}
	}
}

func textItems[T item](v Value, parse func([]byte) (T, bool)) ([]T, error) {
	out := make([]T, v.count)
	at := firstItem(v.raw, skipBlank(v.raw, bytes.IndexAny(v.raw, "{;"))+1)
	for i := range out {
		var word []byte
		var ok bool
		word, at = nextItem(v.raw, at)
		if out[i], ok = parse(word); !ok {
			return nil, fmt.Errorf("item %d of an array is %.20q, which is not a number", i+1, word)
		}
	}
	return out, nil
}

// firstItem passes the "a:" that follows an array's opening brace.
func firstItem(text []byte, at int) int {
	if at = skipBlank(text, at); bytes.HasPrefix(text[at:], []byte("a:")) {
		return skipBlank(text, at+2)
	}
	return at
}

// nextItem returns the word at a place in an array, and where the next one starts.
func nextItem(text []byte, at int) (word []byte, next int) {
	end := wordEnd(text, at)
	if next = skipBlank(text, end); next < len(text) && text[next] == ',' {
		next = skipBlank(text, next+1)
	}
	return text[at:end], next
}

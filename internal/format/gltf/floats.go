package gltf

import (
	"encoding/binary"
	"math"
	"unsafe"
)

// glTF's floats are laid out as most machines' are, so long channels can be read
// and written without a copy.

var littleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

// asFloats views bytes as floats, if this machine can.
func asFloats(data []byte) ([]float32, bool) {
	start := unsafe.Pointer(unsafe.SliceData(data))
	if !littleEndian || len(data) < 4 || uintptr(start)%4 != 0 {
		return nil, false
	}
	return unsafe.Slice((*float32)(start), len(data)/4), true
}

// FloatBytes returns floats as glTF stores them. The bytes may be the slice's own.
func FloatBytes(floats []float32) []byte {
	if littleEndian {
		return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(floats))), 4*len(floats))
	}
	data := make([]byte, 0, 4*len(floats))
	for _, v := range floats {
		data = le.AppendUint32(data, math.Float32bits(v))
	}
	return data
}

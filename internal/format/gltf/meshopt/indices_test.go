package meshopt

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"testing"
)

// The streams are what meshoptimizer's encoder makes of the indices.
func TestDecodeIndices(t *testing.T) {
	indices := []uint16{0, 1, 2, 2, 1, 3, 4, 6, 5, 7, 8, 9, 9, 8, 300, 300, 8, 301, 0, 2, 700}
	want, _ := binary.Append(nil, binary.LittleEndian, indices)
	for mode, stream := range map[string]string{
		"TRIANGLES": "e1f010feff1f1ecff00cff020202c6049e06007687566778a9866589689801690000",
		"INDICES":   "d10004040002080408020804040002b1090100051e08bd0c00000000",
	} {
		data, _ := hex.DecodeString(stream)
		if got, err := DecodeIndices(data, len(indices), 2, mode); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: got %v, %v; want %v", mode, got, err, want)
		}
		for n := range data {
			if _, err := DecodeIndices(data[:n], len(indices), 2, mode); err == nil {
				t.Errorf("%s: the first %d bytes were taken for all", mode, n)
			}
		}
	}
}

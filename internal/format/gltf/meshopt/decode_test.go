package meshopt

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"testing"
)

// stream puts a body between a header and a tail that is padded as its bitstream wants.
func stream(version byte, body []byte, tail ...byte) []byte {
	return slices.Concat([]byte{0xa0 + version}, body, make([]byte, 32-8*int(version)-len(tail)), tail)
}

// single is a stream of bitstream 1 that holds one element, which is its baseline.
func single(element any) []byte {
	tail, _ := binary.Append(nil, le, element)
	words := len(tail) / 4
	return stream(1, bytes.Repeat([]byte{0b10101010}, words), append(tail, make([]byte, words)...)...)
}

// twoBitGroup holds the zigzag deltas +1, -1 and, escaped, +100 in its first byte position.
var twoBitGroup = stream(0, []byte{1, 0b10_01_11_00, 0, 0, 0, 200, 0, 0, 0}, 10, 20, 30, 40)

func TestStreamsWrittenByHand(t *testing.T) {
	for name, c := range map[string]struct {
		data   []byte
		filter string
		count  int
		want   any
	}{
		"two bits and an escape": {twoBitGroup, "", 3, []byte{11, 20, 30, 40, 10, 20, 30, 40, 110, 20, 30, 40}},
		"one bit, lowest first":  {stream(1, []byte{0b10_10_10_00, 1, 0b10, 0, 6}, 1, 2, 3, 4, 0), "", 2, []byte{1, 2, 3, 4, 4, 2, 3, 4}},
		"16-bit deltas carry":    {stream(1, []byte{0b10_10_10_11, 2, 3}, 255, 0, 7, 0, 1), "", 2, []uint16{256, 7, 254, 7}},
		"rotated exclusive or":   {stream(1, []byte{0b10_10_10_11, 0x31}, 1, 0, 0, 0, 0x42), "", 1, []uint32{0x10000002}},
		"exponential":            {single([]uint32{0xfe000003, 0x02fffffb}), "EXPONENTIAL", 1, []float32{0.75, -20}},
		// The first stored component follows the largest, y, and is 1448/2047 of the root of a half.
		"quaternion": {single([]int16{1448, 0, 0, 2047&^3 | 1}), "QUATERNION", 1, []int16{0, 28373, 16390, 0}},
	} {
		want, _ := binary.Append(nil, le, c.want)
		if got, err := Decode(c.data, c.count, len(want)/c.count, "ATTRIBUTES", c.filter); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: got %v (error: %v), want %v", name, got, err, want)
		}
	}
}

func TestDamagedStreamsAreRefused(t *testing.T) {
	for n := range len(twoBitGroup) {
		if _, err := Decode(twoBitGroup[:n], 3, 4, "ATTRIBUTES", ""); err == nil {
			t.Errorf("the first %d bytes were taken for a whole stream", n)
		}
	}
	for _, c := range []struct {
		data          []byte
		count, stride int
		filter, words string
	}{
		{append([]byte{0xa2}, twoBitGroup[1:]...), 3, 4, "", "bitstream 0 or 1"},
		{append(slices.Clone(twoBitGroup), 0), 3, 4, "", "left over"},
		{twoBitGroup, 400_000_000, 4, "", "ends early"},
		{twoBitGroup, 400_000_000, 8, "", "limit of 500 million"},
		{twoBitGroup, 3, 6, "", "multiple of 4"},
		{twoBitGroup, 3, 4, "QUATERNION", "no filter"},
		{stream(1, []byte{0b10101010}, 0, 0, 0, 0, 3), 1, 4, "", "unknown channel mode"},
	} {
		if _, err := Decode(c.data, c.count, c.stride, "ATTRIBUTES", c.filter); err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("got the error %v, want one with %q", err, c.words)
		}
	}
}

package meshopt

import (
	"bytes"
	"testing"
)

func FuzzDecode(f *testing.F) {
	for version := range byte(2) {
		// One block in which every byte position has groups of no width.
		f.Add(append([]byte{0xa0 + version}, make([]byte, 8+32-6*int(version))...), uint16(16), uint8(1), version)
	}
	f.Fuzz(func(t *testing.T, data []byte, count uint16, words, filter uint8) {
		stride, before := 4*(1+int(words)%65), bytes.Clone(data)
		out, err := Decode(data, int(count), stride, "ATTRIBUTES", []string{"", "QUATERNION", "EXPONENTIAL", "OCTAHEDRAL", "COLOR"}[filter%5])
		if err == nil && len(out) != int(count)*stride || !bytes.Equal(data, before) {
			t.Fatalf("%d elements of %d bytes gave %d bytes, or the stream was written to", count, stride, len(out))
		}
	})
}

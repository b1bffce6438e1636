package limits

import (
	"encoding/binary"
	"math"
	"syscall"
)

// systemMemory allows twice the machine's memory, since macOS compresses it and
// adds swap as needed.
func systemMemory() float64 {
	text, err := syscall.Sysctl("hw.memsize")
	if err != nil {
		return math.Inf(1)
	}
	var size [8]byte // Sysctl drops a last byte of 0
	copy(size[:], text)
	return 2 * float64(binary.LittleEndian.Uint64(size[:]))
}

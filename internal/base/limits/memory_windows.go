package limits

import (
	"math"
	"syscall"
	"unsafe"
)

// systemMemory returns the commit limit: memory and the page file.
func systemMemory() float64 {
	var status struct { // MEMORYSTATUSEX
		length, _ uint32
		_         [2]uint64
		commit    uint64
		_         [4]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	if ok, _, _ := syscall.NewLazyDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx").Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return math.Inf(1)
	}
	return float64(status.commit)
}

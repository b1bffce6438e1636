package hugemem

import (
	"sync"
	"unsafe"
)

// An Arena cuts slices of middling size from huge pages, for any number of goroutines.
type Arena struct {
	lock sync.Mutex
	free []byte
}

// Room returns an empty slice that has room for n numbers.
func Room[T float32 | float64](a *Arena, n int) []T {
	const least, most = 32 << 10, huge // less is not worth a page, and more would leave much of a chunk unused
	size := (n*int(unsafe.Sizeof(T(0))) + 7) &^ 7
	if !available || size < least || size > most {
		return make([]T, 0, n)
	}
	a.lock.Lock()
	defer a.lock.Unlock()
	if len(a.free) < size {
		a.free = Make[byte](4 * huge)
	}
	room := unsafe.Slice((*T)(unsafe.Pointer(&a.free[0])), n)
	a.free = a.free[size:]
	return room[:0]
}

// Package hugemem allocates large slices in huge pages. Touching new memory in
// small pages costs more than most of what Taper then does with it, above all in
// a virtual machine.
package hugemem

import "unsafe"

const huge = 2 << 20

// Make is make([]T, n).
func Make[T byte | float32](n int) []T {
	size := int(unsafe.Sizeof(T(0)))
	if !available || n*size < huge/2 {
		return make([]T, n)
	}
	// The room for aligning is never touched, and so costs no memory.
	whole := (n*size + huge - 1) &^ (huge - 1)
	room := make([]byte, whole+huge)
	room = room[-uintptr(unsafe.Pointer(&room[0]))&(huge-1):][:whole]
	advise(room[:(n*size+huge*3/4)&^(huge-1)]) // a short tail is not worth clearing a huge page for
	return unsafe.Slice((*T)(unsafe.Pointer(&room[0])), n)
}

// Split returns slices of some lengths, cut from one allocation.
func Split(lengths []int) [][]float32 {
	total := 0
	for _, n := range lengths {
		total += n
	}
	all, parts := Make[float32](total), make([][]float32, len(lengths))
	for i, n := range lengths {
		parts[i], all = all[:n:n], all[n:]
	}
	return parts
}

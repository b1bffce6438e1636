// Package parallel spreads a loop over the cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// worthwhile is the amount of work, in numbers handled, that repays a goroutine.
const worthwhile = 20_000

// For calls body(0) to body(n-1), in any order, and on several cores if work,
// a rough count of the numbers to be handled, is large. A panic in body is
// raised again in the caller, where it can be recovered.
func For(n, work int, body func(i int)) {
	workers := min(n, runtime.GOMAXPROCS(0), 1+work/worthwhile)
	if workers <= 1 {
		for i := range n {
			body(i)
		}
		return
	}
	var (
		next    atomic.Int64
		failure atomic.Pointer[any]
		group   sync.WaitGroup
	)
	run := func() {
		defer func() {
			if r := recover(); r != nil {
				failure.CompareAndSwap(nil, &r)
			}
		}()
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			body(i)
		}
	}
	for range workers - 1 {
		group.Go(run)
	}
	run()
	group.Wait()
	if r := failure.Load(); r != nil {
		panic(*r)
	}
}

// Blocks calls body on consecutive ranges of at most size items that cover 0 to
// n. The ranges do not depend on the number of cores, so results do not either.
func Blocks(n, size, work int, body func(block, from, to int)) {
	For(BlockCount(n, size), work, func(b int) { body(b, b*size, min(n, (b+1)*size)) })
}

// BlockCount returns the number of ranges that Blocks makes.
func BlockCount(n, size int) int { return (n + size - 1) / size }

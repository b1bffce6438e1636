package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/taper/taper/internal/base/limits"
)

// Go collects garbage whenever the heap doubles, from 4 MB. That is too often
// for small files, and lets large ones take twice the memory they need.
const (
	usualGarbage = 16 << 20
	smallHeap    = 44 << 20
	largeHeap    = 256 << 20 // past which tracing pointers so often costs too much
	goSmallest   = 4 << 20   // the heap at which Go first collects, at 100%
)

func paceCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(100 * (goSmallest/2 + usualGarbage) / goSmallest) // the first goal leaves no room for what is live
		paceAfterCollection()
	}
}

// pace lets garbage reach usualGarbage before each collection while the heap is small, and then half of what
// is live. A heap that is much of it pointers gets less, since that is already many times the size of its file.
func pace(live, pointers uint64) {
	share := live / 2
	if pointers > live/3 && live < largeHeap {
		share = live / 6
	}
	garbage := max(share, min(usualGarbage, smallHeap-min(live, smallHeap)))
	debug.SetGCPercent(int(100 * garbage / max(live, goSmallest)))
	if live > usualGarbage && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limits.Memory()) // garbage must not take the room that estimates count on
	}
	paceAfterCollection()
}

func paceAfterCollection() {
	runtime.AddCleanup(new(*int), func(struct{}) {
		samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
		metrics.Read(samples)
		pace(samples[0].Value.Uint64(), samples[1].Value.Uint64())
	}, struct{}{})
}

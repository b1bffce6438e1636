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
	goSmallest   = 4 << 20 // the heap at which Go first collects, at 100%
	leastPercent = 20
)

// paceCollector lets garbage reach usualGarbage before each collection, as long as the heap then
// stays small, and otherwise leastPercent of what is live.
func paceCollector() {
	if os.Getenv("GOGC") == "" {
		pace(goSmallest)
	}
}

func pace(live uint64) {
	garbage := min(usualGarbage, smallHeap-min(live, smallHeap))
	debug.SetGCPercent(max(leastPercent, int(100*garbage/max(live, goSmallest))))
	if live > usualGarbage && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limits.Memory()) // garbage must not take the room that estimates count on
	}
	runtime.AddCleanup(new(*int), func(struct{}) {
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		pace(sample[0].Value.Uint64())
	}, struct{}{})
}

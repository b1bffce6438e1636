package limits

import (
	"fmt"
	"math"
	"runtime"
	"runtime/metrics"
	"strconv"
	"sync"
)

// slight is the size below which a request is not worth asking the system about.
const slight = 32 << 20

// Memory returns the most bytes that Go may hold in this process: the least that
// the machine, a container and the process's own limits allow. Where the system
// does not say, it is math.MaxInt.
var Memory = sync.OnceValue(func() int64 {
	// The heap grows 64 MiB at a time, and what is freed leaves gaps in it.
	const reserve, gaps = 128 << 20, 1.0 / 16
	if most := systemMemory(); most < math.MaxInt {
		return max(int64(most*(1-gaps))-reserve, slight)
	}
	return math.MaxInt
})

// CheckMemory refuses to go on if some more bytes would not fit in Memory. Go
// cannot recover from a failed allocation, so large ones are estimated first.
func CheckMemory(bytes float64) error {
	free := func() float64 { return float64(Memory()) - measured("/memory/classes/heap/objects:bytes") }
	if bytes < slight || bytes <= free() {
		return nil
	}
	if runtime.GC(); bytes <= free() {
		return nil
	}
	return fmt.Errorf("needs about %s of memory, and %s is available", Size(bytes), Size(max(free(), 0)))
}

// CheckFile refuses to make a file that is estimated to pass FileBytes.
func CheckFile(bytes float64) error {
	if bytes <= FileBytes {
		return nil
	}
	return fmt.Errorf("would be about %s, %w", Size(bytes), ErrFileBytes)
}

// Size writes a count of bytes as people say it.
func Size(bytes float64) string {
	if bytes < 1e9 {
		return strconv.FormatFloat(bytes/1e6, 'f', 0, 64) + " MB"
	}
	return strconv.FormatFloat(bytes/1e9, 'f', 1, 64) + " GB"
}

func measured(metric string) float64 {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}

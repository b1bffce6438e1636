package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"
)

// A cost is the median time of a command, and the most memory it held, in MB.
type cost struct{ seconds, peak float64 }

// alternate runs two commands in turn, so that both meet the same conditions. The
// first round only warms the caches.
func alternate(dir string, runs int, first, second string) (a, b cost, err error) {
	var times [2][]float64
	var peaks [2]float64
	const leastTime = 5 * time.Second // a few short runs are mostly noise
	for start := time.Now(); len(times[0]) <= runs || time.Since(start) < leastTime; {
		for i, line := range []string{first, second} {
			c, err := measure(dir, line)
			if err != nil {
				return a, b, err
			}
			times[i], peaks[i] = append(times[i], c.seconds), max(peaks[i], c.peak)
		}
	}
	median := func(i int) cost {
		return cost{slices.Sorted(slices.Values(times[i][1:]))[(len(times[i])-1)/2], peaks[i]}
	}
	return median(0), median(1), nil
}

// measure runs a command with no earlier output in its way.
func measure(dir, line string) (cost, error) {
	for _, old := range []string{"out", "out.glb", "out.bvh", "out.fbx", "peer.glb", "peer.bvh", "peer.fbx"} {
		if err := os.RemoveAll(filepath.Join(dir, old)); err != nil {
			return cost{}, err
		}
	}
	words := strings.Fields(line)
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir = dir
	forgetOwnPeak()
	start := time.Now()
	if out, err := cmd.CombinedOutput(); err != nil {
		return cost{}, fmt.Errorf("%s: %w\n%s", line, err, out)
	}
	c := cost{seconds: time.Since(start).Seconds()}
	if peak := reflect.ValueOf(cmd.ProcessState.SysUsage()).Elem().FieldByName("Maxrss"); peak.IsValid() { // not on Windows
		if c.peak = float64(peak.Int()) / 1e6; runtime.GOOS != "darwin" {
			c.peak *= 1024
		}
	}
	return c, nil
}

// forgetOwnPeak lowers this process's peak memory, with which a child's starts on Linux.
func forgetOwnPeak() {
	debug.FreeOSMemory()
	if f, err := os.OpenFile("/proc/self/clear_refs", os.O_WRONLY, 0); err == nil {
		_, _ = f.WriteString("5")
		_ = f.Close()
	}
}

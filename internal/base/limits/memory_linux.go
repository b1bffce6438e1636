package limits

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

func systemMemory() float64 {
	root := os.DirFS("/")
	most := min(machineMemory(root), groupMemory(root))
	// These limits also count what is mapped outside Go's heap, which for the
	// address space is over a gigabyte.
	held := measured("/memory/classes/total:bytes")
	for resource, name := range map[int]string{syscall.RLIMIT_AS: "VmSize", syscall.RLIMIT_DATA: "VmData"} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil {
			most = min(most, float64(limit.Cur)-max(amount(root, "proc/self/status", name)-held, 0))
		}
	}
	return most
}

func machineMemory(root fs.FS) float64 {
	if total := amount(root, "proc/meminfo", "MemTotal"); total > 0 {
		return total + amount(root, "proc/meminfo", "SwapTotal")
	}
	return math.Inf(1)
}

// groupMemory returns the least limit of the process's control group and those above it.
func groupMemory(root fs.FS) float64 {
	most := math.Inf(1)
	for line := range strings.Lines(text(root, "proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		mount, file := "sys/fs/cgroup", "memory.max"
		if len(fields) < 3 {
			continue
		} else if slices.Contains(strings.Split(fields[1], ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if fields[1] != "" {
			continue
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			if limit, err := strconv.ParseFloat(text(root, path.Join(mount, group, file)), 64); err == nil {
				most = min(most, limit)
			}
			if group == "/" {
				break
			}
		}
	}
	return most
}

// amount returns the bytes on a line such as "MemTotal: 16 kB", or 0.
func amount(root fs.FS, file, name string) float64 {
	for line := range strings.Lines(text(root, file)) {
		if fields := strings.Fields(line); len(fields) > 1 && fields[0] == name+":" {
			kilobytes, _ := strconv.ParseFloat(fields[1], 64)
			return 1024 * kilobytes
		}
	}
	return 0
}

func text(root fs.FS, file string) string {
	data, _ := fs.ReadFile(root, file) // a file that is missing sets no limit
	return strings.TrimSpace(string(data))
}

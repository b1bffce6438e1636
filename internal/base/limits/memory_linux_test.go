package limits

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestLimitsAreReadFromTheSystem(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  float64
	}{
		"nothing known":   {nil, math.Inf(1)},
		"memory and swap": {map[string]string{"proc/meminfo": "MemTotal:  8 kB\nMemFree: 1 kB\nSwapTotal: 2 kB\n"}, 10240},
		"a group above": {map[string]string{
			"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "max\n", "sys/fs/cgroup/a/memory.max": "4000\n",
		}, 4000},
		"a version 1 container": {map[string]string{
			"proc/self/cgroup": "5:cpu:/x\n4:memory:/docker/x\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "3000\n",
		}, 3000},
	} {
		root := fstest.MapFS{}
		for file, content := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(content)}
		}
		if got := min(machineMemory(root), groupMemory(root)); got != c.want {
			t.Errorf("%s: %v bytes, want %v", name, got, c.want)
		}
	}
}
